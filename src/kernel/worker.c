#include <math.h>

#include "src/base/memory.h"
#include "src/kernel/plan.h"
#include "src/kernel/precise.h"

kernel_worker *kernel_worker_new(const kernel *plan) {
    const int width = plan->backend->width, order = plan->problem.nx + plan->problem.nu;
    kernel_worker *worker = aligned_alloc(_Alignof(kernel_worker), sizeof *worker);
    if (!worker)
        abort();
    *worker = (kernel_worker){
        .plan = plan,
        .loops = {.theta = lane_array_new(plan->theta_size, width),
                  .gain = lane_array_new(plan->gain_size, width),
                  .cost = lane_array_new(1, width),
                  .error = lane_array_new(1, width),
                  .gradient = lane_array_new(plan->gain_size, width),
                  .work = lane_array_new(WORK_MATRICES * order * order, width)},
        .retried_cost = lane_array_new(1, width),
        .retried_error = lane_array_new(1, width),
        .retried_gradient = lane_array_new(plan->gain_size, width),
        .point = lane_array_new(plan->dimension, width),
        .steps = lane_array_new(plan->program.step_count, width),
        .one_point = doubles_new(plan->dimension),
        .one_theta = doubles_new(plan->theta_size),
        .one_gain = doubles_new(plan->gain_size),
        .one_gradient = doubles_new(plan->gain_size),
    };
    schur_solver_init(&worker->schur, &plan->weights);
    return worker;
}

void kernel_worker_free(kernel_worker *worker) {
    if (!worker)
        return;
    double *const arrays[] = {worker->loops.theta,      worker->loops.gain,  worker->loops.cost,
                              worker->loops.gradient,   worker->loops.work,  worker->retried_cost,
                              worker->retried_gradient, worker->point,       worker->steps,
                              worker->one_point,        worker->one_theta,   worker->one_gain,
                              worker->one_gradient,     worker->loops.error, worker->retried_error};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    schur_solver_clear(&worker->schur);
    free(worker);
}

void kernel_worker_set_hasty(kernel_worker *worker, bool hasty) {
    worker->hasty = hasty;
}

void kernel_worker_set_cutoff(kernel_worker *worker, const budget *cutoff) {
    worker->cutoff = cutoff;
}

int64_t kernel_fallbacks(const kernel_worker *worker) {
    return worker->fallbacks;
}

int64_t kernel_last_resorts(const kernel_worker *worker) {
    return worker->last_resorts;
}

void worker_draw_points(kernel_worker *worker, int used) {
    const kernel *plan = worker->plan;
    const lane_labels *labels = &worker->labels;
    const int width = plan->backend->width;
    if (plan->instance->domain != DOMAIN_PARAMETERS) {
        for (int lane = 0; lane < used; lane++) {
            random_stream stream = random_open(labels->key[lane], RANDOM_TRAINING, 0,
                                               labels->step[lane], labels->index[lane]);
            domain_draw(worker->one_point, plan->sampler, &stream);
            lane_put(worker->point, width, lane, worker->one_point, plan->dimension);
        }
        return;
    }
    plan->backend->uniforms(worker->point, labels, plan->dimension);
    for (int i = 0; i < plan->dimension && !plan->all_uniform; i++)
        for (int lane = 0; lane < used; lane++) {
            double *position = &worker->point[i * width + lane];
            *position = domain_quantile(plan->sampler, i, *position);
        }
}

static void make_systems_singly(kernel_worker *worker, int used) {
    const kernel *plan = worker->plan;
    const int width = plan->backend->width;
    for (int lane = 0; lane < used; lane++) {
        lane_get(worker->one_point, worker->point, width, lane, plan->dimension);
        if (!domain_system(worker->one_theta, plan->sampler, worker->one_point))
            worker->one_theta[0] = NAN;
        lane_put(worker->loops.theta, width, lane, worker->one_theta, plan->theta_size);
    }
}

static void take_euler_step(double *theta, const kernel *plan) {
    const int width = plan->backend->width, nx = plan->problem.nx, nu = plan->problem.nu;
    for (int e = 0; e < plan->theta_size * width; e++)
        theta[e] *= plan->dt;
    for (int i = 0; i < nx; i++)
        for (int lane = 0; lane < width; lane++)
            theta[i * (nx + nu + 1) * width + lane] += 1;
}

void worker_make_systems(kernel_worker *worker, int used) {
    const kernel *plan = worker->plan;
    double *theta = worker->loops.theta;
    if (plan->curve.terms > 0) {
        plan->backend->interpolate(theta, &plan->curve, worker->point);
    } else if (plan->members) {
        for (int lane = 0; lane < used; lane++)
            lane_put(theta, plan->backend->width, lane,
                     plan->members + (ptrdiff_t)worker->point[lane] * plan->theta_size,
                     plan->theta_size);
    } else if (plan->program.step_count == 0) {
        make_systems_singly(worker, used);
    } else {
        plan->backend->evaluate(theta, &plan->program, worker->point, worker->steps);
        if (plan->instance->time == TIME_ZOH)
            plan->backend->hold(theta, &plan->hold, worker->loops.work);
        else if (plan->instance->time == TIME_EULER)
            take_euler_step(theta, plan);
    }
}

/* Plain doubling needs no pivots. It writes elsewhere, so that lanes already solved keep their
 * bits. */
static lane_set retry_by_doubling(kernel_worker *worker, lane_set wanted) {
    const kernel *plan = worker->plan;
    const int width = plan->backend->width;
    lane_loops retry = worker->loops;
    retry.cost = worker->retried_cost;
    retry.error = worker->retried_error;
    retry.gradient = worker->retried_gradient;
    const lane_set solved = plan->backend->doubling(&retry, &plan->problem, 0, wanted);
    for (int lane = 0; lane < width; lane++)
        if (solved >> lane & 1) {
            worker->loops.cost[lane] = retry.cost[lane];
            worker->loops.error[lane] = retry.error[lane];
            for (int e = 0; e < plan->gain_size; e++)
                worker->loops.gradient[e * width + lane] = retry.gradient[e * width + lane];
        }
    return solved;
}

static loop_cost last_resort(kernel_worker *worker, int lane, systems_origin origin) {
    const kernel *plan = worker->plan;
    if (worker->cutoff && budget_spent(worker->cutoff)) {
        doubles_zero(worker->one_gradient, plan->gain_size);
        return (loop_cost){INFINITY, 0};
    }
    lane_get(worker->one_point, worker->point, plan->backend->width, lane, plan->dimension);
    const loop_cost cost = precise_solve(worker->one_gradient, plan->instance,
                                         origin == SYSTEMS_AT_POINTS ? worker->one_point : NULL,
                                         worker->one_theta, worker->one_gain);
    worker->last_resorts += isfinite(cost.value);
    return cost;
}

static void solve_singly(kernel_worker *worker, int lane, systems_origin origin) {
    const kernel *plan = worker->plan;
    const int width = plan->backend->width;
    lane_get(worker->one_theta, worker->loops.theta, width, lane, plan->theta_size);
    lane_get(worker->one_gain, worker->loops.gain, width, lane, plan->gain_size);
    const bool was_refused = plan->problem.nx <= DOUBLING_MAX_STATES;
    worker->fallbacks += was_refused;
    loop_cost cost = schur_solve(worker->one_gradient, &worker->schur, worker->one_theta,
                                 worker->one_gain, was_refused);
    if (loop_cost_is_doubtful(cost) && plan->problem.nx <= PRECISE_MAX_STATES && !worker->hasty)
        cost = last_resort(worker, lane, origin);
    worker->loops.cost[lane] = cost.value;
    worker->loops.error[lane] = cost.error;
    lane_put(worker->loops.gradient, width, lane, worker->one_gradient, plan->gain_size);
}

void worker_solve(kernel_worker *worker, int used, systems_origin origin) {
    const kernel *plan = worker->plan;
    const lane_problem *problem = &plan->problem;
    lane_set unsolved = (1U << used) - 1;
    if (problem->nx <= KRONECKER_MAX_STATES)
        unsolved &= ~plan->backend->kronecker(&worker->loops, problem);
    else if (problem->shift > 0)
        unsolved &= ~plan->backend->doubling(&worker->loops, problem, problem->shift, unsolved);
    if (unsolved && problem->nx <= DOUBLING_MAX_STATES)
        unsolved &= ~retry_by_doubling(worker, unsolved);
    for (int lane = 0; unsolved >> lane; lane++)
        if (unsolved >> lane & 1)
            solve_singly(worker, lane, origin);
}
