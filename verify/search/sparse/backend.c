#include "verify/search/enclose/backend.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/check/sparse/witness.h"
#include "verify/check/system/ball_loop.h"
#include "verify/search/sparse/norms.h"
#include "verify/search/sparse/partition.h"

/* In units of about a nanosecond. */
static const double STABILITY_WORK = 6e11, AMPLE_STABILITY_WORK = 2e10, FIRST_WORK = 1.5e9;

/* A useful answer is worth long work, a good one some seconds, and any better one a moment. A
 * gradient is useful once it is known not to be 0, which it may be. The list ends at no work. */
static const box_goal COST_GOALS[] = {
    {.mean = 5e-3, .gradient = INFINITY, .most_work = 2e11},
    {.mean = 5e-3, .gradient = 0.6, .most_work = 2e10, .all_or_nothing = true},
    {.mean = 1e-4, .gradient = 0.3, .most_work = 3e9},
    {.most_work = 2e8},
    {.most_work = 0},
};
static const box_goal OPTIMAL_GOALS[] = {
    {.mean = 5e-3, .most_work = 1e11},
    {.mean = 5e-4, .most_work = 2e9},
    {.most_work = 2e8},
    {.most_work = 0},
};
static const box_goal GREATEST_GOALS[] = {
    {.greatest = 0.18, .most_work = 1e11},
    {.greatest = 0.05, .most_work = 5e8},
    {.most_work = 1e8},
    {.most_work = 0},
};

static double eased(double wanted, double least) {
    return wanted > 0 ? fmax(wanted, least) : 0;
}

/* False if time ran out. */
static bool pursue(box_partition *parts, box_goal wanted, double attained) {
    const box_goal *goals = parts->search->gain ? COST_GOALS : OPTIMAL_GOALS;
    for (const box_goal *next = parts->purpose == FOR_MEANS ? goals : GREATEST_GOALS;
         next->most_work > 0; next++) {
        const box_goal goal = {
            eased(wanted.mean, next->mean), eased(wanted.greatest, next->greatest),
            eased(wanted.gradient, next->gradient), next->most_work, next->all_or_nothing};
        if (!box_partition_tighten(parts, goal, attained))
            return false;
    }
    return true;
}

/* For a stable partition whose means have been taken. False if time ran out. */
static bool narrow_greatest(enclosure *greatest, box_partition *parts, double tolerance) {
    box_partition_turn(parts);
    const bool on_time =
        pursue(parts, (box_goal){.greatest = tolerance}, enclosure_lower(greatest));
    const box_findings total = box_partition_total(parts);
    enclosure_narrow(greatest, -INFINITY, total.greatest);
    sparse_free(total.gradient);
    return on_time;
}

static box_purpose purpose_of(const gain_request *request) {
    if (request->cost_tolerance > 0 || request->gradient_tolerance > 0)
        return FOR_MEANS;
    return request->cost_max_tolerance > 0 ? FOR_GREATEST : FOR_NOTHING;
}

static stability_obstacle obstacle_of(const box_attempt *leaf, const budget *limits) {
    if (leaf->state == BOX_SUSPECT)
        return OBSTACLE_MARGINAL;
    if (budget_spent(limits))
        return OBSTACLE_TIME;
    if (leaf->state == BOX_UNDEFINED)
        return OBSTACLE_UNDEFINED;
    return box_attempt_is_tiny(leaf) ? OBSTACLE_MARGINAL : OBSTACLE_SIZE;
}

static void blame(gain_findings *findings, const box_attempt *leaf, const budget *limits) {
    _Static_assert((int)PLACE_DIMENSION == (int)SPARSE_VARIABLES, "a place holds a point");
    stability *status = &findings->status;
    status->obstacle = obstacle_of(leaf, limits);
    status->has_place = status->obstacle != OBSTACLE_TIME;
    doubles_copy(status->place, leaf->state == BOX_SUSPECT ? leaf->point : leaf->box.centre,
                 PLACE_DIMENSION);
    findings->cut_short |= status->obstacle == OBSTACLE_TIME;
}

static void take_total(gain_findings *findings, const box_partition *parts) {
    const box_findings total = box_partition_total(parts);
    narrow_gain_by_boxes(findings, &total);
    if (findings->proof)
        proof_add(findings->proof, "sparse", box_partition_witness(parts));
    sparse_free(total.gradient);
}

static bool refutes(gain_findings *findings, const box_attempt *obstacle, const box_search *search,
                    const gain_request *request, slong prec) {
    return obstacle->state == BOX_SUSPECT && refute_gain_at(findings, search->question.instance,
                                                            request->gain, obstacle->point, prec);
}

static void decide_stability(gain_findings *findings, const box_search *search,
                             const gain_request *request, slong prec) {
    if (findings->status.stable != VERDICT_UNDECIDED)
        return;
    box_partition parts;
    box_partition_init(&parts, search, FOR_NOTHING);
    const box_attempt *obstacle = box_partition_secure(&parts, STABILITY_WORK);
    if (!obstacle)
        take_total(findings, &parts);
    else if (!refutes(findings, obstacle, search, request, prec))
        blame(findings, obstacle, search->question.limits);
    box_partition_clear(&parts);
}

/* Costs need more of a Lyapunov matrix than stability does. Where that is not soon found, stability
 * is decided first by itself. */
static bool secure_for_costs(gain_findings *findings, box_partition *parts,
                             const gain_request *request, slong prec) {
    const box_attempt *obstacle = box_partition_secure(parts, FIRST_WORK);
    if (!obstacle || refutes(findings, obstacle, parts->search, request, prec))
        return !obstacle;
    decide_stability(findings, parts->search, request, prec);
    if (findings->status.stable != VERDICT_PROVED)
        return false;
    obstacle = box_partition_secure(parts, AMPLE_STABILITY_WORK);
    findings->cut_short |= obstacle && budget_spent(parts->search->question.limits);
    return !obstacle;
}

/* `current` is the search's own budget, which is cut for a while to leave the supremum some time.
 */
static void narrow_costs(gain_findings *findings, box_partition *parts, const gain_request *request,
                         budget *current) {
    const budget whole = *current;
    const box_goal wanted = {.mean = request->cost_tolerance,
                             .gradient = request->gradient_tolerance};
    if (request->cost_max_tolerance > 0)
        *current = budget_share(&whole, SHARE_SERIES_MEANS);
    if (parts->purpose == FOR_MEANS)
        findings->cut_short |= !pursue(parts, wanted, 0);
    take_total(findings, parts);
    *current = whole;
    if (request->cost_max_tolerance > 0)
        findings->cut_short |=
            !narrow_greatest(&findings->cost_max, parts, request->cost_max_tolerance);
}

static void sparse_gain(gain_findings *findings, const drlqr_instance *instance,
                        const gain_request *request, const budget *limits, slong prec) {
    arb_mat_t gain;
    budget current = *limits;
    box_gain_init(gain, instance, request->gain);
    const box_question question = {instance, gain, request->cost_max_tolerance > 0,
                                   request->gradient_tolerance > 0, &current};
    box_search search;
    box_partition parts;
    box_search_init(&search, &question);
    box_partition_init(&parts, &search, purpose_of(request));
    if (parts.purpose == FOR_NOTHING)
        decide_stability(findings, &search, request, prec);
    else if (secure_for_costs(findings, &parts, request, prec))
        narrow_costs(findings, &parts, request, &current);
    box_partition_clear(&parts);
    box_search_clear(&search);
    arb_mat_clear(gain);
}

static bool has_costs(const box_partition *parts) {
    for (int k = 0; k < parts->count; k++)
        if (!parts->leaves[k].witness.cost_to_go)
            return false;
    return true;
}

static void narrow_optimal_costs(domain_findings *findings, const drlqr_instance *instance,
                                 double tolerance, const budget *limits) {
    const box_question question = {instance, NULL, !findings->proof, false, limits};
    box_search search;
    box_partition parts;
    box_search_init(&search, &question);
    box_partition_init(&parts, &search, FOR_MEANS);
    if (box_partition_secure(&parts, AMPLE_STABILITY_WORK))
        findings->cut_short |= budget_spent(limits);
    else
        findings->cut_short |= !pursue(&parts, (box_goal){.mean = tolerance}, 0);
    if (has_costs(&parts)) {
        const box_findings total = box_partition_total(&parts);
        narrow_optimal_by_boxes(findings, &total);
        if (findings->proof)
            proof_add(findings->proof, "sparse", box_partition_witness(&parts));
        else
            findings->cut_short |= !narrow_greatest(&findings->optimal_max, &parts, tolerance);
    }
    box_partition_clear(&parts);
    box_search_clear(&search);
}

static void sparse_domain(domain_findings *findings, const drlqr_instance *instance,
                          double tolerance, const budget *limits, slong prec) {
    if (!findings->proof) {
        const budget part = budget_share(limits, SHARE_SERIES_NORMS);
        sparse_narrow_norms(findings, instance, tolerance, &part, prec);
    }
    if (noise_is_semidefinite(instance))
        narrow_optimal_costs(findings, instance, tolerance, limits);
}

const enclose_backend sparse_backend = {"sparse Chebyshev series", sparse_gain, sparse_domain};
