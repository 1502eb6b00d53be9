#include "src/arith/interval.h"
#include "src/base/random.h"
#include "tests/support/support.h"

enum { EXACT = 4400 }; /* bits that hold any sum or product of two doubles */

/* Of moderate size half of the time, and otherwise anywhere from subnormal to the largest. */
static double any_double(random_stream *stream) {
    const int exponent = random_between(stream, 0, 1) ? random_between(stream, -3, 3)
                                                      : random_between(stream, -1080, 1023);
    return ldexp(2 * random_uniform(stream) - 1, exponent);
}

static interval any_interval(random_stream *stream) {
    const double a = any_double(stream), b = random_between(stream, 0, 1) ? a : any_double(stream);
    return interval_between(fmin(a, b), fmax(a, b));
}

static void assert_holds(interval result, const arb_t exact) {
    if (!interval_is_known(result))
        return;
    arb_t end;
    arb_init(end);
    arb_set_d(end, result.lower);
    bool holds = arb_le(end, exact);
    arb_set_d(end, result.upper);
    holds = holds && arb_ge(end, exact);
    arb_clear(end);
    if (!holds)
        ck_abort_msg("[%a, %a] misses the exact result", result.lower, result.upper);
}

START_TEST(operations_contain_exact_results) {
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    arb_ptr v = _arb_vec_init(3);
    int known = 0;
    for (int trial = 0; trial < 20000 * test_multiplier(); trial++) {
        const interval x = any_interval(&stream), y = any_interval(&stream);
        arb_set_d(v, trial & 1 ? x.lower : x.upper);
        arb_set_d(v + 1, trial & 2 ? y.lower : y.upper);
        arb_add(v + 2, v, v + 1, EXACT);
        assert_holds(interval_add(x, y), v + 2);
        arb_sub(v + 2, v, v + 1, EXACT);
        assert_holds(interval_sub(x, y), v + 2);
        arb_mul(v + 2, v, v + 1, EXACT);
        assert_holds(interval_mul(x, y), v + 2);
        assert_holds(interval_of_ball(v + 2), v + 2);
        arb_div(v + 2, v, v + 1, 200);
        assert_holds(interval_div(x, y), v + 2);
        arb_sqrt(v + 2, v, 200);
        assert_holds(interval_sqrt(x), v + 2);
        assert_holds(interval_about(interval_middle(x), interval_radius(x)), v);
        arb_hypot(v + 2, v, v + 1, 200);
        const double pair[] = {interval_magnitude(x), interval_magnitude(y)};
        assert_holds(interval_between(0, norm_up(pair, 2)), v + 2);
        interval_get_ball(v + 2, x);
        known += arb_contains(v + 2, v) && interval_is_known(interval_mul(x, y));
    }
    ck_assert_int_gt(known, 18000);
    _arb_vec_clear(v, 3);
}

START_TEST(results_are_tight) {
    const interval third = interval_div(interval_point(1), interval_point(3));
    ck_assert(third.upper - third.lower < 4e-16);
}

START_TEST(failures_are_unknown_and_stay_so) {
    const interval one = interval_point(1), huge = interval_point(DBL_MAX);
    const interval failures[] = {interval_add(huge, huge),
                                 interval_mul(huge, huge),
                                 interval_div(one, interval_between(-1, 1)),
                                 interval_sqrt(interval_between(-1, 1)),
                                 interval_point(INFINITY),
                                 interval_between(2, 1)};
    for (size_t i = 0; i < sizeof failures / sizeof *failures; i++) {
        const interval bad = failures[i];
        ck_assert(!interval_is_known(bad));
        ck_assert(!interval_is_known(interval_scale(bad, 0)));
        ck_assert(!interval_is_known(interval_sub(one, bad)));
        ck_assert(!interval_is_known(interval_div(bad, one)));
        ck_assert(isnan(interval_magnitude(bad)) && isnan(interval_radius(bad)));
    }
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, operations_contain_exact_results);
    tcase_add_test(tests, results_are_tight);
    tcase_add_test(tests, failures_are_unknown_and_stay_so);
}
