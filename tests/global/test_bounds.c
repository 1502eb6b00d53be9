/* The bound on one box, against costs from SLICOT. */
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "tests/support/support.h"
#include "verify/search/global/planner.h"
#include "verify/search/global/search.h"
#include "verify/search/global/tuner.h"

enum { MOST_GAINS = 6 };

static void append_entries(text *yaml, random_stream *stream, int rows, int columns, double size,
                           const char *variable) {
    for (int i = 0; i < rows * columns; i++) {
        text_printf(yaml, "%s%.2f",
                    i == 0        ? "[["
                    : i % columns ? ", "
                                  : "], [",
                    size * random_normal(stream));
        if (variable)
            text_printf(yaml, " + (%.2f)*%s", size * random_normal(stream) / 4, variable);
    }
    text_puts(yaml, "]]\n");
}

/* Up to 3 states and 2 inputs, with a cross term, correlated noise and each kind of law. */
static drlqr_instance *random_instance(random_stream *stream, int index) {
    static const char *const laws[] = {
        "{uniform: [0.2, 1.5]}", "{log_uniform: [0.2, 1.5]}", "{triangular: [0.2, 0.5, 1.5]}",
        "{truncated_normal: {mean: 0.6, std: 0.5, lower: 0.2, upper: 1.5}}"};
    static const char *const noises[] = {"3", "[[2, 0.9], [0.9, 0.6]]",
                                         "[[2, 0.5, 0], [0.5, 1, 0.2], [0, 0.2, 0.1]]"};
    const int nx = 1 + index % 3, nu = 1 + index / 3 % 2;
    text yaml = {0};
    text_printf(&yaml, "time: discrete\nQ: 2\nR: 1.5\nSigma_w: %s\nparameters:\n  p: %s\nA: ",
                noises[nx - 1], laws[index % 4]);
    append_entries(&yaml, stream, nx, nx, 0.7 / sqrt(nx), "sin(p)");
    text_puts(&yaml, "B: ");
    append_entries(&yaml, stream, nx, nu, 1, "p");
    text_puts(&yaml, "S: ");
    append_entries(&yaml, stream, nx, nu, 0.3, NULL);
    drlqr_instance *instance = inline_instance(text_string(&yaml));
    text_clear(&yaml);
    return instance;
}

static double cost_at(const global_search *search, const double *working) {
    double gain[MOST_GAINS];
    arb_mat_t user;
    arb_mat_init(user, search->frame->nu, search->frame->nx);
    frame_to_user(user, search->frame, working);
    ball_matrix_get_doubles(gain, user);
    arb_mat_clear(user);
    return dr_evaluate(NULL, NULL, &search->best.objective, gain, 1);
}

/* Over every corner and a few inner points. */
static double least_sampled(const global_search *search, const interval *box,
                            random_stream *stream) {
    const int gains = search->frame->gains;
    double least = INFINITY, point[MOST_GAINS];
    for (int k = 0; k < (1 << gains) + 4; k++) {
        for (int i = 0; i < gains; i++) {
            const double position = k < 1 << gains ? k >> i & 1 : random_uniform(stream);
            point[i] = box[i].lower + position * (box[i].upper - box[i].lower);
        }
        least = fmin(least, cost_at(search, point));
    }
    return least;
}

static void random_box(interval *box, const global_search *search, double size,
                       random_stream *stream) {
    const double distance = random_uniform(stream);
    for (int i = 0; i < search->frame->gains; i++) {
        const double scale = interval_radius(search->tree.root[i]);
        box[i] = interval_about(search->frame->working_seed->terms[i] +
                                    distance * scale * random_normal(stream),
                                size * scale * (0.2 + random_uniform(stream)));
    }
}

/* The plan with every drain far too small, or every discount. */
static char *starved(box_prover *prover, const char *plan, bool drain) {
    text result = {0};
    ck_assert(plan_read(prover, plan));
    for (int i = 0; i < prover->step_count; i++) {
        plan_step step = prover->steps[i];
        int *code = drain ? &step.recipe.drain : &step.recipe.discount;
        *code = code_above(code_value(*code) / 100);
        plan_append(&result, &step);
    }
    return text_take(&result);
}

static void try_box(box_planner *planner, const global_search *search, double size,
                    random_stream *stream) {
    interval box[MOST_GAINS];
    random_box(box, search, size, stream);
    const double least = least_sampled(search, box, stream), goal = fmin(least, 1e4);
    const box_history history = {search->start_plan, 1, -INFINITY};
    const plan_goals goals = {search->tree.start.everywhere, goal, goal, goal};
    text plan = {0};
    const double bound = planner_plan(&plan, planner, box, &history, &goals).bound;
    ck_assert_double_le(bound, least * (1 + 1e-9));
    ck_assert_double_eq(plan_bound(&planner->prover, text_string(&plan), box), bound);
    if (size < 2e-3 && least < 1.1 * search->best.cost.upper)
        ck_assert_double_ge(bound, least * (1 - 1e-3));
    for (int drain = 0; drain < 2 && bound < INFINITY; drain++) {
        char *other = starved(&planner->prover, text_string(&plan), drain);
        ck_assert_double_le(plan_bound(&planner->prover, other, box), least * (1 + 1e-9));
        free(other);
    }
    text_clear(&plan);
}

START_TEST(bounds_never_exceed_sampled_costs) {
    random_stream stream = random_open(7, RANDOM_TESTS, (uint64_t)_i, 0, 0);
    drlqr_instance *instance = random_instance(&stream, _i);
    budget limits = test_budget();
    limits.threads = 1;
    global_search *search = global_open(instance, NULL, &limits);
    ck_assert_ptr_null(search->obstacle);
    ck_assert_double_le(search->tree.start.everywhere, search->best.cost.upper);
    box_planner planner;
    planner_init(&planner, &search->atlas, &limits);
    for (int k = 0; k < 8; k++)
        try_box(&planner, search, pow(3, -k), &stream);

    /* The faces of the start region are the nearest of what lies outside it. */
    for (int k = 0; k < 2 * search->frame->gains; k++) {
        double point[MOST_GAINS];
        doubles_copy(point, search->frame->working_seed->terms, search->frame->gains);
        point[k / 2] = k % 2 ? search->tree.root[k / 2].upper : search->tree.root[k / 2].lower;
        ck_assert_double_le(search->tree.start.outside, cost_at(search, point) * (1 + 1e-9));
    }
    planner_clear(&planner);
    global_close(search);
    drlqr_instance_free(instance);
}

static void near_identity(double *matrix, int n, random_stream *stream) {
    for (int i = 0; i < n * n; i++)
        matrix[i] = (i % (n + 1) == 0) + 0.2 * random_normal(stream);
}

/* One recipe, of any kind and degree, on each quarter of Theta. */
static char *random_plan(random_stream *stream) {
    const int discount = CODE_COUNT / 2 + random_between(stream, -200, 60);
    const int drain = CODE_COUNT / 2 + random_between(stream, -400, 0);
    const char step[] = {
        plan_digit(random_between(stream, 3, 8) + 15 * random_between(stream, 0, 1)),
        plan_digit(discount / 64),
        plan_digit(discount % 64),
        plan_digit(drain / 64),
        plan_digit(drain % 64),
        '\0'};
    return string_printf("gg%s%sg%s%s", step, step, step, step);
}

/* A certificate may hold any coordinates, start region and plans, not only those of a search. */
START_TEST(bounds_hold_for_arbitrary_coordinates_and_plans) {
    random_stream stream = random_open(8, RANDOM_TESTS, (uint64_t)_i, 0, 0);
    drlqr_instance *instance = random_instance(&stream, _i);
    const budget limits = test_budget();
    global_search skewed = {0};
    incumbent_init(&skewed.best, instance, NULL, &limits);
    double states[9], inputs[4];
    near_identity(states, instance->nx, &stream);
    near_identity(inputs, instance->nu, &stream);
    skewed.frame = frame_new(instance, states, inputs, skewed.best.gain);
    atlas_init(&skewed.atlas, skewed.frame);
    box_prover prover;
    prover_init(&prover, &skewed.atlas, &limits);
    int proved = 0;
    for (int trial = 0; trial < 40; trial++) {
        interval box[MOST_GAINS] = {0};
        const double size = ldexp(1, -random_between(&stream, 1, 8));
        for (int i = 0; i < skewed.frame->gains; i++)
            box[i] =
                interval_about(skewed.frame->working_seed->terms[i] + 0.1 * random_normal(&stream),
                               size * random_uniform(&stream));
        char *plan = random_plan(&stream);
        const double bound = plan_bound(&prover, plan, box);
        free(plan);
        if (bound == -INFINITY)
            continue;
        proved++;
        ck_assert_double_le(bound, least_sampled(&skewed, box, &stream) * (1 + 1e-9));
        const start_bounds start = plan_start_bounds(&prover, "ggAAgAA", box);
        ck_assert_double_le(start.everywhere, skewed.best.cost.upper);
        double point[MOST_GAINS];
        doubles_copy(point, skewed.frame->working_seed->terms, skewed.frame->gains);
        point[0] = box[0].upper;
        ck_assert_double_le(start.outside, cost_at(&skewed, point) * (1 + 1e-9));
    }
    ck_assert_int_gt(proved, 0);
    prover_clear(&prover);
    atlas_clear(&skewed.atlas);
    frame_free(skewed.frame);
    incumbent_clear(&skewed.best);
    drlqr_instance_free(instance);
}

/* With x' = (1/2 - k) x + w, the least covariance on |k - 1| <= 1/4 is 1 / (1 - 1/16), below that
 * at the centre. No recipe may prove more, and some must come near. */
START_TEST(no_recipe_overstates_a_scalar_covariance) {
    drlqr_instance *instance =
        inline_instance("time: discrete\nA: [[0.5]]\nB: [[1]]\nQ: 1\nR: 1\n");
    working_frame *frame = frame_new(instance, &(double){1}, &(double){1}, &(double){0.5});
    piece_atlas atlas;
    poly_pool pool;
    atlas_init(&atlas, frame);
    poly_pool_init(&pool, &frame->basis);
    const gain_box box = {&(double){1}, &(double){0.25}};
    double best = 0;
    for (int k = 0; k < 2 * 60 * 60; k++) {
        const covariance_recipe recipe = {k % 2 ? COVARIANCE_AFFINE : COVARIANCE_CONSTANT, 0,
                                          code_above(1e-3) + k / 2 % 60 * 8,
                                          code_above(1e-4) + k / 120 * 8};
        covariance_bound bound;
        poly_pool_reset(&pool);
        if (covariance_prove(&bound, &pool, frame, atlas_root(&atlas, 0), &box, &recipe) !=
            COVARIANCE_PROVED)
            continue;
        const double scale = pow(bound.factor->terms[0], 2);
        const double slope = bound.slope_count ? bound.slopes[0]->terms[0] : 0;
        for (int side = -1; side <= 1; side++)
            ck_assert_double_le(scale * (bound.level->terms[0] + side * slope),
                                1 / (1 - pow(0.5 + 0.25 * side, 2)));
        best = fmax(best, scale * (bound.level->terms[0] - slope));
    }
    ck_assert_double_ge(best, 0.95);
    poly_pool_clear(&pool);
    atlas_clear(&atlas);
    frame_free(frame);
    drlqr_instance_free(instance);
}

/* x' = (1/2 - k) x is unstable just when k >= 3/2 or k <= -1/2. */
START_TEST(instability_is_proved_only_of_wholly_unstable_boxes) {
    drlqr_instance *instance =
        inline_instance("time: discrete\nA: [[0.5]]\nB: [[1]]\nQ: 1\nR: 1\n");
    working_frame *frame = frame_new(instance, &(double){1}, &(double){1}, &(double){0.5});
    const budget limits = test_budget();
    piece_atlas atlas;
    box_prover prover;
    atlas_init(&atlas, frame);
    prover_init(&prover, &atlas, &limits);
    ck_assert(plan_bound(&prover, "!0,7,1", &(interval){1.6, 2}) == INFINITY);
    ck_assert(plan_bound(&prover, "!0,7,1", &(interval){1.49, 2}) == -INFINITY);
    ck_assert(plan_bound(&prover, "!0,-7,1", &(interval){0.4, 0.6}) == -INFINITY);
    ck_assert(plan_bound(&prover, "!0,-7,0", &(interval){0.4, 0.6}) == -INFINITY);
    static const char *const malformed[] = {"!", "!1,7,1", "!-1,7,1", "!0,7", "!0,7,1,1", "!0,,1"};
    for (int i = 0; i < COUNT_OF(malformed); i++)
        ck_assert(plan_bound(&prover, malformed[i], &(interval){1.6, 2}) == -INFINITY);
    prover_clear(&prover);
    atlas_clear(&atlas);
    frame_free(frame);
    drlqr_instance_free(instance);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, bounds_never_exceed_sampled_costs, 0, 12);
    tcase_add_loop_test(tests, bounds_hold_for_arbitrary_coordinates_and_plans, 0, 6);
    tcase_add_test(tests, instability_is_proved_only_of_wholly_unstable_boxes);
    tcase_add_test(tests, no_recipe_overstates_a_scalar_covariance);
}
