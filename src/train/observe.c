#include "src/train/observe.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { PROBED_SYSTEMS = 8, SYSTEMS_WORTH_THREADS = 2000 };

/* Student's t with 7 degrees of freedom exceeds this in size about once in 2,000 times. */
static const double STANDARD_ERRORS = 6;
/* Times the difference from a Gauss rule of half the size, whose error is mostly far the larger. */
static const double COARSE_FACTOR = 3;
static const double AGREEMENT = 1e-5; /* relative, between plain doubles and the kernel */

/* The cost on one of RULE_REPLICATES runs of the rule's systems; a sampled rule's are alike. */
static rule_cost sum_part(double *gradient, const trainer *setup, const double *gain, int part) {
    const int64_t count = setup->rule.count;
    const int first = (int)(count * part / RULE_REPLICATES);
    return rule_sum(gradient, trainer_worker(setup), &setup->rule, gain, first,
                    (int)(count * (part + 1) / RULE_REPLICATES) - first);
}

static double replicate_doubt(double part, double whole) {
    return STANDARD_ERRORS * (RULE_REPLICATES * part - whole) /
           sqrt(RULE_REPLICATES * (RULE_REPLICATES - 1));
}

static double coarse_cost(double *gradient, const trainer *setup, const double *gain) {
    return rule_sum(gradient, trainer_worker(setup), &setup->coarse, gain, 0, setup->coarse.count)
        .value;
}

static int threads_for(const trainer *setup, int passes) {
    return (double)passes * setup->rule.count > SYSTEMS_WORTH_THREADS ? setup->threads : 1;
}

static bool withstands_stress(const trainer *setup, const double *gain) {
    return setup->rule.kind == RULE_EXACT ||
           stress_find_unstable(&setup->stress, trainer_worker(setup), gain, 0) < 0;
}

static observed_cost observe_cost(const trainer *setup, const double *gain, judging how,
                                  bool with_coarse) {
    observed_cost cost = {0};
    double parts[RULE_REPLICATES];
    for (int r = 0; r < RULE_REPLICATES; r++) {
        const rule_cost part = sum_part(NULL, setup, gain, r);
        cost.value += parts[r] = part.value;
        cost.rounding += part.rounding;
    }
    cost.rounding += DBL_EPSILON * sqrt(setup->rule.count) * cost.value;
    for (int r = 0; r < RULE_REPLICATES && setup->rule.kind == RULE_SAMPLED; r++)
        cost.doubts[r] = replicate_doubt(parts[r], cost.value);
    if (setup->rule.kind == RULE_GAUSS && with_coarse)
        cost.doubts[0] = COARSE_FACTOR * (coarse_cost(NULL, setup, gain) - cost.value);
    const bool stable = isfinite(cost.value) && isfinite(cost.doubts[0]) &&
                        (how == JUDGE_ON_RULE || withstands_stress(setup, gain));
    return stable ? cost : (observed_cost){.value = INFINITY};
}

/* Trials of exact descent are all alike, and need be judged only once. */
static bool repeats_previous(const double *gains, ptrdiff_t index, int size) {
    const double *gain = gains + index * size;
    return index > 0 && memcmp(gain, gain - size, (size_t)size * sizeof *gain) == 0;
}

static void observe_each(observed_cost *costs, const trainer *setup, const double *gains, int count,
                         judging how, bool with_coarse) {
#pragma omp parallel for num_threads(threads_for(setup, count)) schedule(dynamic)
    for (ptrdiff_t i = 0; i < count; i++)
        if (!repeats_previous(gains, i, setup->gain_size))
            costs[i] = observe_cost(setup, gains + i * setup->gain_size, how, with_coarse);
    for (ptrdiff_t i = 1; i < count; i++)
        if (repeats_previous(gains, i, setup->gain_size))
            costs[i] = costs[i - 1];
}

void observe_costs(observed_cost *costs, const trainer *setup, const double *gains, int count,
                   judging how) {
    observe_each(costs, setup, gains, count, how, true);
}

void trainer_costs(double *costs, const trainer *setup, const double *gains, int count,
                   judging how) {
    observed_cost *observed = allocate(count, sizeof *observed);
    observe_each(observed, setup, gains, count, how, false);
    for (int i = 0; i < count; i++)
        costs[i] = observed[i].value;
    free(observed);
}

/* Leaves the gradient of each part in `parts`. */
static double sum_parts(double *gradient, double *parts, const trainer *setup, const double *gain) {
    const ptrdiff_t size = setup->gain_size;
    double costs[RULE_REPLICATES], cost = 0;
#pragma omp parallel for num_threads(threads_for(setup, 1)) schedule(dynamic)
    for (int r = 0; r < RULE_REPLICATES; r++)
        costs[r] = sum_part(parts + r * size, setup, gain, r).value;
    doubles_zero(gradient, size);
    for (int r = 0; r < RULE_REPLICATES; r++) {
        cost += costs[r];
        dense_add(gradient, 1, parts + r * size, setup->gain_size);
    }
    return cost;
}

void observe_gradient(double *gradient, double *doubts, const trainer *setup, const double *gain) {
    const int size = setup->gain_size;
    sum_parts(gradient, doubts, setup, gain);
    for (int e = 0; e < RULE_REPLICATES * size; e++)
        doubts[e] =
            setup->rule.kind == RULE_SAMPLED ? replicate_doubt(doubts[e], gradient[e % size]) : 0;
    if (setup->rule.kind != RULE_GAUSS)
        return;
    coarse_cost(doubts, setup, gain);
    for (int e = 0; e < size; e++)
        doubts[e] = COARSE_FACTOR * (doubts[e] - gradient[e]);
}

double observed_error(const observed_cost *cost) {
    return cost->rounding + dense_frobenius(cost->doubts, RULE_REPLICATES);
}

double observed_gap_bound(const observed_cost *cost, const observed_cost *reference) {
    observed_cost gap = *cost;
    gap.rounding += reference->rounding;
    dense_add(gap.doubts, -1, reference->doubts, RULE_REPLICATES);
    return cost->value - reference->value + observed_error(&gap);
}

bool doubles_suffice(const trainer *setup, const double *gain) {
    const dr_objective *rule = &setup->rule;
    const int stride = 1 + rule->count / PROBED_SYSTEMS;
    lqr_loop loop;
    lqr_loop_init(&loop, &rule->weights);
    bool agree = true;
    for (int i = 0; i < rule->count && agree; i += stride) {
        const double careful = rule_sum(NULL, trainer_worker(setup), rule, gain, i, 1).value;
        lqr_loop_solve(&loop, rule->thetas + (ptrdiff_t)i * instance_theta_size(setup->instance),
                       gain);
        agree = isinf(careful) || rule->masses[i] == 0 ||
                fabs(rule->masses[i] * loop.cost - careful) <= AGREEMENT * careful;
    }
    lqr_loop_clear(&loop);
    return agree;
}

static double evaluate_by_kernel(double *gradient, const double *gain, const void *context) {
    const trainer *setup = context;
    double *parts = doubles_new((ptrdiff_t)RULE_REPLICATES * setup->gain_size);
    const double cost = sum_parts(gradient, parts, setup, gain);
    free(parts);
    return cost;
}

double observe_minimum(double *gain, const trainer *setup, const budget *limits) {
    if (!doubles_suffice(setup, gain))
        return NAN;
    const double cost =
        dr_minimize_by(gain, &setup->rule, (dr_evaluator){evaluate_by_kernel, setup}, limits);
    return doubles_suffice(setup, gain) ? cost : NAN;
}
