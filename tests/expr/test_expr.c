#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/expr/expr.h"
#include "tests/support/support.h"

static expr_id parse(expr_pool *pool, const char *source, drlqr_error *error) {
    const expr_binding x = {"x", expr_variable(pool, 0)};
    return expr_parse(pool, source, &(expr_scope){&x, 1, true, 0}, error);
}

static const char *const equal_pairs[][2] = {
    {"0.1 + 0.2", "3/10"},   {"-2^2", "-4"},     {"2**3**2", "512"},
    {"1D-3", "0.001"},       {"\u22125", "-5"},  {"8^(2/3)", "4"},
    {"cos(2*pi/3)", "-0.5"}, {"1/2/4", "0.125"}, {"2^-1", ".5"}};

START_TEST(arithmetic_is_exact) {
    expr_pool *pool = expr_pool_new();
    const expr_id left = parse(pool, equal_pairs[_i][0], NULL);
    ck_assert_int_ne(left, EXPR_NONE);
    ck_assert_int_eq(left, parse(pool, equal_pairs[_i][1], NULL));
    expr_pool_free(pool);
}
END_TEST

static const char *const functions[] = {
    "sin(x)*cos(x^2)",    "tan(x)/(1 + x)",          "exp(-x)^x",     "log(x) - (x - sqrt(x))",
    "(-x)^3 - tanh(x/3)", "max(x, x^2)*min(1, 2*x)", "2^(x^2)/(1/3)", "(x^2)^1.5e-7"};

START_TEST(derivatives_balls_and_printing_agree) {
    expr_pool *pool = expr_pool_new();
    const expr_id f = parse(pool, functions[_i], NULL), slope = expr_derivative(pool, f, 0);
    const double x = 0.4, above = x + 1e-6, below = x - 1e-6;
    const double quotient = (expr_double(pool, f, &above) - expr_double(pool, f, &below)) / 2e-6;
    ck_assert_double_eq_tol(expr_double(pool, slope, &x), quotient, 1e-8);
    arb_t ball;
    arb_init(ball);
    arb_set_d(ball, x);
    expr_ball(ball, pool, slope, ball, 100);
    ck_assert_double_eq_tol(arf_get_d(arb_midref(ball), ARF_RND_NEAR), quotient, 1e-8);
    text printed = {0};
    expr_append_plain(&printed, pool, slope, (const char *[]){"x"});
    ck_assert_int_eq(parse(pool, text_string(&printed), NULL), slope);
    text_clear(&printed);
    arb_clear(ball);
    expr_pool_free(pool);
    flint_cleanup();
}
END_TEST

START_TEST(an_undefined_part_spoils_the_whole) {
    expr_pool *pool = expr_pool_new();
    const expr_id f = parse(pool, (const char *[]){"1/(1/x)", "sin(1/x)", "exp(log(x))"}[_i], NULL);
    ck_assert(isnan(expr_double(pool, f, &(double){0})));
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, pool, f, ball, 64);
    ck_assert(!arb_is_finite(ball));
    arb_clear(ball);
    expr_pool_free(pool);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, arithmetic_is_exact, 0, COUNT_OF(equal_pairs));
    tcase_add_loop_test(tests, derivatives_balls_and_printing_agree, 0, COUNT_OF(functions));
    tcase_add_loop_test(tests, an_undefined_part_spoils_the_whole, 0, 3);
}
