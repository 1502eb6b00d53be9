/* Certified regions, against values sampled through SLICOT. */
#include <math.h>
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "tests/support/support.h"
#include "verify/check/region/rounding.h"
#include "verify/search/region/prove.h"

/* Sampled means come from quadrature in doubles. */
static const double SAMPLING_ERROR = 1e-6;

typedef struct {
    drlqr_instance *instance;
    budget limits;
    basin near_minimum;
    region_findings region;
    region_witness witness;
} study;

/* About the gain that lies `share` of the way from the minimizer to K0. */
static void study_init(study *s, drlqr_instance *instance, double share) {
    *s = (study){.instance = instance, .limits = test_budget()};
    const int d = instance_gain_size(instance);
    double gain[MAX_GAIN_SIZE];
    instance_doubles(gain, instance, instance->gain, d);
    basin_init(&s->near_minimum, instance, gain, &s->limits);
    ck_assert_ptr_null(s->near_minimum.obstacle);
    for (int i = 0; i < d; i++)
        gain[i] = share * gain[i] + (1 - share) * s->near_minimum.minimizer[i];
    const double cost = dr_evaluate(NULL, NULL, &s->near_minimum.objective, gain, 1);
    arb_mat_t balls;
    arb_mat_init(balls, instance->nu, instance->nx);
    ball_matrix_set_doubles(balls, gain);
    region_findings_init(&s->region);
    region_prove(&s->region, &s->witness, &s->near_minimum, balls, cost,
                 USUAL_MARGIN * (cost - s->near_minimum.cost));
    ck_assert_msg(s->region.proved, "%s", s->region.reason);
    arb_mat_clear(balls);
}

static void study_clear(study *s) {
    region_findings_clear(&s->region);
    region_witness_clear(&s->witness);
    basin_clear(&s->near_minimum);
    drlqr_instance_free(s->instance);
}

static void sample_gain(double *values, const study *s, const double *gain) {
    const dr_objective *objective = &s->near_minimum.objective;
    const int d = instance_gain_size(s->instance);
    double mean[MAX_GAIN_SIZE], eigenvalues[MAX_GAIN_SIZE], *hessian = doubles_new(d * d);
    dr_evaluate(mean, hessian, objective, gain, 1);
    ck_assert(dense_symmetric_eigen(eigenvalues, NULL, hessian, d));
    values[REGION_SMOOTHNESS] = eigenvalues[d - 1];
    values[REGION_CURVATURE] = eigenvalues[0];
    values[REGION_SIGMA2] = values[REGION_G_BAR] = 0;
    lqr_loop loop;
    lqr_loop_init(&loop, &objective->weights);
    for (int i = 0; objective->count > 1 && i < objective->count; i++) {
        const double *theta = objective->thetas + i * instance_theta_size(s->instance);
        ck_assert(lqr_loop_solve(&loop, theta, gain));
        dense_add(loop.gradient, -1, mean, d);
        const double deviation = dense_frobenius(loop.gradient, d);
        values[REGION_SIGMA2] += objective->masses[i] * deviation * deviation;
        values[REGION_G_BAR] = fmax(values[REGION_G_BAR], deviation);
    }
    lqr_loop_clear(&loop);
    free(hessian);
}

static void assert_within(const study *s, const double *gain) {
    double values[REGION_EXTREME_COUNT];
    sample_gain(values, s, gain);
    for (int i = 0; i < REGION_EXTREME_COUNT; i++) {
        const double slack = SAMPLING_ERROR * fabs(values[i]);
        if (i == REGION_CURVATURE)
            ck_assert_double_ge(values[i] + slack, enclosure_lower(&s->region.extremes[i]));
        else
            ck_assert_double_le(values[i] - slack, enclosure_upper(&s->region.extremes[i]));
    }
}

/* Walks random rays from the minimizer to the level, with shorter steps near it. */
static void sample_region(const study *s, int rays) {
    const int d = instance_gain_size(s->instance);
    random_stream stream = random_open(3, RANDOM_TESTS, 0, 0, 0);
    assert_within(s, s->near_minimum.minimizer);
    for (int ray = 0; ray < rays; ray++) {
        double direction[MAX_GAIN_SIZE], gain[MAX_GAIN_SIZE], reached = 0, step = 0.3;
        for (int i = 0; i < d; i++)
            direction[i] = random_normal(&stream);
        for (int misses = 0; misses < 4;) {
            double point[MAX_GAIN_SIZE] = {0};
            dense_add(point, (reached + step) / dense_frobenius(direction, d), direction, d);
            basin_gain(gain, &s->near_minimum, &s->witness, point);
            if (dr_evaluate(NULL, NULL, &s->near_minimum.objective, gain, 1) <= s->region.level) {
                assert_within(s, gain);
                reached += step;
            } else {
                step /= 3;
                misses++;
            }
        }
    }
    if (s->region.convex)
        assert_encloses(&s->region.minimum, s->near_minimum.cost, SAMPLING_ERROR);
}

static const char *const laws[] = {
    "{uniform: [0.7, 1.3]}",
    "{log_uniform: [0.7, 1.3]}",
    "{triangular: {lower: 0.7, mode: 0.9, upper: 1.3}}",
    "{truncated_normal: {mean: 1, std: 0.1, lower: 0.7, upper: 1.3}}",
};

static double coefficient(random_stream *stream) {
    return random_between(stream, -35, 35) / 100.0;
}

/* Each law; one input or two; a cross term or a semidefinite cost; a second parameter. */
static drlqr_instance *random_instance(int seed) {
    random_stream r = random_open(4, RANDOM_TESTS, (uint64_t)seed, 0, 0);
    const bool two_inputs = seed % 5 == 4;
    double c[6];
    for (int i = 0; i < COUNT_OF(c); i++)
        c[i] = coefficient(&r);
    char *yaml = string_printf(
        "parameters:\n  p: %s\n  q: {uniform: [1, %s]}\ntime: discrete\n"
        "A: [[%g*p, 0.4*q], [%g, %g/p]]\nB: [[p%s], [%g*exp(q - p)%s]]\n%s\nR: 0.5\n"
        "Sigma_w: [[1, %g], [%g, 2]]\nK0: [[0, 0]%s]\n",
        laws[seed % 4], seed == 3 || seed == 5 ? "1.2" : "1", 0.3 + c[0], c[1], c[2],
        two_inputs ? ", 0.2" : "", c[3], two_inputs ? ", 1" : "",
        seed % 3 == 1 ? "Q: [[1, 0], [0, 0]]" : (two_inputs ? "Q: 2" : "Q: 2\nS: [[0.3], [-0.2]]"),
        c[4], c[4], two_inputs ? ", [0, 0]" : "");
    drlqr_instance *instance = inline_instance(yaml);
    free(yaml);
    return instance;
}

START_TEST(no_sample_leaves_a_random_region) {
    study s;
    study_init(&s, random_instance(_i), _i % 5 == 4 ? 0.15 : 0.5);
    ck_assert(s.region.convex);
    sample_region(&s, 8);
    study_clear(&s);
}
END_TEST

START_TEST(a_weighted_set_is_certified) {
    study s;
    study_init(&s,
               inline_instance("time: discrete\nsystems:\n"
                               "  - {A: [[1.1, 0.2], [0, 0.7]], B: [[1], [0.5]], weight: 3}\n"
                               "  - {A: [[0.9, 0.3], [0.1, 0.8]], B: [[0.8], [0.4]], weight: 1}\n"
                               "Q: 1\nR: 1\nK0: [[0.9, 0.1]]\n"),
               1);
    ck_assert(s.region.convex);
    sample_region(&s, 20);
    study_clear(&s);
}
END_TEST

/* J = 100 (1 + K^2) / (K (2 - K)) climbs toward a pole, so one expansion cannot cover it. */
START_TEST(many_patches_match_a_closed_form) {
    study s;
    study_init(&s, example_instance("smoothness-counterexample"), 1);
    ck_assert_int_gt(s.region.ellipsoids, 3);
    const double level = s.region.level / 100;
    const double edge = (level - sqrt(level * level - level - 1)) / (1 + level);
    const double flattest = 2 / (1 + pow(5, 0.25));
    assert_encloses(&s.region.extremes[REGION_SMOOTHNESS],
                    100 * (1 / pow(edge, 3) + 5 / pow(2 - edge, 3)), 1e-12);
    assert_encloses(&s.region.extremes[REGION_CURVATURE],
                    100 * (1 / pow(flattest, 3) + 5 / pow(2 - flattest, 3)), 1e-12);
    assert_encloses(&s.region.minimum, 50 * (1 + sqrt(5)), 1e-15);
    ck_assert_double_le(fabs(s.region.centre[0] - (sqrt(5) - 1) / 2), s.region.distance + 1e-16);
    study_clear(&s);
}
END_TEST

/* The sublevel set reaches up the ridge between two minima. */
START_TEST(a_ridge_is_not_called_convex) {
    study s;
    study_init(&s,
               inline_instance("parameters: {p: {uniform: [-1, 1.03]}}\ntime: discrete\n"
                               "A: [[-0.3, 0], [-1.5, -0.9]]\nB: [[-1.2*p], [3.5*p]]\n"
                               "Q: 1\nR: 1\nK0: [[0.33, -0.002]]\n"),
               1);
    ck_assert(!s.region.convex);
    ck_assert_double_lt(enclosure_upper(&s.region.extremes[REGION_CURVATURE]), 0);
    sample_region(&s, 4);
    study_clear(&s);
}
END_TEST

START_TEST(the_cartpole_is_within_a_factor_of_two) {
    static const double sampled[REGION_EXTREME_COUNT] = {5.0e3, 4.9, 2.0e6, 3.4e3};
    study s;
    study_init(&s, example_instance("cartpole"), 1);
    for (int i = 0; i < REGION_EXTREME_COUNT; i++) {
        ck_assert_double_ge(enclosure_lower(&s.region.extremes[i]), sampled[i] / 2);
        ck_assert_double_le(enclosure_upper(&s.region.extremes[i]), sampled[i] * 2);
    }
    assert_encloses(&s.region.minimum, 8117.3094257, 1e-10);
    sample_region(&s, 10);
    study_clear(&s);
}
END_TEST

/* Two systems with opposite B make the cost even in K, and it falls both ways from 0. */
START_TEST(a_saddle_is_named_and_a_start_beyond_it_is_offered) {
    write_file("saddle.yaml", "time: discrete\nQ: 1\nR: 1\nK0: [[0, 0]]\nsystems:\n"
                              "- {A: [[-0.3, 0], [-1.5, -0.9]], B: [[0.72], [-2.1]]}\n"
                              "- {A: [[-0.3, 0], [-1.5, -0.9]], B: [[-0.72], [2.1]]}\n");
    run_result first = run_program("certify saddle.yaml --json");
    ck_assert_ptr_nonnull(strstr(string_at(first.json, "region.reason"), "saddle point"));
    run_result second = run_program("certify saddle.yaml --json --gain '%s'",
                                    string_at(first.json, "region.offered_start.gain"));
    ck_assert_double_lt(number_at(second.json, "region.minimizer.cost.upper"),
                        number_at(first.json, "cost.lower"));
    run_result_clear(&first);
    run_result_clear(&second);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_saddle_is_named_and_a_start_beyond_it_is_offered);
    tcase_add_loop_test(tests, no_sample_leaves_a_random_region, 0, 10);
    tcase_add_test(tests, a_weighted_set_is_certified);
    tcase_add_test(tests, many_patches_match_a_closed_form);
    tcase_add_test(tests, a_ridge_is_not_called_convex);
    tcase_add_test(tests, the_cartpole_is_within_a_factor_of_two);
}
