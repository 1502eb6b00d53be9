/* The zero-order hold, by scaling and squaring on D = [Ad - I, Bd]. Leaving I out makes surplus
 * squarings harmless, so badly scaled units cost time but no accuracy. A physical A is mostly
 * zeros, which the Taylor series skips. */
#ifndef DRLQR_KERNEL_LANES_HOLD_H
#define DRLQR_KERNEL_LANES_HOLD_H

#include <float.h>

#include "src/kernel/lanes/lanes.h"

/* If the norm of A^6 is at most 4^-6, the remainder is 1e-17 of the first term. */
enum { TAYLOR_TERMS = 12, BOUNDED_POWER = 6, HOLD_COLUMNS = 5 };

/* The sum of the entries of |dt A|^6. A power is less misled by units than the norm of A is. */
static inline lanes power_size(lanes *work, const lanes *theta, const hold_plan *plan) {
    const int nx = plan->nx, columns = nx + plan->nu;
    lanes *sums = work, *next = work + nx, total = {0};
    for (int i = 0; i < nx; i++)
        sums[i] = splat(1);
    for (int power = 0; power < BOUNDED_POWER; power++) {
        for (int i = 0; i < nx; i++) {
            lanes sum = {0};
            for (const int *k = plan->nonzeros + plan->row_starts[i];
                 k < plan->nonzeros + plan->row_starts[i + 1]; k++)
                sum = fused(magnitude(theta[i * columns + *k]), sums[*k], sum);
            next[i] = sum * plan->dt;
        }
        lanes *const spent = sums;
        sums = next;
        next = spent;
    }
    for (int i = 0; i < nx; i++)
        total += sums[i];
    return total;
}

/* dt / 2^s, with the least s that the Taylor series allows; NaN where A is not finite. */
static inline lanes short_interval(lanes *work, const lanes *theta, const hold_plan *plan) {
    const double halving = 1.0 / (1 << BOUNDED_POWER);
    lanes size = power_size(work, theta, plan);
    const lane_mask finite = size <= DBL_MAX;
    lanes interval = choose(finite, splat(plan->dt), splat(__builtin_nan("")));
    for (;; size *= halving) {
        const lane_mask too_long = finite & (size > halving * halving);
        if (!lanes_where(too_long))
            return interval;
        interval = choose(too_long, interval * 0.5, interval);
    }
}

/* Horner's rule for `width` columns of D, which no other column affects. The three matrices start
 * at the first of them, and `whole` at that of the scaled [A B]. */
SIZED void sum_series(lanes *change, lanes *spare, const lanes *scaled, const lanes *whole,
                      const hold_plan *plan, int width) {
    const ptrdiff_t nx = plan->nx, columns = nx + plan->nu;
    const lanes *inner = scaled;
    for (int term = TAYLOR_TERMS; term > 1; term--) {
        lanes *restrict outer = term % 2 == 0 ? change : spare;
        const lanes weight = splat(1.0 / term);
        const int *k = plan->nonzeros;
        for (ptrdiff_t i = 0; i < nx; i++) {
            lanes sums[HOLD_COLUMNS] = {0};
            for (const int *end = plan->nonzeros + plan->row_starts[i + 1]; k < end; k++) {
                UNROLLED
                for (int j = 0; j < width; j++)
                    sums[j] = fused(whole[i * columns + *k], inner[*k * columns + j], sums[j]);
            }
            UNROLLED
            for (int j = 0; j < width; j++)
                outer[i * columns + j] = fused(sums[j], weight, scaled[i * columns + j]);
        }
        inner = outer;
    }
}

static void zero_order_hold(double *system, const hold_plan *plan, double *work) {
    const int nx = plan->nx, columns = nx + plan->nu, size = nx * columns;
    lanes *theta = (lanes *)system, *scaled = (lanes *)work, *spare = scaled + size;
    lanes interval = short_interval(scaled, theta, plan);
    for (int e = 0; e < size; e++)
        scaled[e] = theta[e] * interval;
    int j = 0;
    for (; j + HOLD_COLUMNS <= columns; j += HOLD_COLUMNS)
        sum_series(theta + j, spare + j, scaled + j, scaled, plan, HOLD_COLUMNS);
    for (; j + 2 <= columns; j += 2)
        sum_series(theta + j, spare + j, scaled + j, scaled, plan, 2);
    if (j < columns)
        sum_series(theta + j, spare + j, scaled + j, scaled, plan, 1);
    for (; lanes_where(interval < plan->dt); interval *= 2) {
        multiply_tiled(spare, PRODUCT_SET, rows_of(theta, columns), rows_of(theta, columns), nx, nx,
                       columns);
        for (int e = 0; e < size; e++)
            theta[e] = choose(interval < plan->dt, fused(splat(2), theta[e], spare[e]), theta[e]);
    }
    for (int i = 0; i < nx; i++)
        theta[i * columns + i] += 1;
}

#endif
