#include "src/lqr/lattice.h"

#include <flint/ulong_extras.h>
#include <math.h>

#include "src/base/flint.h"
#include "src/base/memory.h"
#include "src/base/random.h"

enum { CANDIDATES = 48 };

/* How much an interaction with one more axis is taken to matter. */
static const double AXIS_WEIGHT = 0.05;

/* A folded smooth function has Fourier coefficients of about 1 / k^2. This sums their squares times
 * cos(2 pi k x) over all k but 0. */
static double roughness(double x) {
    return pow(M_PI, 4) / 45 * (1 - 30 * pow(x * (1 - x), 2));
}

static int residue(int index, int step, int count) {
    return (int)((int64_t)index * step % count);
}

/* A step prime to the count visits every value of its axis. */
static int draw_step(random_stream *stream, int count) {
    for (;;) {
        const int step = random_between(stream, 1, count);
        if (n_gcd((ulong)count, (ulong)step) == 1)
            return step;
    }
}

/* The variance of the mean, less terms that no step changes. */
static double variance_with(int step, const double *products, const double *terms, int count) {
    double sum = 0;
    for (int k = 1; 2 * k < count; k++)
        sum += (products[k] - 1) * terms[residue(k, step, count)];
    return sum;
}

int *lattice_steps(int dimension, int count) {
    int *steps = allocate(dimension, sizeof *steps);
    double *products = doubles_new(count), *terms = doubles_new(count);
    for (int k = 0; k < count; k++) {
        products[k] = 1;
        terms[k] = fmin(AXIS_WEIGHT, 1.0 / dimension) * roughness((double)k / count);
    }
    random_stream stream = random_open(0, RANDOM_QUADRATURE, 2, 0, 0);
    for (int axis = 0; axis < dimension; axis++) {
        double least = INFINITY;
        for (int i = 0; i < CANDIDATES; i++) {
            const int step = draw_step(&stream, count);
            const double variance = variance_with(step, products, terms, count);
            steps[axis] = variance < least ? step : steps[axis];
            least = fmin(least, variance);
        }
        for (int k = 0; k < count; k++)
            products[k] *= 1 + terms[residue(k, steps[axis], count)];
    }
    free(products);
    free(terms);
    return steps;
}

double lattice_coordinate(int index, int count, int step, double shift) {
    return fabs(2 * fmod((double)residue(index, step, count) / count + shift, 1) - 1);
}
