#include "src/train/trainer.h"

#include <math.h>
#include <omp.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { CHUNK = 64, MANY_STATES = 16, MOST_GAUSS_AXES = 4 };

static int rule_size(const drlqr_instance *instance) {
    const int dimension = domain_dimension(instance);
    return dimension <= 1 ? 96 : dimension == 2 || instance->nx > MANY_STATES ? 1024 : 4096;
}

void trainer_resize_rule(trainer *setup, int wanted) {
    const drlqr_instance *instance = setup->instance;
    const int dimension = domain_dimension(instance);
    dr_objective_clear(&setup->rule);
    dr_objective_clear(&setup->coarse);
    setup->coarse = (dr_objective){0};
    /* One yardstick for every seed, so that the costs of different runs can be compared. */
    if (domain_ball_norm(instance) || dimension > MOST_GAUSS_AXES)
        dr_objective_init_replicated(&setup->rule, instance, wanted);
    else
        dr_objective_init(&setup->rule, instance, wanted, 0);
    if (setup->rule.kind == RULE_GAUSS)
        dr_objective_init(&setup->coarse, instance, setup->rule.count / 2, 0);
}

void trainer_init(trainer *setup, const drlqr_instance *instance, const budget *limits) {
    *setup = (trainer){
        .instance = instance,
        .gain_size = instance_gain_size(instance),
        .threads = limits->threads,
        .plan = kernel_new(instance),
        .workers = allocate(limits->threads, sizeof *setup->workers),
    };
    trainer_resize_rule(setup, dr_affordable_count(instance, rule_size(instance)));
    stress_set_init(&setup->stress, instance, 0);
}

void trainer_clear(trainer *setup) {
    for (int i = 0; i < setup->threads; i++)
        kernel_worker_free(setup->workers[i]);
    free(setup->workers);
    kernel_free(setup->plan);
    dr_objective_clear(&setup->rule);
    dr_objective_clear(&setup->coarse);
    stress_set_clear(&setup->stress);
}

kernel_worker *trainer_worker(const trainer *setup) {
    /* Outside our own teams the number may be that of a caller's larger team. */
    kernel_worker **worker = &setup->workers[omp_get_thread_num() % setup->threads];
    if (!*worker)
        *worker = kernel_worker_new(setup->plan);
    kernel_worker_set_cutoff(*worker, setup->cutoff);
    return *worker;
}

rule_cost rule_sum(double *gradient, kernel_worker *worker, const dr_objective *rule,
                   const double *gain, int first, int count) {
    const int nx = rule->weights.nx, size = rule->weights.nu * nx;
    double costs[CHUNK], errors[CHUNK];
    double *gradients = gradient ? doubles_new(CHUNK * size) : NULL;
    rule_cost sum = {0};
    if (gradient)
        doubles_zero(gradient, size);
    for (ptrdiff_t at = first; at < first + count && isfinite(sum.value); at += CHUNK) {
        const int used = (int)FLINT_MIN(CHUNK, first + count - at);
        kernel_at_points(costs, errors, gradients, worker, rule->thetas + at * (nx * nx + size),
                         rule->points + at * rule->dimension, gain, used);
        for (int i = 0; i < used; i++) {
            sum.value += isinf(costs[i]) ? INFINITY : rule->masses[at + i] * costs[i];
            sum.rounding += rule->masses[at + i] * errors[i];
            if (gradient)
                dense_add(gradient, rule->masses[at + i], gradients + i * size, size);
        }
    }
    free(gradients);
    return sum;
}

const char *rule_name(rule_kind kind) {
    return kind == RULE_EXACT   ? "a full sum"
           : kind == RULE_GAUSS ? "Gauss quadrature"
                                : "quasi-Monte Carlo";
}
