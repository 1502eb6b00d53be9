/* Both Lyapunov equations by Smith's doubling: each round squares F and doubles the number of terms
 * summed in P and Sigma. That the powers vanish is the test of stability.
 *
 * A short sampling time leaves every eigenvalue near 1, and many terms to sum. For a shift a in
 * (0, 1) and N = (I - a F)^-1, the matrix G = (F - a I) N is stable exactly when F is, and
 * X = F X F' + W is the equation X = G X G' + (1 - a^2) N W N'. A good shift halves the rounds. */
#ifndef DRLQR_KERNEL_LANES_DOUBLING_H
#define DRLQR_KERNEL_LANES_DOUBLING_H

#include "src/kernel/lanes/loop.h"

/* Enough for a spectral radius of 1 - 1e-9, and too few for rounding to make 1 look stable. G is
 * formed without pivoting, so it is given a far wider margin. */
enum { MAX_DOUBLINGS = 35, MAX_SHIFTED_DOUBLINGS = 16 };

/* On the sum of squares of a power. Once its terms are added, the square of this is left out. */
#define POWER_VANISHED 1e-7
#define POWER_DIVERGED 1e100

/* By Gauss-Jordan elimination, in place. A poor pivot shows in the residuals. */
static void invert(lanes *matrix, int n) {
    for (int k = 0; k < n; k++) {
        lanes *restrict pivot_row = matrix + k * n;
        const lanes inverse = 1 / pivot_row[k];
        pivot_row[k] = splat(1);
        for (int j = 0; j < n; j++)
            pivot_row[j] *= inverse;
        for (int i = 0; i < n; i++) {
            if (i == k)
                continue;
            lanes *restrict row = matrix + i * n;
            const lanes factor = row[k];
            row[k] = splat(0);
            PARTLY_UNROLLED
            for (int j = 0; j < n; j++)
                row[j] = fused_minus(factor, pivot_row[j], row[j]);
        }
    }
}

/* sum = outer inner outer', or sum += that. */
static inline void congruence(lanes *sum, product_kind kind, lane_view outer, const lanes *inner,
                              lanes *scratch, int n) {
    const lane_view adjoint = {outer.entries, outer.column_step, outer.row_step};
    multiply_tiled(scratch, PRODUCT_SET, outer, rows_of(inner, n), n, n, n);
    multiply_tiled(sum, kind, rows_of(scratch, n), adjoint, n, n, n);
}

static void start_plain(const loop_matrices *m, const lane_problem *problem, int n) {
    copy_lanes(m->cost_to_go, m->stage_cost, n * n);
    copy_lanes(m->covariance, (const lanes *)problem->noise, n * n);
    copy_lanes(m->product, m->closed_loop, n * n);
}

/* With r = sqrt(1 - a^2) it inverts (I - a F) / r, and G = (r / a) (r N) - I / a. */
static void start_shifted(const loop_matrices *m, const lane_problem *problem, double shift,
                          int n) {
    const double root = __builtin_sqrt((1 - shift) * (1 + shift));
    for (int e = 0; e < n * n; e++)
        m->power[e] = m->closed_loop[e] * (-shift / root);
    for (int i = 0; i < n; i++)
        m->power[i * n + i] =
            fused_minus(splat(shift), m->closed_loop[i * n + i], splat(1)) * (1 / root);
    invert(m->power, n);
    congruence(m->cost_to_go, PRODUCT_SET_SYMMETRIC, transposed(m->power, n), m->stage_cost,
               m->product, n);
    congruence(m->covariance, PRODUCT_SET_SYMMETRIC, rows_of(m->power, n),
               (const lanes *)problem->noise, m->product, n);
    for (int e = 0; e < n * n; e++)
        m->product[e] = m->power[e] * (root / shift);
    for (int i = 0; i < n; i++)
        m->product[i * n + i] -= 1 / shift;
}

/* Moves the newest power into place, and returns its sum of squares. A finished lane gets zeros, so
 * that it adds exact zeros while it waits for the others. */
static lanes take_power(const loop_matrices *m, lane_mask running, int n) {
    lanes square = {0};
    for (int i = 0; i < n; i++) {
        lanes row = {0};
        PARTLY_UNROLLED
        for (int e = i * n; e < (i + 1) * n; e++) {
            const lanes value = m->power[e] = (lanes)(running & (lane_mask)m->product[e]);
            row = fused(value, value, row);
        }
        square += row;
    }
    return square;
}

static lane_set solve_by_doubling(const lane_loops *loops, const lane_problem *problem,
                                  double shift, lane_set wanted) {
    const int n = problem->nx;
    const loop_matrices m = lay_out(loops->work, n);
    const lane_view power = rows_of(m.power, n);
    close_loop(&m, loops, problem, n);
    if (shift > 0)
        start_shifted(&m, problem, shift, n);
    else
        start_plain(&m, problem, n);
    lane_mask running = ~(lane_mask){0}, stable = {0};
    for (int round = 0; round < (shift > 0 ? MAX_SHIFTED_DOUBLINGS : MAX_DOUBLINGS); round++) {
        const lanes square = take_power(&m, running, n);
        congruence(m.cost_to_go, PRODUCT_ADD_SYMMETRIC, transposed(m.power, n), m.cost_to_go,
                   m.product, n);
        congruence(m.covariance, PRODUCT_ADD_SYMMETRIC, power, m.covariance, m.product, n);
        stable |= running & (square < POWER_VANISHED);
        running &= ~stable & (square < POWER_DIVERGED);
        if (!(lanes_where(running) & wanted))
            break;
        multiply_tiled(m.product, PRODUCT_SET, power, power, n, n, n);
    }
    return wanted & lanes_where(stable & finish_loop(&m, loops, problem, n));
}

#endif
