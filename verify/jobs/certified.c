#include "verify/jobs/certified.h"

#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/base/shares.h"
#include "verify/check/fields.h"
#include "verify/check/region/frame.h"
#include "verify/jobs/certificate.h"
#include "verify/search/chain/follow.h"
#include "verify/search/gain/best_gain.h"
#include "verify/search/global/confine_optimum.h"
#include "verify/search/prescription/regret.h"
#include "verify/search/prescription/stages.h"
#include "verify/search/region/prove.h"

/* Of K0's cost: relative to itself where a region needs it, where only its stability matters, and
 * otherwise relative to epsilon. */
static const double FINE_COST = 1e-10, ROUGH_COST = 0.05, COST_ALLOWANCE = 0.02;

/* An estimate of a regret may be too high by this factor. */
static const double REGRET_DOUBT = 1.5;

typedef struct {
    certified_result *result;
    const drlqr_instance *instance;
    const certified_request *request;
    const budget *limits;
    const double epsilon, delta; /* the goal's, rounded down */
    double *start;               /* K0 */
    regret_estimate estimate;
    stability status; /* of K0, once its cost is proved */
    enclosure cost;
    stage_proof stages;
    chain_proof chain;
    bool bracketed;
    json_t *certificate; /* or NULL */
} job;

/* The mean of the systems' own optima bounds J_star below, and may show that K0 will do. */
static bool may_need_no_step(const job *work) {
    return work->epsilon == 0 || work->estimate.regret <= REGRET_DOUBT * work->epsilon;
}

static bool can_have_stages(const job *work) {
    return !work->request->scaling && !region_obstacle(work->instance);
}

static double cost_tolerance(const job *work) {
    if (can_have_stages(work))
        return FINE_COST;
    const double allowed = COST_ALLOWANCE * work->epsilon / work->estimate.cost;
    return may_need_no_step(work) ? fmin(fmax(allowed, FINE_COST), ROUGH_COST) : ROUGH_COST;
}

static void prove_start_cost(job *work) {
    const budget part = budget_share(work->limits, SHARE_CERTIFIED_COST);
    json_t *proof = enclose_cost_with_proof(&work->cost, &work->status, work->instance, NULL,
                                            cost_tolerance(work), &part, DEFAULT_PRECISION);
    if (work->certificate)
        certificate_add_gain(work->certificate, work->instance, &work->status, &work->cost, proof);
    json_decref(proof);
}

/* INFINITY unless K0 is proved to stabilize. */
static double start_cost(const job *work) {
    return work->status.stable == VERDICT_PROVED ? enclosure_upper(&work->cost) : INFINITY;
}

/* A wide margin makes it cheaper to stay inside; a thin one is easier to certify. */
static void prove_stages(job *work) {
    const budget part = budget_share(work->limits, SHARE_CERTIFIED_STAGES);
    const region_findings *region = &work->stages.found.region;
    arb_mat_t gain;
    basin near_minimum;
    arb_mat_init(gain, work->instance->nu, work->instance->nx);
    instance_balls(gain, work->instance, work->instance->gain, FINE_PRECISION);
    basin_init(&near_minimum, work->instance, work->start, &part);
    const double cost = start_cost(work), gap = cost - near_minimum.cost;
    const double for_noise = gap > work->epsilon ? fmin(3 * work->epsilon, gap / 2) : 0;
    stages_prove_first(&work->stages, &near_minimum, gain, cost,
                       fmax(USUAL_MARGIN * gap, for_noise));
    if (!region->convex && !near_minimum.obstacle && !budget_spent(&part))
        stages_prove_first(&work->stages, &near_minimum, gain, cost, THIN_MARGIN * gap);
    if (cost - enclosure_lower(&region->minimum) > work->epsilon)
        stages_extend(&work->stages, &near_minimum, work->epsilon);
    basin_clear(&near_minimum);
    arb_mat_clear(gain);
}

/* Whether the search for J_star can be expected to come near a minimum. */
static bool can_confine(const job *work) {
    return work->request->thorough || !region_obstacle(work->instance);
}

static void prove_chain(job *work) {
    const preconditioner *scaling = work->request->scaling;
    const budget part = budget_share(work->limits, SHARE_CERTIFIED_CHAIN);
    const chain_request request = {work->epsilon, work->delta, can_confine(work)};
    work->chain.obstacle = chain_obstacle(work->instance);
    if (work->chain.obstacle)
        return;
    chain_frame frame;
    if (chain_frame_init(&frame, work->instance, scaling ? scaling->left : NULL,
                         scaling ? scaling->right : NULL))
        chain_prove(&work->chain, &frame, &request, &part);
    else
        work->chain.obstacle = "the preconditioner is not proved positive definite";
    chain_frame_clear(&frame);
}

/* What is known of the costs, with the stages or else the chain, if there is either. */
static prescription_basis basis_of(const job *work, bool prefer_chain) {
    prescription_basis basis = basis_empty();
    basis.start_cost = start_cost(work);
    basis.optimum = enclosure_lower(&work->result->optimum);
    if (!basis_take_stages(&basis, &work->stages) || prefer_chain)
        basis_take_chain(&basis, &work->chain.proved);
    return basis;
}

/* With more entries in the gain the search seldom ends within a minute, so it gets a brief try. */
static double modest_effort(const drlqr_instance *instance) {
    return instance_gain_size(instance) <= 6 ? 60 : 10;
}

/* Sets the bracket of J_star, and tries to raise its lower end to where the gap can be measured
 * from it. */
static void bracket_optimum(job *work, const double *hint) {
    const prescription_basis basis = basis_of(work, true);
    const double wanted = fmin(basis.highest - BRACKET_SHARE / 2 * work->epsilon,
                               basis.start_cost - 0.99 * work->epsilon);
    work->bracketed = true;
    if (basis.optimum >= wanted)
        return;
    const bool thorough = work->request->thorough;
    const double effort = thorough ? INFINITY : modest_effort(work->instance);
    global_search *search = global_open(work->instance, hint, work->limits);
    const enclosure *known = &global_result_of(search)->optimum;
    const bool open = isfinite(basis.highest) && enclosure_lower(known) < wanted &&
                      wanted < enclosure_upper(known);
    region_witness core = {0};
    if (!cluster_any(!open) &&
        !confine_optimum(search, &core, work->instance, effort, work->limits) && thorough)
        global_narrow(search, enclosure_upper(known) - wanted, effort, work->limits);
    enclosure_set(&work->result->optimum, &global_result_of(search)->optimum);
    if (work->request->optimum)
        enclosure_intersect(&work->result->optimum, work->request->optimum);
    if (work->certificate)
        certificate_add_optimum(work->certificate, work->instance, search, &core);
    region_witness_clear(&core);
    global_close(search);
}

static bool needs_no_step(const job *work) {
    const prescription_basis basis = basis_of(work, false);
    return basis.start_cost - fmax(basis.lowest, basis.optimum) <= 0.99 * work->epsilon;
}

static bool is_worth_bracketing(const job *work) {
    if (can_have_stages(work))
        return true;
    return work->chain.witness &&
           (can_confine(work) || estimate_regret(work->instance, work->chain.last_gain).regret <=
                                     REGRET_DOUBT * BRACKET_SHARE * work->epsilon);
}

static void choose_answer(job *work) {
    certified_answer *answer = &work->result->answer;
    const bool both = work->chain.witness && work->stages.found.run.count > 0;
    for (int prefer_chain = 0; prefer_chain <= both; prefer_chain++) {
        const prescription_basis basis = basis_of(work, prefer_chain);
        const certified_answer next =
            answer_from(&basis, &work->chain.eta, work->epsilon, work->delta);
        if (answer_is_better(&next, answer))
            *answer = next;
    }
    if (answer->values.has_values && !work->bracketed && !work->request->optimum)
        enclosure_set_doubles(&work->result->optimum, -INFINITY, answer->basis.highest);
}

static void prove_from_start(job *work) {
    const region_findings *region = &work->stages.found.region;
    if (!work->request->scaling && isfinite(start_cost(work)))
        prove_stages(work);
    if (may_need_no_step(work) && isfinite(start_cost(work)) && !region->convex) {
        bracket_optimum(work, NULL);
        work->bracketed = needs_no_step(work) || !can_confine(work);
    }
    if (!needs_no_step(work))
        prove_chain(work);
    if (!cluster_any(work->bracketed || !is_worth_bracketing(work)))
        bracket_optimum(work, work->chain.witness ? work->chain.last_gain : region->centre);
    choose_answer(work);
}

static char *explain_failure(const job *work) {
    const region_findings *region = &work->stages.found.region;
    const char *few =
        work->chain.obstacle ? work->chain.obstacle : "no batch is proved large enough";
    if (work->status.stable == VERDICT_REFUTED)
        return string_copy("K0 does not stabilize every system of Theta");
    if (work->epsilon == 0 && (isfinite(start_cost(work)) || work->request->scaling))
        return string_copy(target_has_epsilon(&work->result->goal)
                               ? "epsilon is below the range of doubles"
                               : "J0 gives no default epsilon; pass --epsilon");
    if (work->request->scaling)
        return string_copy(few);
    if (!isfinite(start_cost(work)))
        return string_copy("K0 is not proved to stabilize every system of Theta at a finite cost");
    if (!region->proved)
        return string_printf("no region about K0 was certified: %s. As for few large steps, %s",
                             region->reason, few);
    return string_printf("%s. As for few large steps, %s",
                         region->convex ? "no step size meets the conditions for many small steps"
                                        : "K0 lies too far out: J_DR is not proved convex on its "
                                          "sublevel set",
                         few);
}

/* Toward the minimizer that descent reaches from K0, or from the best gain if K0 is unstable. */
static void seek_nearer_start(job *work) {
    certified_result *result = work->result;
    const budget part = budget_share(work->limits, SHARE_CERTIFIED_OFFER);
    enclosure cost;
    enclosure_init(&cost);
    double *best = isfinite(start_cost(work))
                       ? doubles_clone(work->start, instance_gain_size(work->instance))
                       : enclose_best_gain(&cost, work->instance, &part, DEFAULT_PRECISION);
    if (best) {
        basin near_minimum;
        basin_init(&near_minimum, work->instance, best, &part);
        result->offered = offer_start(&near_minimum, work->epsilon, work->delta);
        basin_clear(&near_minimum);
    }
    free(best);
    enclosure_clear(&cost);
}

static bool wants_nearer_start(const job *work) {
    return can_have_stages(work) && work->epsilon > 0 &&
           (!work->result->answer.values.has_values ||
            (!work->stages.found.region.convex &&
             prescription_gradients(&work->result->answer.values) > AFFORDABLE_GRADIENTS));
}

static json_t *rows_json(const double *matrix, int n) {
    json_t *rows = json_array();
    for (int i = 0; i < n; i++)
        json_array_append_new(rows, doubles_to_json(matrix + i * n, n));
    return rows;
}

static void certify_answer(job *work) {
    certified_result *result = work->result;
    const certified_answer *answer = &result->answer;
    const preconditioner *scaling = work->request->scaling;
    json_t *claim =
        json_pack("{ss ss ss ss ss ss}", "epsilon", target_decimal(result->goal.epsilon).digits,
                  "delta", target_decimal(result->goal.delta).digits, "eta",
                  answer->values.eta.digits, "N", answer->values.steps.digits, "M",
                  answer->values.batch.digits, "optimum", answer->global ? "global" : "local");
    json_t *witness = json_object();
    if (scaling)
        json_object_set_new(claim, "preconditioner",
                            json_pack("{so so}", "left", rows_json(scaling->left, scaling->nu),
                                      "right", rows_json(scaling->right, scaling->nx)));
    if (answer->basis.chain.count > 0)
        json_object_set(witness, "anchors", work->chain.witness);
    else if (answer->basis.run.count > 0)
        json_object_set_new(witness, "stages", stages_witness(&work->stages, &answer->basis.run));
    certificate_add(work->certificate, "prescription", claim, witness);
    result->certificate = json_incref(work->certificate);
}

/* A chain proves K0's stability and cost itself, so the preconditioned update seldom needs them. */
static void run_job(job *work) {
    prescription *values = &work->result->answer.values;
    work->estimate = estimate_regret(work->instance, work->start);
    if (!work->request->scaling || may_need_no_step(work))
        prove_start_cost(work);
    if (!cluster_any(work->status.stable == VERDICT_REFUTED) && work->epsilon > 0)
        prove_from_start(work);
    if (wants_nearer_start(work))
        seek_nearer_start(work);
    if (!values->has_values)
        values->reason = explain_failure(work);
    else if (work->certificate)
        certify_answer(work);
}

void certified_prescribe(certified_result *result, const drlqr_instance *instance,
                         const target *goal, const certified_request *request,
                         const budget *limits) {
    *result = (certified_result){.nx = instance->nx, .nu = instance->nu};
    target_init(&result->goal);
    target_set(&result->goal, goal);
    enclosure_init(&result->optimum);
    if (request->optimum)
        enclosure_set(&result->optimum, request->optimum);
    if (!instance->gain) {
        region_findings_init(&result->region);
        result->answer.values.reason = string_copy("there is no K0 to start from");
        return;
    }
    job work = {result,
                instance,
                request,
                limits,
                target_double(goal->epsilon),
                target_double(goal->delta),
                .start = doubles_new(instance_gain_size(instance)),
                .certificate = request->certificate ? certificate_new(instance) : NULL};
    instance_doubles(work.start, instance, instance->gain, instance_gain_size(instance));
    enclosure_init(&work.cost);
    stage_proof_init(&work.stages);
    run_job(&work);
    result->region = work.stages.found.region;
    region_findings_init(&work.stages.found.region);
    stage_proof_clear(&work.stages);
    chain_proof_clear(&work.chain);
    enclosure_clear(&work.cost);
    json_decref(work.certificate);
    free(work.status.witness);
    free(work.start);
}

void certified_result_clear(certified_result *result) {
    prescription_clear(&result->answer.values);
    target_clear(&result->goal);
    region_findings_clear(&result->region);
    enclosure_clear(&result->optimum);
    json_decref(result->certificate);
    free(result->offered.gain);
}
