#include "src/train/trainer.h"

#include <math.h>
#include <omp.h>
#include <string.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { CHUNK = 64, MANY_STATES = 16, SYSTEMS_WORTH_THREADS = 2000 };

static int rule_size(const drlqr_instance *instance) {
    const int dimension = domain_dimension(instance);
    return dimension <= 1 ? 96 : dimension == 2 || instance->nx > MANY_STATES ? 1024 : 4096;
}

void trainer_init(trainer *setup, const drlqr_instance *instance, const budget *limits) {
    *setup = (trainer){
        .instance = instance,
        .gain_size = instance_gain_size(instance),
        .threads = limits->threads,
        .plan = kernel_new(instance),
        .workers = allocate(limits->threads, sizeof *setup->workers),
    };
    /* One yardstick for every seed, so that the costs of different runs can be compared. */
    dr_objective_init(&setup->rule, instance, dr_affordable_count(instance, rule_size(instance)),
                      0);
    stress_set_init(&setup->stress, instance, 0);
}

void trainer_clear(trainer *setup) {
    for (int i = 0; i < setup->threads; i++)
        kernel_worker_free(setup->workers[i]);
    free(setup->workers);
    kernel_free(setup->plan);
    dr_objective_clear(&setup->rule);
    stress_set_clear(&setup->stress);
}

kernel_worker *trainer_worker(const trainer *setup) {
    /* Outside our own teams the number may be that of a caller's larger team. */
    kernel_worker **worker = &setup->workers[omp_get_thread_num() % setup->threads];
    if (!*worker)
        *worker = kernel_worker_new(setup->plan);
    return *worker;
}

double rule_sum(double *gradient, kernel_worker *worker, const dr_objective *rule,
                const double *gain, int first, int count) {
    const int nx = rule->weights.nx, size = rule->weights.nu * nx;
    double costs[CHUNK], cost = 0;
    double *gradients = gradient ? doubles_new(CHUNK * size) : NULL;
    if (gradient)
        doubles_zero(gradient, size);
    for (ptrdiff_t at = first; at < first + count && isfinite(cost); at += CHUNK) {
        const int used = (int)FLINT_MIN(CHUNK, first + count - at);
        kernel_evaluate(costs, gradients, worker, rule->thetas + at * (nx * nx + size), gain,
                        ONE_GAIN, used);
        for (int i = 0; i < used; i++) {
            cost += isinf(costs[i]) ? INFINITY : rule->masses[at + i] * costs[i];
            if (gradient)
                dense_add(gradient, rule->masses[at + i], gradients + i * size, size);
        }
    }
    free(gradients);
    return cost;
}

static bool repeats_previous(const double *gains, ptrdiff_t index, int size) {
    const double *gain = gains + index * size;
    return index > 0 && memcmp(gain, gain - size, (size_t)size * sizeof *gain) == 0;
}

void trainer_costs(double *costs, const trainer *setup, const double *gains, int count,
                   judging how) {
    const bool worth_threads = (double)count * setup->rule.count > SYSTEMS_WORTH_THREADS;
#pragma omp parallel for num_threads(setup->threads) schedule(dynamic) if (worth_threads)
    for (ptrdiff_t i = 0; i < count; i++) {
        if (repeats_previous(gains, i, setup->gain_size))
            continue;
        const double *gain = gains + i * setup->gain_size;
        kernel_worker *worker = trainer_worker(setup);
        costs[i] = rule_sum(NULL, worker, &setup->rule, gain, 0, setup->rule.count);
        if (how == JUDGE_WITH_STRESS && setup->rule.kind != RULE_EXACT && isfinite(costs[i]) &&
            stress_find_unstable(&setup->stress, worker, gain, 0) >= 0)
            costs[i] = INFINITY;
    }
    for (ptrdiff_t i = 1; i < count; i++)
        if (repeats_previous(gains, i, setup->gain_size))
            costs[i] = costs[i - 1];
}

const char *rule_name(rule_kind kind) {
    return kind == RULE_EXACT   ? "a full sum"
           : kind == RULE_GAUSS ? "Gauss quadrature"
                                : "Monte Carlo";
}
