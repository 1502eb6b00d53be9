#include "verify/jobs/advice.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/jobs/settle.h"
#include "verify/search/global/global.h"

/* A proof is worth this many times the gradients of a statistical answer; and no one can run more
 * gradients than RUNNABLE. */
static const double PROOF_PREMIUM = 10, RUNNABLE = 1e13;

/* A global search narrows J_star to this share of epsilon, and leaves SGD the rest. */
static const double REFERENCE_SHARE = 0.1;

/* A rough enclosure of J0 is enough to hold the validated method's costs against. */
static const double CROSS_CHECK_TOLERANCE = 0.01;

const char *method_name(method which) {
    static const char *const names[METHOD_COUNT] = {"printed", "repaired", "certified",
                                                    "validated"};
    return names[which];
}

bool advice_ran(const advice *given, method which) {
    return given->asked[which] && !given->declined[which].reason;
}

const prescription *advice_prescription(const advice *given, method which) {
    if (given->declined[which].reason)
        return &given->declined[which];
    if (which == METHOD_CERTIFIED)
        return &given->certified.answer.values;
    if (which == METHOD_VALIDATED)
        return &given->validated.prescription;
    return &given->theorem
                ->prescriptions[which == METHOD_PRINTED ? EDITION_PRINTED : EDITION_REPAIRED];
}

bool advice_is_local(const advice *given, method which) {
    return (which == METHOD_CERTIFIED && !given->certified.answer.global) ||
           (which == METHOD_VALIDATED && !given->validated.reference_is_proved);
}

static void validate(advice *result, const drlqr_instance *instance, const advice_request *asked,
                     const enclosure *start_cost, const budget *limits) {
    if (!instance->gain || !target_has_epsilon(&result->goal)) {
        result->validated.prescription.reason = string_copy(
            instance->gain ? "K0 is not proved to stabilize every system at a positive cost, so "
                             "there is no default epsilon; give another K0, or pass --epsilon"
                           : "no starting gain was found");
        return;
    }
    const double epsilon = target_double(result->goal.epsilon);
    double lower = -INFINITY;
    if (result->theorem)
        lower = enclosure_lower(&result->theorem->quantities.values[QUANTITY_J_STAR]);
    if (advice_ran(result, METHOD_CERTIFIED))
        lower = fmax(lower, enclosure_lower(&result->certified.optimum));
    if (asked->global && !result->certified.answer.global) {
        const budget part = budget_share(limits, SHARE_REFERENCE);
        global_search *search = global_open(instance, NULL, &part);
        global_narrow(search, REFERENCE_SHARE * epsilon, INFINITY, &part);
        lower = fmax(lower, enclosure_lower(&global_result_of(search)->optimum));
        global_close(search);
    }
    const certified_answer *proved = &result->certified.answer;
    enclosure minimum;
    enclosure_init(&minimum);
    if (proved->values.has_values)
        enclosure_set_doubles(&minimum, proved->basis.lowest, proved->basis.highest);
    const validated_request request = {.epsilon = epsilon,
                                       .delta = target_double(result->goal.delta),
                                       .confidence = asked->confidence,
                                       .has_lower_bound = isfinite(lower),
                                       .lower_bound = lower,
                                       .start_cost = start_cost,
                                       .minimum = &minimum,
                                       .scaling = result->scaling,
                                       .forecast = asked->forecast && !result->scaling};
    validated_prescribe(&result->validated, instance, &request, limits);
    result->forecast = result->validated.forecast;
    enclosure_clear(&minimum);
}

static void forecast_alone(advice *result, const drlqr_instance *instance, const budget *limits) {
    if (instance->gain && target_has_epsilon(&result->goal))
        result->forecast = forecast_for(instance, target_double(result->goal.epsilon),
                                        target_double(result->goal.delta), limits);
}

static method recommend(const advice *given) {
    method best = METHOD_COUNT;
    double best_price = INFINITY;
    for (method which = 0; which < METHOD_COUNT; which++) {
        if (!given->asked[which])
            continue;
        const prescription *offer = advice_prescription(given, which);
        const double gradients = prescription_gradients(offer);
        if (offer->guarantee == GUARANTEE_NONE || !(gradients <= RUNNABLE))
            continue;
        const double price =
            (gradients + 1) / (offer->guarantee == GUARANTEE_PROVED ? PROOF_PREMIUM : 1);
        if (price < best_price) {
            best = which;
            best_price = price;
        }
    }
    return best;
}

static bool takes_preconditioner(method which) {
    return which >= METHOD_CERTIFIED;
}

static void choose_preconditioner(advice *result, const drlqr_instance *instance) {
    result->scaling = preconditioner_new(instance);
    for (method which = 0; which < METHOD_COUNT; which++) {
        const char *reason =
            !takes_preconditioner(which) ? "it is about the plain update; leave out --precondition"
            : !instance->gain            ? "no starting gain was found"
            : !result->scaling ? "there is no preconditioner, since K0 does not stabilize every "
                                 "system in double precision"
                               : NULL;
        if (reason)
            result->declined[which].reason = string_copy(reason);
    }
}

/* Fills in a default epsilon, and encloses J0 where that or the validated method needs it: trials
 * can miss an unstable part of Theta that a proof finds. */
static void settle_goal(advice *result, enclosure *start_cost, const drlqr_instance *instance,
                        const budget *limits) {
    if (result->theorem) {
        enclosure_set(start_cost, &result->theorem->quantities.values[QUANTITY_J0]);
    } else if (!target_has_epsilon(&result->goal)) {
        const budget part = budget_share(limits, SHARE_SETTLING);
        settle_start(&result->goal, start_cost, instance, &part);
    } else if (result->asked[METHOD_VALIDATED] && instance->gain) {
        const budget part = budget_share(limits, SHARE_CROSS_CHECK);
        stability status = {0};
        enclose_cost(start_cost, &status, instance, NULL, CROSS_CHECK_TOLERANCE, &part,
                     DEFAULT_PRECISION);
        free(status.witness);
    }
}

void advise(advice *result, const drlqr_instance *instance, const target *goal,
            const theorem *applied, const advice_request *request, const budget *limits) {
    *result = (advice){.theorem = applied};
    const bool *wanted = request->wanted;
    for (method which = 0; which < METHOD_COUNT; which++)
        result->asked[which] = wanted[which];
    target_init(&result->goal);
    target_set(&result->goal, applied ? &applied->goal : goal);
    enclosure start_cost;
    enclosure_init(&start_cost);
    settle_goal(result, &start_cost, instance, limits);
    result->plain = !request->precondition;
    if (request->precondition)
        choose_preconditioner(result, instance);
    if (advice_ran(result, METHOD_CERTIFIED)) {
        const budget part = budget_share(limits, wanted[METHOD_VALIDATED] ? SHARE_CERTIFIED : 1);
        const certified_request asked = {result->scaling, request->optimum, request->global,
                                         request->certificate};
        certified_prescribe(&result->certified, instance, &result->goal, &asked, &part);
    }
    if (advice_ran(result, METHOD_VALIDATED))
        validate(result, instance, request, &start_cost, limits);
    else if (request->forecast && !request->precondition)
        forecast_alone(result, instance, limits);
    enclosure_clear(&start_cost);
    result->recommended = recommend(result);
}

void advice_clear(advice *result) {
    target_clear(&result->goal);
    if (advice_ran(result, METHOD_CERTIFIED))
        certified_result_clear(&result->certified);
    for (method which = 0; which < METHOD_COUNT; which++)
        prescription_clear(&result->declined[which]);
    preconditioner_free(result->scaling);
    validated_result_clear(&result->validated);
}
