/* What the benchmarks that hold bounds against seeded instances share. */
#ifndef DRLQR_BENCH_SAMPLING_H
#define DRLQR_BENCH_SAMPLING_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "src/arith/dense.h"
#include "src/base/random.h"

enum { DEFAULT_INSTANCES = 100000, MOST_ORDER = 7, MOST_ENTRIES = MOST_ORDER * MOST_ORDER };

static inline long instances_wanted(int argc, char **argv) {
    const long given = argc > 1 ? strtol(argv[1], NULL, 10) : 0;
    return given > 0 ? given : DEFAULT_INSTANCES;
}

static inline void print_heading(const char *subject) {
    printf("%-34s %9s %12s %6s\n", subject, "Instances", "Worst ratio", "Target");
}

static inline bool print_row(const char *name, long instances, long wanted, double worst,
                             bool violated) {
    const bool met = !violated && instances >= wanted && worst > 0;
    printf("%-34s %9ld %12.6f   <= 1   %s\n", name, instances, worst, met ? "met" : "MISSED");
    return met;
}

static inline void draw_normal(double *values, int count, double size, random_stream *stream) {
    for (int i = 0; i < count; i++)
        values[i] = size * random_normal(stream);
}

/* A full weight that exceeds I by about the square of `size`. */
static inline void draw_weight(double *weight, int n, double size, random_stream *stream) {
    double factor[MOST_ENTRIES];
    draw_normal(factor, n * n, size * exp(random_normal(stream)), stream);
    dense_identity(weight, n);
    dense_multiply(weight, 1, factor, AS_IS, factor, TRANSPOSED, 1, n, n, n);
}

static inline double least_eigenvalue(const double *symmetric, int n) {
    double eigenvalues[MOST_ENTRIES];
    return dense_symmetric_eigen(eigenvalues, NULL, symmetric, n) ? eigenvalues[0] : NAN;
}

/* The norm of R, in a cost matrix. */
static inline double input_cost_norm(const double *cost, int nx, int nu) {
    double block[MOST_ENTRIES];
    dense_block(block, cost + nx * (nx + nu + 1), nx + nu, nu, nu);
    return dense_spectral_norm(block, nu, nu);
}

#endif
