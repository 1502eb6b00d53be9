#include "reports/audit/summary.h"

#include <math.h>

#include "reports/audit/words.h"
#include "src/base/memory.h"

enum { CONSTANT_DIGITS = 4, RATIO_DIGITS = 3 };

method audited_method_count(const audit *result) {
    return result->full ? METHOD_COUNT : METHOD_CERTIFIED;
}

/* Whether the formulas had a K0 of finite cost, and definite weights, to work with. */
static bool has_constants(const audit *result) {
    return result->theorem.in_reach && result->start &&
           result->theorem.quantities.status.stable != VERDICT_REFUTED;
}

void put_constant(table *rows, const audit *result, edition version, formula which) {
    const decimal safe = safe_constant(&result->constants[version][which], which, CONSTANT_DIGITS);
    table_put(rows, has_constants(result) ? safe.digits : "-");
}

void put_certified(table *rows, const audit *result, check_id which) {
    const enclosure *bound = audit_certified_bound(result, which);
    table_put(rows, bound ? decimal_of(bound->upper, CONSTANT_DIGITS, ROUND_UP).digits : "-");
}

static void put_measurement(table *rows, double value, int digits, rounding direction) {
    table_put(rows, isnan(value) ? "-" : decimal_of_double(value, digits, direction).digits);
}

/* The tail is held against Bernstein's bound at the measured variance, and its cell says so. */
void put_bound(table *rows, const audit *result, check_id which) {
    const check *tail = &result->observed.checks[CHECK_BERNSTEIN];
    if (which != CHECK_BERNSTEIN)
        put_constant(rows, result, EDITION_PRINTED, (formula)which);
    else if (result->observed.skipped)
        table_put(rows, "-");
    else
        table_add(rows, TONE_PLAIN, "%s%s",
                  decimal_of_double(check_bound(tail, which), CONSTANT_DIGITS, ROUND_UP).digits,
                  tail_bound_is_measured(result) ? " (measured)" : "");
}

void put_observed(table *rows, const audit *result, check_id which) {
    put_measurement(rows, result->observed.checks[which].observed, CONSTANT_DIGITS, ROUND_NEAREST);
}

static bool was_checked(const audit *result, check_id which) {
    return !result->observed.skipped && (result->theorem.in_reach || which == CHECK_BERNSTEIN);
}

void put_ratio(table *rows, const audit *result, check_id which) {
    put_measurement(rows, was_checked(result, which) ? result->observed.checks[which].ratio : NAN,
                    RATIO_DIGITS, ROUND_NEAREST);
}

void put_outcome(table *rows, const audit *result, check_id which) {
    static const tone shades[] = {TONE_GOOD, TONE_UNSURE, TONE_BAD};
    const check_outcome outcome = result->observed.checks[which].outcome;
    if (was_checked(result, which) && check_is_vacuous(&result->observed.checks[which], which))
        table_add(rows, TONE_UNSURE, "untested");
    else if (was_checked(result, which))
        table_add(rows, shades[outcome], "%s", outcome_name(outcome));
    else
        table_put(rows, "-");
}

void put_verdict(table *rows, verdict value) {
    table_add(rows, verdict_tone(value), "%s", verdict_name(value));
}

const char *field_name(method_field field) {
    static const char *const names[FIELD_COUNT] = {"eta", "N", "M", "guarantee"};
    return names[field];
}

void put_field(table *rows, const prescription *values, method_field field) {
    const decimal *numbers[] = {&values->eta, &values->steps, &values->batch};
    if (field != FIELD_GUARANTEE)
        table_put(rows, values->has_values ? numbers[field]->digits : "-");
    else
        table_add(rows, values->guarantee >= GUARANTEE_STATISTICAL ? TONE_GOOD : TONE_UNSURE, "%s",
                  guarantee_name(values->guarantee));
}

void put_optimum(table *rows, const audit *result, method offered) {
    const prescription *values = advice_prescription(&result->advice, offered);
    const bool local = advice_is_local(&result->advice, offered);
    table_put(rows, values->guarantee == GUARANTEE_NONE ? "-" : local ? "local" : "global");
}

static void put_basis(table *rows, const audit *result, const prescription *values) {
    if (values->guarantee == GUARANTEE_STATISTICAL)
        table_add(rows, TONE_PLAIN, "%lld of %lld fresh trials failed; %g%% confidence",
                  (long long)result->advice.validated.failures,
                  (long long)result->advice.validated.trials,
                  100 * result->advice.validated.confidence);
    else
        table_put(rows, values->reason ? values->reason : "constants certified about K0");
}

table hypothesis_table(const audit *result) {
    table rows = {.columns = 3};
    table_put(&rows, "Hypothesis");
    table_put(&rows, "verdict");
    table_put(&rows, "evidence");
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        text evidence = {0};
        say_evidence(&evidence, &result->theorem.hypotheses[which]);
        table_put(&rows, hypothesis_statement(which));
        put_verdict(&rows, result->theorem.hypotheses[which].verdict);
        table_take(&rows, &evidence);
    }
    return rows;
}

static void put_unchecked_row(table *rows, const audit *result, formula which) {
    table_put(rows, formula_name(which));
    put_constant(rows, result, EDITION_PRINTED, which);
    if (formula_editions_differ(which))
        put_constant(rows, result, EDITION_REPAIRED, which);
    while (rows->count % rows->columns != 0)
        table_put(rows, "");
}

table ladder_table(const audit *result) {
    static const char *const headings[] = {"Constant", "printed", "repaired",     "certified",
                                           "observed", "ratio",   "printed bound"};
    enum { CERTIFIED_COLUMN = 3 };
    table rows = {.columns = COUNT_OF(headings) - !result->full};
    for (int i = 0; i < COUNT_OF(headings); i++)
        if (result->full || i != CERTIFIED_COLUMN)
            table_put(&rows, headings[i]);
    for (check_id which = 0; which < CHECK_COUNT; which++) {
        table_put(&rows, check_name(which));
        put_bound(&rows, result, which);
        if (which == CHECK_BERNSTEIN)
            table_put(&rows, "-");
        else
            put_constant(&rows, result, EDITION_REPAIRED, (formula)which);
        if (result->full)
            put_certified(&rows, result, which);
        put_observed(&rows, result, which);
        put_ratio(&rows, result, which);
        put_outcome(&rows, result, which);
    }
    put_unchecked_row(&rows, result, FORMULA_EPS_GRAD);
    put_unchecked_row(&rows, result, FORMULA_R_G);
    return rows;
}

table method_table(const audit *result, bool explained) {
    table rows = {.columns = 1 + FIELD_COUNT + 2 * explained};
    table_put(&rows, "Method");
    for (method_field field = 0; field < FIELD_COUNT; field++)
        table_put(&rows, field_name(field));
    if (explained) {
        table_put(&rows, "optimum");
        table_put(&rows, "why");
    }
    for (method offered = 0; offered < audited_method_count(result); offered++) {
        const prescription *values = advice_prescription(&result->advice, offered);
        table_put(&rows, method_name(offered));
        for (method_field field = 0; field < FIELD_COUNT; field++)
            put_field(&rows, values, field);
        if (explained) {
            put_optimum(&rows, result, offered);
            put_basis(&rows, result, values);
        }
    }
    return rows;
}
