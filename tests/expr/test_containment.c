/* Random expressions, written as text and worked out beside it in exact rationals, with their
 * derivatives by dual numbers. The reference shares no code with src/expr. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/expr/expr.h"
#include "tests/support/support.h"

enum { VARIABLES = 3, CASES = 1500, DEPTH = 5 };

static const char *const names[VARIABLES] = {"x", "y", "z"};

typedef struct {
    fmpq_t value, slope; /* the slope is in x */
    bool defined, smooth;
} exact;

typedef struct {
    random_stream stream;
    fmpq *point;
    text source;
} writer;

static slong below(writer *out, slong bound) {
    return (slong)(random_uniform(&out->stream) * (double)bound);
}

static exact exact_new(void) {
    exact fresh = {.defined = true, .smooth = true};
    fmpq_init(fresh.value);
    fmpq_init(fresh.slope);
    return fresh;
}

static void exact_clear(exact *old) {
    fmpq_clear(old->value);
    fmpq_clear(old->slope);
}

static exact write_any(writer *out, int depth);

/* 0 and 1 are frequent, since folding treats them apart. */
static exact write_leaf(writer *out) {
    exact leaf = exact_new();
    const slong kind = below(out, 2 * VARIABLES);
    if (kind < VARIABLES) {
        text_puts(&out->source, names[kind]);
        fmpq_set(leaf.value, out->point + kind);
        fmpq_set_si(leaf.slope, kind == 0, 1);
    } else if (kind == VARIABLES) {
        const slong hundredths = below(out, 1000), exponent = below(out, 41) - 20;
        text_printf(&out->source, "%ld.%02lde%ld", hundredths / 100, hundredths % 100, exponent);
        fmpq_set_si(leaf.value, 10, 1);
        fmpq_pow_si(leaf.value, leaf.value, exponent - 2);
        fmpq_mul_si(leaf.value, leaf.value, hundredths);
    } else {
        const slong whole = below(out, 4);
        text_printf(&out->source, "%ld", whole);
        fmpq_set_si(leaf.value, whole, 1);
    }
    return leaf;
}

static exact write_between(writer *out, const char *opening, int depth, const char *closing) {
    text_puts(&out->source, opening);
    const exact inner = write_any(out, depth);
    text_puts(&out->source, closing);
    return inner;
}

static void divide(exact *left, const exact *right) {
    left->defined &= !fmpq_is_zero(right->value);
    if (!left->defined)
        return;
    fmpq_div(left->value, left->value, right->value);
    fmpq_submul(left->slope, left->value, right->slope);
    fmpq_div(left->slope, left->slope, right->value);
}

static void take_extreme(exact *left, exact *right, bool least) {
    const int order = fmpq_cmp(left->value, right->value);
    left->smooth &= order != 0;
    if ((order > 0) == least) {
        fmpq_swap(left->value, right->value);
        fmpq_swap(left->slope, right->slope);
    }
}

static exact write_binary(writer *out, int depth) {
    static const char *const forms[][2] = {{"(", " + "}, {"(", " - "},   {"(", "*"},
                                           {"(", "/"},   {"min(", ", "}, {"max(", ", "}};
    const slong op = below(out, COUNT_OF(forms));
    exact left = write_between(out, forms[op][0], depth, forms[op][1]);
    exact right = write_between(out, "", depth, ")");
    left.defined &= right.defined;
    left.smooth &= right.smooth;
    if (op <= 1) {
        (op ? fmpq_sub : fmpq_add)(left.value, left.value, right.value);
        (op ? fmpq_sub : fmpq_add)(left.slope, left.slope, right.slope);
    } else if (op == 2) {
        fmpq_mul(left.slope, left.slope, right.value);
        fmpq_addmul(left.slope, left.value, right.slope);
        fmpq_mul(left.value, left.value, right.value);
    } else if (op == 3) {
        divide(&left, &right);
    } else {
        take_extreme(&left, &right, op == 4);
    }
    exact_clear(&right);
    return left;
}

static exact write_power(writer *out, int depth) {
    const slong power = below(out, 7) - 3;
    exact base = write_between(out, "(", depth, ")");
    text_printf(&out->source, "^%ld", power);
    if (fmpq_is_zero(base.value)) {
        base.defined &= power >= 0;
        fmpq_set_si(base.value, power == 0, 1);
        fmpq_mul_si(base.slope, base.slope, power == 1);
        return base;
    }
    fmpq_div(base.slope, base.slope, base.value);
    fmpq_pow_si(base.value, base.value, power);
    fmpq_mul(base.slope, base.slope, base.value);
    fmpq_mul_si(base.slope, base.slope, power);
    return base;
}

/* Identities that pass through every function, and come back to a rational. @ is the operand. */
static exact write_identity(writer *out, int depth) {
    static const char *const identities[] = {
        "(-(-@))",
        "(@*(sin(@)^2 + cos(@)^2))",
        "(sqrt((@^2 + 1)^2) - 1 - @^2 + @)",
        "(exp(log(@^2 + 2)) - 2 - @^2 + @)",
        "(((@^2 + 1)^(1/3))^3 - 1 - @^2 + @)",
        "(@ + tan(1/(1 + @^2))*cos(1/(1 + @^2)) - sin(1/(1 + @^2)))",
        "(@ + tanh(1/(1 + @^2))*(exp(2/(1 + @^2)) + 1) - exp(2/(1 + @^2)) + 1)",
        "(@*2^(1/(1 + @^2))/exp(log(2)/(1 + @^2)))",
        "(@*2*sin(pi/6) + cos(3*pi/2) + sin(pi/4)^2 - 0.5)"};
    const char *form = identities[below(out, COUNT_OF(identities))];
    text outer = out->source;
    out->source = (text){0};
    const exact inner = write_between(out, "(", FLINT_MIN(depth, 2), ")");
    for (; *form; form++)
        text_append(&outer, *form == '@' ? out->source.data : form,
                    *form == '@' ? out->source.length : 1);
    text_clear(&out->source);
    out->source = outer;
    return inner;
}

static exact write_any(writer *out, int depth) {
    const slong kind = depth == 0 ? 0 : below(out, 12);
    if (kind != 1)
        return kind == 0   ? write_leaf(out)
               : kind == 2 ? write_identity(out, depth - 1)
               : kind <= 4 ? write_power(out, depth - 1)
                           : write_binary(out, depth - 1);
    exact negated = write_between(out, "(-", depth - 1, ")");
    fmpq_neg(negated.value, negated.value);
    fmpq_neg(negated.slope, negated.slope);
    return negated;
}

typedef struct {
    writer out;
    exact truth;
    expr_pool *pool;
    expr_binding bindings[VARIABLES];
    expr_id root; /* EXPR_NONE if the parser saw a division by zero */
} trial;

static expr_id parse(trial *run, const char *source) {
    return expr_parse(run->pool, source, &(expr_scope){run->bindings, VARIABLES, true, 0}, NULL);
}

static void trial_init(trial *run, int index) {
    *run = (trial){.out = {.stream = random_open(13, RANDOM_TESTS, (uint64_t)index, 0, 0),
                           .point = _fmpq_vec_init(VARIABLES)},
                   .pool = expr_pool_new()};
    for (int i = 0; i < VARIABLES; i++) {
        run->bindings[i] = (expr_binding){names[i], expr_variable(run->pool, i)};
        const slong top = below(&run->out, 19) - 9;
        fmpq_set_si(run->out.point + i, top, (ulong)(1 + below(&run->out, 7)));
    }
    run->truth = write_any(&run->out, 1 + index % DEPTH);
    run->root = parse(run, run->out.source.data);
    ck_assert_msg(run->root != EXPR_NONE || !run->truth.defined, "%s", run->out.source.data);
}

static void trial_clear(trial *run) {
    exact_clear(&run->truth);
    _fmpq_vec_clear(run->out.point, VARIABLES);
    text_clear(&run->out.source);
    expr_pool_free(run->pool);
}

/* On balls that contain the point, off their centres, and have a radius of about `radius`. */
static void evaluate(arb_t value, trial *run, expr_id root, double radius, slong prec) {
    arb_ptr balls = _arb_vec_init(VARIABLES);
    for (int i = 0; i < VARIABLES; i++) {
        arb_set_d(value, radius * (2 * random_uniform(&run->out.stream) - 1));
        mag_set_d(arb_radref(value), radius);
        arb_set_fmpq(balls + i, run->out.point + i, prec);
        arb_add(balls + i, balls + i, value, prec);
    }
    expr_ball(value, run->pool, root, balls, prec);
    _arb_vec_clear(balls, VARIABLES);
}

/* Returns whether the ball at high precision is also tight. */
static bool assert_contains(trial *run, expr_id root, const fmpq_t truth) {
    const char *source = run->out.source.data;
    arb_t ball;
    fmpq_t rational;
    arb_init(ball);
    fmpq_init(rational);
    if (expr_rational(rational, run->pool, root, run->out.point))
        ck_assert_msg(fmpq_equal(rational, truth), "wrong rational: %s", source);
    for (int i = 0; i < 3; i++) {
        const double radius = i == 0 ? ldexp(1, 1 - (int)below(&run->out, 30)) : 0;
        evaluate(ball, run, root, radius, i == 2 ? 2000 : 2 + below(&run->out, 100));
        ck_assert_msg(arb_contains_fmpq(ball, truth), "not contained: %s", source);
    }
    const bool tight = arb_is_finite(ball) && mag_cmp_2exp_si(arb_radref(ball), -100) < 0;
    arb_clear(ball);
    fmpq_clear(rational);
    return tight;
}

typedef bool property(trial *run);

/* The property returns whether its case was telling, and most must be. */
static void for_all(property *holds) {
    const int cases = CASES * test_multiplier();
    int defined = 0, telling = 0;
    for (int i = 0; i < cases; i++) {
        trial run;
        trial_init(&run, i);
        defined += run.truth.defined;
        telling += run.truth.defined && holds(&run);
        trial_clear(&run);
    }
    ck_assert_int_gt(defined, cases / 2);
    ck_assert_int_gt(telling, defined * 3 / 4);
}

static bool value_is_contained(trial *run) {
    return assert_contains(run, run->root, run->truth.value);
}

static bool slope_is_contained(trial *run) {
    return run->truth.smooth &&
           assert_contains(run, expr_derivative(run->pool, run->root, 0), run->truth.slope);
}

static bool printing_keeps_the_value(trial *run) {
    text printed = {0};
    expr_append_plain(&printed, run->pool, run->root, names);
    const expr_id again = parse(run, printed.data);
    ck_assert_msg(again != EXPR_NONE, "%s", printed.data);
    text_clear(&printed);
    return assert_contains(run, again, run->truth.value);
}

/* In a copy of the pool, with a random part of the variables put in. */
static bool substitution_keeps_the_value(trial *run) {
    expr_pool *old = run->pool;
    run->pool = expr_pool_copy(old);
    expr_pool_free(old);
    expr_id values[VARIABLES];
    for (int i = 0; i < VARIABLES; i++)
        values[i] = below(&run->out, 3) ? expr_number(run->pool, run->out.point + i) : EXPR_NONE;
    return assert_contains(run, expr_substitute(run->pool, run->root, values, VARIABLES),
                           run->truth.value);
}

static property *const properties[] = {value_is_contained, slope_is_contained,
                                       printing_keeps_the_value, substitution_keeps_the_value};

START_TEST(balls_contain_the_exact_value) {
    for_all(properties[_i]);
}
END_TEST

/* Folding may drop the faulty part from the root, but never from the pool. */
START_TEST(what_is_undefined_stays_in_the_pool) {
    int seen = 0;
    arb_t ball;
    arb_init(ball);
    for (int i = 0; i < CASES * test_multiplier(); i++) {
        trial run;
        trial_init(&run, i);
        bool found = run.truth.defined || run.root == EXPR_NONE;
        seen += !found;
        for (expr_id id = 0; !found && id < expr_count(run.pool); id++) {
            evaluate(ball, &run, id, 0, 200);
            found = !arb_is_finite(ball);
        }
        ck_assert_msg(found, "%s", run.out.source.data);
        trial_clear(&run);
    }
    arb_clear(ball);
    ck_assert_int_gt(seen, 10);
}
END_TEST

/* strtod rounds correctly, so it is a reference for the double of a decimal. */
START_TEST(decimals_round_trip_and_round_to_nearest) {
    expr_pool *pool = expr_pool_new();
    writer out = {.stream = random_open(14, RANDOM_TESTS, 0, 0, 0)};
    for (int i = 0; i < CASES * test_multiplier(); i++) {
        const slong head = below(&out, WORD(1) << below(&out, 50)), tail = below(&out, 100000000);
        char *typed = string_printf("%ld.%08lde%ld", head, tail, below(&out, 590) - 299);
        const expr_id number = expr_parse(pool, typed, NULL, NULL);
        ck_assert_msg(expr_double(pool, number, NULL) == strtod(typed, NULL), "%s", typed);
        text printed = {0};
        expr_append_number(&printed, expr_get(pool, number)->number);
        ck_assert_int_eq(expr_parse(pool, printed.data, NULL, NULL), number);
        text_clear(&printed);
        free(typed);
    }
    expr_pool_free(pool);
}
END_TEST

/* The folded values of sin and cos at multiples of pi, against the C library's. */
START_TEST(folded_angles_are_right) {
    expr_pool *pool = expr_pool_new();
    int folded = 0;
    for (int k = -60; k <= 60; k++) {
        char *typed = string_printf("%s(%d*pi/12)", _i ? "cos" : "sin", k);
        const expr_id value = expr_parse(pool, typed, NULL, NULL);
        folded += expr_get(pool, value)->op == EXPR_NUMBER;
        ck_assert_double_eq_tol(expr_double(pool, value, NULL), (_i ? cos : sin)(k * M_PI / 12),
                                1e-13);
        free(typed);
    }
    ck_assert_int_eq(folded, 41);
    expr_pool_free(pool);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, flint_cleanup);
    tcase_add_loop_test(tests, balls_contain_the_exact_value, 0, COUNT_OF(properties));
    tcase_add_test(tests, what_is_undefined_stays_in_the_pool);
    tcase_add_test(tests, decimals_round_trip_and_round_to_nearest);
    tcase_add_loop_test(tests, folded_angles_are_right, 0, 2);
}
