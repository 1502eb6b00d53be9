#include "verify/search/gain/start.h"

#include <math.h>

#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/train/anneal.h"
#include "verify/check/system/unstabilizable.h"

/* Sets K0 to the gain in the fewest digits that pass the trainer's test, if any do. */
static bool adopt(drlqr_instance *instance, const trainer *setup, const double *gain,
                  gain_origin origin) {
    static const int digits[] = {6, 11, 17};
    double *rounded = doubles_new(setup->gain_size), cost = INFINITY;
    for (int k = 0; k < COUNT_OF(digits) && isinf(cost); k++) {
        for (int e = 0; e < setup->gain_size; e++)
            rounded[e] = strtod(decimal_of_double(gain[e], digits[k], ROUND_NEAREST).digits, NULL);
        trainer_costs(&cost, setup, rounded, 1, JUDGE_WITH_STRESS);
        if (isfinite(cost))
            instance_set_gain(instance, gain, digits[k], origin);
    }
    free(rounded);
    return isfinite(cost);
}

static bool mean_lqr_gain(double *gain, const trainer *setup) {
    double *mean = doubles_new(instance_theta_size(setup->instance));
    dr_mean_system(mean, &setup->rule);
    const bool found = lqr_optimal(gain, NULL, &setup->rule.weights, mean);
    free(mean);
    return found;
}

static bool note_if_hopeless(drlqr_instance *instance) {
    double *point = find_unstabilizable(instance);
    if (!point)
        return false;
    text note = {0};
    text_puts(&note, "No stabilizing gain exists: an unstable mode is proved to be out of the "
                     "inputs' reach");
    if (domain_dimension(instance) > 0) {
        text_puts(&note, " at ");
        domain_append_point(&note, instance, point);
    }
    text_puts(&note, ".");
    instance_add_note(instance, text_take(&note));
    free(point);
    return true;
}

static void note_failure(drlqr_instance *instance, bool has_lqr_gain, anneal_outcome outcome) {
    const bool late = outcome.ending == ANNEAL_OUT_OF_TIME;
    char *note = string_printf(
        "No stabilizing gain was found: %s, and discount annealing %s at a discount of %.6g. %s",
        has_lqr_gain ? "the mean system's LQR gain leaves some systems unstable"
                     : "the mean system has no stabilizing LQR gain",
        late ? "ran out of time" : "stalled", outcome.discount,
        late ? "Allow more time, or give K0."
             : "Perhaps no one gain stabilizes every system; if you know one, give it as K0.");
    instance_add_note(instance, note);
}

bool ensure_starting_gain(drlqr_instance *instance, const budget *limits) {
    if (instance->gain_origin != GAIN_ABSENT)
        return true;
    trainer setup;
    trainer_init(&setup, instance, limits);
    double *gain = doubles_new(setup.gain_size);
    const bool has_lqr_gain = mean_lqr_gain(gain, &setup);
    bool found = has_lqr_gain && adopt(instance, &setup, gain, GAIN_MEAN_LQR);
    if (!found && !note_if_hopeless(instance)) {
        const anneal_outcome outcome = anneal(gain, &setup, ANNEAL_AND_POLISH, limits);
        found = outcome.ending == ANNEAL_REACHED && adopt(instance, &setup, gain, GAIN_ANNEALED);
        if (!found)
            note_failure(instance, has_lqr_gain, outcome);
    }
    free(gain);
    trainer_clear(&setup);
    return found;
}
