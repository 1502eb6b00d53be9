#include "verify/search/gain/secure.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "verify/search/gain/polish.h"

enum { MOST_PROOFS = 12 };

/* A guard of mass m keeps the minimizer about sqrt(m) from failing, and costs about as much. With
 * several parameters no proof comes nearer than EDGE_CAUTION allows. Where no guard was needed,
 * less than INNER_CAUTION would hardly move the gain. */
static const double LINE_CAUTION = 1e-9, EDGE_CAUTION = 1e-5, INNER_CAUTION = 0.03;
static const double CAUTION_GROWTH = 30, MOST_CAUTION = 1;

/* Relative to the cost: a wider enclosure is worth trading some cost for. */
static const double NARROW_ENOUGH = 3e-3;

/* Of the time left, for one proof. A gain that needs guards is likelier to need another. */
static const double INNER_SHARE = 0.75, EDGE_SHARE = 0.4;

verdict try_proof(enclosure *cost, const gain_trial *trial, const double *gain,
                  const budget *limits) {
    const drlqr_instance *instance = trial->problem->instance;
    arb_mat_t exact;
    stability status;
    arb_mat_init(exact, instance->nu, instance->nx);
    ball_matrix_set_doubles(exact, gain);
    enclose_cost(cost, &status, instance, exact, trial->tolerance, limits, trial->prec);
    if (status.stable == VERDICT_REFUTED && status.witness)
        guarded_add(trial->problem, status.witness);
    if (status.stable != VERDICT_PROVED)
        arf_pos_inf(cost->upper);
    free(status.witness);
    arb_mat_clear(exact);
    return status.stable;
}

/* Doubles can miss the optimum of one ill-conditioned system by far. */
static void polish_one_system(double *gain, const guarded_objective *problem) {
    arb_mat_t exact;
    arb_mat_init(exact, problem->instance->nu, problem->instance->nx);
    ball_matrix_set_doubles(exact, gain);
    if (problem->rule.count == 1 && polish_gain(exact, problem->instance, &problem->rule))
        ball_matrix_get_doubles(gain, exact);
    arb_mat_clear(exact);
}

typedef struct {
    const gain_trial *trial;
    double *candidate;
    double caution;
    bool strengthen;
} ladder;

static bool propose(ladder *state, const budget *limits) {
    guarded_objective *problem = state->trial->problem;
    const double least = problem->rule.dimension > 1 ? EDGE_CAUTION : LINE_CAUTION;
    const budget part = budget_share(limits, 0.5);
    if (!(state->strengthen ? guarded_strengthen : guarded_descend)(state->candidate, problem,
                                                                    state->caution, &part))
        return false;
    if (!state->strengthen)
        polish_one_system(state->candidate, problem);
    if (problem->guard_count == 0 || state->caution >= least)
        return true;
    state->caution = least;
    return guarded_descend(state->candidate, problem, least, &part);
}

static void grow_caution(ladder *state) {
    const guarded_objective *problem = state->trial->problem;
    const bool inner = problem->guard_count == 0 && problem->rule.kind != RULE_EXACT;
    state->caution = fmax(CAUTION_GROWTH * state->caution, inner ? INNER_CAUTION : LINE_CAUTION);
    state->strengthen = true;
}

static bool is_good_enough(const enclosure *cost, const gain_trial *trial) {
    const double upper = enclosure_upper(cost);
    if (isinf(trial->tolerance))
        return true;
    return isfinite(upper) && (trial->problem->guard_count == 0 ||
                               upper - enclosure_lower(cost) <= NARROW_ENOUGH * fabs(upper));
}

secure_outcome secure_gain(double *gain, enclosure *cost, const gain_trial *trial, double caution,
                           const budget *limits) {
    const int size = instance_gain_size(trial->problem->instance);
    ladder state = {trial, doubles_clone(gain, size), caution, false};
    secure_outcome outcome = SECURE_NOTHING;
    enclosure found;
    enclosure_init(&found);
    for (int proofs = 0; proofs < MOST_PROOFS && state.caution <= MOST_CAUTION &&
                         !budget_spent(limits) && propose(&state, limits);
         proofs++) {
        const int guards = trial->problem->guard_count;
        const budget part = budget_share(limits, guards > 0 ? EDGE_SHARE : INNER_SHARE);
        const verdict stable = try_proof(&found, trial, state.candidate, &part);
        if (outcome == SECURE_PROVED && arf_cmp(found.upper, cost->upper) > 0)
            break;
        if (stable == VERDICT_PROVED) {
            doubles_copy(gain, state.candidate, size);
            enclosure_set(cost, &found);
            outcome = SECURE_PROVED;
            if (is_good_enough(cost, trial))
                break;
        } else if (stable == VERDICT_UNDECIDED && outcome == SECURE_NOTHING) {
            doubles_copy(gain, state.candidate, size);
            outcome = SECURE_UNPROVED;
        }
        if (trial->problem->guard_count == guards)
            grow_caution(&state);
    }
    enclosure_clear(&found);
    free(state.candidate);
    return outcome;
}
