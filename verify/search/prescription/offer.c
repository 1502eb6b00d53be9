#include "verify/search/prescription/offer.h"

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/base/shares.h"
#include "verify/search/enclose/quantities.h"
#include "verify/search/prescription/stages.h"

enum { MOST_RETREATS = 8, REFINEMENTS = 2 };

static const double COST_TOLERANCE = 1e-10, RETREAT = 0.5;

/* The gain a share of the way from the minimizer to K0, in the digits that will be printed. */
static void place_start(arb_mat_t gain, double *entries, const basin *near_minimum, double share) {
    const drlqr_instance *instance = near_minimum->instance;
    fmpq_t exact;
    fmpq_init(exact);
    instance_doubles(entries, instance, instance->gain, instance_gain_size(instance));
    for (int i = 0; i < instance_gain_size(instance); i++) {
        const double entry =
            near_minimum->minimizer[i] + share * (entries[i] - near_minimum->minimizer[i]);
        expr_parse_decimal(
            exact, decimal_of_double(entry, CERTIFIED_START_DIGITS, ROUND_NEAREST).digits, NULL);
        arb_set_fmpq(arb_mat_entry(gain, i / instance->nx, i % instance->nx), exact,
                     FINE_PRECISION);
        entries[i] = fmpq_get_d(exact);
    }
    fmpq_clear(exact);
}

/* INFINITY unless the gain is proved to stabilize. */
static double proved_cost(const basin *near_minimum, const arb_mat_t gain) {
    const budget part = budget_share(near_minimum->limits, SHARE_CERTIFIED_COST);
    enclosure cost;
    stability status;
    enclosure_init(&cost);
    enclose_cost(&cost, &status, near_minimum->instance, gain, COST_TOLERANCE, &part,
                 DEFAULT_PRECISION);
    const double most = status.stable == VERDICT_PROVED ? enclosure_upper(&cost) : INFINITY;
    free(status.witness);
    enclosure_clear(&cost);
    return most;
}

static offered_start prove_start(const basin *near_minimum, double share, double epsilon,
                                 double delta) {
    const drlqr_instance *instance = near_minimum->instance;
    offered_start start = {.gain = doubles_new(instance_gain_size(instance))};
    prescription_basis basis = basis_empty();
    stage_proof stages;
    arb_mat_t gain;
    stage_proof_init(&stages);
    arb_mat_init(gain, instance->nu, instance->nx);
    place_start(gain, start.gain, near_minimum, share);
    basis.start_cost = proved_cost(near_minimum, gain);
    if (isfinite(basis.start_cost))
        stages_prove_first(&stages, near_minimum, gain, basis.start_cost,
                           THIN_MARGIN * (basis.start_cost - near_minimum->cost));
    if (basis_take_stages(&basis, &stages))
        start.answer = answer_from(&basis, NULL, epsilon, delta);
    stage_proof_clear(&stages);
    arb_mat_clear(gain);
    return start;
}

/* Keeps the start at this share if it is the best so far. True when it is affordable. */
static bool try_start(offered_start *best, const basin *near_minimum, double share, double epsilon,
                      double delta) {
    const offered_start start = prove_start(near_minimum, share, epsilon, delta);
    const double gradients = prescription_gradients(&start.answer.values);
    const bool affordable = gradients <= AFFORDABLE_GRADIENTS;
    const bool better = affordable || gradients < prescription_gradients(&best->answer.values);
    free(better ? best->gain : start.gain);
    if (better)
        *best = start;
    return affordable;
}

/* Retreats toward the minimizer until a start is affordable, then bisects back out. */
offered_start offer_start(const basin *near_minimum, double epsilon, double delta) {
    offered_start best = {0};
    double failing = 1, working = 0;
    for (int retreats = 0, refinements = 0; !near_minimum->obstacle && retreats < MOST_RETREATS &&
                                            refinements < REFINEMENTS &&
                                            !budget_spent(near_minimum->limits);) {
        const double share = working > 0 ? (working + failing) / 2 : failing * RETREAT;
        ++*(working > 0 ? &refinements : &retreats);
        *(try_start(&best, near_minimum, share, epsilon, delta) ? &working : &failing) = share;
    }
    return best;
}
