#include "verify/jobs/audit.h"

#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/search/gain/start.h"

static void divide_by_power_of_ten(fmpq_t value, int power) {
    for (int i = 0; i < power; i++)
        fmpz_mul_ui(fmpq_denref(value), fmpq_denref(value), 10);
    fmpq_canonicalise(value);
}

static void fill_grid(audit *result, int count) {
    target goal;
    target_init(&goal);
    for (int i = 0; i < count; i++) {
        grid_entry *entry = &result->grid[i];
        target_set(&goal, &result->theorem.goal);
        divide_by_power_of_ten(goal.epsilon, i / GRID_DELTAS);
        divide_by_power_of_ten(goal.delta, 2 * (i % GRID_DELTAS));
        entry->epsilon = target_decimal(goal.epsilon);
        entry->delta = target_decimal(goal.delta);
        for (edition version = 0; version < EDITION_COUNT; version++) {
            prescription_clear(&entry->prescriptions[version]);
            theorem_prescribe_briefly(&entry->prescriptions[version], &result->theorem, version,
                                      &goal);
        }
    }
    target_clear(&goal);
}

static void convert_constants(audit *result) {
    for (edition version = 0; version < EDITION_COUNT; version++)
        for (formula which = 0; which <= FORMULA_ANNEAL_ROUNDS; which++)
            theorem_constant(&result->constants[version][which], &result->theorem, version, which);
}

static void run_basic(audit *result, const drlqr_instance *given, const audit_request *request,
                      const budget *limits) {
    budget share = budget_share(limits, SHARE_AUDIT_START);
    const drlqr_instance *instance = result->instance = with_starting_gain(given, &share);
    if (instance->gain) {
        result->start = doubles_new(instance_gain_size(instance));
        instance_doubles(result->start, instance, instance->gain, instance_gain_size(instance));
    }
    share = budget_share(limits, SHARE_AUDIT_THEOREM);
    theorem_apply(&result->theorem, instance, &request->goal, &share, request->precision);
    convert_constants(result);
    const quantities *proved = &result->theorem.quantities;
    share = budget_share(limits, SHARE_AUDIT_CHECKS);
    run_checks(&result->observed, instance, proved, result->constants[EDITION_PRINTED], &share);
    if (request->with_profiles)
        result->profile_count =
            profile_costs(result->profiles, instance, proved->best_gain, limits);
    estimate_quantities(&result->estimates, instance, proved, limits);
}

static void prescribe(audit *result, const audit_request *request, const budget *limits) {
    advice_request methods = request->methods;
    methods.wanted[METHOD_PRINTED] = methods.wanted[METHOD_REPAIRED] = true;
    fill_grid(result, request->with_grid ? GRID_SIZE : 1);
    const budget part = budget_share(limits, request->with_preconditioned ? SHARE_AUDIT_PLAIN : 1);
    advise(&result->advice, result->instance, &request->goal, &result->theorem, &methods, &part);
    methods = (advice_request){0};
    if (request->with_preconditioned)
        methods = (advice_request){.wanted = {[METHOD_CERTIFIED] = true, [METHOD_VALIDATED] = true},
                                   .precondition = true,
                                   .optimum = advice_ran(&result->advice, METHOD_CERTIFIED)
                                                  ? &result->advice.certified.optimum
                                                  : NULL};
    advise(&result->preconditioned, result->instance, &request->goal, &result->theorem, &methods,
           limits);
}

bool audit_request_is_slow(const audit_request *request) {
    return request->methods.wanted[METHOD_CERTIFIED] || request->methods.wanted[METHOD_VALIDATED];
}

void audit_run(audit *result, const drlqr_instance *instance, const audit_request *request,
               const budget *limits) {
    *result = (audit){.precision = request->precision};
    theorem_init(&result->theorem);
    observations_init(&result->observed);
    for (edition version = 0; version < EDITION_COUNT; version++)
        for (formula which = 0; which <= FORMULA_ANNEAL_ROUNDS; which++)
            enclosure_init(&result->constants[version][which]);
    const budget basic =
        audit_request_is_slow(request) ? budget_share(limits, SHARE_AUDIT_BASIC) : *limits;
    run_basic(result, instance, request, &basic);
    prescribe(result, request, limits);
}

void audit_retarget(audit *result, const audit_request *request, const budget *limits) {
    advice_clear(&result->advice);
    advice_clear(&result->preconditioned);
    theorem_retarget(&result->theorem, result->instance, &request->goal, result->precision);
    convert_constants(result);
    prescribe(result, request, limits);
}

void audit_clear(audit *result) {
    free(result->start);
    theorem_clear(&result->theorem);
    observations_clear(&result->observed);
    for (edition version = 0; version < EDITION_COUNT; version++) {
        for (formula which = 0; which <= FORMULA_ANNEAL_ROUNDS; which++)
            enclosure_clear(&result->constants[version][which]);
        for (int i = 0; i < GRID_SIZE; i++)
            prescription_clear(&result->grid[i].prescriptions[version]);
    }
    advice_clear(&result->advice);
    advice_clear(&result->preconditioned);
    drlqr_instance_free(result->instance);
}

bool audit_passed(const audit *result) {
    for (int which = 0; which < CHECK_COUNT; which++)
        if (result->observed.checks[which].outcome == OUTCOME_VIOLATED)
            return false;
    return result->theorem.applies == VERDICT_PROVED;
}

const enclosure *audit_certified_bound(const audit *result, check_id which) {
    const region_findings *region = &result->advice.certified.region;
    if (!result->advice.asked[METHOD_CERTIFIED] || !region->proved)
        return NULL;
    return which == CHECK_L_K      ? &region->extremes[REGION_SMOOTHNESS]
           : which == CHECK_G_BAR  ? &region->extremes[REGION_G_BAR]
           : which == CHECK_SIGMA2 ? &region->extremes[REGION_SIGMA2]
                                   : NULL;
}
