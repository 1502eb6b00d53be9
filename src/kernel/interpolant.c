#include "src/kernel/interpolant.h"

#include <math.h>

#include "src/base/memory.h"

/* Sample k lies at cos(k pi / INTERVALS). Samples 2, 6, 10, ... are the zeros of T_NODES. */
enum { INTERVALS = INTERPOLANT_POINTS - 1, NODES = INTERVALS / 4, PERIOD = 2 * INTERVALS };

static const double NEGLIGIBLE = 1e-15, TOLERANCE = 3e-14;

double interpolant_position(int index) {
    return (1 + cos(M_PI * index / INTERVALS)) / 2;
}

/* Returns the number of terms, or 0 when the check fails. `series` must start as zeros. */
static int fit_entry(double series[NODES], const double *values, int stride,
                     const double cosines[PERIOD]) {
    double size = 0;
    for (int k = 0; k < INTERPOLANT_POINTS; k++)
        size = fmax(size, fabs(values[k * stride]));
    /* Working on the change from one sample keeps a constant entry exact. */
    const double base = values[0];
    int terms = 1;
    for (int degree = 0; degree < NODES; degree++) {
        for (int k = 2; k < INTERVALS; k += 4)
            series[degree] += (values[k * stride] - base) * cosines[degree * k % PERIOD];
        series[degree] *= (degree == 0 ? 1.0 : 2.0) / NODES;
        if (fabs(series[degree]) > NEGLIGIBLE * size)
            terms = degree + 1;
    }
    series[0] += base;
    for (int k = 0; k < INTERPOLANT_POINTS; k++) {
        double error = series[0] - values[k * stride];
        for (int degree = 1; degree < terms; degree++)
            error += series[degree] * cosines[degree * k % PERIOD];
        if (!(fabs(error) <= TOLERANCE * size))
            return 0;
    }
    return terms <= INTERPOLANT_MAX_TERMS ? terms : 0;
}

/* The entry takes its own slot and all after it, until others come. */
static void add_to_group(interpolant_group *group, int slot, int entry, const double *series,
                         int terms) {
    for (; slot < INTERPOLANT_GROUP; slot++) {
        group->entries[slot] = entry;
        for (int degree = 0; degree < INTERPOLANT_MAX_TERMS; degree++)
            group->coefficients[degree][slot] = degree < terms ? series[degree] : 0;
    }
    if (terms > group->terms)
        group->terms = terms;
}

bool interpolant_fit(interpolant *curve, const double *samples, int size) {
    double cosines[PERIOD];
    for (int k = 0; k < PERIOD; k++)
        cosines[k] = cos(M_PI * k / INTERVALS);
    *curve = (interpolant){.groups = allocate(size / INTERPOLANT_GROUP + 1, sizeof *curve->groups),
                           .constants = allocate(size, sizeof *curve->constants)};
    for (int entry = 0, varying = 0; entry < size; entry++) {
        double series[NODES] = {0};
        const int terms = fit_entry(series, samples + entry, size, cosines);
        if (terms == 0) {
            interpolant_clear(curve);
            return false;
        }
        if (terms > curve->terms)
            curve->terms = terms;
        if (terms == 1) {
            curve->constants[curve->constant_count++] = (interpolant_constant){entry, series[0]};
            continue;
        }
        curve->group_count = varying / INTERPOLANT_GROUP + 1;
        add_to_group(&curve->groups[curve->group_count - 1], varying++ % INTERPOLANT_GROUP, entry,
                     series, terms);
    }
    return true;
}

void interpolant_clear(interpolant *curve) {
    free(curve->groups);
    free(curve->constants);
    *curve = (interpolant){0};
}
