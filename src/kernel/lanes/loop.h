/* What comes before and after the two Lyapunov equations, however they are solved. */
#ifndef DRLQR_KERNEL_LANES_LOOP_H
#define DRLQR_KERNEL_LANES_LOOP_H

#include <float.h>

#include "src/kernel/lanes/lanes.h"

typedef struct {
    lanes *closed_loop;             /* F = A - B K */
    lanes *stage_cost;              /* [I; -K]' cost [I; -K] */
    lanes *cost_to_go;              /* P */
    lanes *covariance;              /* Sigma */
    lanes *product, *spare, *power; /* scratch */
    lanes *input_term;              /* R K - S', nu by nx */
} loop_matrices;

SIZED loop_matrices lay_out(double *work, int n) {
    lanes *at = (lanes *)work;
    const int size = n * n;
    return (loop_matrices){at,
                           at + size,
                           at + 2 * size,
                           at + 3 * size,
                           at + 4 * size,
                           at + 5 * size,
                           at + 6 * size,
                           at + 7 * size};
}

/* Adds input u's part to R K - S', the closed loop and the stage cost. */
SIZED void close_input(const loop_matrices *m, const lane_loops *loops, const lane_problem *problem,
                       int u, int n) {
    const int nu = problem->nu;
    const lanes *theta = (const lanes *)loops->theta, *gain = (const lanes *)loops->gain;
    const lanes *cross = (const lanes *)problem->cross_cost;
    const lanes *input_cost = (const lanes *)problem->input_cost;
    lanes *restrict term = m->input_term + u * n;
    UNROLLED
    for (int j = 0; j < n; j++) {
        term[j] = -cross[j * nu + u];
        for (int v = 0; v < nu; v++)
            term[j] = fused(input_cost[u * nu + v], gain[v * n + j], term[j]);
    }
    gain += u * n;
    UNROLLED
    for (int i = 0; i < n; i++) {
        const lanes input = theta[i * (n + nu) + n + u], weight = cross[i * nu + u];
        UNROLLED
        for (int j = 0; j < n; j++) {
            m->closed_loop[i * n + j] = fused_minus(input, gain[j], m->closed_loop[i * n + j]);
            lanes *stage = &m->stage_cost[i * n + j];
            *stage = j < i ? m->stage_cost[j * n + i]
                           : fused(gain[i], term[j], fused_minus(weight, gain[j], *stage));
        }
    }
}

SIZED void close_loop(const loop_matrices *m, const lane_loops *loops, const lane_problem *problem,
                      int n) {
    UNROLLED
    for (int i = 0; i < n; i++)
        copy_lanes(m->closed_loop + i * n, (const lanes *)loops->theta + i * (n + problem->nu), n);
    copy_lanes(m->stage_cost, (const lanes *)problem->state_cost, n * n);
    for (int u = 0; u < problem->nu; u++)
        close_input(m, loops, problem, u, n);
}

/* A residual D in one equation moves the cost by tr(D Y), where Y solves the other. This bounds
 * that for D = source + left right - solution, in a way that no change of units alters. */
SIZED lanes cost_error(lanes *restrict scratch, const lanes *source, lane_view left,
                       lane_view right, const lanes *solution, const lanes *adjoint, int n) {
    copy_lanes(scratch, source, n * n);
    multiply(scratch, PRODUCT_ADD_SYMMETRIC, left, right, n, n, n);
    lanes error = {0};
    UNROLLED
    for (int i = 0; i < n; i++) {
        /* Rounding can hide a residual as large as this. */
        lanes row = DBL_EPSILON * magnitude(solution[i * n + i] * adjoint[i * n + i]);
        UNROLLED
        for (int j = i; j < n; j++)
            row += magnitude((scratch[i * n + j] - solution[i * n + j]) * adjoint[i * n + j]);
        error += row;
    }
    return 2 * error;
}

/* A - B K may cancel, and leave F less accurate than its own size suggests. No residual shows
 * that, so this estimates how far the rounding of B K moves the cost. */
SIZED lanes feedback_error(const loop_matrices *m, const lane_loops *loops, int nu, int n) {
    const lanes *theta = (const lanes *)loops->theta, *gain = (const lanes *)loops->gain;
    lanes sensitivity = {0}, feedback = {0};
    UNROLLED
    for (int i = 0; i < n; i++)
        sensitivity = fused(m->cost_to_go[i * n + i], m->covariance[i * n + i], sensitivity);
    for (int u = 0; u < nu; u++) {
        lanes effect = {0}, effort = {0};
        UNROLLED
        for (int i = 0; i < n; i++) {
            const lanes input = theta[i * (n + nu) + n + u], weight = gain[u * n + i];
            effect = fused(input * input, m->cost_to_go[i * n + i], effect);
            effort = fused(weight * weight, m->covariance[i * n + i], effort);
        }
        feedback = fused(effect, effort, feedback);
    }
    return 4 * DBL_EPSILON * square_root(magnitude(feedback * sensitivity));
}

/* Writes J = tr(P Sigma_w), its error, and 2 E Sigma with E = R K - S' - B' P F. Returns the
 * accurate lanes. */
SIZED lane_mask finish_loop(const loop_matrices *m, const lane_loops *loops,
                            const lane_problem *problem, int n) {
    const lanes *noise = (const lanes *)problem->noise;
    const lane_view closed = rows_of(m->closed_loop, n), adjoint = transposed(m->closed_loop, n);
    const lane_view product = rows_of(m->product, n), covariance = rows_of(m->covariance, n);
    const lane_view input = transposed((const lanes *)loops->theta + n, n + problem->nu);

    lanes error = feedback_error(m, loops, problem->nu, n);
    multiply(m->product, PRODUCT_SET, closed, covariance, n, n, n);
    error += cost_error(m->spare, noise, product, adjoint, m->covariance, m->cost_to_go, n);
    multiply(m->product, PRODUCT_SET, rows_of(m->cost_to_go, n), closed, n, n, n);
    error += cost_error(m->spare, m->stage_cost, adjoint, product, m->cost_to_go, m->covariance, n);

    for (int u = 0; u < problem->nu; u++) {
        UNROLLED
        for (int j = 0; j < n; j++)
            m->spare[j] = -2 * add_dot(-m->input_term[u * n + j], input, u, product, j, n);
        multiply((lanes *)loops->gradient + u * n, PRODUCT_SET, rows_of(m->spare, n), covariance, 1,
                 n, n);
    }
    lanes cost = {0};
    UNROLLED
    for (int i = 0; i < n; i++)
        cost += add_dot(splat(0), rows_of(m->cost_to_go, n), i, rows_of(noise, n), i, n);
    *(lanes *)loops->cost = cost;
    *(lanes *)loops->error = error;
    return (error <= KERNEL_TOLERANCE * cost) & (cost <= DBL_MAX);
}

#endif
