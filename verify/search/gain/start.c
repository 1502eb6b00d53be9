#include "verify/search/gain/start.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/base/cluster.h"
#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "src/problem/domain.h"
#include "src/problem/variant.h"
#include "verify/check/system/unstabilizable.h"
#include "verify/search/gain/polish.h"
#include "verify/search/gain/secure.h"

/* A start should have room to move, more than it should be cheap. */
static const double START_CAUTION = 1e-3;

/* The hypothesis on the gradient at K0 allows so little that, near the optimum, rounding would
 * decide it. So K0 keeps every digit, and on a very narrow Theta gets more than a double has. */
static drlqr_instance *adopt(const guarded_objective *problem, const double *gain,
                             gain_origin origin) {
    const drlqr_instance *instance = problem->instance;
    arb_mat_t fine;
    fmpq_mat_t exact;
    arb_mat_init(fine, instance->nu, instance->nx);
    fmpq_mat_init(exact, instance->nu, instance->nx);
    ball_matrix_set_doubles(fine, gain);
    bool polished = origin == GAIN_MEAN_LQR && polish_gain(fine, instance, &problem->rule);
    for (int k = 0; polished && k < instance_gain_size(instance); k++) {
        const decimal digits =
            decimal_of(arb_midref(fine->entries + k), DECIMAL_MAX_DIGITS, ROUND_NEAREST);
        polished = expr_parse_decimal(exact->entries + k, digits.digits, NULL);
    }
    drlqr_instance *started = polished
                                  ? instance_with_exact_gain(instance, exact, origin)
                                  : instance_with_gain(instance, gain, DBL_DECIMAL_DIG, origin);
    arb_mat_clear(fine);
    fmpq_mat_clear(exact);
    return started;
}

char *note_if_hopeless(const drlqr_instance *instance) {
    double *point = find_unstabilizable(instance);
    if (!point)
        return NULL;
    text note = {0};
    text_puts(&note, "No stabilizing gain exists: an unstable mode is proved to be out of the "
                     "inputs' reach");
    if (domain_dimension(instance) > 0) {
        text_puts(&note, " at ");
        domain_append_point(&note, instance, point);
    }
    text_puts(&note, ".");
    free(point);
    return text_take(&note);
}

typedef struct {
    double discount;
    gain_origin origin;
    bool has_lqr_gain, late;
} start_outcome;

static char *note_failure(start_outcome outcome) {
    return string_printf(
        "No stabilizing gain was found: %s, and discount annealing %s at a discount of %.6g. %s",
        outcome.has_lqr_gain ? "the mean system's LQR gain leaves some systems unstable"
                             : "the mean system has no stabilizing LQR gain",
        outcome.late ? "ran out of time" : "stalled", outcome.discount,
        outcome.late
            ? "Allow more time, or give K0."
            : "Perhaps no one gain stabilizes every system; if you know one, give it as K0.");
}

/* True unless a system is found on which the gain fails. */
static bool withstands(tried_gain *start, const gain_trial *trial, const budget *limits) {
    const dr_objective *rule = &trial->problem->rule;
    if (!isfinite(dr_evaluate(NULL, NULL, rule, start->gain, limits->threads)) ||
        guarded_hunt(trial->problem, start->gain, limits))
        return false;
    if (rule->kind == RULE_EXACT)
        return true;
    const budget part = budget_share(limits, SHARE_START_PROOF);
    try_proof(start, trial, &part);
    return start->viable;
}

static bool anneals(tried_gain *start, const gain_trial *trial, const budget *limits) {
    secure_gain(start, trial, START_CAUTION, limits);
    return start->viable;
}

static start_outcome search(tried_gain *start, guarded_objective *problem, const budget *limits) {
    const gain_trial trial = {
        .problem = problem, .tolerance = STABILITY_ALONE, .prec = DEFAULT_PRECISION};
    start_outcome outcome = {.has_lqr_gain = guarded_mean_lqr(start->gain, problem)};
    if (outcome.has_lqr_gain && withstands(start, &trial, limits)) {
        outcome.origin = GAIN_MEAN_LQR;
    } else if (outcome.has_lqr_gain && anneals(start, &trial, limits)) {
        outcome.origin = GAIN_ANNEALED;
    } else {
        doubles_zero(start->gain, instance_gain_size(problem->instance));
        outcome.origin = anneals(start, &trial, limits) ? GAIN_ANNEALED : GAIN_ABSENT;
    }
    outcome.late = problem->cut_short || budget_spent(limits);
    outcome.discount = problem->discount;
    return outcome;
}

drlqr_instance *with_starting_gain(const drlqr_instance *instance, const budget *limits) {
    if (instance->gain_origin != GAIN_ABSENT)
        return instance_copy(instance);
    const size_t size = (size_t)instance_gain_size(instance);
    guarded_objective problem;
    guarded_init(&problem, instance, limits);
    tried_gain start;
    tried_gain_init(&start, instance);
    start_outcome outcome;
    memset(&outcome, 0, sizeof outcome);
    if (cluster_rank() == 0)
        outcome = search(&start, &problem, limits);
    cluster_merge(&outcome, sizeof outcome);
    cluster_merge(start.gain, size * sizeof *start.gain);
    drlqr_instance *started;
    if (outcome.origin != GAIN_ABSENT) {
        started = adopt(&problem, start.gain, outcome.origin);
    } else {
        char *hopeless = note_if_hopeless(instance);
        started = instance_with_note(instance, hopeless ? hopeless : note_failure(outcome));
    }
    tried_gain_clear(&start);
    guarded_clear(&problem);
    return started;
}
