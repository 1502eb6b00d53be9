#include "verify/empirical/validated/validated.h"

#include <inttypes.h>
#include <math.h>

#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "verify/empirical/validated/evidence.h"
#include "verify/empirical/validated/few_steps.h"

enum { MOST_ATTEMPTS = 5, TRADE_FACTOR = 8, PROBE_DRAWS = 64, PROBES = 5 };

static const double DEFAULT_CONFIDENCE = 0.99;
/* The parts of epsilon that a lower bound's slack and each kind of error may use up. */
static const double MOST_SLACK = 0.8, MOST_ERROR = 0.25;
/* A measured cost may stray from a proved enclosure by its error and this part of epsilon. */
static const double NEGLIGIBLE = 0.01;
static const double MOST_GRADIENTS = 1e14, MOST_TRIALS = 1e12;
/* A few steps are sought if the model proposes at most this many, and may cost this much more. */
static const double FEW_STEPS_WORTH_SEEKING = 8 * FEW_STEPS, FEW_STEPS_PREMIUM = 2;

/* More trials can aim at a failure rate nearer to delta, and so find a cheaper prescription; they
 * are spent where a trial is quick. */
typedef struct {
    double failure_share; /* the failure probability aimed at, over delta */
    int search_trials;
    int trial_factor; /* the trials of the first look, over the fewest that could accept */
    bool tries_neighbours;
    double most_steps, most_work; /* work is the gradients in all, times nx^3 */
} effort;

enum { AMPLE, THOROUGH, LEAN };
static const effort EFFORTS[] = {[AMPLE] = {0.2, 384, 4, true, FEW_STEPS, 3e9},
                                 [THOROUGH] = {0.1, 96, 1, true, INFINITY, 1e10},
                                 [LEAN] = {0.05, 32, 1, false, INFINITY, INFINITY}};

typedef struct {
    validated_result *result;
    const trainer *setup;
    const landscape *land;
    const budget *limits;
    modes shape;
    double allowed_gap; /* above the minimizer's cost, error included */
    effort effort;
    frontier options;
    instability_hunt hunt;
} validation;

/* Enough to accept when none fails. */
static double validation_trials(const validation *job, int attempt) {
    return job->effort.trial_factor *
           ceil(-log(look_risk(job->result->confidence, attempt)) / job->result->delta);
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

static double clamp(double value, double least, double most) {
    return fmin(fmax(value, least), most);
}

/* One that lies farther off than the estimate can err is another minimum. */
static void take_proved_minimum(validated_result *result, const enclosure *minimum) {
    const double nearest =
        clamp(result->optimum_cost, enclosure_lower(minimum), enclosure_upper(minimum));
    if (fabs(nearest - result->optimum_cost) <= result->cost_error + result->gap_error)
        result->optimum_cost = nearest;
}

/* Costs are recorded inside what is proved of them. False if they are not even near it. */
static bool record_costs(validated_result *result, const landscape *land,
                         const validated_request *request) {
    const double least = request->start_cost ? enclosure_lower(request->start_cost) : 0;
    const double most = request->start_cost ? enclosure_upper(request->start_cost) : INFINITY;
    result->start_cost = clamp(land->start_cost.value, least, most);
    result->optimum_cost =
        clamp(land->optimum_cost.value, request->has_lower_bound ? request->lower_bound : 0,
              result->start_cost);
    result->cost_error =
        fmax(observed_error(&land->start_cost), observed_error(&land->optimum_cost));
    result->gap_error = land->optimum_error;
    const double strayed = fmax(fabs(result->start_cost - land->start_cost.value),
                                fabs(result->optimum_cost - land->optimum_cost.value));
    if (request->minimum)
        take_proved_minimum(result, request->minimum);
    return strayed <= result->cost_error + NEGLIGIBLE * request->epsilon ||
           give_up(result, string_copy("the costs measured in floating point lie outside their "
                                       "proved enclosures, so trials cannot be judged"));
}

static void record_shape(const validation *job) {
    validated_result *result = job->result;
    result->has_optimum = true;
    result->smoothness = job->shape.smoothness;
    result->curvature = job->shape.curvatures[0];
    result->variance = job->shape.variance;
    result->cost_rule = rule_name(job->setup->rule.kind);
    result->cost_systems = job->setup->rule.count;
}

static bool choose_reference(validation *job, const validated_request *request) {
    validated_result *result = job->result;
    const observed_cost *optimum = &job->land->optimum_cost;
    const double epsilon = request->epsilon;
    const double slack =
        request->has_lower_bound
            ? fmax(0, optimum->value + observed_error(optimum) - request->lower_bound)
            : INFINITY;
    result->reference_is_proved = slack <= MOST_SLACK * epsilon;
    result->reference = result->reference_is_proved ? request->lower_bound : result->optimum_cost;
    result->global_gap = result->reference_is_proved ? epsilon : epsilon + slack;
    const double room = result->reference_is_proved ? epsilon - slack : epsilon;
    job->allowed_gap = room - result->gap_error;
    if (!(2 * optimum->rounding <= MOST_ERROR * room))
        return give_up(result, string_copy("epsilon is too small a part of the cost for trials in "
                                           "double precision to resolve"));
    if (!(result->gap_error <= MOST_ERROR * room))
        return give_up(result,
                       string_printf("%s over %d systems does not resolve a gap as small as "
                                     "epsilon: the minimum is known only to %s",
                                     result->cost_rule, result->cost_systems,
                                     decimal_of_double(result->gap_error, 1, ROUND_UP).digits));
    return true;
}

static double failure_aimed_at(const validation *job) {
    return job->effort.failure_share * job->result->delta;
}

/* The model knows no errors, so it leaves room for them. Gaps add like squared distances. */
static gap_goal model_goal(const validation *job) {
    const double error = job->land->optimum_error;
    return gap_goal_of(pow(sqrt(job->allowed_gap + error) - sqrt(error), 2), failure_aimed_at(job));
}

static bool propose(schedule *proposal, validation *job) {
    /* Below 4 states, drawing a system costs more than solving it. */
    const double cube = pow(fmax(job->setup->instance->nx, 4), 3);
    for (int k = 0; k < COUNT_OF(EFFORTS); k++) {
        job->effort = EFFORTS[k];
        frontier_clear(&job->options);
        frontier_init(&job->options, &job->shape, model_goal(job), job->limits);
        if (cluster_any(budget_spent(job->limits)))
            return give_up(job->result, string_copy("time ran out before the search began"));
        if (job->options.count == 0)
            return give_up(job->result, string_copy("the measured curvature is too uneven for any "
                                                    "step size to reach epsilon"));
        *proposal = frontier_cheapest(&job->options);
        if (proposal->steps <= job->effort.most_steps &&
            gradients_needed(job, *proposal) * cube <= job->effort.most_work)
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
                             .shape = &job->shape,
                             .goal = gap_goal_of(job->allowed_gap, failure_aimed_at(job)),
                             .probability = failure_aimed_at(job),
                             .trials = job->effort.search_trials,
                             .tries_neighbours = job->effort.tries_neighbours,
                             .seed = job->limits->seed};
    search_outcome outcome = SEARCH_FAILED;
    if (candidate->steps <= FEW_STEPS_WORTH_SEEKING)
        outcome =
            search_few_steps(candidate, &state,
                             FEW_STEPS_PREMIUM * candidate->steps * candidate->batch, job->limits);
    /* This search judges its trials again and again. */
    state.trials = FLINT_MIN(state.trials, EFFORTS[THOROUGH].search_trials);
    if (outcome == SEARCH_FAILED)
        outcome = search_schedule(candidate, &state, job->limits);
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

/* Less noise and a longer descent, since either may have been the fault. After a few steps it was
 * most likely noise, and one step more is dear. */
static schedule more_cautious(schedule rejected, int attempts) {
    if (attempts == 1 && rejected.steps <= FEW_STEPS)
        return schedule_rounded((schedule){rejected.eta, rejected.steps, rejected.batch * 1.3});
    return schedule_rounded((schedule){rejected.eta / 1.3, rejected.steps * 1.5, rejected.batch});
}

/* A corner can weigh so little that the mean cost keeps falling until it is unstable. */
static bool minimizer_is_unstable(const validation *job) {
    double cost;
    trainer_costs(&cost, job->setup, job->land->optimum, 1, JUDGE_WITH_STRESS);
    return cluster_any(job->hunt.minimizer_fails || isinf(cost)) &&
           !cluster_any(budget_spent(job->limits));
}

static bool validate(schedule *candidate, const validation *job) {
    validated_result *result = job->result;
    const evidence_test test = {job->setup, job->land->start, job->land->optimum_cost,
                                job->allowed_gap, &job->hunt};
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
        if (minimizer_is_unstable(job))
            return give_up_on(result,
                              "the gain of least mean cost leaves an extreme system of Theta "
                              "unstable, and so did the trials",
                              *candidate);
        if (result->attempts == MOST_ATTEMPTS)
            return give_up_on(result, "too many fresh trials failed, in every attempt", *candidate);
        *candidate = more_cautious(*candidate, result->attempts);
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
    hunt_init(&job->hunt, job->setup->instance, job->land->optimum, job->limits);
    if (landscape_starts_within(job->land, job->allowed_gap)) {
        const double smoothness = job->shape.smoothness;
        schedule none = schedule_rounded((schedule){smoothness > 0 ? 1 / smoothness : 1, 0, 1});
        job->effort = EFFORTS[LEAN];
        validate(&none, job);
        return;
    }
    schedule proposed = {0};
    if (!propose(&proposed, job) || !can_afford(job, proposed))
        return;
    schedule chosen = proposed;
    if (search(&chosen, job) && validate(&chosen, job) && chosen.steps > FEW_STEPS)
        add_trades(job, proposed, chosen);
}

static const char *obstacle_of(landscape_outcome outcome) {
    switch (outcome) {
    case LANDSCAPE_UNSTABLE_START:
        return "K0 does not stabilize every system";
    case LANDSCAPE_ILL_CONDITIONED:
        return "the closed loop is too ill-conditioned for double precision to find the minimum or "
               "to judge trials";
    case LANDSCAPE_SADDLE:
        return "descent from K0 ends at a saddle point, past which noise would choose the minimum";
    case LANDSCAPE_OUT_OF_TIME:
        return "time ran out while measuring curvature and noise";
    default:
        return "the curvature at the local minimum could not be measured";
    }
}

static void explain_obstacle(validated_result *result, const landscape *land,
                             const drlqr_instance *instance, landscape_outcome outcome) {
    give_up(result, string_copy(obstacle_of(outcome)));
    if (outcome == LANDSCAPE_SADDLE)
        result->offer =
            (validated_offer){instance->nu, instance->nx, doubles_clone(land->optimum, land->size)};
}

void validated_prescribe(validated_result *result, const drlqr_instance *instance,
                         const validated_request *request, const budget *limits) {
    *result = (validated_result){.epsilon = request->epsilon,
                                 .delta = request->delta,
                                 .confidence = request->confidence > 0 ? request->confidence
                                                                       : DEFAULT_CONFIDENCE,
                                 .global_gap = INFINITY};
    if (!instance->gain) {
        give_up(result, string_copy("there is no stabilizing K0 to start from"));
        return;
    }
    if (request->start_cost && arf_is_pos_inf(request->start_cost->lower)) {
        give_up(result, string_copy("K0 is proved not to stabilize every system"));
        return;
    }
    trainer setup;
    landscape land;
    trainer_init(&setup, instance, limits);
    setup.scaling = request->scaling;
    setup.cutoff = limits;
    validation job = {.result = result, .setup = &setup, .land = &land, .limits = limits};
    landscape_outcome outcome = landscape_measure(&land, &setup, request->epsilon, limits);
    if (outcome == LANDSCAPE_MEASURED && !modes_init(&job.shape, &land, request->scaling))
        outcome = LANDSCAPE_DEGENERATE;
    if (outcome != LANDSCAPE_MEASURED) {
        explain_obstacle(result, &land, instance, outcome);
    } else if (record_costs(result, &land, request)) {
        record_shape(&job);
        if (request->forecast)
            result->forecast =
                forecast_on(&land, instance, request->epsilon, request->delta, limits);
        if (choose_reference(&job, request))
            prescribe_on(&job);
    }
    hunt_clear(&job.hunt);
    frontier_clear(&job.options);
    modes_clear(&job.shape);
    landscape_clear(&land);
    trainer_clear(&setup);
}

void validated_result_clear(validated_result *result) {
    prescription_clear(&result->prescription);
    free(result->offer.gain);
}
