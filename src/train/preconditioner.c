#include "src/train/preconditioner.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"

enum { SYSTEMS = 512, FEWEST_DIGITS = 3 };

/* Scaled to a unit diagonal, a mean is given no eigenvalue below this. */
static const double LEAST_EIGENVALUE = 1e-11;
/* Rounding may change the quadratic form of a matrix by this part of its value. */
static const double DISTORTION = 0.01;

/* False when a system is unstable. Of a large set it takes evenly spaced members. */
static bool take_means(double *curvature, double *covariance, const dr_objective *rule,
                       const double *gain) {
    const int nx = rule->weights.nx, nu = rule->weights.nu;
    const int stride = 1 + (rule->count - 1) / (4 * SYSTEMS);
    double mass = 0;
    for (int i = 0; i < rule->count; i += stride)
        mass += rule->masses[i];
    lqr_loop loop;
    lqr_loop_init(&loop, &rule->weights);
    bool stable = true;
    for (ptrdiff_t i = 0; i < rule->count && stable; i += stride) {
        stable = lqr_loop_solve(&loop, rule->thetas + i * nx * (nx + nu), gain);
        dense_add(curvature, rule->masses[i] / mass, loop.curvature, nu * nu);
        dense_add(covariance, 2 * rule->masses[i] / mass, loop.covariance, nx * nx);
    }
    lqr_loop_clear(&loop);
    return stable;
}

/* The square roots of the diagonal. A coordinate that nothing excites takes the largest. */
static void find_units(double *units, const double *mean, int n) {
    double largest = 0;
    for (int i = 0; i < n; i++)
        largest = fmax(largest, mean[i * n + i]);
    for (int i = 0; i < n; i++) {
        const bool excited = mean[i * n + i] > 1e-100 * largest;
        units[i] = sqrt(excited ? mean[i * n + i] : largest > 0 ? largest : 1);
    }
}

/* Writes the mean, made definite, as root' root, and its inverse. */
static bool invert(double *inverse, double *root, const double *mean, int n) {
    double *units = doubles_new(n), *values = doubles_new(n), *scaled = doubles_new(n * n);
    find_units(units, mean, n);
    for (int e = 0; e < n * n; e++)
        scaled[e] = e / n == e % n ? 1 : mean[e] / units[e / n] / units[e % n];
    const bool found = dense_symmetric_eigen(values, root, scaled, n);
    for (int e = 0; e < n * n; e++) {
        const double length = sqrt(fmax(values[e / n], LEAST_EIGENVALUE));
        scaled[e] = root[e] / length / units[e % n];
        root[e] *= length * units[e % n];
    }
    dense_multiply(inverse, 1, scaled, TRANSPOSED, scaled, AS_IS, 0, n, n, n);
    free(units);
    free(values);
    free(scaled);
    return found && dense_is_finite(inverse, n * n);
}

/* Keeps the decimal places that `digits` digits of the two diagonal entries' mean would have. */
static void round_entries(double *rounded, const double *matrix, int digits, int n) {
    for (int i = 0; i < n; i++)
        for (int j = i; j < n; j++) {
            const double entry = matrix[i * n + j];
            const double scale = sqrt(matrix[i * n + i]) * sqrt(matrix[j * n + j]);
            const double kept =
                fmin(digits + floor(log10(fabs(entry))) - floor(log10(scale)), digits);
            rounded[i * n + j] = rounded[j * n + i] =
                kept >= 1 ? strtod(decimal_of_double(entry, (int)kept, ROUND_NEAREST).digits, NULL)
                          : 0;
        }
}

/* The norm of root rounded root' - I. */
static double distortion_of(const double *rounded, const double *root, int n) {
    double *half = doubles_new(n * n), *whole = doubles_new(n * n);
    dense_identity(whole, n);
    dense_multiply(half, 1, root, AS_IS, rounded, AS_IS, 0, n, n, n);
    dense_multiply(whole, 1, half, AS_IS, root, TRANSPOSED, -1, n, n, n);
    const double norm = dense_spectral_norm(whole, n, n);
    free(half);
    free(whole);
    return norm;
}

/* Replaces a mean by its inverse, in as few digits as leave that all but unchanged. */
static bool invert_in_few_digits(double *matrix, int n) {
    double *inverse = doubles_new(n * n), *root = doubles_new(n * n);
    const bool inverted = invert(inverse, root, matrix, n);
    bool faithful = false;
    for (int digits = FEWEST_DIGITS; inverted && !faithful && digits <= PRECONDITIONER_DIGITS;
         digits++) {
        round_entries(matrix, inverse, digits, n);
        faithful = distortion_of(matrix, root, n) <= DISTORTION;
    }
    free(inverse);
    free(root);
    return faithful;
}

preconditioner *preconditioner_at(const drlqr_instance *instance, const double *gain) {
    const int nx = instance->nx, nu = instance->nu;
    preconditioner *scaling = allocate(1, sizeof *scaling);
    *scaling = (preconditioner){nx, nu, doubles_new(nu * nu), doubles_new(nx * nx)};
    dr_objective rule;
    dr_objective_init(&rule, instance, dr_affordable_count(instance, SYSTEMS), 0);
    const bool found = take_means(scaling->left, scaling->right, &rule, gain) &&
                       invert_in_few_digits(scaling->left, nu) &&
                       invert_in_few_digits(scaling->right, nx);
    dr_objective_clear(&rule);
    if (found)
        return scaling;
    preconditioner_free(scaling);
    return NULL;
}

preconditioner *preconditioner_new(const drlqr_instance *instance) {
    if (!instance->gain)
        return NULL;
    double *gain = doubles_new(instance_gain_size(instance));
    instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
    preconditioner *scaling = preconditioner_at(instance, gain);
    free(gain);
    return scaling;
}

preconditioner *preconditioner_clone(const preconditioner *source) {
    if (!source)
        return NULL;
    const int nx = source->nx, nu = source->nu;
    preconditioner *copy = allocate(1, sizeof *copy);
    *copy = (preconditioner){nx, nu, doubles_clone(source->left, nu * nu),
                             doubles_clone(source->right, nx * nx)};
    return copy;
}

void preconditioner_free(preconditioner *scaling) {
    if (!scaling)
        return;
    free(scaling->left);
    free(scaling->right);
    free(scaling);
}

decimal preconditioner_digits(double entry) {
    return decimal_of_double(entry, PRECONDITIONER_DIGITS, ROUND_NEAREST);
}

static void set_rationals(fmpq_mat_t exact, const double *entries, int n) {
    for (int e = 0; e < n * n; e++)
        expr_parse_decimal(fmpq_mat_entry(exact, e / n, e % n),
                           preconditioner_digits(entries[e]).digits, NULL);
}

void preconditioner_rationals(fmpq_mat_t left, fmpq_mat_t right, const preconditioner *scaling) {
    set_rationals(left, scaling->left, scaling->nu);
    set_rationals(right, scaling->right, scaling->nx);
}

void preconditioner_apply(double *gradient, double *work, const preconditioner *scaling) {
    const int nx = scaling->nx, nu = scaling->nu;
    dense_multiply(work, 1, scaling->left, AS_IS, gradient, AS_IS, 0, nu, nu, nx);
    dense_multiply(gradient, 1, work, AS_IS, scaling->right, AS_IS, 0, nu, nx, nx);
}
