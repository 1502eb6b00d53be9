/* Both Lyapunov equations by Smith's doubling: each round squares F and doubles the number of terms
 * summed in P and Sigma. That the powers vanish is the test of stability. */
#ifndef DRLQR_KERNEL_LANES_DOUBLING_H
#define DRLQR_KERNEL_LANES_DOUBLING_H

#include "src/kernel/lanes/loop.h"

/* Enough for a spectral radius of 1 - 1e-9, and too few for rounding to make 1 look stable. */
enum { MAX_DOUBLINGS = 36 };

/* On the sum of squares of a power of F. */
#define POWER_VANISHED 1e-22
#define POWER_DIVERGED 1e100

static void double_terms(const loop_matrices *m, int n) {
    const lane_view power = rows_of(m->power, n), adjoint = transposed(m->power, n);
    const lane_view product = rows_of(m->product, n);
    multiply_tiled(m->product, PRODUCT_SET, rows_of(m->cost_to_go, n), power, n, n, n);
    multiply_tiled(m->cost_to_go, PRODUCT_ADD_SYMMETRIC, adjoint, product, n, n, n);
    multiply_tiled(m->product, PRODUCT_SET, power, rows_of(m->covariance, n), n, n, n);
    multiply_tiled(m->covariance, PRODUCT_ADD_SYMMETRIC, product, adjoint, n, n, n);
    multiply_tiled(m->product, PRODUCT_SET, power, power, n, n, n);
}

static lane_set solve_by_doubling(const lane_loops *loops, const lane_problem *problem,
                                  lane_set wanted) {
    const int n = problem->nx;
    const loop_matrices m = lay_out(loops->work, n);
    close_loop(&m, loops, problem, n);
    copy_lanes(m.cost_to_go, m.stage_cost, n * n);
    copy_lanes(m.covariance, (const lanes *)problem->noise, n * n);
    copy_lanes(m.product, m.closed_loop, n * n);
    lane_mask running = ~(lane_mask){0}, stable = {0};
    for (int round = 0; round < MAX_DOUBLINGS; round++) {
        lanes square = {0};
        for (int i = 0; i < n; i++)
            square += add_dot(splat(0), rows_of(m.product, n), i, transposed(m.product, n), i, n);
        stable |= running & (square < POWER_VANISHED);
        running &= ~stable & (square < POWER_DIVERGED);
        if (!(lanes_where(running) & wanted))
            break;
        /* A finished lane adds exact zeros while it waits for the others. */
        for (int e = 0; e < n * n; e++)
            m.power[e] = choose(running, m.product[e], splat(0));
        double_terms(&m, n);
    }
    return wanted & lanes_where(stable & finish_loop(&m, loops, problem, n));
}

#endif
