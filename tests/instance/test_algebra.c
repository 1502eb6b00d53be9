/* Arithmetic on matrices, as MATLAB and NumPy write it. */
#include "tests/instance/reading.h"

#define NAMED(c, a) "constants: {n: 2, C: " c "}\n" WITH_A(a)
#define OUTER "[1 2; 2 4]"
#define VARIED(a) "parameters: {p: {uniform: [0, 1]}}\n" WITH_A(a)

static const char *const same[][2] = {
    {WITH_B("np.array([[0, 1]]).T"), WITH_B("[0; 1]")},
    {WITH_B("np.array([0, 1]).T"), WITH_B("[0; 1]")},
    {WITH_B("np.eye(2, 1)"), WITH_B("[1; 0]")},
    {WITH_B("np.ones(2)"), WITH_B("[1; 1]")},
    {WITH_B("ones(2)"), WITH_B("[1 1; 1 1]")},
    {WITH_B("|\n  np.array([0,\n            1])"), WITH_B("[0; 1]")},
    {WITH_A("10\u00D7"
            "eye(2)"),
     WITH_A("[10 0; 0 10]")},
    {WITH_A("np.eye(2)*10"), WITH_A("[10 0; 0 10]")},
    {WITH_A("2^-1*eye(2, 2)*(1 + 3)/2 + np.zeros((2, 2))"), WITH_A("[1 0; 0 1]")},
    {WITH_A("-numpy.identity(2, dtype=np.float64)"), WITH_A("[-1 0; 0 -1]")},
    {WITH_A("[10 -20; 30 40]/10"), WITH_A(WHOLE)},
    {WITH_A("[10 -20; 30 40] \u00D7 10\u207B\u00B9  # comment"), WITH_A(WHOLE)},
    {WITH_A("[[2, -4], [6, 8]] * 0.5"), WITH_A(WHOLE)},
    {WITH_A("np.matrix([[1, 3], [-2, 4]]).T"), WITH_A(WHOLE)},
    {WITH_A("np.matrix('1 -2; 3 4')"), WITH_A(WHOLE)},
    {WITH_A("np.array(" WHOLE ", dtype=int)"), WITH_A(WHOLE)},
    {WITH_A("jnp.asarray(" WHOLE ", dtype='float32').transpose().T"), WITH_A(WHOLE)},
    {WITH_A("[1 2]'*[1 2]"), WITH_A(OUTER)},
    {WITH_A("([1; 2]*[1 2])'"), WITH_A(OUTER)},
    {WITH_A("[1 2; 3 4]*[0 1; 1 0]"), WITH_A("[2 1; 4 3]")},
    {WITH_A("[1 2; 3 4].*[0 1; 1 0]"), WITH_A("[0 2; 3 0]")},
    {WITH_A("np.array([[1, 2]]).T @ np.array([[1, 2]])"), WITH_A(OUTER)},
    {WITH_A("np.matrix([1, 2]).T * np.matrix([1, 2])"), WITH_A(OUTER)},
    {WITH_A("eye(2) - 2*[1 2; 3 4] - eye(2)"), WITH_A("[-2 -4; -6 -8]")},
    {"systems: [{A: [1 2]'*[1 2], B: [0 2]'/2}]" REST, "systems: [{A: " OUTER ", B: [0; 1]}]" REST},
    {NAMED("[1 2]", "C'*C"), WITH_A(OUTER)},
    {NAMED("[[1, 2]]", "C.T @ C + 0*eye(n)"), WITH_A(OUTER)},
    {NAMED("[1; 2]", "diag(C)"), WITH_A("[1 0; 0 2]")},
    {NAMED("column.csv", "C*C'"), WITH_A(OUTER)},
    {VARIED("M/(1 + p)\ndefinitions: {M: [p 0; 0 1]}"), VARIED("[p/(1+p) 0; 0 1/(1+p)]")},
};

START_TEST(spellings_give_one_matrix) {
    write_file("column.csv", "1\n2\n");
    assert_same(same[_i][0], same[_i][1]);
    assert_warns(same[_i][0], NULL);
}
END_TEST

static const char *const refused[][2] = {
    {WITH_A("np.array(" WHOLE ")*np.array(" WHOLE ")"), "write @ for the matrix product"},
    {WITH_A("np.eye(2)*[1 2; 3 4]"), "write @ for the matrix product"},
    {WITH_A("np.array([1, 2]).T @ np.array([1, 2])"), "neither a row nor a column"},
    {WITH_A("np.array([[0.5, 0], [0, 1]], dtype=int)"), "cut the decimals off"},
    {WITH_A("np.eye(2, dtype=complex)"), "real dtype"},
    {WITH_A("np.eye(2, k=1)"), "not 'k=1)'"},
    {WITH_A("np.diag([1], 1)"), "only further argument"},
    {WITH_A("[1 2]*[1 2]"), "a 1 by 2 matrix and a 1 by 2 one cannot be multiplied"},
    {WITH_A("eye(2) + [1 2]"), "cannot be added"},
    {WITH_A("[1 2; 3 4]^2"), "raised to a power"},
    {WITH_A("1./[1 2; 3 4]"), "only a number can be a divisor"},
    {WITH_A("inv([1 2; 3 4])"), "'inv' cannot be applied to a matrix"},
    {WITH_A("eye(2.5)"), "whole number"},
    {WITH_A("eye(2) 3"), "expected an operator"},
    {WITH_A("eye(2)/0"), "f.yaml:1: division by zero"},
    {VARIED("eye(2)/p"), "f.yaml:2: division by zero at p = 0"},
    {VARIED("eye(2)\ndefinitions: {M: [p 0]}\nK0: M"), "depends on the parameter 'p'"},
    {NAMED("[1 2]", "[C; C]"), "'C' has a matrix in it"},
    {NAMED("[1 2]", "eye(2)\ndefinitions: {C: 1}"), "defined twice"},
    {WITH_A("((((((((((((((((((((((((((((((((eye(2)))))))))))))))))))))))))))))))))"), "limit"},
};

START_TEST(unclear_arithmetic_is_refused) {
    assert_refused(refused[_i][0], refused[_i][1]);
}
END_TEST

START_TEST(a_huge_product_is_not_started) {
    run_result made = run_shell("seq 5000 >long.txt");
    run_result_clear(&made);
    assert_refused(NAMED("long.txt", "C*C'"), "limit of 20000000");
}
END_TEST

START_TEST(a_constant_set_twice_is_warned_of) {
    drlqr_instance *instance = instance_parse_with(
        NAMED("[1 2]", "n*C'*C"), "f", (const char *[]){"n=3", "C=[0 1]", "n=4"}, 3, NULL);
    ck_assert_int_eq(instance->warning_count, 1);
    ck_assert_ptr_nonnull(strstr(instance->warnings[0], "sweep"));
    ck_assert(expr_is_integer(instance->pool, instance->entries[4], 4));
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, flint_cleanup);
    tcase_add_loop_test(tests, spellings_give_one_matrix, 0, COUNT_OF(same));
    tcase_add_loop_test(tests, unclear_arithmetic_is_refused, 0, COUNT_OF(refused));
    tcase_add_test(tests, a_huge_product_is_not_started);
    tcase_add_test(tests, a_constant_set_twice_is_warned_of);
}
