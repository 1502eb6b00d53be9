/* From points of Theta to discrete-time systems. */
#ifndef DRLQR_KERNEL_LANES_SYSTEMS_H
#define DRLQR_KERNEL_LANES_SYSTEMS_H

#include <float.h>

#include "src/kernel/lanes/lanes.h"

static void interpolate(double *system, const interpolant *curve, const double *position) {
    lanes *theta = (lanes *)system;
    const lanes x = 2 * *(const lanes *)position - 1, twice = 2 * x;
    for (int e = 0; e < curve->constant_count; e++)
        theta[curve->constants[e].entry] = splat(curve->constants[e].value);
    for (const interpolant_group *group = curve->groups; group < curve->groups + curve->group_count;
         group++) {
        lanes sums[INTERPOLANT_GROUP], previous = splat(1), current = x;
        UNROLLED
        for (int e = 0; e < INTERPOLANT_GROUP; e++)
            sums[e] = splat(0);
        for (int k = 1; k < group->terms; k++) {
            UNROLLED
            for (int e = 0; e < INTERPOLANT_GROUP; e++)
                sums[e] = fused(splat(group->coefficients[k][e]), current, sums[e]);
            const lanes next = fused(twice, current, -previous);
            previous = current;
            current = next;
        }
        /* The constant term is usually the largest, so it goes in last. */
        UNROLLED
        for (int e = 0; e < INTERPOLANT_GROUP; e++)
            theta[group->entries[e]] = sums[e] + group->coefficients[0][e];
    }
}

static inline lanes run_step(const program_step *step, const lanes *values, const lanes *point) {
    switch (step->op) {
    case EXPR_NUMBER:
        return splat(step->value);
    case EXPR_VARIABLE:
        return fused(point[step->left], splat(step->slope), splat(step->value));
    case EXPR_ADD:
        return values[step->left] + values[step->right];
    case EXPR_SUB:
        return values[step->left] - values[step->right];
    case EXPR_MUL:
        return values[step->left] * values[step->right];
    case EXPR_DIV:
        return values[step->left] / values[step->right];
    case EXPR_NEG:
        return -values[step->left];
    default: {
        lanes result = {0};
        for (int l = 0; l < LANE_COUNT; l++)
            result[l] = program_apply(step->op, values[step->left][l], values[step->right][l]);
        return result;
    }
    }
}

static void evaluate_program(double *system, const system_program *program, const double *point,
                             double *work) {
    lanes *theta = (lanes *)system, *values = (lanes *)work;
    for (int i = 0; i < program->step_count; i++)
        values[i] = run_step(&program->steps[i], values, (const lanes *)point);
    for (int e = 0; e < program->root_count; e++)
        theta[e] = values[program->roots[e]];
}

enum {
    TAYLOR_TERMS = 12
}; /* with a norm of at most 1/4, the remainder is 1e-17 of the first term */

/* dt / 2^s, with the least s that brings the Frobenius norm of A times it to 1/4. */
static inline lanes short_interval(const lanes *theta, int nx, int nu, double dt) {
    lanes square = {0}, interval = splat(dt);
    for (int i = 0; i < nx; i++)
        for (int j = 0; j < nx; j++)
            square = fused(theta[i * (nx + nu) + j], theta[i * (nx + nu) + j], square);
    interval = choose(square <= DBL_MAX, interval, splat(__builtin_nan("")));
    for (;;) {
        const lane_mask too_long = square * interval * interval > 1.0 / 16;
        if (!lanes_where(too_long))
            return interval;
        interval = choose(too_long, interval / 2, interval);
    }
}

/* Scaling and squaring on D = [Ad - I, Bd]. Leaving I out makes surplus squarings harmless, so
 * badly scaled units cost time but no accuracy. */
static void zero_order_hold(double *system, int nx, int nu, double dt, double *work) {
    const int columns = nx + nu, size = nx * columns;
    lanes *theta = (lanes *)system, *change = (lanes *)work, *product = change + size;
    lanes interval = short_interval(theta, nx, nu, dt);
    for (int e = 0; e < size; e++)
        change[e] = theta[e] *= interval;
    for (int k = TAYLOR_TERMS; k > 1; k--) {
        multiply_tiled(product, PRODUCT_SET, rows_of(theta, columns), rows_of(change, columns), nx,
                       nx, columns);
        for (int e = 0; e < size; e++)
            change[e] = fused(product[e], splat(1.0 / k), theta[e]);
    }
    for (; lanes_where(interval < dt); interval *= 2) {
        multiply_tiled(product, PRODUCT_SET, rows_of(change, columns), rows_of(change, columns), nx,
                       nx, columns);
        for (int e = 0; e < size; e++)
            change[e] = choose(interval < dt, fused(splat(2), change[e], product[e]), change[e]);
    }
    copy_lanes(theta, change, size);
    for (int i = 0; i < nx; i++)
        theta[i * columns + i] += 1;
}

#endif
