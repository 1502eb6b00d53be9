#include "verify/check/global/check.h"

#include "src/base/error.h"
#include "src/base/memory.h"
#include "verify/check/global/tree.h"
#include "verify/check/known_keys.h"
#include "verify/check/proof/proof.h"
#include "verify/check/system/ball_loop.h"

enum { BATCH = 512 };

void global_result_init(global_result *result) {
    *result = (global_result){0};
    enclosure_init(&result->optimum);
    enclosure_init(&result->best_cost);
}

void global_result_clear(global_result *result) {
    enclosure_clear(&result->optimum);
    enclosure_clear(&result->best_cost);
    free(result->best_gain);
}

typedef struct {
    const drlqr_instance *instance;
    const gain_ellipsoid *region;
    double least;
    const budget *limits;
    drlqr_error *error;
} check_context;

/* NaN unless it is a string that spells a number. */
static double number_of(const json_t *value) {
    const char *source = json_string_value(value);
    char *end;
    const double number = source ? strtod(source, &end) : NAN;
    return source && end > source && *end == '\0' ? number : NAN;
}

/* NULL unless the key holds exactly `count` finite numbers. */
static double *numbers_at(const json_t *object, const char *key, int count) {
    const json_t *list = json_object_get(object, key);
    double *values = doubles_new(count);
    bool valid = json_array_size(list) == (size_t)count;
    for (int i = 0; valid && i < count; i++) {
        values[i] = number_of(json_array_get(list, (size_t)i));
        valid = isfinite(values[i]);
    }
    if (valid)
        return values;
    free(values);
    return NULL;
}

static working_frame *read_frame(const json_t *branching, const drlqr_instance *instance) {
    double *states = numbers_at(branching, "states", instance->nx * instance->nx);
    double *inputs = numbers_at(branching, "inputs", instance->nu * instance->nu);
    double *seed = numbers_at(branching, "seed", instance_gain_size(instance));
    working_frame *frame =
        states && inputs && seed ? frame_new(instance, states, inputs, seed) : NULL;
    free(states);
    free(inputs);
    free(seed);
    return frame;
}

static bool read_start_box(interval *box, const json_t *branching, int gains) {
    double *lower = numbers_at(branching, "start_lower", gains);
    double *upper = numbers_at(branching, "start_upper", gains);
    bool valid = lower && upper;
    for (int i = 0; valid && i < gains; i++) {
        box[i] = interval_between(lower[i], upper[i]);
        valid = interval_is_known(box[i]);
    }
    free(lower);
    free(upper);
    return valid;
}

static void replay_batch(box_tree *tree, piece_atlas *atlas, int first, const budget *limits) {
    const int end = tree->count - first < BATCH ? tree->count : first + BATCH;
#pragma omp parallel num_threads(limits->threads)
    {
        box_prover prover;
        prover_init(&prover, atlas, limits);
        interval *box = allocate(tree->gains, sizeof *box);
#pragma omp for schedule(dynamic)
        for (int i = first; i < end; i++)
            if (tree->nodes[i].plan) {
                tree_box(box, tree, i);
                tree->nodes[i].bound = plan_bound(&prover, tree->nodes[i].plan, box);
            }
        free(box);
        prover_clear(&prover);
    }
    for (int i = first; i < end; i++)
        tree_set_bound(tree, i, tree->nodes[i].bound);
    atlas_trim(atlas);
}

static bool replay_tree(start_bounds *bounds, int64_t *boxes, piece_atlas *atlas,
                        const interval *root, const json_t *branching,
                        const check_context *context) {
    const char *start_plan = json_string_value(json_object_get(branching, "start_plan"));
    const char *nodes = json_string_value(json_object_get(branching, "tree"));
    if (!start_plan || !nodes)
        return fail(context->error, "the global section lacks its start plan or its tree");
    box_prover prover;
    box_tree tree;
    prover_init(&prover, atlas, context->limits);
    tree_init(&tree, root, atlas->frame->gains, plan_start_bounds(&prover, start_plan, root));
    prover_clear(&prover);
    const bool complete = tree_read(&tree, nodes);
    for (int first = 0; complete && first < tree.count; first += BATCH) {
        budget_progress(context->limits, "Checking boxes of gains", (double)first / tree.count);
        replay_batch(&tree, atlas, first, context->limits);
    }
    if (context->region) {
        tree.ellipsoid = frame_ellipsoid(atlas->frame, context->region);
        tree.least = context->least;
    }
    *bounds = tree_bounds(&tree);
    *boxes = tree.count;
    tree_clear(&tree);
    return complete || fail(context->error, "the tree of boxes does not cover the start region");
}

static bool check_branching(start_bounds *bounds, int64_t *boxes, const json_t *branching,
                            const check_context *context) {
    static const char *const keys[] = {"states",      "inputs",     "seed", "start_lower",
                                       "start_upper", "start_plan", "tree", NULL};
    if (has_other_keys(branching, keys))
        return fail(context->error, "the global section's branching has an unknown key");
    working_frame *frame = read_frame(branching, context->instance);
    if (!frame)
        return fail(context->error, "the global section's coordinates do not fit the instance");
    piece_atlas atlas;
    atlas_init(&atlas, frame);
    interval *root = allocate(frame->gains, sizeof *root);
    const bool valid = read_start_box(root, branching, frame->gains)
                           ? replay_tree(bounds, boxes, &atlas, root, branching, context)
                           : fail(context->error, "the start region is not a box of gains");
    free(root);
    atlas_clear(&atlas);
    frame_free(frame);
    return valid;
}

/* Sets best_cost, whose upper end is finite only if the gain is proved to stabilize. */
static bool check_best_gain(global_result *proved, const json_t *proof,
                            const check_context *context) {
    const drlqr_instance *instance = context->instance;
    arb_mat_t gain;
    gain_findings findings;
    arb_mat_init(gain, instance->nu, instance->nx);
    ball_matrix_set_doubles(gain, proved->best_gain);
    gain_findings_init(&findings, instance);
    const bool read =
        gain_proof_check(&findings, proof, instance, gain, context->limits, context->error);
    if (findings.status.stable == VERDICT_PROVED)
        enclosure_set(&proved->best_cost, &findings.cost);
    gain_findings_clear(&findings);
    arb_mat_clear(gain);
    return read;
}

static bool check_upper(global_result *proved, double upper, const json_t *section,
                        const check_context *context) {
    if (upper == INFINITY)
        return !json_object_get(section, "gain") ||
               fail(context->error, "the global section gives a gain but no bound on its cost");
    proved->best_gain = numbers_at(section, "gain", instance_gain_size(context->instance));
    if (!proved->best_gain)
        return fail(context->error, "the global section lacks its gain");
    if (!check_best_gain(proved, json_object_get(section, "cost"), context))
        return false;
    if (!(enclosure_upper(&proved->best_cost) <= upper))
        return fail(context->error, "the best gain is not proved to cost at most %.17g", upper);
    arf_set_d(proved->best_cost.upper, upper);
    return true;
}

/* A system's own optimum lies below the cost of every gain only if the noise is semidefinite. */
static bool check_floor(start_bounds *bounds, const json_t *proof, const check_context *context) {
    domain_findings findings;
    domain_findings_init(&findings, context->instance);
    const bool read =
        optimal_proof_check(&findings, proof, context->instance, context->limits, context->error);
    if (noise_is_semidefinite(context->instance))
        bounds->everywhere = fmax(bounds->everywhere, enclosure_lower(&findings.optimal_mean));
    domain_findings_clear(&findings);
    return read;
}

static bool check_section(global_result *proved, const json_t *section,
                          const check_context *context) {
    static const char *const keys[] = {"lower", "upper", "confined",  "gain",
                                       "cost",  "floor", "branching", NULL};
    const double lower = number_of(json_object_get(section, "lower"));
    const double upper = number_of(json_object_get(section, "upper"));
    const json_t *confined = json_object_get(section, "confined");
    const json_t *branching = json_object_get(section, "branching");
    if (!(lower <= upper) || !json_is_boolean(confined))
        return fail(context->error, "the global section states no bracket of J_star");
    if (has_other_keys(section, keys))
        return fail(context->error, "the global section has an unknown key");
    start_bounds bounds = {-INFINITY, -INFINITY};
    if (branching && !check_branching(&bounds, &proved->boxes, branching, context))
        return false;
    if (!check_upper(proved, upper, section, context))
        return false;
    const json_t *floor = json_object_get(section, "floor");
    if (floor && !check_floor(&bounds, floor, context))
        return false;
    if (!(bounds.everywhere >= lower))
        return fail(context->error, "J_star is claimed to be at least %.17g, but proved only %.17g",
                    lower, bounds.everywhere);
    if (json_is_true(confined) && !(context->region && bounds.outside > upper))
        return fail(context->error, "a gain outside the convex region is not proved to cost more");
    enclosure_set_doubles(&proved->optimum, lower, upper);
    proved->confined = json_is_true(confined);
    return true;
}

bool global_check(global_result *proved, const json_t *section, const drlqr_instance *instance,
                  const gain_ellipsoid *region, double least, const budget *limits,
                  drlqr_error *error) {
    const check_context context = {instance, region, least, limits, error};
    global_result_init(proved);
    if (check_section(proved, section, &context))
        return true;
    proved->cut_short = budget_spent(limits);
    return proved->cut_short ? fail(error, "time ran out before the global section was checked")
                             : false;
}
