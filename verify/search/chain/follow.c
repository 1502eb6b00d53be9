#include "verify/search/chain/follow.h"

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "verify/check/prescription/promise.h"
#include "verify/search/chain/partition.h"
#include "verify/search/chain/route.h"
#include "verify/search/chain/schedule.h"

enum { ATTEMPTS = 3, ETA_DIGITS = 2, SMALL_GAIN = 16 };

/* One more anchor is laid if it should cut the gradients to this share. The path is at its end
 * when the gradient is within ARRIVED times its error. */
static const double WORTH_AN_ANCHOR = 0.75, ARRIVED = 2.5;

/* A new attempt shrinks the step size after instability, and otherwise the tolerances. */
static const double SHORTER_STEP = 0.6, FINER = 0.4;

static const char *const UNSTABLE =
    "no bound on the loop gain was found at a gain on the path from K0";
static const char *const UNPROVED_START =
    "no bound on the loop gain was found at K0. Its closed loop is too ill-conditioned for double "
    "precision, or on or past the edge of stability; 'certify' can tell which";
static const char *const TOO_CURVED =
    "the cost changes too fast along the path from K0 to keep the iterates near it";

typedef struct {
    const chain_frame *frame;
    const chain_request *request;
    const budget *limits;
    route plan;
    int cells;
    double fineness; /* scales the tolerances */
    double third;    /* about Lambda at K0 */
} follower;

/* The distance from the minimizer at which the gap is about epsilon. */
static double reach_of(const follower *f) {
    return sqrt(2 * f->request->epsilon / f->plan.smoothness);
}

static bool look_at_start(follower *f, anchor_witness *start) {
    double *gradient = doubles_new(f->frame->nu * f->frame->nx), error = 0;
    const double rough = 2 * f->plan.curvature * fmax(f->plan.distance, reach_of(f));
    chain_anchor look;
    start->tolerance = (anchor_tolerance){INFINITY, rough, 0};
    const bool stable = anchor_enclose(&look, gradient, &error, start, f->frame, f->limits);
    f->third = stable ? look.constants[CHAIN_THIRD] : NAN;
    free(gradient);
    return stable;
}

/* The curvature keeps its sign within about mu / Lambda of an anchor, and the error of a step must
 * stay well inside that: the more so, the nearer the path is to its end. With few parameters, much
 * less error is affordable. */
static anchor_tolerance next_tolerance(const follower *f, const anchor_chain *chain) {
    const chain_anchor *last = chain->count ? &chain->anchors[chain->count - 1] : NULL;
    const double curvature = f->plan.curvature, scale = f->fineness * curvature;
    const double third = last ? last->constants[CHAIN_THIRD] : f->third;
    const double radius = fmin(curvature / third, 16 * reach_of(f));
    const double distance = last ? last->slope.upper / curvature : INFINITY;
    const double cost = f->request->tight_costs ? 0 : 3e-5 * fabs(f->plan.minimum);
    anchor_tolerance aim = {fmax(f->request->epsilon / 50, cost),
                            scale * fmin(fmax(distance / 100, radius / 16), radius / 4),
                            scale / (instance_gain_size(f->frame->instance) > SMALL_GAIN ? 6 : 12)};
    if (has_few_parameters(f->frame->instance))
        aim = (anchor_tolerance){aim.cost, scale * fmin(radius, reach_of(f)) / 30, scale / 25};
    aim.hessian = last ? aim.hessian : 0;
    return aim;
}

/* The gradients that would do with one more anchor, if it were like the last. */
static double gradients_with_more(const chain_findings *found, const chain_request *request) {
    anchor_chain longer = found->proved;
    const chain_anchor *last = &longer.anchors[longer.count - 1];
    const double shrinking = last->slope.upper / longer.anchors[longer.count - 2].slope.upper;
    chain_anchor *next = &longer.anchors[longer.count++];
    *next = *last;
    next->slope = interval_between(0, last->slope.upper * shrinking + found->gradient_error);
    return cheapest_schedule(&longer, request->epsilon, request->delta).gradients;
}

/* Sets *reached when the chain so far gives a prescription. */
static bool wants_more(bool *reached, const chain_findings *found, const chain_request *request) {
    const anchor_chain *chain = &found->proved;
    if (chain->count < 2)
        return true;
    const double gradients = cheapest_schedule(chain, request->epsilon, request->delta).gradients;
    *reached = isfinite(gradients);
    const chain_anchor *last = &chain->anchors[chain->count - 1];
    const bool climbing = last->cost.lower > last[-1].cost.upper;
    if (chain->count == MAX_ANCHORS || climbing ||
        last->slope.upper <= ARRIVED * found->gradient_error)
        return false;
    return !*reached || gradients_with_more(found, request) < WORTH_AN_ANCHOR * gradients;
}

static void keep(chain_proof *proof, const chain_findings *found, const json_t *witness) {
    proof->proved = found->proved;
    json_decref(proof->witness);
    proof->witness = json_deep_copy(witness);
    route_gain(proof->last_gain, found->frame, found->offset);
}

/* Keeps the last chain that gives a prescription; if none does, returns why. */
static const char *lay_anchors(chain_proof *proof, const follower *f, const anchor_witness *start) {
    const int size = f->frame->nu * f->frame->nx;
    const double eta = strtod(proof->eta.digits, NULL);
    anchor_witness anchor = {.offset = doubles_new(size)}, first = *start;
    json_t *witness = json_array();
    chain_findings found;
    chain_findings_init(&found, f->frame, interval_of_decimal(proof->eta.digits));
    bool stable = true, more = true;
    for (anchor_witness *next = &first; stable && more; next = &anchor) {
        next->tolerance = next_tolerance(f, &found.proved);
        bool reached = false;
        budget_progress(f->limits, "Following the path from K0", -1);
        stable = (next == &first || propose_partition(&anchor, f->frame, f->cells, f->limits)) &&
                 chain_append(&found, next, f->limits);
        if (!stable)
            break;
        json_array_append_new(witness, anchor_witness_json(next, size));
        more = wants_more(&reached, &found, f->request);
        if (reached)
            keep(proof, &found, witness);
        dense_add(anchor.offset, -eta, found.gradient, size);
    }
    json_decref(witness);
    chain_findings_clear(&found);
    anchor_witness_clear(&anchor);
    return proof->witness ? NULL : stable ? TOO_CURVED : UNSTABLE;
}

static const char *attempt(chain_proof *proof, follower *f) {
    anchor_witness start = {.offset = doubles_new(f->frame->nu * f->frame->nx)};
    const char *obstacle = UNPROVED_START;
    const bool started =
        propose_partition(&start, f->frame, f->cells, f->limits) && look_at_start(f, &start);
    for (int k = 0; started && obstacle && k < ATTEMPTS && !budget_spent(f->limits); k++) {
        proof->eta = decimal_of_double(f->plan.eta, ETA_DIGITS, ROUND_NEAREST);
        obstacle = lay_anchors(proof, f, &start);
        if (obstacle == UNSTABLE)
            f->plan.eta *= SHORTER_STEP;
        else
            f->fineness *= FINER;
    }
    anchor_witness_clear(&start);
    return obstacle;
}

void chain_prove(chain_proof *proof, const chain_frame *frame, const chain_request *request,
                 const budget *limits) {
    *proof = (chain_proof){.last_gain = doubles_new(frame->nu * frame->nx)};
    follower f = {frame, request, limits, .cells = affordable_cells(frame), .fineness = 1};
    proof->obstacle = route_plan(&f.plan, frame, request->epsilon, limits);
    if (!proof->obstacle)
        proof->obstacle = attempt(proof, &f);
    if (proof->obstacle && budget_spent(limits))
        proof->obstacle = "time ran out on the path from K0; a longer --time-limit may get further";
}

void chain_proof_clear(chain_proof *proof) {
    json_decref(proof->witness);
    free(proof->last_gain);
    *proof = (chain_proof){0};
}
