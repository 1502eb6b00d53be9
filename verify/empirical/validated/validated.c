#include "verify/empirical/validated/validated.h"

#include <inttypes.h>
#include <math.h>

#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "verify/empirical/validated/evidence.h"
#include "verify/empirical/validated/search.h"

enum { MOST_ATTEMPTS = 5, TRADE_FACTOR = 8, PROBE_DRAWS = 64, PROBES = 5 };

static const double DEFAULT_CONFIDENCE = 0.99;
/* The parts of epsilon that a lower bound's slack and the rule's error may use up. */
static const double MOST_SLACK = 0.8, MOST_RULE_GAP = 0.25;
static const double COST_RESOLUTION = 1e-12, MOST_GRADIENTS = 1e14, MOST_TRIALS = 1e12;

/* More trials can aim at a failure rate nearer to delta, and so find a cheaper prescription; they
 * are spent where a trial is quick. */
typedef struct {
    double failure_share; /* the failure probability aimed at, over delta */
    int search_trials;
    bool tries_neighbours;
} effort;

static const effort THOROUGH = {0.1, 96, true}, LEAN = {0.05, 32, false};
static const double THOROUGH_WORK = 1e10; /* gradients in all, times nx^3 */

typedef struct {
    validated_result *result;
    const trainer *setup;
    const landscape *land;
    const budget *limits;
    double allowed_gap; /* above the local minimum, on the rule */
    effort effort;
    frontier options;
} validation;

/* Enough to accept when none fails. */
static double validation_trials(const validation *job, int attempt) {
    return ceil(-log(look_risk(job->result->confidence, attempt)) / job->result->delta);
}

/* A few failures are common, and about double the trials. */
static double gradients_needed(const validation *job, schedule candidate) {
    const double each = candidate.steps * candidate.batch + job->setup->rule.count;
    return each * (2 * validation_trials(job, 1) + job->effort.search_trials);
}

/* Frees the caller's reason with the result. Always false. */
static bool give_up(validated_result *result, char *reason) {
    result->prescription.reason = reason;
    return false;
}

static bool give_up_on(validated_result *result, const char *cause, schedule last) {
    last = schedule_rounded(last);
    return give_up(result,
                   string_printf("%s; the last candidate, not validated, was eta = %s, N = "
                                 "%s, M = %s",
                                 cause, decimal_of_double(last.eta, 2, ROUND_NEAREST).digits,
                                 decimal_of_double(last.steps, 3, ROUND_NEAREST).digits,
                                 decimal_of_double(last.batch, 3, ROUND_NEAREST).digits));
}

static void record_landscape(validated_result *result, const trainer *setup,
                             const landscape *land) {
    result->has_optimum = true;
    result->start_cost = land->start_cost;
    result->optimum_cost = land->optimum_cost;
    result->smoothness = land->smoothness;
    result->curvature = land->curvatures[0];
    result->variance = land->variance;
    result->cost_rule = rule_name(setup->rule.kind);
    result->cost_systems = setup->rule.count;
}

/* Gaps add like squared distances, so the rule's error is taken off in square roots. */
static bool choose_reference(validation *job, const validated_request *request) {
    validated_result *result = job->result;
    const landscape *land = job->land;
    const double epsilon = request->epsilon;
    const double slack = request->has_lower_bound
                             ? fmax(0, land->optimum_cost + land->rule_shift - request->lower_bound)
                             : INFINITY;
    result->reference_is_proved = slack <= MOST_SLACK * epsilon;
    result->reference = result->reference_is_proved ? request->lower_bound : land->optimum_cost;
    result->global_gap = result->reference_is_proved ? epsilon : epsilon + slack;
    const double room = result->reference_is_proved ? epsilon - slack : epsilon;
    job->allowed_gap = pow(sqrt(room) - sqrt(land->rule_gap), 2);
    if (room < COST_RESOLUTION * land->optimum_cost)
        return give_up(result, string_copy("epsilon is too small a part of the cost for trials in "
                                           "double precision to resolve"));
    if (!(land->rule_gap <= MOST_RULE_GAP * room))
        return give_up(result,
                       string_printf("%s over %d systems does not resolve a gap as small as "
                                     "epsilon",
                                     result->cost_rule, result->cost_systems));
    return true;
}

static gap_goal goal_of(const validation *job) {
    return gap_goal_of(job->allowed_gap, job->effort.failure_share * job->result->delta);
}

static bool propose(schedule *proposal, validation *job) {
    const double cube = pow(job->setup->instance->nx, 3);
    const effort efforts[] = {THOROUGH, LEAN};
    for (int k = 0; k < COUNT_OF(efforts); k++) {
        job->effort = efforts[k];
        frontier_clear(&job->options);
        frontier_init(&job->options, job->land, goal_of(job), job->limits);
        if (cluster_any(budget_spent(job->limits)))
            return give_up(job->result, string_copy("time ran out before the search began"));
        if (job->options.count == 0)
            return give_up(job->result, string_copy("the measured curvature is too uneven for any "
                                                    "step size to reach epsilon"));
        *proposal = frontier_cheapest(&job->options);
        if (gradients_needed(job, *proposal) * cube <= THOROUGH_WORK)
            break;
    }
    return true;
}

/* The best of a few tries, so that a busy machine does not make it give up. */
static double seconds_per_gradient(const validation *job) {
    double costs[PROBE_DRAWS], least = INFINITY;
    for (int k = 0; k < PROBES; k++) {
        const double began = seconds_now();
        kernel_sample(costs, NULL, trainer_worker(job->setup), job->land->start, (kernel_draws){0},
                      0, PROBE_DRAWS);
        least = fmin(least, (seconds_now() - began) / PROBE_DRAWS);
    }
    return least;
}

static bool can_afford(const validation *job, schedule proposal) {
    const double gradients = gradients_needed(job, proposal);
    const double seconds =
        gradients * seconds_per_gradient(job) / (job->limits->threads * cluster_size());
    const bool hopeless = seconds > 2 * (job->limits->deadline - seconds_now()) ||
                          gradients > MOST_GRADIENTS || validation_trials(job, 1) > MOST_TRIALS;
    if (!cluster_any(hopeless))
        return true;
    char *cause =
        string_printf("validation would take about %s gradients, too many for the time limit",
                      decimal_of_double(gradients, 2, ROUND_UP).digits);
    give_up_on(job->result, cause, proposal);
    free(cause);
    return false;
}

static bool search(schedule *candidate, validation *job) {
    schedule_search state = {.setup = job->setup,
                             .land = job->land,
                             .goal = goal_of(job),
                             .probability = job->effort.failure_share * job->result->delta,
                             .trials = job->effort.search_trials,
                             .tries_neighbours = job->effort.tries_neighbours};
    const search_outcome outcome = search_schedule(candidate, &state, job->limits);
    job->result->search_trials = state.trials_run;
    return outcome == SEARCH_FOUND ||
           give_up_on(job->result,
                      outcome == SEARCH_FAILED
                          ? "at every step size tried, trials met unstable systems or stayed above "
                            "epsilon"
                          : "time ran out during the search",
                      *candidate);
}

static void accept(validated_result *result, schedule chosen) {
    result->prescription = (prescription){
        .has_values = true,
        .eta = decimal_of_double(chosen.eta, 2, ROUND_NEAREST),
        .guarantee = GUARANTEE_STATISTICAL,
    };
    snprintf(result->prescription.steps.digits, sizeof(decimal), "%.0f", chosen.steps);
    snprintf(result->prescription.batch.digits, sizeof(decimal), "%.0f", chosen.batch);
    result->trades[result->trade_count++] =
        (validated_trade){chosen.eta, (int64_t)chosen.steps, (int64_t)chosen.batch};
}

static bool validate(schedule *candidate, const validation *job) {
    validated_result *result = job->result;
    const evidence_test test = {job->setup, job->land->start,
                                job->land->optimum_cost + job->allowed_gap};
    for (;;) {
        const double trials = fmin(validation_trials(job, result->attempts + 1), MOST_TRIALS);
        const evidence_outcome outcome =
            gather_evidence(result, &test, *candidate, (int64_t)trials, job->limits);
        if (outcome == EVIDENCE_ACCEPTS) {
            accept(result, *candidate);
            return true;
        }
        if (outcome == EVIDENCE_OUT_OF_TIME)
            return give_up_on(result, "time ran out during validation", *candidate);
        if (result->attempts == MOST_ATTEMPTS)
            return give_up_on(result, "too many fresh trials failed, in every attempt", *candidate);
        /* Less noise and a longer descent, since either may have been the fault. */
        *candidate = schedule_rounded(
            (schedule){candidate->eta / 1.3, candidate->steps * 1.5, candidate->batch});
    }
}

/* The model's shorter schedules, corrected by as much as trials corrected its cheapest. */
static void add_trades(const validation *job, schedule proposed, schedule chosen) {
    validated_result *result = job->result;
    const double longer = chosen.eta * chosen.steps / (proposed.eta * proposed.steps);
    const double calmer = chosen.batch / chosen.eta * proposed.eta / proposed.batch;
    double batch = proposed.batch;
    while (result->trade_count < VALIDATED_MAX_TRADES) {
        const validated_trade *last = &result->trades[result->trade_count - 1];
        batch *= TRADE_FACTOR;
        schedule next = frontier_shortest(&job->options, batch);
        next = schedule_rounded((schedule){next.eta, next.steps * longer, next.batch * calmer});
        if (next.steps > 0.9 * (double)last->steps || next.batch <= (double)last->batch)
            break;
        result->trades[result->trade_count++] =
            (validated_trade){next.eta, (int64_t)next.steps, (int64_t)next.batch};
    }
}

static void prescribe_on(validation *job) {
    const landscape *land = job->land;
    if (land->start_cost - land->optimum_cost <= job->allowed_gap) {
        job->effort = LEAN;
        schedule none =
            schedule_rounded((schedule){land->smoothness > 0 ? 1 / land->smoothness : 1, 0, 1});
        validate(&none, job);
        return;
    }
    schedule proposed = {0};
    if (!propose(&proposed, job) || !can_afford(job, proposed))
        return;
    schedule chosen = proposed;
    if (search(&chosen, job) && validate(&chosen, job))
        add_trades(job, proposed, chosen);
}

void validated_prescribe(validated_result *result, const drlqr_instance *instance,
                         const validated_request *request, const budget *limits) {
    static const char *const obstacles[] = {
        [LANDSCAPE_UNSTABLE_START] = "K0 does not stabilize every system",
        [LANDSCAPE_DEGENERATE] = "the curvature at the local minimum could not be measured",
        [LANDSCAPE_OUT_OF_TIME] = "time ran out while measuring curvature and noise"};
    *result = (validated_result){.epsilon = request->epsilon,
                                 .delta = request->delta,
                                 .confidence = request->confidence > 0 ? request->confidence
                                                                       : DEFAULT_CONFIDENCE,
                                 .global_gap = INFINITY};
    if (!instance->gain) {
        give_up(result, string_copy("there is no stabilizing K0 to start from"));
        return;
    }
    trainer setup;
    landscape land;
    trainer_init(&setup, instance, limits);
    const landscape_outcome outcome = landscape_measure(&land, &setup, request->epsilon, limits);
    validation job = {.result = result, .setup = &setup, .land = &land, .limits = limits};
    if (outcome == LANDSCAPE_MEASURED) {
        record_landscape(result, &setup, &land);
        if (choose_reference(&job, request))
            prescribe_on(&job);
    } else {
        give_up(result, string_copy(obstacles[outcome]));
    }
    frontier_clear(&job.options);
    landscape_clear(&land);
    trainer_clear(&setup);
}

void validated_result_clear(validated_result *result) {
    prescription_clear(&result->prescription);
}
