/* The moments of each law on an interval, against Simpson's rule on its density. */
#include <math.h>

#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/problem/law.h"
#include "tests/support/support.h"

enum { MOMENTS = 25, PANELS = 20000, INTERVALS = 6, PREC = 64 };

static const char *const LAWS[] = {
    "uniform: [-1, 4]",
    "log_uniform: [0.5, 20]",
    "triangular: [0.1, 0.3, 1]",
    "triangular: [0, pi, pi]",
    "truncated_normal: {mean: 1, std: 0.4, range: [0, 3]}",
    "truncated_normal: {mean: -5, std: 1, range: [0, 1]}",
};

static drlqr_instance *instance_with_law(const char *law) {
    char *yaml =
        string_printf("parameters: {p: {%s}}\ntime: discrete\nA: [[p]]\nB: 1\nQ: 1\nR: 1", law);
    drlqr_instance *instance = inline_instance(yaml);
    free(yaml);
    return instance;
}

static void simpson_moments(double *sums, const position_law *law, double centre, double radius) {
    doubles_zero(sums, MOMENTS);
    for (int i = 0; i <= PANELS; i++) {
        const double u = 2.0 * i / PANELS - 1, weight = i % PANELS == 0 ? 1 : 2 + 2 * (i % 2);
        double term = weight * law_density(law, centre + radius * u) * 2 * radius / (3 * PANELS);
        for (int k = 0; k < MOMENTS; k++, term *= u)
            sums[k] += term;
    }
}

START_TEST(moments_are_sharp_and_match_the_density) {
    drlqr_instance *instance = instance_with_law(LAWS[_i]);
    const position_law law = law_of(instance, 0);
    random_stream stream = random_open((uint64_t)_i, RANDOM_QUADRATURE, 0, 0, 0);
    arb_ptr moments = _arb_vec_init(MOMENTS);
    for (int trial = 0; trial < INTERVALS; trial++) {
        const double radius = trial == 0 ? 0.5 : 0.3 * pow(0.1, trial * (trial - 1) / 2.0);
        const double centre = radius + (1 - 2 * radius) * random_uniform(&stream);
        double expected[MOMENTS];
        simpson_moments(expected, &law, centre, radius);
        law_moments(moments, MOMENTS, instance, 0, centre, radius, PREC);
        for (int k = 0; k < MOMENTS; k++) {
            ck_assert_double_le(mag_get_d(arb_radref(moments + k)), 1e-17 * expected[0]);
            ck_assert_double_eq_tol(arf_get_d(arb_midref(moments + k), ARF_RND_NEAR), expected[k],
                                    1e-7 * expected[0]);
        }
    }
    _arb_vec_clear(moments, MOMENTS);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(an_interval_that_leaves_the_range_has_no_moments) {
    static const double intervals[][2] = {{0.25, 0.3}, {0.75, 0.3}, {0.5, 0}, {NAN, 0.1}, {2, 0.1}};
    drlqr_instance *instance = instance_with_law(LAWS[0]);
    arb_t mass;
    arb_init(mass);
    law_moments(mass, 1, instance, 0, intervals[_i][0], intervals[_i][1], PREC);
    ck_assert(!arb_is_finite(mass));
    arb_clear(mass);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, moments_are_sharp_and_match_the_density, 0, COUNT_OF(LAWS));
    tcase_add_loop_test(tests, an_interval_that_leaves_the_range_has_no_moments, 0, 5);
}
