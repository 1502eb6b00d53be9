#include <math.h>

#include "src/base/memory.h"
#include "src/enclose/taylor/supremum.h"
#include "src/enclose/taylor/system.h"
#include "src/instance/domain.h"
#include "tests/support/support.h"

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

void add_tests(TCase *tests) {
    tcase_add_test(tests, models_enclose_every_operation);
    tcase_add_loop_test(tests, models_enclose_every_discretization, 0, 3);
    tcase_add_test(tests, moments_match_closed_forms);
    tcase_add_test(tests, a_supremum_on_a_ridge_is_found);
}
