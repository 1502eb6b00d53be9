#include "verify/check/prescription/promise.h"

#include "src/base/precision.h"

prescription_basis basis_empty(void) {
    return (prescription_basis){
        .start_cost = INFINITY, .lowest = -INFINITY, .highest = INFINITY, .optimum = -INFINITY};
}

bool basis_take_chain(prescription_basis *basis, const anchor_chain *chain) {
    chain_minimizer minimizer;
    if (!chain_find_minimizer(&minimizer, chain))
        return false;
    basis->run.count = 0;
    basis->chain = *chain;
    basis->start_cost = fmin(basis->start_cost, chain->anchors[0].cost.upper);
    basis->lowest = minimizer.cost.lower;
    basis->highest = minimizer.cost.upper;
    return true;
}

double promise_allowance(const promise *claim, const prescription_basis *basis) {
    return claim->global ? below(claim->epsilon - above(basis->highest - basis->optimum))
                         : claim->epsilon;
}

interval interval_of_decimal(const char *digits) {
    fmpq_t exact;
    arb_t ball;
    fmpq_init(exact);
    arb_init(ball);
    arb_indeterminate(ball);
    if (expr_parse_decimal(exact, digits, NULL))
        arb_set_fmpq(ball, exact, FINE_PRECISION);
    const interval value = interval_of_ball(ball);
    fmpq_clear(exact);
    arb_clear(ball);
    return value;
}

/* NaN unless it is a whole number that a double holds exactly. */
static double count_of(const decimal *value) {
    fmpq_t exact;
    fmpq_init(exact);
    const bool whole = expr_parse_decimal(exact, value->digits, NULL) &&
                       fmpz_is_one(fmpq_denref(exact)) &&
                       fmpz_bits(fmpq_numref(exact)) <= DBL_MANT_DIG;
    const double count = whole ? fmpz_get_d(fmpq_numref(exact)) : NAN;
    fmpq_clear(exact);
    return count;
}

static bool chain_delivers(const anchor_chain *chain, const prescription *values, double allowance,
                           double delta) {
    const interval eta = interval_of_decimal(values->eta.digits);
    return eta.lower >= chain->eta.lower && eta.upper <= chain->eta.upper &&
           chain_gap(chain, count_of(&values->steps), count_of(&values->batch), delta) <= allowance;
}

/* A chain may end at any local minimum, however costly, unless it is followed from K0. */
static bool holds_at_start(const promise *claim, const prescription_basis *basis) {
    if (claim->global)
        return above(basis->start_cost - basis->optimum) <= claim->epsilon;
    return above(basis->start_cost - basis->lowest) <= claim->epsilon &&
           (basis->chain.count == 0 || chain_leads_to_minimizer(&basis->chain));
}

double promise_failure_bound(const promise *claim, const prescription *values,
                             const prescription_basis *basis) {
    if (count_of(&values->steps) == 0)
        return holds_at_start(claim, basis) ? 0 : INFINITY;
    certified_run run = basis->run;
    run.epsilon = promise_allowance(claim, basis);
    if (!(run.epsilon > 0 && isfinite(run.epsilon)))
        return INFINITY;
    if (basis->chain.count == 0)
        return certified_failure_bound(&run, values);
    return chain_delivers(&basis->chain, values, run.epsilon, claim->delta) ? claim->delta
                                                                            : INFINITY;
}
