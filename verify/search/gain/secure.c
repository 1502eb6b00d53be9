#include "verify/search/gain/secure.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/search/gain/polish.h"

enum { MOST_PROOFS = 12 };

/* A guard of mass m keeps the minimizer about sqrt(m) from failing, and costs about as much. With
 * several parameters no proof comes nearer than EDGE_CAUTION allows. Where no guard was needed,
 * less than INNER_CAUTION would hardly move the gain. */
static const double LINE_CAUTION = 1e-9, EDGE_CAUTION = 1e-5, INNER_CAUTION = 0.03;
static const double CAUTION_GROWTH = 30, MOST_CAUTION = 1;

/* With several parameters a proof is slow unless the gain would survive a Theta that is wider by
 * about FIRST_ROOM. That is bought for up to FIRST_PRICE of the cost, and more after a failure. */
static const double FIRST_ROOM = 0.08, FIRST_PRICE = 3e-3, ROOM_STEP = 3;

/* Relative to the cost: a wider enclosure is worth trading some cost for. */
static const double NARROW_ENOUGH = 3e-3;

void tried_gain_init(tried_gain *tried, const drlqr_instance *instance) {
    *tried = (tried_gain){.gain = doubles_new(instance_gain_size(instance))};
    enclosure_init(&tried->cost);
}

void tried_gain_clear(tried_gain *tried) {
    free(tried->gain);
    enclosure_clear(&tried->cost);
    json_decref(tried->proof);
}

static void copy_tried(tried_gain *copy, const tried_gain *tried, int size) {
    doubles_copy(copy->gain, tried->gain, size);
    copy->viable = tried->viable;
    copy->proved = tried->proved;
    enclosure_set(&copy->cost, &tried->cost);
    json_decref(copy->proof);
    copy->proof = json_incref(tried->proof);
}

void try_proof(tried_gain *tried, const gain_trial *trial, const budget *limits) {
    const drlqr_instance *instance = trial->problem->instance;
    arb_mat_t exact;
    stability status;
    arb_mat_init(exact, instance->nu, instance->nx);
    ball_matrix_set_doubles(exact, tried->gain);
    json_decref(tried->proof);
    tried->proof = NULL;
    if (trial->keeps_proof)
        tried->proof = enclose_cost_with_proof(&tried->cost, &status, instance, exact,
                                               trial->tolerance, limits, trial->prec);
    else
        enclose_cost(&tried->cost, &status, instance, exact, trial->tolerance, limits, trial->prec);
    tried->viable = status.stable != VERDICT_REFUTED;
    tried->proved = status.stable == VERDICT_PROVED;
    if (!tried->viable && status.witness)
        guarded_add(trial->problem, status.witness);
    if (!tried->proved)
        arf_pos_inf(tried->cost.upper);
    free(status.witness);
    arb_mat_clear(exact);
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
    double caution, room, price;
    bool strengthen;
} ladder;

static double mean_cost(const ladder *state, const budget *limits) {
    return dr_evaluate(NULL, NULL, &state->trial->problem->rule, state->candidate, limits->threads);
}

static bool make_room(ladder *state, const budget *limits) {
    guarded_objective *problem = state->trial->problem;
    const double ceiling = (1 + state->price) * mean_cost(state, limits);
    while (ROOM_STEP * state->caution < MOST_CAUTION && !budget_spent(limits) &&
           !guarded_has_room(problem, state->candidate, state->room, limits) &&
           mean_cost(state, limits) < ceiling) {
        state->caution = fmax(ROOM_STEP * state->caution, EDGE_CAUTION);
        if (!guarded_strengthen(state->candidate, problem, state->caution, limits))
            return false;
    }
    return true;
}

static bool propose(ladder *state, const budget *limits) {
    guarded_objective *problem = state->trial->problem;
    const budget part = budget_share(limits, SHARE_DESCENT);
    if (!(state->strengthen ? guarded_strengthen : guarded_descend)(state->candidate, problem,
                                                                    state->caution, &part))
        return false;
    if (!state->strengthen)
        polish_one_system(state->candidate, problem);
    if (problem->rule.dimension > 1)
        return make_room(state, &part);
    if (problem->guard_count == 0 || state->caution >= LINE_CAUTION)
        return true;
    state->caution = LINE_CAUTION;
    return guarded_descend(state->candidate, problem, LINE_CAUTION, &part);
}

static void grow_caution(ladder *state) {
    const guarded_objective *problem = state->trial->problem;
    const bool inner = problem->guard_count == 0 && problem->rule.kind != RULE_EXACT;
    state->caution = fmax(CAUTION_GROWTH * state->caution, inner ? INNER_CAUTION : LINE_CAUTION);
    state->room *= 2;
    state->price *= 10;
    state->strengthen = true;
}

static bool is_good_enough(const enclosure *cost, const gain_trial *trial) {
    const double upper = enclosure_upper(cost);
    if (trial->tolerance == STABILITY_ALONE)
        return true;
    return isfinite(upper) && (trial->problem->guard_count == 0 ||
                               upper - enclosure_lower(cost) <= NARROW_ENOUGH * fabs(upper));
}

void secure_gain(tried_gain *best, const gain_trial *trial, double caution, const budget *limits) {
    const int size = instance_gain_size(trial->problem->instance);
    tried_gain next;
    tried_gain_init(&next, trial->problem->instance);
    doubles_copy(next.gain, best->gain, size);
    ladder state = {trial, next.gain, caution, FIRST_ROOM, FIRST_PRICE, false};
    for (int proofs = 0; proofs < MOST_PROOFS && state.caution <= MOST_CAUTION &&
                         !budget_spent(limits) && propose(&state, limits);
         proofs++) {
        if (best->proved && mean_cost(&state, limits) >= enclosure_upper(&best->cost))
            break;
        const int guards = trial->problem->guard_count;
        const budget part = budget_share(limits, guards > 0 ? SHARE_EDGE_PROOF : SHARE_INNER_PROOF);
        try_proof(&next, trial, &part);
        if (best->proved && arf_cmp(next.cost.upper, best->cost.upper) > 0)
            break;
        if (next.proved || (next.viable && !best->viable))
            copy_tried(best, &next, size);
        if (next.proved && is_good_enough(&next.cost, trial))
            break;
        if (trial->problem->guard_count == guards)
            grow_caution(&state);
    }
    tried_gain_clear(&next);
}
