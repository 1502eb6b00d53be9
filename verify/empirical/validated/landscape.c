#include "verify/empirical/validated/landscape.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/cluster.h"
#include "src/base/memory.h"

enum {
    RULE_GROWTH = 4,
    MOST_RULE_ENTRIES = 1 << 22,
    MOST_RULE_SYSTEMS = 1 << 16,
    HESSIAN_SYSTEMS = 128,
    COVARIANCE_DRAWS = 4096,
    CHUNK = 64
};

static const double RESOLVED = 0.01; /* of epsilon */

static void compare_rules(landscape *land, const trainer *setup, const double *optimum,
                          const budget *limits) {
    if (setup->rule.kind == RULE_EXACT)
        return;
    dr_objective other;
    dr_objective_init(&other, setup->instance, setup->rule.count / 2, 1);
    double *gain = doubles_clone(optimum, land->size);
    const double cost = dr_evaluate(NULL, NULL, &other, gain, limits->threads);
    land->rule_shift = fabs(cost - land->optimum_cost);
    land->rule_gap = isfinite(cost) ? fmax(0, cost - dr_minimize(gain, &other, limits)) : INFINITY;
    free(gain);
    dr_objective_clear(&other);
}

static bool enlarge_rule(trainer *setup) {
    const int before = setup->rule.count, wanted = RULE_GROWTH * before;
    if (wanted > MOST_RULE_SYSTEMS ||
        (double)wanted * instance_theta_size(setup->instance) > MOST_RULE_ENTRIES)
        return false;
    dr_objective_clear(&setup->rule);
    dr_objective_init(&setup->rule, setup->instance, wanted, 0);
    return setup->rule.count > before;
}

/* False when K0 is not stable. */
static bool find_optimum(double *optimum, landscape *land, trainer *setup, double epsilon,
                         const budget *limits) {
    do {
        trainer_costs(&land->start_cost, setup, land->start, 1, JUDGE_WITH_STRESS);
        if (isinf(land->start_cost))
            return false;
        doubles_copy(optimum, land->start, land->size);
        land->optimum_cost = fmin(dr_minimize(optimum, &setup->rule, limits), land->start_cost);
        compare_rules(land, setup, optimum, limits);
    } while (land->rule_gap > RESOLVED * epsilon && !budget_spent(limits) && enlarge_rule(setup));
    return true;
}

static bool measure_curvature(double *basis, landscape *land, const trainer *setup,
                              const double *optimum, const budget *limits) {
    const int size = land->size;
    dr_objective small;
    dr_objective_init(&small, setup->instance,
                      dr_affordable_count(setup->instance, HESSIAN_SYSTEMS), 0);
    double *hessian = doubles_new(size * size);
    bool finite = isfinite(dr_evaluate(NULL, hessian, &small, land->start, limits->threads));
    land->smoothness = dense_spectral_norm(hessian, size, size);
    finite = finite && !budget_spent(limits) &&
             isfinite(dr_evaluate(NULL, hessian, &small, optimum, limits->threads)) &&
             dense_symmetric_eigen(land->curvatures, basis, hessian, size);
    for (int i = 0; i < size; i++) {
        land->curvatures[i] = fmax(land->curvatures[i], 0);
        land->smoothness = fmax(land->smoothness, land->curvatures[i]);
    }
    free(hessian);
    dr_objective_clear(&small);
    return finite && isfinite(land->smoothness);
}

/* The mean gradient vanishes at the minimizer, so the second moment is the covariance. */
static void measure_noise(landscape *land, const trainer *setup, const double *basis,
                          const double *optimum, const budget *limits) {
    const int size = land->size;
    const kernel_draws draws = kernel_draws_open(limits->seed, RANDOM_SEARCH, UINT64_MAX, 0);
    double costs[CHUNK];
    double *gradients = doubles_new(CHUNK * size), *rotated = doubles_new(CHUNK * size);
    for (int first = 0; first < COVARIANCE_DRAWS && !budget_spent(limits); first += CHUNK) {
        kernel_sample(costs, gradients, trainer_worker(setup), optimum, draws, first, CHUNK);
        dense_multiply(rotated, 1, gradients, AS_IS, basis, TRANSPOSED, 0, CHUNK, size, size);
        dense_multiply(land->covariance, 1.0 / COVARIANCE_DRAWS, rotated, TRANSPOSED, rotated,
                       AS_IS, 1, size, CHUNK, size);
    }
    for (int i = 0; i < size; i++) {
        land->variance += land->covariance[i * size + i];
        land->offsets[i] = dense_dot(basis + i * size, land->start, size) -
                           dense_dot(basis + i * size, optimum, size);
    }
    free(gradients);
    free(rotated);
}

landscape_outcome landscape_measure(landscape *land, trainer *setup, double epsilon,
                                    const budget *limits) {
    const int size = setup->gain_size;
    *land = (landscape){.size = size,
                        .start = doubles_new(size),
                        .curvatures = doubles_new(size),
                        .offsets = doubles_new(size),
                        .covariance = doubles_new(size * size)};
    instance_doubles(land->start, setup->instance, setup->instance->gain, size);
    double *optimum = doubles_new(size), *basis = doubles_new(size * size);
    landscape_outcome outcome = LANDSCAPE_MEASURED;
    budget_progress(limits, "Measuring curvature and noise", -1);
    if (!find_optimum(optimum, land, setup, epsilon, limits))
        outcome = LANDSCAPE_UNSTABLE_START;
    else if (budget_spent(limits) || !measure_curvature(basis, land, setup, optimum, limits))
        outcome = LANDSCAPE_DEGENERATE;
    else
        measure_noise(land, setup, basis, optimum, limits);
    free(optimum);
    free(basis);
    return cluster_any(budget_spent(limits)) ? LANDSCAPE_OUT_OF_TIME : outcome;
}

void landscape_clear(landscape *land) {
    free(land->start);
    free(land->curvatures);
    free(land->offsets);
    free(land->covariance);
}
