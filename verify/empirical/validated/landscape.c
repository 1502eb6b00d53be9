#include "verify/empirical/validated/landscape.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "verify/empirical/validated/modes.h"

enum {
    RULE_GROWTH = 4,
    MOST_RULE_ENTRIES = 3 << 21,
    MOST_RULE_SYSTEMS = 1 << 16,
    QUICK_RULE_WORK = 2000000, /* systems times the cube of the states */
    HESSIAN_SYSTEMS = 128,
    COVARIANCE_DRAWS = 4096,
    CHUNK = 64,
    HALVINGS = 30,
};

/* The parts of epsilon that the minimum's error should stay under: while the rule is quick, and at
 * any price. */
static const double FINELY_RESOLVED = 0.003, RESOLVED = 0.1;
/* In the minimizer's own preconditioner, where one system would have every curvature 1. */
static const double FLAT = 1e-6;

static bool measure_hessian(double *hessian, const trainer *setup, const double *gain) {
    dr_objective small;
    dr_objective_init(&small, setup->instance,
                      dr_affordable_count(setup->instance, HESSIAN_SYSTEMS), 0);
    const bool finite = isfinite(dr_evaluate(NULL, hessian, &small, gain, setup->threads));
    dr_objective_clear(&small);
    return finite;
}

/* The Hessian at the optimum, in coordinates that are free of units. */
static bool measure_curvature(modes *natural, landscape *land, const trainer *setup) {
    preconditioner *scaling = preconditioner_at(setup->instance, land->optimum);
    modes_clear(natural);
    const bool found = scaling && measure_hessian(land->hessian, setup, land->optimum) &&
                       modes_init(natural, land, scaling);
    preconditioner_free(scaling);
    return found;
}

static landscape_outcome descend(landscape *land, const trainer *setup, const budget *limits) {
    if (isnan(observe_minimum(land->optimum, setup, limits)))
        return LANDSCAPE_ILL_CONDITIONED;
    observe_costs(&land->optimum_cost, setup, land->optimum, 1, JUDGE_ON_RULE);
    return budget_spent(limits)                 ? LANDSCAPE_OUT_OF_TIME
           : isfinite(land->optimum_cost.value) ? LANDSCAPE_MEASURED
                                                : LANDSCAPE_DEGENERATE;
}

/* Moves the optimum to a clearly cheaper gain along a direction of negative curvature, if there is
 * one. */
static bool leave_saddle(landscape *land, const modes *natural, const trainer *setup) {
    const int size = land->size;
    double *sides = doubles_new(2 * size), length = sqrt(land->optimum_cost.value);
    bool moved = false;
    for (int i = 0; i < HALVINGS && !moved && natural->least_curvature < -FLAT; i++) {
        length /= 2;
        for (int e = 0; e < 2 * size; e++)
            sides[e] = land->optimum[e % size] +
                       (e < size ? length : -length) * natural->directions[e % size];
        observed_cost costs[2];
        observe_costs(costs, setup, sides, 2, JUDGE_ON_RULE);
        const int lower = costs[1].value < costs[0].value;
        moved = observed_gap_bound(&costs[lower], &land->optimum_cost) < 0;
        if (moved)
            doubles_copy(land->optimum, sides + lower * size, size);
    }
    free(sides);
    return moved;
}

/* Noise would decide on which side of a saddle a trial ends, so no one minimum is its goal. */
static landscape_outcome find_minimum(modes *natural, landscape *land, const trainer *setup,
                                      const budget *limits) {
    landscape_outcome outcome = descend(land, setup, limits);
    if (outcome != LANDSCAPE_MEASURED)
        return outcome;
    if (!measure_curvature(natural, land, setup))
        return LANDSCAPE_DEGENERATE;
    if (!leave_saddle(land, natural, setup))
        return LANDSCAPE_MEASURED;
    outcome = descend(land, setup, limits);
    return outcome == LANDSCAPE_MEASURED ? LANDSCAPE_SADDLE : outcome;
}

/* The square root of the sum of g' H^-1 g / 2 over `count` gradients. */
static double newton_distance(const double *gradients, int count, const modes *natural) {
    const int size = natural->size;
    double sum = 0;
    for (int k = 0; k < count; k++)
        for (int i = 0; i < size; i++)
            sum += pow(dense_dot(natural->directions + i * size, gradients + k * size, size), 2) /
                   (2 * fmax(natural->curvatures[i], FLAT));
    return sqrt(sum);
}

static double optimum_error(const landscape *land, const modes *natural, const trainer *setup) {
    double *gradient = doubles_new(land->size), *doubts = doubles_new(RULE_REPLICATES * land->size);
    observe_gradient(gradient, doubts, setup, land->optimum);
    const double distance =
        newton_distance(gradient, 1, natural) + newton_distance(doubts, RULE_REPLICATES, natural);
    free(gradient);
    free(doubts);
    return distance * distance;
}

static bool enlarge_rule(trainer *setup, double error_share) {
    const int before = setup->rule.count, wanted = RULE_GROWTH * before;
    const bool quick = wanted * pow(setup->instance->nx, 3) <= QUICK_RULE_WORK;
    if (setup->rule.kind == RULE_EXACT || error_share <= (quick ? FINELY_RESOLVED : RESOLVED) ||
        wanted > MOST_RULE_SYSTEMS ||
        (double)wanted * instance_theta_size(setup->instance) > MOST_RULE_ENTRIES)
        return false;
    trainer_resize_rule(setup, wanted);
    return true;
}

static landscape_outcome observe_start(landscape *land, const trainer *setup) {
    if (!doubles_suffice(setup, land->start))
        return LANDSCAPE_ILL_CONDITIONED;
    observe_costs(&land->start_cost, setup, land->start, 1, JUDGE_WITH_STRESS);
    return isfinite(land->start_cost.value) ? LANDSCAPE_MEASURED : LANDSCAPE_UNSTABLE_START;
}

/* A larger rule moves the minimizer too little to change its Hessian. */
static landscape_outcome resolve_minimum(landscape *land, trainer *setup, double epsilon,
                                         const budget *limits) {
    modes natural = {0};
    landscape_outcome outcome = observe_start(land, setup);
    if (outcome == LANDSCAPE_MEASURED)
        outcome = find_minimum(&natural, land, setup, limits);
    for (int count = 0; outcome == LANDSCAPE_MEASURED;) {
        land->optimum_error = optimum_error(land, &natural, setup);
        const bool grew = setup->rule.count > count;
        count = setup->rule.count;
        if (!grew || !enlarge_rule(setup, land->optimum_error / epsilon))
            break;
        outcome = observe_start(land, setup);
        if (outcome == LANDSCAPE_MEASURED)
            outcome = descend(land, setup, limits);
    }
    modes_clear(&natural);
    return outcome;
}

/* The mean gradient vanishes at the minimizer, so the second moment is the covariance. Where
 * gradients need ball arithmetic, a few must do. */
static void measure_noise(landscape *land, const trainer *setup, const budget *limits) {
    const int size = land->size;
    const kernel_draws draws = kernel_draws_open(limits->seed, RANDOM_SEARCH, UINT64_MAX, 0);
    kernel_worker *worker = kernel_worker_new(setup->plan);
    double costs[CHUNK], *gradients = doubles_new(CHUNK * size);
    for (int done = 0;
         done < COVARIANCE_DRAWS && kernel_last_resorts(worker) < CHUNK && !budget_spent(limits);
         done += CHUNK) {
        kernel_sample(costs, gradients, worker, land->optimum, draws, done, CHUNK);
        const double share = 1.0 / (done + CHUNK);
        dense_multiply(land->covariance, share, gradients, TRANSPOSED, gradients, AS_IS,
                       done * share, size, CHUNK, size);
    }
    free(gradients);
    kernel_worker_free(worker);
}

landscape_outcome landscape_measure(landscape *land, trainer *setup, double epsilon,
                                    const budget *limits) {
    const int size = setup->gain_size;
    *land = (landscape){.size = size,
                        .start = doubles_new(size),
                        .start_hessian = doubles_new(size * size),
                        .hessian = doubles_new(size * size),
                        .covariance = doubles_new(size * size)};
    instance_doubles(land->start, setup->instance, setup->instance->gain, size);
    land->optimum = doubles_clone(land->start, size);
    budget_progress(limits, "Measuring curvature and noise", -1);
    landscape_outcome outcome = resolve_minimum(land, setup, epsilon, limits);
    if (outcome == LANDSCAPE_MEASURED && !budget_spent(limits) &&
        !measure_hessian(land->start_hessian, setup, land->start))
        outcome = LANDSCAPE_DEGENERATE;
    if (outcome == LANDSCAPE_MEASURED)
        measure_noise(land, setup, limits);
    return cluster_any(budget_spent(limits)) ? LANDSCAPE_OUT_OF_TIME : outcome;
}

void landscape_clear(landscape *land) {
    free(land->start);
    free(land->optimum);
    free(land->start_hessian);
    free(land->hessian);
    free(land->covariance);
}

bool landscape_starts_within(const landscape *land, double gap) {
    return observed_gap_bound(&land->start_cost, &land->optimum_cost) <= gap;
}
