#include "src/train/descent.h"

#include <math.h>
#include <string.h>

#include "src/base/cluster.h"
#include "src/base/memory.h"

enum {
    /* A minibatch is summed chunk by chunk and the chunks in order, however the work is shared. */
    CHUNK = 128,
    WINDOW = 128,      /* chunks that the threads take at a time */
    GROUP = 8,         /* trials that share vectors */
    POLL_WORK = 200000 /* gradients times nx^2 between looks at the clock */
};

typedef struct {
    descent *run;
    const budget *limits;
    int64_t target, batch;
    double work_done, work_in_all; /* in steps of this rank's trials */
} advance;

void descent_init(descent *run, const trainer *setup, const descent_settings *settings,
                  const double *start, int count) {
    const int size = setup->gain_size;
    *run = (descent){setup, *settings, count, doubles_new((ptrdiff_t)count * size),
                     allocate(count, sizeof *run->trials)};
    for (ptrdiff_t i = 0; i < count; i++)
        doubles_copy(run->gains + i * size, start, size);
}

void descent_clear(descent *run) {
    free(run->gains);
    free(run->trials);
}

static double *gain_of(const descent *run, int trial) {
    return run->gains + (ptrdiff_t)trial * run->setup->gain_size;
}

static uint64_t draw_step(const descent *run, int trial) {
    return run->settings.method == DESCENT_SGD ? (uint64_t)run->trials[trial].steps : 0;
}

static kernel_draws draws_of(const descent *run, int trial) {
    const descent_settings *settings = &run->settings;
    return kernel_draws_open(settings->seed, settings->purpose,
                             settings->first_trial + (uint64_t)trial, draw_step(run, trial));
}

static bool is_running(const advance *job, int trial) {
    return !job->run->trials[trial].failed && job->run->trials[trial].steps < job->target;
}

static void sum_chunk(kernel_minibatch *batches, int count, const advance *job,
                      kernel_worker *worker, int64_t first) {
    const int size = (int)FLINT_MIN(CHUNK, job->batch - first);
    if (job->run->settings.method != DESCENT_GD) {
        kernel_sum(batches, count, worker, first, size);
        return;
    }
    const dr_objective *rule = &job->run->setup->rule;
    for (kernel_minibatch *batch = batches; batch < batches + count; batch++) {
        batch->unstable = -1;
        if (isfinite(rule_sum(batch->gradient, worker, rule, batch->gain, (int)first, size).value))
            continue;
        batch->unstable = first;
        while (isfinite(rule_sum(NULL, worker, rule, batch->gain, (int)batch->unstable, 1).value) &&
               batch->unstable + 1 < first + size)
            batch->unstable++;
    }
}

static void add_chunk(kernel_minibatch *total, const kernel_minibatch *chunk, int size) {
    for (int e = 0; e < size; e++)
        total->gradient[e] += chunk->gradient[e];
    if (total->unstable < 0)
        total->unstable = chunk->unstable;
}

/* `work` is as large as a gain. */
static void take_step(trial_state *state, double *gain, const kernel_minibatch *total, double *work,
                      const advance *job) {
    const descent_settings *settings = &job->run->settings;
    if (total->unstable >= 0) {
        state->failed = true;
        state->unstable_draw = total->unstable;
        return;
    }
    if (job->run->setup->scaling)
        preconditioner_apply(total->gradient, work, job->run->setup->scaling);
    const double rate = settings->eta / (settings->method == DESCENT_GD ? 1 : (double)job->batch);
    for (int e = 0; e < job->run->setup->gain_size; e++)
        gain[e] -= rate * total->gradient[e];
    state->steps++;
}

/* Counts gradients, and now and then reports them and looks at the clock. */
static bool should_stop(int64_t *unreported, advance *job, int64_t gradients) {
    const int nx = job->run->setup->instance->nx;
    *unreported += gradients;
    if (*unreported * nx * nx < POLL_WORK)
        return false;
    double done;
#pragma omp atomic capture
    done = job->work_done += (double)*unreported / (double)job->batch;
    *unreported = 0;
    if (job->run->settings.stage)
        budget_progress(job->limits, job->run->settings.stage,
                        job->work_in_all > 0 ? fmin(done / job->work_in_all, 1) : -1);
    return budget_spent(job->limits);
}

/* A few trials on one thread. It works on copies, since neighbours share cache lines. */
typedef struct {
    int count;
    int trials[GROUP];
    trial_state states[GROUP];
    double *gains[GROUP];
    kernel_minibatch totals[GROUP], chunks[GROUP];
} trial_group;

static void join_group(trial_group *group, const descent *run, int trial, double *storage) {
    const int size = run->setup->gain_size, slot = group->count++;
    double *gain = storage + 3 * slot * size;
    doubles_copy(gain, gain_of(run, trial), size);
    group->trials[slot] = trial;
    group->states[slot] = run->trials[trial];
    group->gains[slot] = gain;
    group->totals[slot] = (kernel_minibatch){draws_of(run, trial), gain, gain + size, -1};
    group->chunks[slot] = (kernel_minibatch){.gain = gain, .gradient = gain + 2 * size};
}

static void leave_group(trial_group *group, const descent *run, int slot) {
    const int last = --group->count;
    doubles_copy(gain_of(run, group->trials[slot]), group->gains[slot], run->setup->gain_size);
    run->trials[group->trials[slot]] = group->states[slot];
    group->trials[slot] = group->trials[last];
    group->states[slot] = group->states[last];
    group->gains[slot] = group->gains[last];
    group->totals[slot] = group->totals[last];
    group->chunks[slot] = group->chunks[last];
}

/* A gradient in ball arithmetic takes thousands of times longer than should_stop allows for. */
static bool slowly_ran_out(const advance *job, const kernel_worker *worker) {
    return kernel_last_resorts(worker) > 0 && budget_spent(job->limits);
}

/* False when the budget ended first. */
static bool sum_group(trial_group *group, int64_t *unreported, advance *job,
                      kernel_worker *worker) {
    sum_chunk(group->totals, group->count, job, worker, 0);
    for (int64_t first = CHUNK; first < job->batch; first += CHUNK) {
        for (int slot = 0; slot < group->count; slot++)
            group->chunks[slot].draws = group->totals[slot].draws;
        sum_chunk(group->chunks, group->count, job, worker, first);
        for (int slot = 0; slot < group->count; slot++)
            add_chunk(&group->totals[slot], &group->chunks[slot], job->run->setup->gain_size);
        if (should_stop(unreported, job, group->count * FLINT_MIN(CHUNK, job->batch - first)) ||
            slowly_ran_out(job, worker))
            return false;
    }
    return !should_stop(unreported, job, group->count * FLINT_MIN(CHUNK, job->batch)) &&
           !slowly_ran_out(job, worker);
}

static void advance_group(advance *job, int first, int end) {
    const descent *run = job->run;
    kernel_worker *worker = trainer_worker(run->setup);
    double *storage = doubles_new(3 * GROUP * run->setup->gain_size);
    trial_group group = {0};
    for (int trial = first; trial < end; trial++)
        if (is_running(job, trial))
            join_group(&group, run, trial, storage);
    int64_t unreported = 0;
    while (group.count > 0 && sum_group(&group, &unreported, job, worker))
        for (int slot = group.count - 1; slot >= 0; slot--) {
            take_step(&group.states[slot], group.gains[slot], &group.totals[slot],
                      group.chunks[slot].gradient, job);
            group.totals[slot].draws.step += run->settings.method == DESCENT_SGD;
            if (group.states[slot].failed || group.states[slot].steps == job->target)
                leave_group(&group, run, slot);
        }
    while (group.count > 0)
        leave_group(&group, run, group.count - 1);
    free(storage);
}

/* One minibatch on all the threads. False when the budget ended first. */
static bool sum_in_parallel(kernel_minibatch *total, double *storage, int64_t *unreported,
                            advance *job) {
    const trainer *setup = job->run->setup;
    kernel_minibatch chunks[WINDOW];
    doubles_zero(total->gradient, setup->gain_size);
    for (int64_t first = 0; first < job->batch; first += WINDOW * CHUNK) {
        const int64_t gradients = FLINT_MIN(WINDOW * CHUNK, job->batch - first);
        const int count = (int)((gradients + CHUNK - 1) / CHUNK);
        bool ran_out = false;
#pragma omp parallel num_threads(setup->threads) reduction(|| : ran_out)
        {
            double *sum = doubles_new(setup->gain_size);
#pragma omp for schedule(static) nowait
            for (int k = 0; k < count; k++) {
                kernel_minibatch chunk = {total->draws, total->gain, sum, -1};
                ran_out = ran_out || slowly_ran_out(job, trainer_worker(setup));
                if (!ran_out)
                    sum_chunk(&chunk, 1, job, trainer_worker(setup), first + k * CHUNK);
                chunk.gradient = storage + k * setup->gain_size;
                doubles_copy(chunk.gradient, sum, setup->gain_size);
                chunks[k] = chunk;
            }
            free(sum);
        }
        for (int k = 0; k < count; k++)
            add_chunk(total, &chunks[k], setup->gain_size);
        if (ran_out || should_stop(unreported, job, gradients))
            return false;
    }
    return true;
}

static void advance_in_parallel(advance *job, int trial) {
    const descent *run = job->run;
    double *storage = doubles_new((WINDOW + 1) * run->setup->gain_size);
    int64_t unreported = 0;
    while (is_running(job, trial)) {
        kernel_minibatch total = {draws_of(run, trial), gain_of(run, trial), storage, -1};
        if (!sum_in_parallel(&total, storage + run->setup->gain_size, &unreported, job))
            break;
        take_step(&run->trials[trial], gain_of(run, trial), &total, storage + run->setup->gain_size,
                  job);
    }
    free(storage);
}

static void advance_range(advance *job, int first, int end) {
    const int threads = job->run->setup->threads, count = end - first;
    /* Whole trials go to threads where they divide evenly enough; the rest split their batches. */
    const bool can_split = job->batch >= 4 * CHUNK && count < 8 * threads;
    const int grouped_end = can_split ? end - count % threads : end;
    const int group = job->batch >= CHUNK ? 1 : FLINT_MIN(GROUP, (count + threads - 1) / threads);
#pragma omp parallel for num_threads(threads) schedule(dynamic) if (grouped_end - first > 1)
    for (int trial = first; trial < grouped_end; trial += group)
        if (!budget_spent(job->limits))
            advance_group(job, trial, FLINT_MIN(trial + group, grouped_end));
    for (int trial = grouped_end; trial < end && !budget_spent(job->limits); trial++)
        advance_in_parallel(job, trial);
}

static void share_results(descent *run, int first, int end) {
    const size_t gain_bytes = (size_t)run->setup->gain_size * sizeof(double);
    for (int trial = 0; trial < run->count; trial++)
        if (trial < first || trial >= end) {
            memset(gain_of(run, trial), 0, gain_bytes);
            memset(&run->trials[trial], 0, sizeof *run->trials);
        }
    cluster_merge(run->gains, (size_t)run->count * gain_bytes);
    cluster_merge(run->trials, (size_t)run->count * sizeof *run->trials);
}

bool descent_advance(descent *run, int64_t steps, const budget *limits) {
    const bool exact = run->settings.method == DESCENT_GD;
    const int64_t distinct = exact ? 1 : run->count; /* exact trials are all alike */
    const int first = (int)(distinct * cluster_rank() / cluster_size());
    const int end = (int)(distinct * (cluster_rank() + 1) / cluster_size());
    advance job = {.run = run,
                   .limits = limits,
                   .target = steps,
                   .batch = exact ? run->setup->rule.count : run->settings.batch,
                   .work_in_all = (double)run->settings.expected_steps * (end - first)};
    for (int trial = first; trial < end; trial++)
        job.work_done += (double)run->trials[trial].steps;
    if (first < end)
        advance_range(&job, first, end);
    share_results(run, first, end);
    bool finished = true;
    for (int trial = 0; trial < run->count; trial++) {
        if (exact) {
            doubles_copy(gain_of(run, trial), run->gains, run->setup->gain_size);
            run->trials[trial] = run->trials[0];
        }
        finished &= !is_running(&job, trial);
    }
    return finished;
}

void descent_costs(double *costs, const descent *run, judging how) {
    trainer_costs(costs, run->setup, run->gains, run->count, how);
    for (int trial = 0; trial < run->count; trial++)
        if (run->trials[trial].failed)
            costs[trial] = INFINITY;
}

void descent_observe(observed_cost *costs, const descent *run, judging how) {
    observe_costs(costs, run->setup, run->gains, run->count, how);
    for (int trial = 0; trial < run->count; trial++)
        if (run->trials[trial].failed)
            costs[trial] = (observed_cost){.value = INFINITY};
}

void descent_failure_point(double *point, const descent *run, int trial) {
    const dr_objective *rule = &run->setup->rule;
    const int64_t index = run->trials[trial].unstable_draw;
    if (run->settings.method == DESCENT_GD)
        doubles_copy(point, rule->points + index * rule->dimension, rule->dimension);
    else
        kernel_point(point, trainer_worker(run->setup), draws_of(run, trial), index);
}
