#include "verify/search/prescription/answer.h"

#include "bounds/certified/hyperparameters.h"
#include "verify/search/chain/schedule.h"

enum { ETA_DIGITS = 3 };

/* The search keeps back some of epsilon, for a checker that rounds otherwise. */
static const double SPARED = 0.998;

/* Any step size will do, but `train` asks for a positive one. */
static prescription no_steps(const prescription_basis *basis, const decimal *eta) {
    prescription values = {true, {"1"}, {"0"}, {"1"}, GUARANTEE_PROVED, NULL};
    const double smoothness = basis->run.stages[0].smoothness;
    if (basis->chain.count > 0)
        values.eta = *eta;
    else if (basis->run.count > 0 && smoothness > 0 && isfinite(smoothness))
        values.eta = decimal_of_double(1 / smoothness, ETA_DIGITS, ROUND_DOWN);
    return values;
}

static void propose_steps(certified_answer *answer, const decimal *eta, double allowance,
                          double delta) {
    prescription_basis *basis = &answer->basis;
    if (basis->chain.count > 0) {
        const chain_schedule schedule = cheapest_schedule(&basis->chain, allowance, delta);
        answer->values = (prescription){isfinite(schedule.gradients),
                                        *eta,
                                        decimal_of_double(schedule.steps, DBL_DIG, ROUND_UP),
                                        decimal_of_double(schedule.batch, DBL_DIG, ROUND_UP),
                                        GUARANTEE_PROVED,
                                        NULL};
    } else if (basis->run.count > 0) {
        basis->run.epsilon = allowance;
        certified_hyperparameters(&answer->values, &answer->failure_bound, &basis->run, delta);
    }
}

static bool try_promise(certified_answer *answer, const prescription_basis *basis,
                        const decimal *eta, promise claim, bool with_steps) {
    *answer = (certified_answer){.global = claim.global, .basis = *basis};
    claim.epsilon *= SPARED;
    const double allowance = promise_allowance(&claim, basis);
    if (!with_steps)
        answer->values = no_steps(basis, eta);
    else if (allowance >= (1 - BRACKET_SHARE) * claim.epsilon)
        propose_steps(answer, eta, SPARED * allowance, claim.delta);
    if (answer->values.has_values)
        answer->failure_bound = promise_failure_bound(&claim, &answer->values, &answer->basis);
    return answer->values.has_values && answer->failure_bound <= claim.delta;
}

certified_answer answer_from(const prescription_basis *basis, const decimal *eta, double epsilon,
                             double delta) {
    certified_answer answer;
    for (int global = 1; global >= 0; global--)
        for (int with_steps = 0; with_steps < 2; with_steps++)
            if (try_promise(&answer, basis, eta, (promise){epsilon, delta, global}, with_steps))
                return answer;
    return (certified_answer){.basis = *basis};
}

bool answer_is_better(const certified_answer *answer, const certified_answer *other) {
    if (!answer->values.has_values || !other->values.has_values)
        return answer->values.has_values;
    if (answer->global != other->global)
        return answer->global;
    return prescription_gradients(&answer->values) < prescription_gradients(&other->values);
}
