/* The checker and its prover, on small scripts: what must pass, and what must not. */
#include <math.h>
#include <string.h>

#include "bounds/algebra/scalar.h"
#include "bounds/proof/checker.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "tests/support/support.h"

enum { TRIALS = 3000 };

/* Statements are separated by semicolons. */
static bool accepted(const char *source) {
    char *copy = string_copy(source), *rest = NULL;
    const char *statements[32];
    proof_report report = {0};
    for (int i = 0; (statements[i] = strtok_r(i ? NULL : copy, ";", &rest)); i++)
        ck_assert_int_lt(i + 1, COUNT_OF(statements));
    const bool proved = checker_run(&report, statements, NULL, EXPR_NONE);
    ck_assert_msg(proved == (report.missing == NULL), "%s", source);
    proof_report_clear(&report);
    free(copy);
    return proved;
}

#define XY "scalar x >= 0; scalar y >= 0;"
#define POSITIVE "scalar x > 0; scalar y > 0; scalar z > 0;"
#define PSD "symmetric A n; symmetric B n; matrix F n n; define a: A >= 0; define b: B >= 0;"
#define LOOP PSD "symmetric P n; define e: P == A + F' P F;"
#define BLOCKS "block X z m; block Y z n; matrix K n m;"

/* A true script, and a near miss that is false or unjustified. */
static const char *const pairs[][2] = {
    {XY "have c: 2 x y <= x^2 + y^2", XY "have c: 3 x y <= x^2 + y^2"},
    {XY "have c: sqrt(x y) <= (x + y)/2", XY "have c: sqrt(x y) <= (x + y)/3"},
    {XY "have c: min(x, y) <= x", XY "have c: max(x, y) <= x"},
    {XY "have c: max(x, 1)^2 >= x", XY "have c: min(x, 1)^2 >= x"},
    {XY "have c: x + 1 > 0", XY "have c: x > 0"},
    {XY "have c: 1/(x + 1) >= 0", XY "have c: 1/x >= 0"},
    {XY "have c: sqrt(x + y) >= 0", XY "have c: sqrt(x - y) >= 0"},
    {XY "have c: log(1 + x) <= x", XY "have c: log(1 + x) >= x"},
    {"scalar x > 0, < 1; have c: x - x^2 > 0", "scalar x > 0, <= 1; have c: x - x^2 > 0"},
    {"scalar x >= 1; have c: x^(5/2) >= x", "scalar x > 0; have c: x^(5/2) >= x"},
    {"scalar x; have c: x^2 >= 0", "scalar x; have c: x^3 >= 0"},
    {"scalar x >= 0; have c: sqrt(x^2) >= x", "scalar x; have c: sqrt(x^2) <= x"},
    {"scalar x < 2; have c: 1/(2 - x) > 0", "scalar x < 2; have c: 1/(x - 2) > 0"},
    {"have c: sqrt(8) == 2 sqrt(2)", "have c: sqrt(2) == 1414/1000"},
    {XY "define d: y >= x; narrow y >= x by d; have c: y^2 >= x^2",
     XY "narrow y >= x; have c: y^2 >= x^2"},
    {XY "have c: x >= 0", XY "assume c: x >= 1"},
    {XY "define d: x >= 1; have c: 2 x >= 2 by 2 d", XY "define d: x >= 1; have c: x <= 1 by -d"},
    {XY "define d: x == 1; have c: 1 == x by -d", XY "define d: x >= 1; have c: x == 1 by d"},
    {XY "define d: x >= 1; have c: y x >= y by y d",
     XY "define d: x >= 1; have c: (y - 1) (x - 1) >= 0 by (y - 1) d"},
    {XY "define d: x <= 1; define f: x <= y; have c: x <= min(1, y) by least(x, 1, d, y, f)",
     XY "define d: x <= 1; have c: x <= min(1, y) by least(x, 1, d, y, d)"},
    {"scalar x > 0; define d: log(x) >= log(2); have c: x >= 2 by unlog(2, x, d)",
     "scalar x > 0; define d: log(x) >= log(2); have c: x <= 2 by unlog(x, 2, d)"},
    {PSD "have c: tr(A B) >= 0 by tr(a, b)", PSD "have c: A B >= 0 by a b"},
    {PSD "have c: tr(A) >= 0 by tr(a)", PSD "have c: tr(A F) >= 0 by tr(a, F)"},
    {PSD "have c: F' A F >= 0 by on(F, a)", PSD "have c: F A F' >= 0 by on(F, a)"},
    {PSD "have c: F' F >= 0 by gram(F)", PSD "have c: F F >= 0 by gram(F)"},
    {PSD "have c: A + 1 >= 0 by a", PSD "have c: A - 1 >= 0 by a"},
    {PSD "have c: A + B >= 0 by a + b", PSD "have c: A + F >= 0 by a + F"},
    {PSD "have c: tr(A B F) == tr(F' B A)", PSD "have c: tr(A B F) == tr(B A F)"},
    {PSD "define t: tr(A) <= 2; have c: A <= 2 by top(a, t)",
     PSD "define t: tr(F) <= 2; have c: F <= 2 by top(F, t)"},
    {PSD "define t: A <= 1; have c: tr(A B) <= tr(B) by tr(t, b)",
     PSD "define t: A <= 1; have c: tr(A) <= 1 by tr(t)"},
    {LOOP "define stable F; have c: P >= 0 by lyapunov(F, P, e + a)",
     LOOP "have c: P >= 0 by lyapunov(F, P, e + a)"},
    {LOOP "define stable F'; have c: P >= 0 by lyapunov(F, P, e + a)",
     LOOP "define stable F; have c: P >= 0 by lyapunov(F', P, e + a)"},
    {LOOP "define p: P >= 0; define f: A >= 1; have stable F by p, e + f, 1",
     LOOP "define p: P >= 0; have stable F by p, e + a, 0"},
    {LOOP "define f: A >= 1; define stable F; have stable F by lyapunov(F, P, e + a), e + f, 1",
     LOOP "define f: A >= 1; have stable F by lyapunov(F, P, e + a), e + f, 1"},
    {BLOCKS "have c: gram(X + Y K) == 1 + K' K", BLOCKS "have c: X X' == 1"},
    {"matrix X m n; have c: X' X >= 0 by gram(X)", "matrix X m n; have c: X X == X X"},
    {XY "let f(a) = a + 1; have c: f(x) >= 1", XY "let f(a) = f(a); have c: f(x) >= 1"},
    {POSITIVE "have c: 3 x y z <= x^3 + y^3 + z^3",
     POSITIVE "have c: 301/100 x y z <= x^3 + y^3 + z^3"},
    {POSITIVE "have c: 4 x^2 y^2 <= 8 x^3 y + x y^3/2",
     POSITIVE "have c: 4 x^2 y^2 <= 7 x^3 y + x y^3/2"},
    {POSITIVE "have c: sqrt(x + y) <= sqrt(x) + sqrt(y)",
     POSITIVE "have c: sqrt(x + y) >= sqrt(x) + sqrt(y)"},
    {POSITIVE "have c: x^2 y z <= max(x, max(y, z))^4",
     POSITIVE "have c: x^2 y z <= max(x, max(y, z))^5"},
    {POSITIVE "have c: 3 x^(1/3) <= x + 2", POSITIVE "have c: 3 x^(1/3) <= x + 19/10"},
    {POSITIVE "have c: x^(-4/3) x^(7/3) <= x", XY "have c: x^(1/3) >= 0"},
    {XY "have c: x >= 0 -- note", XY "have c: x >= 0 )"},
    {XY "let z = x; have c: z >= 0", XY "let x = 1; have c: x >= 1"},
};

START_TEST(true_scripts_pass_and_near_misses_fail) {
    for (int i = 0; i < COUNT_OF(pairs); i++) {
        ck_assert_msg(accepted(pairs[i][0]), "rejected: %s", pairs[i][0]);
        ck_assert_msg(!accepted(pairs[i][1]), "accepted: %s", pairs[i][1]);
    }
}
END_TEST

static expr_id random_tree(expr_pool *pool, random_stream *stream, int depth) {
    static const expr_op binary[] = {EXPR_ADD, EXPR_SUB, EXPR_SUB, EXPR_MUL,
                                     EXPR_MUL, EXPR_DIV, EXPR_MIN, EXPR_MAX};
    static const expr_op unary[] = {EXPR_SQRT, EXPR_SQRT, EXPR_LOG, EXPR_EXP};
    if (depth == 0)
        return random_between(stream, 0, 3) ? expr_variable(pool, random_between(stream, 0, 3))
                                            : expr_integer(pool, random_between(stream, 1, 4));
    const expr_id left = random_tree(pool, stream, random_between(stream, 0, depth - 1));
    if (random_between(stream, 0, 4) == 0)
        return expr_unary(pool, unary[random_between(stream, 0, COUNT_OF(unary) - 1)], left);
    const expr_id right = random_tree(pool, stream, depth - 1);
    return expr_binary(pool, binary[random_between(stream, 0, COUNT_OF(binary) - 1)], left, right);
}

/* On a > 0, b >= a, a <= c <= b and any d. */
static scalar_sign proved_sign(int *by_means, const expr_pool *pool, expr_id root) {
    scalar_field field;
    scalar x[4];
    field_init(&field);
    x[0] = scalar_free_variable(&field, (scalar_range){SCALAR_ZERO, SCALAR_NONE, true, false});
    x[1] = scalar_free_variable(&field, (scalar_range){x[0], SCALAR_NONE, false, false});
    x[2] = scalar_free_variable(&field, (scalar_range){x[0], x[1], false, false});
    x[3] = scalar_free_variable(&field, (scalar_range){SCALAR_NONE, SCALAR_NONE, false, false});
    const scalar value = scalar_from_tree(&field, pool, root, x, 4);
    scalar_sign sign = scalar_prove_sign(&field, value);
    if (sign == SIGN_UNKNOWN && scalar_prove_nonnegative(&field, value)) {
        sign = SIGN_NONNEGATIVE;
        ++*by_means;
    }
    field_clear(&field);
    return sign;
}

/* Dyadic points, so that the ends of the ranges are met exactly. */
static void assert_sign_at_a_point(const expr_pool *pool, expr_id root, scalar_sign sign,
                                   random_stream *stream) {
    double x[4] = {ldexp(random_between(stream, 1, 8), random_between(stream, -6, 1))};
    x[1] = x[0] + ldexp(random_between(stream, 0, 3), random_between(stream, -4, 2));
    x[2] = x[0] + (x[1] - x[0]) * random_between(stream, 0, 4) / 4;
    x[3] = random_between(stream, -12, 12) / 4.0;
    arb_ptr balls = _arb_vec_init(5);
    for (int i = 0; i < 4; i++)
        arb_set_d(balls + i, x[i]);
    expr_ball(balls + 4, pool, root, balls, 128);
    ck_assert(sign == SIGN_POSITIVE ? !arb_is_nonpositive(balls + 4) : !arb_is_negative(balls + 4));
    _arb_vec_clear(balls, 5);
}

/* Sums, products, roots and choices of a, b and c: what the second prover is for. */
static expr_id random_positive_tree(expr_pool *pool, random_stream *stream, int depth) {
    static const expr_op binary[] = {EXPR_ADD, EXPR_ADD, EXPR_MUL, EXPR_MUL,
                                     EXPR_DIV, EXPR_MIN, EXPR_MAX};
    if (depth == 0)
        return random_between(stream, 0, 3) ? expr_variable(pool, random_between(stream, 0, 2))
                                            : expr_integer(pool, random_between(stream, 1, 5));
    const expr_id left = random_positive_tree(pool, stream, depth - 1);
    const int order = random_between(stream, 2, 8);
    if (order <= 3)
        return expr_binary(pool, EXPR_POW, left,
                           expr_binary(pool, EXPR_DIV,
                                       expr_integer(pool, random_between(stream, 1, 4)),
                                       expr_integer(pool, order)));
    const expr_id right = random_positive_tree(pool, stream, random_between(stream, 0, depth - 1));
    return expr_binary(pool, binary[random_between(stream, 0, COUNT_OF(binary) - 1)], left, right);
}

START_TEST(no_proved_sign_is_contradicted_at_a_point) {
    random_stream stream = random_open(0, RANDOM_TESTS, 0, 0, 0);
    int proved = 0, by_means = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        expr_pool *pool = expr_pool_new();
        expr_id (*const draw)(expr_pool *, random_stream *, int) =
            trial % 2 ? random_tree : random_positive_tree;
        const expr_id left = draw(pool, &stream, 3), right = draw(pool, &stream, 2);
        const expr_id root = expr_binary(pool, EXPR_SUB, left, right);
        const scalar_sign sign = proved_sign(&by_means, pool, root);
        proved += sign != SIGN_UNKNOWN;
        for (int i = 0; i < 40 && sign != SIGN_UNKNOWN; i++)
            assert_sign_at_a_point(pool, root, sign, &stream);
        expr_pool_free(pool);
    }
    ck_assert_int_gt(proved, TRIALS / 40);
    ck_assert_int_gt(by_means, TRIALS / 200);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, true_scripts_pass_and_near_misses_fail);
    tcase_add_test(tests, no_proved_sign_is_contradicted_at_a_point);
}
