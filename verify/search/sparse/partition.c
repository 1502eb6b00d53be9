#include "verify/search/sparse/partition.h"

#include <string.h>

#include "src/base/memory.h"
#include "verify/check/sparse/witness.h"

/* MOST_NUMBERS in the series keep a witness to a few megabytes. */
enum { MOST_LEAVES = 2048, MOST_NUMBERS = 1200000, BATCH = 4 };

/* The tolerance of a box's first fit. */
static const double COST_TOLERANCE = 1e-3, OPTIMAL_TOLERANCE = 3e-4, GREATEST_TOLERANCE = 0.03;
static const double LEAST_TOLERANCE = 1e-11;

void box_partition_init(box_partition *parts, const box_search *search, box_purpose purpose) {
    const sparse_box whole = sparse_box_whole(search->question.instance);
    *parts = (box_partition){.search = search, .purpose = purpose, .count = 1};
    parts->leaves = allocate(1, sizeof *parts->leaves);
    parts->masses = allocate(1, sizeof *parts->masses);
    parts->tree = allocate(1, sizeof *parts->tree);
    parts->leaves[0] = box_attempt_new(&whole);
    parts->masses[0] = sparse_box_mass(&whole, search->question.instance);
    parts->tree[0] = SPARSE_LEAF;
}

void box_partition_clear(box_partition *parts) {
    for (int k = 0; k < parts->count; k++)
        box_attempt_clear(&parts->leaves[k]);
    free(parts->leaves);
    free(parts->masses);
    free(parts->tree);
}

/* Makes room for `added` items after item `at`. */
static void *widened(void *items, size_t size, int count, int at, int added) {
    char *bytes = reallocate(items, count + added, size);
    memmove(bytes + (size_t)(at + 1 + added) * size, bytes + (size_t)(at + 1) * size,
            (size_t)(count - at - 1) * size);
    return bytes;
}

/* Takes over the halves, along the leaf's own axis. Later leaves move up by one. */
static void replace_leaf(box_partition *parts, int leaf, const box_attempt *halves) {
    int node = 0;
    for (int seen = 0; parts->tree[node] != SPARSE_LEAF || seen < leaf; node++)
        seen += parts->tree[node] == SPARSE_LEAF;
    parts->tree = widened(parts->tree, sizeof *parts->tree, 2 * parts->count - 1, node, 2);
    parts->tree[node] = parts->leaves[leaf].axis;
    box_attempt_clear(&parts->leaves[leaf]);
    parts->leaves = widened(parts->leaves, sizeof *parts->leaves, parts->count, leaf, 1);
    parts->masses = widened(parts->masses, sizeof *parts->masses, parts->count, leaf, 1);
    parts->count++;
    for (int side = 0; side < 2; side++) {
        parts->tree[node + 1 + side] = SPARSE_LEAF;
        parts->leaves[leaf + side] = halves[side];
        parts->masses[leaf + side] =
            sparse_box_mass(&halves[side].box, parts->search->question.instance);
    }
}

static void make_halves(box_attempt *halves, const box_attempt *whole) {
    for (int side = 0; side < 2; side++) {
        const sparse_box half = sparse_box_half(&whole->box, whole->axis, side);
        halves[side] = box_attempt_new(&half);
    }
}

static bool may_split(const box_partition *parts, const box_attempt *leaf) {
    return parts->count < MOST_LEAVES && !box_attempt_is_tiny(leaf);
}

/* Secures the box if it is untried, and then tightens it if there is a tolerance. */
typedef struct {
    box_attempt *attempt;
    double tolerance;
} job;

static void run_jobs(box_partition *parts, const job *jobs, int count) {
    const box_search *search = parts->search;
    for (int k = 0; k < count; k++)
        jobs[k].attempt->work = 0;
#pragma omp parallel for schedule(dynamic)                                                         \
    num_threads(search->question.limits->threads) if (count > 1)
    for (int k = 0; k < count; k++) {
        if (jobs[k].attempt->state == BOX_UNTRIED)
            box_attempt_secure(jobs[k].attempt, search, parts->purpose);
        if (jobs[k].attempt->state == BOX_STABLE && jobs[k].tolerance > 0)
            box_attempt_tighten(jobs[k].attempt, search, parts->purpose, jobs[k].tolerance);
    }
    for (int k = 0; k < count; k++)
        parts->work += jobs[k].attempt->work;
}

/* The deepest go first, so that a hopeless spot is found before the rest is paid for. */
static int choose_untried(job *jobs, box_partition *parts) {
    ranked_term *ranked = allocate(parts->count, sizeof *ranked);
    int count = 0;
    for (int k = 0; k < parts->count; k++)
        if (parts->leaves[k].state == BOX_UNTRIED)
            ranked[count++] = (ranked_term){box_attempt_depth(&parts->leaves[k]), k};
    ranked_terms_sort(ranked, count);
    count = FLINT_MIN(count, BATCH);
    for (int k = 0; k < count; k++)
        jobs[k] = (job){&parts->leaves[ranked[k].term], 0};
    free(ranked);
    return count;
}

static bool has_failed(const box_attempt *leaf) {
    return leaf->state != BOX_STABLE && leaf->state != BOX_UNTRIED;
}

static const box_attempt *find_obstacle(const box_partition *parts, bool exhausted) {
    const box_attempt *obstacle = NULL;
    for (const box_attempt *leaf = parts->leaves; leaf < parts->leaves + parts->count; leaf++) {
        if (leaf->state == BOX_SUSPECT)
            return leaf;
        if (has_failed(leaf) && (exhausted || !may_split(parts, leaf)))
            obstacle = leaf;
    }
    return obstacle;
}

static void halve_failures(box_partition *parts) {
    for (int k = parts->count - 1; k >= 0; k--)
        if (has_failed(&parts->leaves[k])) {
            box_attempt halves[2];
            make_halves(halves, &parts->leaves[k]);
            replace_leaf(parts, k, halves);
        }
}

const box_attempt *box_partition_secure(box_partition *parts, double most_work) {
    const budget *limits = parts->search->question.limits;
    for (;;) {
        const box_attempt *obstacle =
            find_obstacle(parts, parts->work > most_work || budget_spent(limits));
        if (obstacle)
            return obstacle;
        halve_failures(parts);
        job jobs[BATCH];
        const int count = choose_untried(jobs, parts);
        if (count == 0)
            return NULL;
        budget_progress(limits, "Proving stability", -1);
        run_jobs(parts, jobs, count);
    }
}

box_findings box_partition_total(const box_partition *parts) {
    box_findings *findings = allocate(parts->count, sizeof *findings);
    for (int k = 0; k < parts->count; k++)
        findings[k] = parts->leaves[k].findings;
    const box_findings total = box_total(findings, parts->masses, parts->count);
    free(findings);
    return total;
}

/* What each of a goal's errors may come to. */
typedef struct {
    double mean, greatest, gradient, attained;
} allowance;

static allowance allowance_of(const box_partition *parts, box_goal goal, double attained) {
    box_findings total = box_partition_total(parts);
    const double size = fmin(fabs(total.upper), DBL_MAX);
    const sparse_matrix *gradient = total.gradient;
    const allowance allowed = {
        goal.mean * size, goal.greatest * fmax(attained, fmin(size, total.lower)),
        gradient ? goal.gradient * dense_frobenius(gradient->coefficients, gradient->size) : 0,
        attained};
    sparse_free(total.gradient);
    return allowed;
}

static double ratio(double error, double allowed) {
    return !(allowed > 0) || error <= 0 ? 0 : fmin(error / allowed, INFINITY);
}

/* Each leaf's share of the worst of the errors, relative to its allowance. Returns that error. */
static double score_leaves(ranked_term *scores, const box_partition *parts, allowance allowed) {
    double means = 0, gradients = 0, greatest = 0;
    for (int k = 0; k < parts->count; k++) {
        const box_findings *found = &parts->leaves[k].findings;
        const double mass = parts->masses[k].upper;
        const double mean = ratio(mass * (found->upper - found->lower), allowed.mean);
        const double excess =
            ratio(fmin(found->greatest - allowed.attained, 1.5 * found->slack), allowed.greatest);
        const double gradient =
            found->gradient
                ? ratio(mass * dense_frobenius(found->gradient->remainder, found->gradient->size),
                        allowed.gradient)
                : 0;
        scores[k] = (ranked_term){fmax(fmax(mean, gradient), excess > 1 ? excess : 0), k};
        if (parts->leaves[k].tolerance == 0 && parts->purpose == FOR_MEANS)
            scores[k].size = means = INFINITY;
        means += mean;
        gradients += gradient;
        greatest = fmax(greatest, excess);
    }
    return fmax(fmax(means, gradients), greatest);
}

static int numbers_in(const box_partition *parts) {
    int numbers = 0;
    for (int k = 0; k < parts->count; k++) {
        const box_witness *witness = &parts->leaves[k].witness;
        const sparse_matrix *series[] = {witness->lyapunov, witness->cost_to_go,
                                         witness->covariance, witness->gain};
        for (int i = 0; i < COUNT_OF(series); i++)
            numbers += series[i] ? series[i]->count * (series[i]->size / 2 + 8) : 0;
    }
    return numbers;
}

static bool may_improve(const box_partition *parts, const box_attempt *leaf) {
    return leaf->axis >= 0 && (!leaf->saturated || may_split(parts, leaf));
}

/* Marks the leaves near the worst, and returns how many. */
static int choose_leaves(bool *chosen, ranked_term *scores, const box_partition *parts) {
    ranked_terms_sort(scores, parts->count);
    int count = 0;
    double worst = 0;
    for (int k = 0; k < parts->count && scores[k].size > 0; k++) {
        const box_attempt *leaf = &parts->leaves[scores[k].term];
        if (!may_improve(parts, leaf))
            continue;
        worst = fmax(worst, scores[k].size);
        if (leaf->tolerance == 0 || (count < BATCH && scores[k].size >= worst / 4)) {
            chosen[scores[k].term] = true;
            count++;
        }
    }
    return count;
}

static double next_tolerance(const box_partition *parts, const box_attempt *leaf, double error) {
    if (leaf->tolerance == 0)
        return parts->purpose == FOR_GREATEST ? GREATEST_TOLERANCE
               : parts->search->gain          ? COST_TOLERANCE
                                              : OPTIMAL_TOLERANCE;
    return fmax(leaf->tolerance / fmin(fmax(1.5 * pow(error, 0.7), 3), 12), LEAST_TOLERANCE);
}

/* Halves that are no better leave their box as it is, for good. */
static void settle_halves(box_partition *parts, int leaf, box_attempt *halves) {
    const box_purpose purpose = parts->purpose;
    box_attempt *whole = &parts->leaves[leaf];
    if (halves[0].state == BOX_STABLE && halves[1].state == BOX_STABLE &&
        box_attempt_error(&halves[0].findings, purpose) +
                box_attempt_error(&halves[1].findings, purpose) <=
            2 * box_attempt_error(&whole->findings, purpose)) {
        replace_leaf(parts, leaf, halves);
        return;
    }
    whole->axis = -1;
    box_attempt_clear(&halves[0]);
    box_attempt_clear(&halves[1]);
}

static void improve_leaves(box_partition *parts, const bool *chosen, double error) {
    const int leaves = parts->count;
    box_attempt *halves = allocate(2 * leaves, sizeof *halves);
    job *jobs = allocate(2 * leaves, sizeof *jobs);
    int count = 0;
    for (int k = 0; k < leaves; k++) {
        box_attempt *leaf = &parts->leaves[k];
        if (chosen[k] && leaf->saturated) {
            make_halves(halves + 2 * k, leaf);
            jobs[count++] = (job){&halves[2 * k], leaf->tolerance};
            jobs[count++] = (job){&halves[2 * k + 1], leaf->tolerance};
        } else if (chosen[k]) {
            jobs[count++] = (job){leaf, next_tolerance(parts, leaf, error)};
        }
    }
    run_jobs(parts, jobs, count);
    for (int k = leaves - 1; k >= 0; k--)
        if (halves[2 * k].state != BOX_UNTRIED)
            settle_halves(parts, k, halves + 2 * k);
    free(halves);
    free(jobs);
}

/* Work grows about as the root of the accuracy. */
static bool is_affordable(const box_partition *parts, box_goal goal, double error) {
    const bool foreseeable = goal.all_or_nothing && isfinite(error);
    return parts->work * (foreseeable ? sqrt(error) : 1) < goal.most_work;
}

void box_partition_turn(box_partition *parts) {
    parts->purpose = FOR_GREATEST;
    parts->work = 0;
    for (box_attempt *leaf = parts->leaves; leaf < parts->leaves + parts->count; leaf++) {
        leaf->tolerance = 0;
        leaf->saturated = false;
        leaf->axis = FLINT_MAX(leaf->axis, 0);
    }
}

bool box_partition_tighten(box_partition *parts, box_goal goal, double attained) {
    const budget *limits = parts->search->question.limits;
    for (bool going = true; going;) {
        ranked_term *scores = allocate(parts->count, sizeof *scores);
        bool *chosen = allocate(parts->count, sizeof *chosen);
        const double error = score_leaves(scores, parts, allowance_of(parts, goal, attained));
        going = error > 1 && is_affordable(parts, goal, error) &&
                (parts->purpose == FOR_GREATEST || numbers_in(parts) < MOST_NUMBERS) &&
                choose_leaves(chosen, scores, parts) > 0;
        if (going && !budget_spent(limits)) {
            budget_progress(limits, "Enclosing the cost", -1);
            improve_leaves(parts, chosen, error);
        }
        free(scores);
        free(chosen);
        if (going && budget_spent(limits))
            return false;
    }
    return true;
}

json_t *box_partition_witness(const box_partition *parts) {
    json_t *tree = json_array(), *boxes = json_array();
    for (int k = 0; k < 2 * parts->count - 1; k++)
        json_array_append_new(tree, json_integer(parts->tree[k]));
    for (int k = 0; k < parts->count; k++)
        json_array_append_new(boxes, box_witness_to_json(&parts->leaves[k].witness,
                                                         parts->search->question.instance));
    return json_pack("{so so}", "tree", tree, "boxes", boxes);
}
