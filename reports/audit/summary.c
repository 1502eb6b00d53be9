#include "reports/audit/summary.h"

#include <math.h>

#include "reports/audit/glossary.h"
#include "reports/audit/words.h"
#include "src/base/memory.h"

int rung_count(const audit *result) {
    if (result->preconditioned.asked[METHOD_CERTIFIED])
        return 2 * METHOD_COUNT - METHOD_CERTIFIED;
    return result->advice.asked[METHOD_VALIDATED] ? METHOD_COUNT : METHOD_CERTIFIED;
}

rung rung_at(const audit *result, int index) {
    if (index < METHOD_COUNT)
        return (rung){&result->advice, (method)index, false,
                      shown_prescription(result, (method)index)};
    const method which = (method)(index - METHOD_COUNT + METHOD_CERTIFIED);
    return (rung){&result->preconditioned, which, true,
                  advice_prescription(&result->preconditioned, which)};
}

const char *rung_suffix(rung offered) {
    return offered.preconditioned ? ", preconditioned" : "";
}

/* Whether the formulas had a K0 of finite cost, and definite weights, to work with. */
static bool has_constants(const audit *result) {
    return result->theorem.in_reach && result->start &&
           result->theorem.quantities.status.stable != VERDICT_REFUTED;
}

decimal shown_constant(const audit *result, edition version, formula which) {
    return has_constants(result) ? safe_constant(&result->constants[version][which], which)
                                 : (decimal){"-"};
}

void put_constant(table *rows, const audit *result, edition version, formula which) {
    table_put(rows, shown_constant(result, version, which).digits);
}

void put_certified(table *rows, const audit *result, check_id which) {
    const enclosure *bound = audit_certified_bound(result, which);
    table_put(rows, bound ? table_round(bound->upper, ROUND_UP).digits : "-");
}

static void put_measurement(table *rows, double value, rounding direction) {
    table_put(rows, isnan(value) ? "-" : table_round_double(value, direction).digits);
}

void put_bound(table *rows, const audit *result, check_id which) {
    if (which != CHECK_BERNSTEIN)
        put_constant(rows, result, EDITION_PRINTED, (formula)which);
    else if (result->observed.skipped)
        table_put(rows, "-");
    else
        put_measurement(rows, check_bound(&result->observed.checks[which], which), ROUND_UP);
}

void put_observed(table *rows, const audit *result, check_id which) {
    put_measurement(rows, result->observed.checks[which].observed, ROUND_NEAREST);
}

static bool was_checked(const audit *result, check_id which) {
    return !result->observed.skipped && (result->theorem.in_reach || which == CHECK_BERNSTEIN);
}

void put_ratio(table *rows, const audit *result, check_id which) {
    put_measurement(rows, was_checked(result, which) ? result->observed.checks[which].ratio : NAN,
                    ROUND_NEAREST);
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

decimal shown_field(const prescription *values, method_field field) {
    const decimal *numbers[] = {&values->eta, &values->steps, &values->batch};
    return values->has_values ? table_notation(*numbers[field]) : (decimal){"-"};
}

void put_field(table *rows, const prescription *values, method_field field) {
    if (field != FIELD_GUARANTEE)
        table_put(rows, shown_field(values, field).digits);
    else
        table_add(rows, values->guarantee >= GUARANTEE_STATISTICAL ? TONE_GOOD : TONE_UNSURE, "%s",
                  guarantee_name(values->guarantee));
}

const prescription *shown_prescription(const audit *result, method offered) {
    if (offered >= METHOD_CERTIFIED)
        return advice_prescription(&result->advice, offered);
    return &result->grid[0]
                .prescriptions[offered == METHOD_PRINTED ? EDITION_PRINTED : EDITION_REPAIRED];
}

void put_factor(table *rows, const hypothesis *claim) {
    if (!claim->has_factor ||
        (claim->verdict == VERDICT_UNDECIDED && !arf_is_finite(claim->factor.upper)))
        table_put(rows, "-");
    else if (arf_equal(claim->factor.lower, claim->factor.upper) &&
             arf_is_int(claim->factor.upper) && claim->verdict == VERDICT_PROVED)
        table_put_number(rows, claim->factor.upper, ROUND_UP);
    else if (claim->verdict == VERDICT_REFUTED)
        table_add(rows, TONE_PLAIN, ">= %s", table_round(claim->factor.lower, ROUND_DOWN).digits);
    else
        table_add(rows, TONE_PLAIN, "<= %s", table_round(claim->factor.upper, ROUND_UP).digits);
}

void put_optimum(table *rows, rung offered) {
    const bool local = advice_is_local(offered.given, offered.which);
    table_put(rows, offered.shown->guarantee == GUARANTEE_NONE ? "-" : local ? "local" : "global");
}

static void put_basis(table *rows, rung offered) {
    const validated_result *validated = &offered.given->validated;
    if (offered.shown->guarantee == GUARANTEE_STATISTICAL)
        table_add(rows, TONE_PLAIN, "%lld of %lld fresh trials failed; %g%% confidence",
                  (long long)validated->failures, (long long)validated->trials,
                  100 * validated->confidence);
    else if (offered.shown->reason)
        table_put(rows, offered.shown->reason);
    else
        table_put(rows, offered.given->certified.answer.basis.chain.count > 0
                            ? "constants certified along the path from K0"
                            : "constants certified about K0");
}

table hypothesis_table(const audit *result) {
    table rows = {.columns = 4};
    table_put(&rows, "Hypothesis");
    table_put(&rows, "verdict");
    table_put(&rows, "value / limit");
    table_put(&rows, "evidence");
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        const hypothesis *claim = &result->theorem.hypotheses[which];
        text evidence = {0};
        say_evidence(&evidence, claim, which);
        table_put(&rows, hypothesis_statement(which));
        put_verdict(&rows, claim->verdict);
        put_factor(&rows, claim);
        table_take(&rows, &evidence);
    }
    return rows;
}

table quantity_table(const audit *result, int cost_digits, int digits) {
    table rows = {.columns = 4};
    table_put(&rows, "Quantity");
    table_put(&rows, "at least");
    table_put(&rows, "at most");
    table_put(&rows, "meaning");
    for (quantity which = 0; which < QUANTITY_COUNT; which++) {
        const enclosure *value = &result->theorem.quantities.values[which];
        const int shown = which == QUANTITY_J0 ? cost_digits : digits;
        table_put(&rows, quantity_name(which));
        table_put(&rows, decimal_of(value->lower, shown, ROUND_DOWN).digits);
        table_put(&rows, decimal_of(value->upper, shown, ROUND_UP).digits);
        table_put(&rows, quantity_meaning(which));
    }
    return rows;
}

static void put_constant_row(table *rows, const audit *result, formula which) {
    table_put(rows, formula_name(which));
    put_constant(rows, result, EDITION_PRINTED, which);
    if (formula_editions_differ(which))
        put_constant(rows, result, EDITION_REPAIRED, which);
    if ((int)which < BOUND_CHECK_COUNT) {
        if (result->advice.asked[METHOD_CERTIFIED])
            put_certified(rows, result, (check_id)which);
        put_observed(rows, result, (check_id)which);
        put_ratio(rows, result, (check_id)which);
        put_outcome(rows, result, (check_id)which);
    }
    while (rows->count % rows->columns != rows->columns - 1)
        table_put(rows, "");
    table_put(rows, constant_meaning(which));
}

bool ladder_has_values(const audit *result) {
    return !result->observed.skipped || result->theorem.prescriptions[EDITION_PRINTED].has_values;
}

table ladder_table(const audit *result) {
    static const char *const headings[] = {"Constant", "printed", "repaired", "certified",
                                           "observed", "ratio",   "verdict",  "meaning"};
    enum { CERTIFIED_COLUMN = 3 };
    const bool certified = result->advice.asked[METHOD_CERTIFIED];
    table rows = {.columns = COUNT_OF(headings) - !certified};
    for (int i = 0; i < COUNT_OF(headings); i++)
        if (certified || i != CERTIFIED_COLUMN)
            table_put(&rows, headings[i]);
    for (formula which = 0; which <= FORMULA_EPS_GRAD; which++)
        put_constant_row(&rows, result, which);
    put_constant_row(&rows, result, FORMULA_R_G);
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
    for (int i = 0; i < rung_count(result); i++) {
        const rung offered = rung_at(result, i);
        const prescription *values = offered.shown;
        table_add(&rows, TONE_PLAIN, "%s%s", method_name(offered.which), rung_suffix(offered));
        for (method_field field = 0; field < FIELD_COUNT; field++)
            put_field(&rows, values, field);
        if (explained) {
            put_optimum(&rows, offered);
            put_basis(&rows, offered);
        }
    }
    return rows;
}
