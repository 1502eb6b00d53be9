#include <math.h>

#include "src/arith/taylor/supremum.h"
#include "src/base/memory.h"
#include "src/problem/cell/moments.h"
#include "src/problem/cell/system.h"
#include "src/problem/domain.h"
#include "tests/support/support.h"
#include "verify/check/cells/loop.h"
#include "verify/search/cells/subdivision.h"
#include "verify/search/system/riccati.h"

enum { PREC = 128 };

static cell random_cell(int dimension, int halvings, random_stream *stream) {
    cell box = cell_whole(dimension);
    for (int k = 0; k < halvings; k++)
        box = cell_half(&box, k % dimension, random_between(stream, 0, 1));
    return box;
}

/* Returns the widest radius met. */
static double check_points(const taylor_model *theta, const drlqr_instance *instance,
                           const cell *box, random_stream *stream) {
    arb_mat_t modelled, direct;
    arb_mat_init(modelled, theta->rows, theta->columns);
    arb_mat_init(direct, theta->rows, theta->columns);
    double widest = 0;
    for (int trial = 0; trial < 6; trial++) {
        double local[CELL_MAX_DIMENSION], point[CELL_MAX_DIMENSION];
        for (int i = 0; i < box->dimension; i++) {
            local[i] =
                trial < 4 ? (trial >> i & 1) * 2 - 1 : random_between(stream, -64, 64) / 64.0;
            point[i] = box->centre[i] + local[i] * box->radius[i];
        }
        taylor_evaluate(modelled, theta, local, PREC);
        ck_assert(domain_system_ball(direct, instance, point, 3 * PREC));
        ck_assert(arb_mat_overlaps(modelled, direct));
        widest = fmax(widest, mag_get_d(arb_radref(arb_mat_entry(modelled, 0, 0))));
    }
    arb_mat_clear(modelled);
    arb_mat_clear(direct);
    return widest;
}

/* Cells of all sizes must enclose, and the smallest must be finite and narrower than `radius`. */
static void check_models(const char *yaml, double radius) {
    drlqr_instance *instance = inline_instance(yaml);
    random_stream stream = random_open(3, RANDOM_TESTS, 0, 0, 0);
    for (int degree = 0; degree <= 6; degree += 2) {
        taylor_basis basis;
        taylor_model theta;
        taylor_basis_init(&basis, 2, degree);
        taylor_init(&theta, &basis, instance->nx, instance->nx + instance->nu);
        for (int halvings = 0; halvings <= 16; halvings += 2) {
            const cell box = random_cell(2, halvings, &stream);
            const bool finite = taylor_system(&theta, NULL, instance, &box, PREC);
            const double widest = finite ? check_points(&theta, instance, &box, &stream) : INFINITY;
            ck_assert_msg(degree < 6 || halvings < 16 || widest < radius, "%g in %s", widest, yaml);
        }
        taylor_clear(&theta);
        taylor_basis_clear(&basis);
    }
    drlqr_instance_free(instance);
}

static const char *const PLANE =
    "parameters: {p: {uniform: [0.25, 2]}, q: {uniform: [-1, 1]}}\nQ: 1\nR: 1\n";

START_TEST(models_enclose_every_operation) {
    static const char *const entries[] = {"p*q - q/p + pi",
                                          "sin(3*p)*cos(q)",
                                          "tan(q) + tanh(4*p*q)",
                                          "exp(-p*q)*log(p)",
                                          "sqrt(p + q^2)",
                                          "p^-3 + q^9",
                                          "p^1.7 + p^q + 2^q",
                                          "sqrt(p - 0.25) + sqrt(q^2)",
                                          "1/(1 + (q/1e-7)^2) + exp(-((p - 0.25)/1e-7)^2)"};
    for (int i = 0; i < COUNT_OF(entries); i++) {
        char *yaml = string_printf("%stime: discrete\nA: [['%s']]\nB: [[1]]\n", PLANE, entries[i]);
        check_models(yaml, i < 7 ? 1e-9 : 1.1);
        free(yaml);
    }
}
END_TEST

START_TEST(models_enclose_every_discretization) {
    static const char *const methods[] = {"zoh", "euler", "tustin"};
    char *yaml = string_printf("%stime: continuous\ndt: 0.5\ndiscretization: %s\n"
                               "A: [[-9*p, 1e6], [-1e-6/p, q]]\nB: [[q], [p^2]]\n",
                               PLANE, methods[_i]);
    check_models(yaml, 1e-9);
    free(yaml);
}
END_TEST

/* With the range of p widened by `margin` after reading, since the reader might refuse it. */
static bool is_modelled(const char *entry, const char *margin) {
    char *yaml = string_printf("parameters: {p: {uniform: [0.1, 0.3]}}\ntime: discrete\n"
                               "A: [['%s']]\nB: [[1]]\nQ: 1\nR: 1\n",
                               entry);
    drlqr_instance *instance = inline_instance(yaml);
    const cell box = cell_whole(1);
    taylor_basis basis;
    taylor_model theta;
    taylor_basis_init(&basis, 1, 4);
    taylor_init(&theta, &basis, 1, 2);
    drlqr_error error = {0};
    parameter *range = instance->parameters;
    const expr_id excess = expr_parse(instance->pool, margin, &(expr_scope){0}, &error);
    range->lower = expr_binary(instance->pool, EXPR_SUB, range->lower, excess);
    range->upper = expr_binary(instance->pool, EXPR_ADD, range->upper, excess);
    const bool finite = taylor_system(&theta, NULL, instance, &box, PREC);
    taylor_clear(&theta);
    taylor_basis_clear(&basis);
    drlqr_instance_free(instance);
    free(yaml);
    return finite;
}

static const char *const TOUCHING_ROOTS[] = {
    "sqrt(p - 0.1)",         "(0.09 - p^2)^1.5",      "sqrt((p - 0.1)*(0.3 - p)*exp(p))",
    "sqrt(-(1/p) + 10)",     "sqrt(1e-30*(p - 0.1))", "sqrt(sqrt(0.01 - (p - 0.2)^2))",
    "sqrt(sin(p - 0.1))",    "sqrt(tan(0.3 - p))",    "sqrt(log(10*p))",
    "sqrt(exp(p - 0.1) - 1)"};

START_TEST(a_root_may_touch_zero_but_never_cross_it) {
    ck_assert(is_modelled(TOUCHING_ROOTS[_i], "0"));
    ck_assert(!is_modelled(TOUCHING_ROOTS[_i], "1e-25"));
    ck_assert(!is_modelled(TOUCHING_ROOTS[_i], "1e-100"));
}
END_TEST

/* The mean of p^2 under a law, summed over the cells of an uneven partition. */
static void check_second_moment(const char *law, double expected) {
    char *yaml = string_printf(
        "parameters: {p: %s}\ntime: discrete\nA: [[p^2]]\nB: [[1]]\nQ: 1\nR: 1\n", law);
    drlqr_instance *instance = inline_instance(yaml);
    taylor_basis basis;
    taylor_model theta;
    arb_mat_t part, total;
    taylor_basis_init(&basis, 1, 12);
    taylor_init(&theta, &basis, 1, 2);
    arb_mat_init(part, 1, 2);
    arb_mat_init(total, 1, 2);
    arb_ptr moments = _arb_vec_init(basis.count);
    cell rest = cell_whole(1);
    for (int level = 0; level <= 30; level++) {
        const cell box = level < 30 ? cell_half(&rest, 0, level % 2) : rest;
        rest = cell_half(&rest, 0, 1 - level % 2);
        ck_assert(taylor_system(&theta, NULL, instance, &box, PREC));
        cell_moments(moments, &basis, instance, &box, PREC);
        ck_assert(arf_sgn(arb_midref(moments + 12)) >= 0 && !arb_gt(moments + 12, moments + 10));
        taylor_integrate(part, &theta, moments, PREC);
        arb_mat_add(total, total, part, PREC);
    }
    ck_assert(arb_contains_si(arb_mat_entry(total, 0, 1), 1));
    ck_assert_int_gt(arb_rel_accuracy_bits(arb_mat_entry(total, 0, 0)), 100);
    ck_assert_double_eq_tol(arf_get_d(arb_midref(arb_mat_entry(total, 0, 0)), ARF_RND_NEAR),
                            expected, 1e-13 * expected);
    _arb_vec_clear(moments, basis.count);
    arb_mat_clear(part);
    arb_mat_clear(total);
    taylor_clear(&theta);
    taylor_basis_clear(&basis);
    drlqr_instance_free(instance);
    free(yaml);
}

START_TEST(moments_match_closed_forms) {
    check_second_moment("{uniform: [1, 4]}", 7);
    check_second_moment("{log_uniform: [1, 100]}", 9999 / (2 * log(100)));
    check_second_moment("{triangular: [0.1, 0.3, 1]}", (0.01 + 0.09 + 1 + 0.03 + 0.1 + 0.3) / 6);
    check_second_moment("{triangular: [0.1, 0.1, 1]}", (0.01 + 0.01 + 1 + 0.01 + 0.1 + 0.1) / 6);
    check_second_moment("{truncated_normal: {mean: 3, std: 1e-3, lower: 0, upper: 5}}", 9 + 1e-6);
    const double mass = (erf(2 / M_SQRT2) + erf(1 / M_SQRT2)) / 2;
    check_second_moment("{truncated_normal: {mean: 0, std: 1, lower: -1, upper: 2}}",
                        1 - (exp(-0.5) + 2 * exp(-2)) / sqrt(2 * M_PI) / mass);
}
END_TEST

START_TEST(a_supremum_on_a_ridge_is_found) {
    char *yaml =
        string_printf("%stime: discrete\nA: [['3 - (p - q^2 - 0.3)^2']]\nB: [[1]]\n", PLANE);
    drlqr_instance *instance = inline_instance(yaml);
    const budget limits = test_budget();
    const cell box = cell_whole(2);
    taylor_basis basis;
    taylor_model theta, entry;
    enclosure supremum, nothing;
    taylor_basis_init(&basis, 2, 4);
    taylor_init(&theta, &basis, 1, 2);
    taylor_init(&entry, &basis, 1, 1);
    enclosure_init(&supremum);
    enclosure_init(&nothing);
    ck_assert(taylor_system(&theta, NULL, instance, &box, PREC));
    taylor_get_block(&entry, &theta, 0, 0);
    taylor_supremum(&supremum, &entry, nothing.lower, 1e-2, &limits, PREC);
    assert_encloses(&supremum, 3, 0);
    ck_assert_double_le(enclosure_upper(&supremum) - enclosure_lower(&supremum), 0.031);
    enclosure_clear(&supremum);
    enclosure_clear(&nothing);
    taylor_clear(&theta);
    taylor_clear(&entry);
    taylor_basis_clear(&basis);
    drlqr_instance_free(instance);
    free(yaml);
}
END_TEST

/* Compares J, its gradient and the optimal cost at a corner with the ball arithmetic of one system.
 */
static void check_corner(const taylor_model *models, const drlqr_instance *instance,
                         const ball_weights *weights, const arb_mat_t gain, const cell *box,
                         int corner) {
    const double local[] = {corner & 1 ? 1 : -1, corner & 2 ? 1 : -1};
    double point[2];
    arb_mat_t theta, value, gradient;
    ball_loop loop;
    enclosure optimum;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_mat_init(value, 1, 1);
    arb_mat_init(gradient, instance->nu, instance->nx);
    ball_loop_init(&loop, weights);
    enclosure_init(&optimum);
    cell_corner(point, box, corner);
    ck_assert(domain_system_ball(theta, instance, point, PREC));
    ck_assert_int_eq(ball_loop_solve(&loop, theta, gain, PREC), VERDICT_PROVED);
    taylor_evaluate(value, models, local, PREC);
    ck_assert(arb_contains(arb_mat_entry(value, 0, 0), loop.cost));
    taylor_evaluate(gradient, models + 1, local, PREC);
    ck_assert(arb_mat_contains(gradient, loop.gradient));
    ck_assert(ball_optimal_cost(&optimum, weights, theta, PREC));
    enclosure_get_ball(loop.cost, &optimum, PREC);
    taylor_evaluate(value, models + 2, local, PREC);
    ck_assert(arb_contains(arb_mat_entry(value, 0, 0), loop.cost));
    arb_mat_clear(theta);
    arb_mat_clear(value);
    arb_mat_clear(gradient);
    ball_loop_clear(&loop);
    enclosure_clear(&optimum);
}

/* Low degrees on large cells, where the remainders matter. K0 is unstable on part of the box. */
START_TEST(loops_enclose_single_systems_and_reject_unstable_cells) {
    drlqr_instance *instance = inline_instance(
        "parameters: {p: {uniform: [0.2, 1.3]}, q: {uniform: [-1, 1]}}\ntime: discrete\n"
        "A: [[p, q/2], [-0.2, 0.3*cos(q)]]\nB: [[0.1*q], [1/(1 + p)]]\nQ: [[2, 0.5], [0.5, 1]]\nR: "
        "1\n"
        "S: [[0.2], [-0.3]]\nSigma_w: [[1, -0.4], [-0.4, 3]]\nK0: [[0.1, 0.2]]\n");
    random_stream stream = random_open(4, RANDOM_TESTS, 0, 0, 0);
    taylor_basis basis;
    ball_weights weights;
    taylor_loop loop;
    taylor_model models[3];
    arb_mat_t gain;
    taylor_basis_init(&basis, 2, _i);
    ball_weights_init(&weights, instance, PREC);
    taylor_loop_init(&loop, &weights, &basis);
    for (int k = 0; k < 3; k++)
        taylor_init(models + k, &basis, 1, k == 1 ? 2 : 1);
    arb_mat_init(gain, 1, 2);
    instance_balls(gain, instance, instance->gain, PREC);
    int enclosed = 0, rejected = 0;
    for (int trial = 0; trial < 60; trial++) {
        const cell box = random_cell(2, trial % 9, &stream);
        ck_assert(taylor_system(&loop.theta, NULL, instance, &box, PREC));
        taylor_set_constant(&loop.gain, gain);
        if (!taylor_loop_certify(&loop, PREC)) {
            rejected++;
            continue;
        }
        taylor_loop_cost(models, &loop, 40, PREC);
        double centre_gain[16];
        if (!taylor_loop_gradient(models + 1, &loop, 40, PREC) ||
            !propose_centre_gain(centre_gain, &loop) ||
            taylor_loop_optimal_cost(models + 2, &loop, centre_gain, 40, PREC) != OPTIMUM_ENCLOSED)
            continue;
        for (int corner = 0; corner < 4; corner++)
            check_corner(models, instance, &weights, gain, &box, corner);
        enclosed++;
    }
    ck_assert(enclosed >= 10 && rejected >= 10);
    for (int k = 0; k < 3; k++)
        taylor_clear(models + k);
    arb_mat_clear(gain);
    taylor_loop_clear(&loop);
    ball_weights_clear(&weights);
    taylor_basis_clear(&basis);
    drlqr_instance_free(instance);
}
END_TEST

#define SCALAR_COST "time: discrete\nB: 1\nQ: 1\nR: 1\n"

static const struct {
    const char *yaml;
    int dimension, system;
    bool exists;
} PIECES[] = {
    {SCALAR_COST "A: 0.5\n", 0, 0, true},
    {SCALAR_COST "A: 0.5\nball: {radius: 0.1, norm: spectral}\n", 0, 0, false},
    {SCALAR_COST "A: p\nparameters: {p: {uniform: [0, 1]}}\n", 1, 0, true},
    {SCALAR_COST "A: p\nparameters: {p: {uniform: [0, 1]}}\n", 0, 0, false},
    {SCALAR_COST "systems: [{A: 0.5}, {A: 2}]\n", 0, 1, true},
    {SCALAR_COST "systems: [{A: 0.5}, {A: 2}]\n", 0, 2, false},
    {SCALAR_COST "systems: [{A: 0.5}, {A: 2}]\n", 1, 0, false},
};

START_TEST(only_a_piece_of_the_domain_has_a_model) {
    drlqr_instance *instance = inline_instance(PIECES[_i].yaml);
    const cell box = cell_whole(PIECES[_i].dimension);
    taylor_basis basis;
    taylor_model theta;
    taylor_basis_init(&basis, box.dimension, 2);
    taylor_init(&theta, &basis, 1, 2);
    arb_ptr moments = _arb_vec_init(basis.count);
    ck_assert(piece_model(&theta, moments, NULL, instance, &box, PIECES[_i].system, PREC) ==
              PIECES[_i].exists);
    _arb_vec_clear(moments, basis.count);
    taylor_clear(&theta);
    taylor_basis_clear(&basis);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, only_a_piece_of_the_domain_has_a_model, 0, COUNT_OF(PIECES));
    tcase_add_test(tests, models_enclose_every_operation);
    tcase_add_loop_test(tests, models_enclose_every_discretization, 0, 3);
    tcase_add_loop_test(tests, loops_enclose_single_systems_and_reject_unstable_cells, 1, 5);
    tcase_add_loop_test(tests, a_root_may_touch_zero_but_never_cross_it, 0,
                        COUNT_OF(TOUCHING_ROOTS));
    tcase_add_test(tests, moments_match_closed_forms);
    tcase_add_test(tests, a_supremum_on_a_ridge_is_found);
}
