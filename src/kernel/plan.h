/* Inside a kernel and its workers. */
#ifndef DRLQR_KERNEL_PLAN_H
#define DRLQR_KERNEL_PLAN_H

#include "src/kernel/backend.h"
#include "src/kernel/kernel.h"
#include "src/kernel/schur.h"

struct kernel {
    const drlqr_instance *instance;
    const kernel_backend *backend;
    domain_sampler *sampler;
    lqr_weights weights;
    lane_problem problem;
    int dimension, theta_size, gain_size;
    double dt;
    bool all_uniform;       /* so that a uniform number is a position as it stands */
    system_program program; /* empty for a set, and under the Tustin rule */
    hold_plan hold;
    interpolant curve;
    double *members; /* the systems of a set, discretized */
};

struct kernel_worker {
    lane_labels labels;
    const kernel *plan;
    lane_loops loops;
    double *retried_cost, *retried_error, *retried_gradient, *point, *steps; /* lane arrays */
    double *one_point, *one_theta, *one_gain, *one_gradient;
    schur_solver schur;
    int64_t fallbacks, last_resorts;
    const budget *cutoff;
    bool hasty;
};

/* `count` zeroed entries for each of `width` lanes. Release with free(). */
double *lane_array_new(int count, int width);

static inline void lane_put(double *array, int width, int lane, const double *values, int count) {
    for (int e = 0; e < count; e++)
        array[e * width + lane] = values[e];
}

static inline void lane_get(double *values, const double *array, int width, int lane, int count) {
    for (int e = 0; e < count; e++)
        values[e] = array[e * width + lane];
}

/* The stages of one vector: from labels to points, to systems, to costs and gradients. Only the
 * first `used` lanes get results. */
void worker_draw_points(kernel_worker *worker, int used);
void worker_make_systems(kernel_worker *worker, int used);

/* Where the systems were made from the worker's points, the last resort makes them again, exactly.
 */
typedef enum { SYSTEMS_GIVEN, SYSTEMS_AT_POINTS } systems_origin;
void worker_solve(kernel_worker *worker, int used, systems_origin origin);

/* Fills in the pivot order and unit variances, or the shift, from a typical closed loop. */
void suit_typical_loop(lane_problem *problem, const lqr_weights *weights, const double *theta);

#endif
