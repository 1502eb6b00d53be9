/* Packing requests into lanes, and results out of them. */
#include <math.h>

#include "src/base/memory.h"
#include "src/kernel/plan.h"

kernel_draws kernel_draws_open(uint64_t seed, random_purpose purpose, uint64_t trial,
                               uint64_t step) {
    random_stream stream = random_open(seed, purpose, trial, UINT64_MAX, UINT64_MAX);
    return (kernel_draws){random_bits(&stream), step};
}

static void label_lane(kernel_worker *worker, int lane, kernel_draws draws, int64_t index) {
    worker->labels.key[lane] = draws.key;
    worker->labels.step[lane] = draws.step;
    worker->labels.index[lane] = (uint64_t)index;
}

static void solve_draws(kernel_worker *worker, int used) {
    worker_draw_points(worker, used);
    worker_make_systems(worker, used);
    worker_solve(worker, used, SYSTEMS_AT_POINTS);
}

static void unpack(double *costs, double *gradients, const kernel_worker *worker, ptrdiff_t first,
                   int used) {
    const int width = worker->plan->backend->width, size = worker->plan->gain_size;
    for (int lane = 0; lane < used; lane++) {
        costs[first + lane] = worker->loops.cost[lane];
        if (gradients)
            lane_get(gradients + (first + lane) * size, worker->loops.gradient, width, lane, size);
    }
}

static void share_gain(kernel_worker *worker, const double *gain) {
    const int width = worker->plan->backend->width;
    for (int lane = 0; lane < width; lane++)
        lane_put(worker->loops.gain, width, lane, gain, worker->plan->gain_size);
}

void kernel_evaluate(double *costs, double *gradients, kernel_worker *worker, const double *thetas,
                     const double *gains, gain_layout layout, int count) {
    const kernel *plan = worker->plan;
    const int width = plan->backend->width;
    if (layout == ONE_GAIN)
        share_gain(worker, gains);
    for (ptrdiff_t first = 0; first < count; first += width) {
        const int used = (int)FLINT_MIN(width, count - first);
        for (int lane = 0; lane < used; lane++) {
            lane_put(worker->loops.theta, width, lane, thetas + (first + lane) * plan->theta_size,
                     plan->theta_size);
            if (layout == GAIN_PER_SYSTEM)
                lane_put(worker->loops.gain, width, lane, gains + (first + lane) * plan->gain_size,
                         plan->gain_size);
        }
        worker_solve(worker, used, SYSTEMS_GIVEN);
        unpack(costs, gradients, worker, first, used);
    }
}

void kernel_at_points(double *costs, double *errors, double *gradients, kernel_worker *worker,
                      const double *thetas, const double *points, const double *gain, int count) {
    const kernel *plan = worker->plan;
    const int width = plan->backend->width;
    share_gain(worker, gain);
    for (ptrdiff_t first = 0; first < count; first += width) {
        const int used = (int)FLINT_MIN(width, count - first);
        for (int lane = 0; lane < used; lane++) {
            lane_put(worker->point, width, lane, points + (first + lane) * plan->dimension,
                     plan->dimension);
            lane_put(worker->loops.theta, width, lane, thetas + (first + lane) * plan->theta_size,
                     plan->theta_size);
        }
        worker_solve(worker, used, SYSTEMS_AT_POINTS);
        unpack(costs, gradients, worker, first, used);
        doubles_copy(errors + first, worker->loops.error, used);
    }
}

void kernel_point(double *point, kernel_worker *worker, kernel_draws draws, int64_t index) {
    label_lane(worker, 0, draws, index);
    worker_draw_points(worker, 1);
    lane_get(point, worker->point, worker->plan->backend->width, 0, worker->plan->dimension);
}

void kernel_sample(double *costs, double *gradients, kernel_worker *worker, const double *gain,
                   kernel_draws draws, int64_t first, int count) {
    const int width = worker->plan->backend->width;
    share_gain(worker, gain);
    for (int done = 0; done < count; done += width) {
        const int used = FLINT_MIN(width, count - done);
        for (int lane = 0; lane < used; lane++)
            label_lane(worker, lane, draws, first + done + lane);
        solve_draws(worker, used);
        unpack(costs, gradients, worker, done, used);
    }
}

static void add_to_owners(kernel_minibatch *const *owners, kernel_worker *worker, int used) {
    const int width = worker->plan->backend->width, size = worker->plan->gain_size;
    const double *gradients = worker->loops.gradient;
    solve_draws(worker, used);
    for (int lane = 0; lane < used; lane++) {
        kernel_minibatch *owner = owners[lane];
        if (isinf(worker->loops.cost[lane]) && owner->unstable < 0)
            owner->unstable = (int64_t)worker->labels.index[lane];
        for (int e = 0; e < size; e++)
            owner->gradient[e] += gradients[e * width + lane];
    }
}

void kernel_sum(kernel_minibatch *batches, int count, kernel_worker *worker, int64_t first,
                int64_t size) {
    const int width = worker->plan->backend->width, gain_size = worker->plan->gain_size;
    kernel_minibatch *owners[MAX_LANES] = {0};
    int used = 0;
    for (kernel_minibatch *batch = batches; batch < batches + count; batch++) {
        doubles_zero(batch->gradient, gain_size);
        batch->unstable = -1;
        for (int64_t index = first; index < first + size; index++) {
            label_lane(worker, used, batch->draws, index);
            if (owners[used] != batch)
                lane_put(worker->loops.gain, width, used, batch->gain, gain_size);
            owners[used++] = batch;
            if (used == width) {
                add_to_owners(owners, worker, used);
                used = 0;
            }
        }
    }
    if (used > 0)
        add_to_owners(owners, worker, used);
}
