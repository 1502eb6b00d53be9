#include "verify/check/claims/confirm.h"
#include "verify/check/claims/witness_file.h"
#include "verify/search/claims/theorems/scalar_case.h"
#include "verify/search/claims/theorems/theorems.h"

enum { SYSTEMS = 60, MOST_STEPS = 1500, STEP_BUDGET = 5000, STEP_SIZES = 4, GAP_REDUCTION = 2 };
enum { FULL_STEP_DIGITS = 9 };

/* Replaces a symbol by a short decimal below it. */
static decimal round_symbol_down(scalar_case *trial, formula_symbol symbol, int length) {
    arf_t lower;
    fmpq_t exact;
    arf_init(lower);
    fmpq_init(exact);
    arb_get_lbound_arf(lower, trial->symbols + symbol, SCALAR_PRECISION);
    const decimal digits = decimal_of(lower, length, ROUND_DOWN);
    rational_of_decimal(exact, digits);
    arb_set_fmpq(trial->symbols + symbol, exact, SCALAR_PRECISION);
    arf_clear(lower);
    fmpq_clear(exact);
    return digits;
}

typedef struct {
    decimal eps, eta;
    long steps; /* 0 when there are too many to run */
} run_plan;

/* The prescription for a step of 1/L_K divided by `shrink`. */
static run_plan plan_run(scalar_case *trial, const theorem_test *test, ulong shrink) {
    arb_ptr symbols = trial->symbols;
    run_plan plan;
    scalar_case_constants(trial, test->version);
    arb_div_ui(symbols + SYMBOL_ETA, symbols + SYMBOL_ETA, shrink, SCALAR_PRECISION);
    arb_div_ui(symbols + SYMBOL_EPS, symbols + SYMBOL_GAP, GAP_REDUCTION, SCALAR_PRECISION);
    plan.eta = round_symbol_down(trial, SYMBOL_ETA, shrink == 1 ? FULL_STEP_DIGITS : 1);
    plan.eps = round_symbol_down(trial, SYMBOL_EPS, 1);
    arb_ptr steps = symbols + SYMBOL_N;
    scalar_case_evaluate(steps, trial, test->formula);
    plan.steps = count_at_least(steps, MOST_STEPS);
    return plan;
}

static void run(finding *result, scalar_case *trial, const run_plan *plan, const char *id) {
    arb_srcptr symbols = trial->symbols;
    arb_t gap;
    arb_init(gap);
    arb_set_fmpq(arb_mat_entry(trial->gain, 0, 0),
                 fmpq_mat_entry(trial->point.letters[LETTER_K], 0, 0), SCALAR_PRECISION);
    /* A step of zero solves the loop at K0. */
    bool stable = scalar_case_descend(trial, gap);
    for (long i = 0; i < plan->steps && stable; i++)
        stable = scalar_case_descend(trial, symbols + SYMBOL_ETA);
    arb_sub(gap, trial->loop.cost, symbols + SYMBOL_J_STAR, SCALAR_PRECISION);
    if (stable && trial_violates(result, gap, symbols + SYMBOL_EPS)) {
        char *summary = string_printf(
            "With eta = %s and eps = %s, the prescribed N = %ld steps leave a gap of %s. Every "
            "hypothesis holds, L_K is %s, and on one system every batch gives the exact gradient.",
            plan->eta.digits, plan->eps.digits, plan->steps, summary_digits(gap).digits,
            summary_digits(symbols + SYMBOL_L_K).digits);
        finding_add_witness(result, summary, witness_file(&trial->point, NULL, id, summary));
    }
    arb_clear(gap);
}

/* Tries 1/L_K, and then each tenth of the step before, `step_sizes` in all. */
static void search_runs(finding *result, const theorem_test *test, const budget *limits,
                        ulong step_sizes) {
    long spent = 0;
    for (uint64_t i = 0; i < SYSTEMS && spent < STEP_BUDGET && result->witness_count == 0; i++) {
        random_stream stream = random_open(limits->seed, RANDOM_WITNESSES, 3, i, 0);
        scalar_case trial;
        scalar_case_init(&trial, &stream);
        const bool admitted = scalar_case_start_near(&trial, &stream);
        for (ulong k = 0, shrink = 1; admitted && k < step_sizes && result->witness_count == 0;
             k++, shrink *= 10) {
            const run_plan plan = plan_run(&trial, test, shrink);
            if (plan.steps > 0)
                run(result, &trial, &plan, test->id);
            spent += plan.steps;
        }
        scalar_case_clear(&trial);
    }
}

void search_step_count(finding *result, const theorem_test *test, const budget *limits) {
    search_runs(result, test, limits, STEP_SIZES);
}

void search_largest_step(finding *result, const theorem_test *test, const budget *limits) {
    search_runs(result, test, limits, 1);
}

static void contract(finding *result, scalar_case *trial, const run_plan *plan, const char *id) {
    arb_t gap;
    arb_init(gap);
    arb_set_si(trial->symbols + SYMBOL_N, plan->steps);
    scalar_case_evaluate(gap, trial, "gap*(1 - 1/(4*dominance*L_K))^N");
    if (trial_violates(result, gap, trial->symbols + SYMBOL_EPS)) {
        char *summary = string_printf(
            "With L_K = %s, the degraded rate takes a gap of %s only to %s in the prescribed N = "
            "%ld steps, not to eps = %s.",
            summary_digits(trial->symbols + SYMBOL_L_K).digits,
            summary_digits(trial->symbols + SYMBOL_GAP).digits, summary_digits(gap).digits,
            plan->steps, plan->eps.digits);
        finding_add_witness(result, summary, witness_file(&trial->point, NULL, id, summary));
    }
    arb_clear(gap);
}

void search_step_rate(finding *result, const theorem_test *test, const budget *limits) {
    for (uint64_t i = 0; i < SYSTEMS && result->witness_count == 0; i++) {
        random_stream stream = random_open(limits->seed, RANDOM_WITNESSES, 3, i, 0);
        scalar_case trial;
        scalar_case_init(&trial, &stream);
        if (scalar_case_start_near(&trial, &stream)) {
            const run_plan plan = plan_run(&trial, test, 1);
            if (plan.steps > 0)
                contract(result, &trial, &plan, test->id);
        }
        scalar_case_clear(&trial);
    }
}
