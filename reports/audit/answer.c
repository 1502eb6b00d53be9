/* The opening of a report: the answer, the findings and the next step. */
#include <string.h>

#include "reports/audit/words.h"
#include "reports/command_line.h"
#include "reports/table.h"
#include "verify/search/enclose/obstacle.h"

enum { LONGEST_REASON = 90 };

static void say_failure(text *out, const audit *result, hypothesis_id which) {
    const hypothesis *claim = &result->theorem.hypotheses[which];
    const decimal factor = table_round(claim->factor.lower, ROUND_DOWN);
    if (which == HYPOTHESIS_COST || which == HYPOTHESIS_NOISE)
        text_printf(out, "%s is singular or nearly so",
                    which == HYPOTHESIS_COST ? "the cost matrix" : "Sigma_w");
    else if (which == HYPOTHESIS_CONVEX)
        text_puts(out, "Theta is not convex");
    else if (which == HYPOTHESIS_STABILIZES)
        text_printf(out, "%s%s", result->start ? "under K0 " : "",
                    strlen(claim->detail) <= LONGEST_REASON ? claim->detail
                                                            : "some system is unstable");
    else if (which == HYPOTHESIS_HETEROGENEITY)
        text_printf(out, "Theta is %s times too wide", factor.digits);
    else if (which == HYPOTHESIS_K0_COST)
        text_printf(out, "K0 costs %s times too much", factor.digits);
    else
        text_printf(out, "the gradient at K0 is %s times too large", factor.digits);
}

/* The hypotheses behind the answer, the gravest first. Those on the cost of an unstable K0 only
 * repeat that it is unstable. */
static int deciding_hypotheses(hypothesis_id *deciding, const theorem *applied) {
    static const hypothesis_id order[HYPOTHESIS_COUNT] = {
        HYPOTHESIS_STABILIZES, HYPOTHESIS_COST,        HYPOTHESIS_NOISE, HYPOTHESIS_HETEROGENEITY,
        HYPOTHESIS_K0_COST,    HYPOTHESIS_K0_GRADIENT, HYPOTHESIS_CONVEX};
    const bool unstable = applied->hypotheses[HYPOTHESIS_STABILIZES].verdict == VERDICT_REFUTED;
    int count = 0;
    for (int i = 0; i < HYPOTHESIS_COUNT; i++) {
        const bool repeats = unstable && order[i] >= HYPOTHESIS_K0_COST;
        if (applied->hypotheses[order[i]].verdict == applied->applies && !repeats)
            deciding[count++] = order[i];
    }
    return count;
}

void say_answer(text *out, const audit *result) {
    const theorem *applied = &result->theorem;
    if (applied->applies == VERDICT_PROVED) {
        text_puts(out, "Theorem 2 applies: every hypothesis is proved.");
        return;
    }
    const bool refuted = applied->applies == VERDICT_REFUTED;
    text_puts(out, refuted ? "Theorem 2 does not apply: "
                           : "Theorem 2 may or may not apply: it is undecided whether ");
    hypothesis_id deciding[HYPOTHESIS_COUNT];
    const int count = deciding_hypotheses(deciding, applied);
    for (int i = 0; i < count; i++) {
        text_puts(out, i == 0 ? "" : i + 1 < count ? ", " : ", and ");
        if (refuted)
            say_failure(out, result, deciding[i]);
        else
            text_puts(out, hypothesis_statement(deciding[i]));
    }
    text_puts(out, ".");
}

static void say_unproved(text *out, const audit *result) {
    text_puts(out, "K0 could not be proved to stabilize every system. ");
    say_obstacle_and_remedy(out, result->instance, &result->theorem.quantities.status);
}

static void say_start(text *out, const audit *result) {
    const quantities *proved = &result->theorem.quantities;
    const arf_struct *gap = result->theorem.gap.upper;
    if (!result->start)
        text_puts(out, proved->status.stable == VERDICT_REFUTED
                           ? "It is proved that no K0 stabilizes every system."
                           : "No stabilizing K0 was found, though one may exist.");
    else if (proved->status.stable == VERDICT_REFUTED)
        text_puts(out, "One unstable system makes the cost of K0 count as infinite.");
    else if (proved->status.stable == VERDICT_UNDECIDED)
        say_unproved(out, result);
    else if (!arf_is_finite(gap))
        text_puts(out, "K0 is proved to stabilize every system.");
    else
        text_printf(out,
                    "K0 is proved to stabilize every system, and to be within %s of the "
                    "optimal cost.",
                    table_round(gap, ROUND_UP).digits);
}

void say_findings(text *out, const audit *result) {
    say_start(out, result);
    check_id violated[CHECK_COUNT];
    int count = 0;
    for (check_id which = 0; which < CHECK_COUNT; which++)
        if (result->observed.checks[which].outcome == OUTCOME_VIOLATED)
            violated[count++] = which;
    for (int i = 0; i < count; i++) {
        text_puts(out, i == 0          ? " This instance violates the printed "
                       : i + 1 < count ? ", "
                                       : " and ");
        text_printf(out, "%s%s", check_name(violated[i]), i + 1 == count ? "." : "");
    }
    if (result->observed.checks[CHECK_L_K].outcome == OUTCOME_VIOLATED)
        text_puts(out, " The printed L_K is valid wherever the theorem's hypotheses hold.");
    if (result->theorem.applies == VERDICT_PROVED)
        text_puts(out, " The theorem is true as printed at eta = 1/L_K, and a smaller step needs "
                       "more steps than it says.");
    else if (result->theorem.repaired_applies == VERDICT_PROVED)
        text_puts(out, " The repaired theorem, which asks for less, does apply.");
    else if (!result->theorem.in_reach)
        text_puts(out, " The theorem is out of reach without definite weights, but training and "
                       "validation still work.");
}

static void say_training(text *words, text *command, const audit *result) {
    const method chosen = result->advice.recommended;
    if (prescription_gradients(advice_prescription(&result->advice, chosen)) == 0) {
        text_printf(words,
                    "By the %s method K0 already meets epsilon, so there is nothing to train.",
                    method_name(chosen));
        return;
    }
    text_printf(words, "Next, train with the %s values:", method_name(chosen));
    command_line_train(command, advice_prescription(&result->advice, chosen), result->instance);
}

void say_next(text *words, text *command, const audit *result) {
    const theorem *applied = &result->theorem;
    if (!result->start) {
        text_puts(words, applied->quantities.status.stable == VERDICT_REFUTED
                             ? "Next, check A and B, or narrow Theta."
                             : "Next, give a K0, narrow Theta, or allow a longer --time-limit.");
    } else if (applied->quantities.status.stable == VERDICT_REFUTED) {
        text_puts(words, "Next, narrow Theta, or search for a gain that stabilizes all of it:");
        command_line_start(command, "design", result->instance);
    } else if (applied->already_there && !target_has_epsilon(&applied->goal)) {
        text_puts(words, "K0 is optimal, so no training is needed.");
    } else if (applied->already_there) {
        text_printf(words,
                    "K0 already meets epsilon = %s, so no training is needed; to ask for more, "
                    "pass a smaller --epsilon.",
                    target_decimal(applied->goal.epsilon).digits);
    } else if (result->advice.asked[METHOD_VALIDATED] &&
               result->advice.recommended != METHOD_COUNT) {
        say_training(words, command, result);
    } else if (!target_has_epsilon(&applied->goal)) {
        text_puts(words, "Next, look for a gain that can be proved to stabilize:");
        command_line_start(command, "design", result->instance);
    } else {
        text_puts(words, "Next, get a step size, a step count and a batch size that can be run:");
        command_line_start(command, "prescribe", result->instance);
        text_printf(command, " --epsilon %s --delta %s",
                    target_decimal(applied->goal.epsilon).digits,
                    target_decimal(applied->goal.delta).digits);
    }
}
