#include "verify/search/region/prove.h"

#include "src/arith/ball_matrix.h"
#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "verify/check/region/check.h"
#include "verify/check/region/rounding.h"
#include "verify/search/enclose/quantities.h"
#include "verify/search/region/cover.h"

enum { MOST_GROWN_DIMENSION = 4, CORE_ATTEMPTS = 40, COST_DIGITS = 6 };

static const double CENTRE_TOLERANCE = 1e-10;

/* One patch if it can be, a little wider each time that it turns out too narrow; else many. */
static cover_outcome cover_sublevel_set(region_witness *witness, const basin *near_minimum,
                                        const double *gain, double margin) {
    static const double widths[] = {1.06, 1.14, 1.28, 1.6};
    const double extent = basin_extent(near_minimum, witness, gain);
    cover_request request = {.gain = gain, .cost_tolerance = margin / 20};
    cover_outcome outcome = COVER_TOO_NARROW;
    bool convex;
    /* A ball that is not split into boxes has cruder bounds at its boundary. */
    const bool whole = instance_gain_size(near_minimum->instance) > MOST_BOX_DIMENSION;
    for (int i = whole; outcome == COVER_TOO_NARROW && i < COUNT_OF(widths); i++) {
        request.radius = widths[i] * extent;
        outcome = propose_cover(witness, &convex, near_minimum, &request);
    }
    if (outcome == COVER_PROPOSED || budget_spent(near_minimum->limits) ||
        instance_gain_size(near_minimum->instance) > MOST_GROWN_DIMENSION)
        return outcome;
    request.grow = true;
    request.radius = fmin(extent, 1);
    return propose_cover(witness, &convex, near_minimum, &request);
}

static const char *find_witness(region_witness *witness, const basin *near_minimum,
                                const arb_mat_t gain, double gain_cost, double margin) {
    double point[MAX_GAIN_SIZE];
    if (near_minimum->obstacle)
        return near_minimum->obstacle;
    margin = fmax(margin, LEAST_MARGIN * fabs(gain_cost));
    const double level = fmax(gain_cost, near_minimum->cost) + margin;
    if (!isfinite(level))
        return "the gain's cost is not proved to be finite";
    if (!basin_frame(witness, near_minimum, level - near_minimum->cost) ||
        !region_locate(point, witness, near_minimum->instance, gain))
        return "the Hessian is singular at the nearest minimizer";
    witness->level = level;
    if (cover_sublevel_set(witness, near_minimum, point, margin) == COVER_PROPOSED)
        return NULL;
    return budget_spent(near_minimum->limits)
               ? "time ran out"
               : "the gain lies too far out: its sublevel set is wider than expansions over "
                 "gains can cover, or comes too near to instability";
}

static json_t *prove_centre(enclosure *cost, const double *centre, const drlqr_instance *instance,
                            const budget *limits) {
    stability status;
    json_t *proof = enclose_cost_of_doubles(cost, &status, instance, centre, CENTRE_TOLERANCE,
                                            limits, DEFAULT_PRECISION);
    free(status.witness);
    return proof;
}

void region_sharpen_minimum(region_findings *findings, region_witness *witness,
                            const drlqr_instance *instance, const budget *limits) {
    if (!findings->convex)
        return;
    enclosure cost;
    enclosure_init(&cost);
    json_decref(witness->centre_proof);
    witness->centre_proof = prove_centre(&cost, witness->centre, instance, limits);
    region_narrow_minimum(findings, &cost);
    enclosure_clear(&cost);
}

static void offer_minimizer(region_findings *findings, const basin *near_minimum) {
    findings->offered_start =
        doubles_clone(near_minimum->minimizer, instance_gain_size(near_minimum->instance));
    findings->reason = string_printf(
        "the gain is, or descends to, a saddle point of cost about %s, so J_DR is not convex on "
        "its sublevel set; beyond the saddle lies a minimum of cost about %s",
        decimal_of_double(near_minimum->saddle_cost, COST_DIGITS, ROUND_NEAREST).digits,
        decimal_of_double(near_minimum->cost, COST_DIGITS, ROUND_NEAREST).digits);
}

void region_prove(region_findings *findings, region_witness *witness, const basin *near_minimum,
                  const arb_mat_t gain, double gain_cost, double margin) {
    if (!near_minimum->obstacle && isfinite(gain_cost) &&
        gain_cost + margin >= near_minimum->saddle_cost) {
        offer_minimizer(findings, near_minimum);
        return;
    }
    const char *obstacle = find_witness(witness, near_minimum, gain, gain_cost, margin);
    if (obstacle)
        findings->reason = string_copy(obstacle);
    else
        region_check(findings, witness, near_minimum->instance, gain, gain_cost,
                     near_minimum->limits);
    region_sharpen_minimum(findings, witness, near_minimum->instance, near_minimum->limits);
}

bool region_propose_core(region_witness *witness, const basin *near_minimum) {
    const double origin[MAX_GAIN_SIZE] = {0};
    if (near_minimum->obstacle || !basin_frame(witness, near_minimum, near_minimum->cost / 64))
        return false;
    witness->level = INFINITY;
    cover_request request = {.gain = origin,
                             .radius = 8,
                             .cost_tolerance = LEAST_MARGIN * near_minimum->cost / 10,
                             .loose = true};
    cover_outcome outcome = COVER_TOO_WIDE;
    for (int i = 0; i < CORE_ATTEMPTS && outcome != COVER_HOPELESS; i++) {
        bool convex;
        outcome = propose_cover(witness, &convex, near_minimum, &request);
        if (outcome == COVER_PROPOSED && convex)
            return true;
        request.radius *= 0.8;
    }
    return false;
}
