#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/train/preconditioner.h"
#include "tests/support/support.h"

/* F = 1/2, so Sigma = 4/3 and P = 2 / (1 - 1/4). */
START_TEST(a_scalar_system_has_a_closed_form) {
    drlqr_instance *instance =
        inline_instance("time: discrete\nA: [[1.5]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[1]]\n");
    preconditioner *scaling = preconditioner_new(instance);
    ck_assert_str_eq(preconditioner_digits(scaling->left[0]).digits, "0.273");
    ck_assert_str_eq(preconditioner_digits(scaling->right[0]).digits, "0.375");
    fmpq_mat_t left, right;
    fmpq_mat_init(left, 1, 1);
    fmpq_mat_init(right, 1, 1);
    preconditioner_rationals(left, right, scaling);
    ck_assert(fmpz_equal_si(fmpq_mat_entry_num(left, 0, 0), 273));
    ck_assert(fmpz_equal_si(fmpq_mat_entry_den(left, 0, 0), 1000));
    fmpq_mat_clear(left);
    fmpq_mat_clear(right);
    preconditioner_free(scaling);
    drlqr_instance_free(instance);
}
END_TEST

static void assert_printable_and_definite(const double *matrix, int n) {
    double *factor = doubles_new(n * n);
    ck_assert(dense_cholesky(factor, matrix, n));
    for (int e = 0; e < n * n; e++) {
        ck_assert_double_eq(matrix[e], matrix[e % n * n + e / n]);
        ck_assert_double_eq(matrix[e], strtod(preconditioner_digits(matrix[e]).digits, NULL));
    }
    free(factor);
}

START_TEST(the_printed_matrices_are_definite) {
    static const char *const singular[] = {
        "time: discrete\nA: [[0.5, 0], [0, 0.5]]\nB: [[1], [0]]\nQ: 1\nR: 1\n"
        "Sigma_w: [[1, 0], [0, 0]]\nK0: [[0.1, 0]]\n",
        "time: discrete\nA: [[0.5, 0], [0, 0.5]]\nB: [[1], [1]]\nQ: 1\nR: 1\n"
        "Sigma_w: [[1, 1], [1, 1]]\nK0: [[0.1, 0.1]]\n"};
    drlqr_instance *instance =
        _i < 2 ? inline_instance(singular[_i]) : example_instance("plants/helicopter-3dof");
    preconditioner *scaling = preconditioner_new(instance);
    ck_assert_ptr_nonnull(scaling);
    assert_printable_and_definite(scaling->left, instance->nu);
    assert_printable_and_definite(scaling->right, instance->nx);
    preconditioner_free(scaling);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(an_unstable_start_has_none) {
    drlqr_instance *instance = inline_instance("parameters: {a: {uniform: [1, 3]}}\ntime: "
                                               "discrete\nA: [[a]]\nB: [[1]]\nQ: 1\nR: 1\nK0: 1\n");
    ck_assert_ptr_null(preconditioner_new(instance));
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_scalar_system_has_a_closed_form);
    tcase_add_loop_test(tests, the_printed_matrices_are_definite, 0, 3);
    tcase_add_test(tests, an_unstable_start_has_none);
}
