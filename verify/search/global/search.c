#include "verify/search/global/search.h"

#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/check/global/check.h"
#include "verify/search/global/coordinates.h"
#include "verify/search/global/start.h"

static const double DEFAULT_WIDTH = 1e-4, STALLED = 0.01;
enum { MANY_BOXES = 1000, FINELY_DIVIDED = 3 };

/* The stated lower end leaves this much, relative, for another build to round differently. */
static const double TREE_ALLOWANCE = 1e-12, MEAN_LQR_ALLOWANCE = 1e-5;

/* Checking a tree takes at most about this part of the time in which one rank would grow it. */
static const double CHECKING_COST = 0.5;

/* The tree is checked after this much effort, and then whenever that has grown by the factor, so
 * that an interrupt does not lose all of a long search. */
static const double FIRST_STAGE = 30, STAGE_GROWTH = 4;

static const char *const ENDINGS[] = {
    [BRANCH_REACHED] = "the cost of the best gain could not be enclosed that tightly",
    [BRANCH_OUT_OF_TIME] = "time ran out, and more of it gives a narrower one",
    [BRANCH_OUT_OF_EFFORT] = "the effort allowed was spent",
    [BRANCH_OUT_OF_MEMORY] = "the tree of boxes reached its memory limit",
    [BRANCH_OUT_OF_PIECES] = "Theta would need more cells than one box may use",
    [BRANCH_OUT_OF_DIGITS] = "smaller boxes no longer raise the bound",
    [BRANCH_REJECTED] = "the tree of boxes did not pass its check",
};

static double lowered(double bound, double allowance) {
    return isfinite(bound) ? bound - allowance * fabs(bound) : bound;
}

static void update_upper(global_search *search) {
    global_result *result = &search->result;
    const cost_bounds cost = search->best.cost;
    if (!(cost.upper < INFINITY))
        return;
    arf_set_d(result->optimum.upper, cost.upper);
    free(result->best_gain);
    result->best_gain = doubles_clone(search->best.gain, instance_gain_size(search->best.instance));
    enclosure_set_doubles(&result->best_cost, cost.lower, cost.upper);
}

/* The root alone has the bounds of plan_start_bounds, which is the checker's. */
static void take_start_bound(global_search *search) {
    const double bound = tree_bounds(&search->tree).everywhere;
    search->branching = branching_section(search, &search->tree, (start_bounds){bound, -INFINITY});
    enclosure_set_doubles(&search->result.optimum, lowered(bound, TREE_ALLOWANCE), INFINITY);
    search->result.boxes = search->tree.count;
}

static void take_floor(global_search *search, const budget *limits) {
    const double bound = prove_mean_lqr_bound(&search->floor_proof, search->best.instance, limits);
    enclosure *optimum = &search->result.optimum;
    arf_set_d(optimum->lower, fmax(enclosure_lower(optimum), lowered(bound, MEAN_LQR_ALLOWANCE)));
}

/* What the tree's forecasts would prove. */
typedef struct {
    double lower;
    bool confined;
    json_t *branching;
} proposal;

/* A settled region counts only once it confines the optimum. */
static proposal propose(const global_search *search) {
    box_tree tree = search->tree;
    const double upper = search->best.cost.upper;
    const bool confined = tree.ellipsoid && tree_bounds(&tree).outside > upper;
    if (!confined)
        tree.ellipsoid = NULL;
    const start_bounds wanted = {tree_bounds(&tree).everywhere,
                                 confined ? nextafter(upper, INFINITY) : -INFINITY};
    return (proposal){lowered(wanted.everywhere, TREE_ALLOWANCE), confined,
                      branching_section(search, &tree, wanted)};
}

static bool passes(const proposal *offer, const global_search *search, const budget *limits) {
    json_t *section = bracket_section(search, offer->lower, offer->confined, offer->confined);
    json_object_set(section, "branching", offer->branching);
    const gain_ellipsoid region = {search->centre, search->shape};
    global_result checked;
    const bool passed =
        global_check(&checked, section, search->best.instance, offer->confined ? &region : NULL,
                     search->tree.least, limits, NULL);
    global_result_clear(&checked);
    json_decref(section);
    return passed;
}

/* Takes what the tree adds to the result, unless it fails the check of a saved certificate. The
 * first rank checks, since only it has the proof of the best gain's cost. */
static bool check_tree(global_search *search, const budget *limits) {
    global_result *result = &search->result;
    const proposal offer = propose(search);
    const bool adds =
        offer.confined != result->confined || offer.lower > enclosure_lower(&result->optimum);
    const bool failed = adds && cluster_any(cluster_rank() == 0 && !passes(&offer, search, limits));
    if (adds && !failed) {
        arf_set_d(result->optimum.lower, offer.lower);
        result->confined = offer.confined;
        json_decref(search->branching);
        search->branching = json_incref(offer.branching);
    }
    json_decref(offer.branching);
    return !failed;
}

static double width_wanted(const global_search *search) {
    return search->epsilon > 0 ? search->epsilon : DEFAULT_WIDTH * fabs(search->best.cost.upper);
}

static bool is_narrow(const global_search *search) {
    const enclosure *optimum = &search->result.optimum;
    return enclosure_is_finite(optimum) &&
           (arf_equal(optimum->lower, optimum->upper) ||
            above(enclosure_upper(optimum) - enclosure_lower(optimum)) <= width_wanted(search));
}

static void judge_width(global_search *search, const char *reason) {
    search->result.narrow = is_narrow(search);
    search->result.reason = search->result.narrow ? NULL : reason;
    search->result.unsearched &= !search->result.narrow;
}

/* NULL, or why there is no start region. */
static const char *find_start(global_search *search, const budget *limits) {
    const drlqr_instance *instance = search->best.instance;
    if (search->best.cost.upper == INFINITY)
        return "no gain was proved to stabilize all of Theta";
    if (frame_obstacle(instance))
        return frame_obstacle(instance);
    double *states = doubles_new(instance->nx * instance->nx);
    double *inputs = doubles_new(instance->nu * instance->nu);
    if (choose_coordinates(states, inputs, &search->best.objective, search->best.gain))
        search->frame = frame_new(instance, states, inputs, search->best.gain);
    free(states);
    free(inputs);
    if (search->frame) {
        atlas_init(&search->atlas, search->frame);
        search->start_plan =
            start_region(&search->tree, &search->atlas, search->best.cost.upper, limits);
    }
    if (!cluster_any(!search->start_plan))
        return NULL;
    if (search->start_plan)
        tree_clear(&search->tree);
    free(search->start_plan);
    search->start_plan = NULL;
    if (instance->parameter_count > FINELY_DIVIDED)
        return "there are too many parameters to divide Theta finely enough";
    return instance->cost_kind == WEIGHT_DEFINITE
               ? "no bounded start region was proved, as Theta is too wide or the plant too stiff"
               : "no bounded start region was proved, as the cost is only semidefinite";
}

global_search *global_open(const drlqr_instance *instance, const double *hint,
                           const budget *limits) {
    global_search *search = allocate(1, sizeof *search);
    global_result_init(&search->result);
    budget part = budget_share(limits, SHARE_INCUMBENT);
    incumbent_init(&search->best, instance, hint, &part);
    budget_progress(limits, "Bounding the start region", -1);
    const bool hurried = budget_spent(&part);
    part = budget_share(limits, SHARE_START_REGION);
    search->obstacle = find_start(search, &part);
    if (search->obstacle) {
        search->result.cut_short = cluster_any(hurried || budget_spent(&part));
        if (search->result.cut_short && !frame_obstacle(instance))
            search->obstacle = ENDINGS[BRANCH_OUT_OF_TIME];
    } else {
        take_start_bound(search);
        if (search->frame->gains > FRAME_MAX_BRANCHING_GAINS)
            search->obstacle = "the gain has too many entries for branch and bound";
    }
    /* With several parameters the pieces of the start region are too coarse to match the floor. */
    if (!search->branching || instance->parameter_count > FINELY_DIVIDED)
        take_floor(search, limits);
    update_upper(search);
    judge_width(search, search->obstacle);
    search->result.unsearched = !search->obstacle && !search->result.narrow;
    return search;
}

void global_close(global_search *search) {
    if (!search)
        return;
    if (search->start_plan)
        tree_clear(&search->tree);
    if (search->frame)
        atlas_clear(&search->atlas);
    frame_free(search->frame);
    free(search->start_plan);
    json_decref(search->floor_proof);
    json_decref(search->branching);
    free(search->centre);
    free(search->shape);
    incumbent_clear(&search->best);
    global_result_clear(&search->result);
    free(search);
}

const global_result *global_result_of(const global_search *search) {
    return &search->result;
}

const double *global_candidate(const global_search *search) {
    return search->best.viable ? search->best.gain : NULL;
}

json_t *global_cost_proof(const global_search *search) {
    return search->best.proof;
}

static branch_ending run_stage(global_search *search, double margin, double effort,
                               const budget *limits) {
    const budget growing = budget_share(limits, 1 / (1 + CHECKING_COST * cluster_size()));
    const branch_ending ending =
        branch(&search->tree, &search->atlas, &search->best, margin, effort, &growing);
    search->result.boxes = search->tree.count;
    update_upper(search);
    if (check_tree(search, limits))
        return ending;
    return cluster_any(budget_spent(limits)) ? BRANCH_OUT_OF_TIME : BRANCH_REJECTED;
}

static branch_ending continue_search(global_search *search, double margin, double effort,
                                     const budget *limits) {
    branch_ending ending;
    double spent = 0;
    do {
        const double goal = fmin(effort, fmax(FIRST_STAGE, STAGE_GROWTH * spent));
        ending = run_stage(search, margin, goal - spent, limits);
        spent = goal;
    } while (ending == BRANCH_OUT_OF_EFFORT && spent < effort);
    search->result.cut_short |= ending == BRANCH_OUT_OF_TIME;
    return ending;
}

/* More time is promised to help only if a good many boxes did, or none was tried. */
static const char *explain(const global_search *search, branch_ending ending, double first_lower) {
    const enclosure *optimum = &search->result.optimum;
    const double rise = enclosure_lower(optimum) - first_lower;
    const bool stalled = search->result.boxes > MANY_BOXES &&
                         rise < STALLED * (enclosure_upper(optimum) - first_lower);
    return ending == BRANCH_OUT_OF_TIME && stalled
               ? "time ran out, but the search had hardly raised the bound, so more may not help"
               : ENDINGS[ending];
}

void global_narrow(global_search *search, double epsilon, double effort, const budget *limits) {
    incumbent *best = &search->best;
    search->epsilon = epsilon;
    search->result.unsearched = false;
    if (search->start_plan) {
        incumbent_sharpen(best, width_wanted(search) / 4, limits);
        update_upper(search);
    }
    const double first_lower = enclosure_lower(&search->result.optimum);
    branch_ending ending = BRANCH_REACHED;
    /* A better gain lowers the default width, so the search may have to go on. */
    for (double upper = INFINITY; !search->obstacle && ending == BRANCH_REACHED &&
                                  !is_narrow(search) && best->cost.upper < upper;) {
        upper = best->cost.upper;
        /* No bound can pass the true cost, which may lie anywhere in its enclosure. */
        const double margin = fmax(0.95 * width_wanted(search), 1.5 * (upper - best->cost.lower));
        ending = continue_search(search, margin, effort, limits);
    }
    search->result.unsearched = ending == BRANCH_OUT_OF_EFFORT;
    judge_width(search, search->obstacle ? search->obstacle : explain(search, ending, first_lower));
}

static bool region_holds_best(const global_search *search) {
    const working_frame *frame = search->frame;
    interval point[FRAME_MAX_BRANCHING_GAINS];
    arb_mat_t working;
    arb_mat_init(working, frame->nu, frame->nx);
    frame_to_working(working, frame, search->best.gain);
    for (int i = 0; i < frame->gains; i++)
        point[i] = interval_of_ball(arb_mat_entry(working, i / frame->nx, i % frame->nx));
    arb_mat_clear(working);
    return ellipsoid_contains(search->tree.ellipsoid, point, frame->gains);
}

bool global_confine(global_search *search, const gain_ellipsoid *region, double least,
                    double effort, const budget *limits) {
    box_tree *tree = &search->tree;
    if (search->obstacle || tree->ellipsoid)
        return false;
    tree->ellipsoid = frame_ellipsoid(search->frame, region);
    tree->least = least;
    free(search->centre);
    free(search->shape);
    search->centre = doubles_clone(region->centre, tree->gains);
    search->shape = doubles_clone(region->shape, tree->gains * tree->gains);
    if (region_holds_best(search))
        continue_search(search, 0, effort, limits);
    if (!search->result.confined) {
        free(tree->ellipsoid);
        tree->ellipsoid = NULL;
    }
    if (!search->result.narrow)
        judge_width(search, search->result.reason);
    return search->result.confined;
}
