/* The wide backend against SLICOT at drawn and extreme systems, and against quadrature. */
#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"
#include "src/problem/domain.h"
#include "tests/support/support.h"
#include "verify/check/wide/deviation.h"
#include "verify/check/wide/optimal_floor.h"
#include "verify/search/enclose/dispatch.h"

enum { PREC = 64, TRIALS = 12, DRAWS = 150 };
static const double SLACK = 1e-9;

typedef struct {
    drlqr_instance *instance;
    gain_findings gain;
    domain_findings domain;
} enclosed;

static void enclosed_init(enclosed *found, const char *yaml) {
    const budget limits = test_budget();
    const gain_request everything = {NULL, 1e-9, 1e-4, 1e-4};
    found->instance = inline_instance(yaml);
    gain_findings_init(&found->gain, found->instance);
    domain_findings_init(&found->domain, found->instance);
    wide_backend.gain(&found->gain, found->instance, &everything, &limits, PREC);
    wide_backend.domain(&found->domain, found->instance, 1e-4, &limits, PREC);
}

static void enclosed_clear(enclosed *found) {
    gain_findings_clear(&found->gain);
    domain_findings_clear(&found->domain);
    drlqr_instance_free(found->instance);
}

static void assert_below(double value, const enclosure *bound) {
    ck_assert_double_le(value, enclosure_upper(bound) * (1 + SLACK));
}

/* Every other point is pushed out to a corner, or to the sphere. */
static void assert_bounds_hold_at_points(const enclosed *found, const lqr_weights *weights) {
    const drlqr_instance *instance = found->instance;
    const int nx = instance->nx, order = nx + instance->nu;
    double point[16], theta[16], previous[16], gain[8], work[16];
    instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
    domain_sampler *sampler = domain_sampler_new(instance);
    random_stream stream = random_open(1, RANDOM_TESTS, 0, 0, 0);
    lqr_loop loop;
    lqr_loop_init(&loop, weights);
    for (int draw = 0; draw < DRAWS; draw++) {
        domain_draw(point, sampler, &stream);
        for (int i = 0; draw % 2 && i < domain_dimension(instance); i++)
            point[i] = instance->domain == DOMAIN_PARAMETERS ? random_between(&stream, 0, 1)
                                                             : 9 * point[i];
        domain_project(point, instance);
        ck_assert(domain_system(theta, sampler, point));
        ck_assert(lqr_loop_solve(&loop, theta, gain) ||
                  found->gain.status.stable != VERDICT_PROVED);
        assert_below(loop.cost, &found->gain.cost_max);
        assert_below(dense_spectral_norm(theta, nx, order), &found->domain.theta_bar);
        dense_block(work, theta + nx, order, nx, instance->nu);
        assert_below(dense_spectral_norm(work, nx, instance->nu), &found->domain.input_bar);
        if (lqr_optimal(NULL, work, weights, theta)) {
            const double optimal = dense_dot(work, weights->noise, nx * nx);
            assert_below(optimal, &found->domain.optimal_max);
            ck_assert_double_ge(optimal * (1 + SLACK),
                                enclosure_lower(&found->domain.optimal_mean));
        }
        if (draw > 0) {
            dense_add(previous, -1, theta, nx * order);
            assert_below(dense_frobenius(previous, nx * order), &found->domain.diameter);
        }
        doubles_copy(previous, theta, nx * order);
    }
    lqr_loop_clear(&loop);
    domain_sampler_free(sampler);
}

static void assert_means_hold(const enclosed *found, const dr_objective *objective, double slack) {
    const drlqr_instance *instance = found->instance;
    double gain[8], gradient[8];
    instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
    assert_encloses(&found->gain.cost, dr_evaluate(gradient, NULL, objective, gain, 1), slack);
    enclosure entry;
    enclosure_init(&entry);
    for (int i = 0; i < instance_gain_size(instance); i++) {
        enclosure_set_ball(&entry, found->gain.gradient->entries + i, PREC);
        assert_encloses(&entry, gradient[i], slack);
    }
    enclosure_clear(&entry);
}

static const char *const plants[] = {
    "time: discrete\nA: [[0.6*cos(b), 0.3*c], [a/d - 1, -0.4*sqrt(d)]]\nB: [[0.2*log(1+b)], "
    "[a^c]]\n"
    "K0: [[0.1, -0.2]]\n",
    "time: continuous\ndt: 0.3\nA: [[0, 1], [a*b/d, -tanh(c)]]\nB: [[0.1*sin(a)], [1/d]]\nK0: [[3, "
    "2]]\n",
    "time: continuous\ndt: 0.5\ndiscretization: tustin\nA: [[-a, exp(b - 1)], [-c, -d^2]]\n"
    "B: [[tan(c/2)], [d]]\nK0: [[0.2, 0.3]]\n",
    "time: continuous\ndt: 0.1\ndiscretization: euler\nA: [[0, a], [b, 0]]\nB: [[0], [c*d]]\nK0: "
    "[[4, 3]]\n",
};
static const char weights_yaml[] =
    "Q: [[2, 0.5], [0.5, 1]]\nR: 1.5\nS: [[0.3], [-0.2]]\nSigma_w: [[1, 0.4], [0.4, 3]]\n";

START_TEST(bounds_hold_for_every_law_and_discretization) {
    int proved = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const double r = 0.6 * pow(0.55, trial);
        char *yaml =
            string_printf("parameters:\n  a: {uniform: [%g, %g]}\n  b: {triangular: [%g, %g, %g]}\n"
                          "  c: {log_uniform: [%g, %g]}\n"
                          "  d: {truncated_normal: {mean: %g, std: %g, range: [%g, %g]}}\n%s%s",
                          1 - r, 1 + r, 1 - r, 1 + r, 1 + r, 1 - r, 1 + r, 1 - r, r, 1 - r, 1 + r,
                          plants[_i], weights_yaml);
        enclosed found;
        enclosed_init(&found, yaml);
        dr_objective objective;
        dr_objective_init(&objective, found.instance, 256, 0);
        assert_bounds_hold_at_points(&found, &objective.weights);
        if (found.gain.status.stable == VERDICT_PROVED) {
            proved++;
            assert_means_hold(&found, &objective, SLACK);
        }
        dr_objective_clear(&objective);
        enclosed_clear(&found);
        free(yaml);
    }
    ck_assert_int_ge(proved, TRIALS - 3);
}
END_TEST

START_TEST(bounds_hold_on_boxes_and_balls) {
    static const char *const shapes[] = {"box: 0.03", "ball: {radius: 0.05, norm: frobenius}",
                                         "ball: {radius: 0.05, norm: spectral}"};
    char *yaml = string_printf(
        "%sA: [[-0.5, 0.3], [0.2, -0.4]]\nB: [[0.1], [1]]\nK0: [[0.1, -0.1]]\n%s%s\n",
        _i < 3 ? "time: discrete\n" : "time: continuous\ndt: 0.5\n", weights_yaml, shapes[_i % 3]);
    enclosed found;
    enclosed_init(&found, yaml);
    ck_assert_int_eq(found.gain.status.stable, VERDICT_PROVED);
    dr_objective objective;
    dr_objective_init(&objective, found.instance, 4096, 0);
    assert_bounds_hold_at_points(&found, &objective.weights);
    assert_means_hold(&found, &objective, SLACK);
    ck_assert_double_gt(enclosure_lower(&found.domain.optimal_mean), 0);
    if (_i == 1) /* a Frobenius ball's diameter is twice its radius */
        ck_assert(enclosure_lower(&found.domain.diameter) > 0.0999 &&
                  enclosure_upper(&found.domain.diameter) < 0.1001);
    dr_objective_clear(&objective);
    enclosed_clear(&found);
    free(yaml);
}
END_TEST

/* The loop is a + b + c + d + e, which is stable exactly when the five radii sum to less than 1. */
START_TEST(stability_is_decided_near_its_edge) {
    static const struct {
        double radius;
        verdict stable;
    } cases[] = {{0.19, VERDICT_PROVED}, {0.2, VERDICT_REFUTED}, {0.2001, VERDICT_REFUTED}};
    text yaml = {0};
    text_puts(&yaml,
              "time: discrete\nA: [[a+b+c+d+e]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\nparameters:\n");
    for (int name = 'a'; name <= 'e'; name++)
        text_printf(&yaml, "  %c: {uniform: [-%g, %g]}\n", name, cases[_i].radius,
                    cases[_i].radius);
    enclosed found;
    enclosed_init(&found, text_string(&yaml));
    ck_assert_int_eq(found.gain.status.stable, cases[_i].stable);
    enclosed_clear(&found);
    text_clear(&yaml);
}
END_TEST

START_TEST(a_spike_is_never_proved_stable) {
    enclosed found;
    enclosed_init(&found,
                  "parameters: {p: {uniform: [0, 1]}}\ntime: discrete\nB: [[1]]\nQ: 1\nR: 1\n"
                  "A: [[0.1 + 2*exp(-((p - 0.3137)/1e-7)^2)]]\nK0: [[0]]\n");
    ck_assert_int_ne(found.gain.status.stable, VERDICT_PROVED);
    assert_below(hypot(2.1, 1), &found.domain.theta_bar);
    enclosed_clear(&found);
}
END_TEST

/* The root is undefined on a speck of the box, too small for the reader's search to find. */
START_TEST(a_power_of_zero_does_not_hide_an_undefined_entry) {
    text yaml = {0};
    text_puts(&yaml, "time: discrete\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n"
                     "A: [[0.3*sqrt(1 - 2*exp(-1e12*((a+b+c+d+e+f+g-3.1)^2 + (a-b+c-d+e-f+g-0.27)^2"
                     " + (a+b-c-d+e+f-g-0.31)^2 + (a+b+c+d-e-f-g-0.77)^2)))^(a+b-a-b)]]\n"
                     "parameters:\n");
    for (int name = 'a'; name <= 'g'; name++)
        text_printf(&yaml, "  %c: {uniform: [0, 1]}\n", name);
    enclosed found;
    enclosed_init(&found, text_string(&yaml));
    ck_assert_int_eq(found.gain.status.stable, VERDICT_UNDECIDED);
    enclosed_clear(&found);
    text_clear(&yaml);
}
END_TEST

/* With a in [0.2, 0.6], G - a^2 G > 1 needs G > 1.5625; and the least Riccati solution, with
 * b = q = r = 1, is 1.0202. */
START_TEST(the_checkers_reject_false_claims) {
    drlqr_instance *instance = inline_instance(
        "parameters: {a: {uniform: [0.2, 0.6]}}\ntime: discrete\nA: [[a]]\nB: [[1]]\nQ: 1\nR: 1\n");
    wide_model model;
    ball_weights weights;
    ck_assert(wide_model_init(&model, instance, WIDE_MOST_TERMS, PREC));
    ball_weights_init(&weights, instance, PREC);
    arb_mat_t feedback, closed_loop, claim;
    arf_t floor;
    arf_init(floor);
    arb_mat_init(feedback, 2, 1);
    arb_mat_init(closed_loop, 1, 1);
    arb_mat_init(claim, 1, 1);
    arb_mat_one(feedback);
    arb_mat_mul(closed_loop, model.nominal, feedback, PREC);
    perturbation spread;
    perturbation_init_product(&spread, NULL, &model.spread, feedback, PREC);
    const deviation_problem problem = {.spread = &spread, .closed_loop = closed_loop};
    int accepted[2][2] = {{0}};
    for (int k = 0; k < 400; k++)
        for (int is_true = 0; is_true <= 1; is_true++) {
            const double scale = pow(1.03, k - 200), scales[] = {scale, scale, scale, scale};
            ball_matrix_set_doubles(claim, &(double){is_true ? 1.57 : 1.56});
            accepted[0][is_true] += deviation_check(claim, scales, &problem, weights.noise, PREC);
            const floor_witness witness = {&(double){is_true ? 1.0 : 1.021}, scales, 0};
            accepted[1][is_true] += optimal_floor_raise(floor, &witness, &model, &weights, PREC);
            /* A negative discount would raise the cost, and so make the false claim true. */
            const floor_witness raised = {&(double){1.021}, scales, -0.5};
            ck_assert(!optimal_floor_raise(floor, &raised, &model, &weights, PREC));
        }
    ck_assert(accepted[0][false] == 0 && accepted[0][true] > 0);
    ck_assert(accepted[1][false] == 0 && accepted[1][true] > 0);
    perturbation_clear(&spread);
    arb_mat_clear(feedback);
    arb_mat_clear(closed_loop);
    arb_mat_clear(claim);
    arf_clear(floor);
    ball_weights_clear(&weights);
    wide_model_clear(&model);
    drlqr_instance_free(instance);
}
END_TEST

/* The step is 2.6 times the oscillation's time constant, where one midpoint misses the derivative
 * of the exponential by more than that derivative. */
START_TEST(a_stiff_plant_is_proved_stable) {
    static const char *const shapes[] = {"box: {relative: 0.03}", "ball: {radius: 0.5}",
                                         "ball: {radius: 0.5, norm: spectral}"};
    char *yaml = string_printf("time: continuous\ndt: 0.1\nA: [[-4, 26], [-26, -3]]\n"
                               "B: [[1], [30]]\nK0: [[0.05, -0.1]]\n%s%s\n",
                               weights_yaml, shapes[_i]);
    enclosed found;
    enclosed_init(&found, yaml);
    ck_assert_int_eq(found.gain.status.stable, VERDICT_PROVED);
    dr_objective objective;
    dr_objective_init(&objective, found.instance, 4096, 0);
    assert_bounds_hold_at_points(&found, &objective.weights);
    assert_means_hold(&found, &objective, SLACK);
    dr_objective_clear(&objective);
    enclosed_clear(&found);
    free(yaml);
}
END_TEST

/* The first cost is indefinite by a rounding error, and has a stable mode that it does not see.
 * The second does not see a mode on the unit circle. Both leave the scalar problem a = 0.5, and
 * b = q = r = 1, whose optimal cost is 1.1328. */
START_TEST(a_semidefinite_cost_has_a_floor) {
    static const char *const costs[] = {"A: [[a, 0], [1, 0.3]]\nQ: [[1, 1e-9], [1e-9, 0]]",
                                        "A: [[a, 0], [1, 1]]\nQ: [[1, 0], [0, 0]]"};
    char *yaml = string_printf("parameters: {a: {uniform: [0.49, 0.51]}}\ntime: discrete\n%s\n"
                               "B: [[1], [0]]\nR: 1\nK0: [[0.6, 0.1]]\n",
                               costs[_i]);
    enclosed found;
    enclosed_init(&found, yaml);
    const double floor = enclosure_lower(&found.domain.optimal_mean);
    ck_assert_msg(floor > 1.1 && floor < 1.1328, "%g", floor);
    enclosed_clear(&found);
    free(yaml);
}
END_TEST

START_TEST(a_set_matches_its_closed_forms) {
    static const char format[] = "time: discrete\nQ: 1\nR: 1\nK0: [[0]]\nsystems:\n"
                                 "  - {A: [[0.5]], B: [[1]], weight: 3}\n"
                                 "  - {A: [[0]], B: [[2]], weight: 1}\n"
                                 "  - {A: [[%s]], B: [[-2]], weight: 4}\n";
    char *stable = string_printf(format, "-0.8"), *marginal = string_printf(format, "-1");
    enclosed found;
    enclosed_init(&found, stable);
    assert_encloses(&found.gain.cost, 0.375 / 0.75 + 0.125 + 0.5 / 0.36, 1e-15);
    assert_encloses(&found.gain.cost_max, 1 / 0.36, 1e-15);
    assert_encloses(&found.domain.theta_bar, hypot(0.8, 2), 1e-15);
    assert_encloses(&found.domain.diameter, hypot(0.8, 4), 1e-15);
    ck_assert_double_eq_tol(enclosure_upper(&found.domain.diameter),
                            enclosure_lower(&found.domain.diameter), 1e-8);
    ck_assert_double_eq_tol(enclosure_upper(&found.gain.cost), enclosure_lower(&found.gain.cost),
                            1e-10);
    enclosed_clear(&found);
    enclosed_init(&found, marginal);
    ck_assert_int_eq(found.gain.status.stable, VERDICT_REFUTED);
    ck_assert_double_eq(found.gain.status.witness[0], 2);
    enclosed_clear(&found);
    free(stable);
    free(marginal);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, bounds_hold_for_every_law_and_discretization, 0, COUNT_OF(plants));
    tcase_add_loop_test(tests, bounds_hold_on_boxes_and_balls, 0, 6);
    tcase_add_loop_test(tests, stability_is_decided_near_its_edge, 0, 3);
    tcase_add_test(tests, a_spike_is_never_proved_stable);
    tcase_add_test(tests, a_power_of_zero_does_not_hide_an_undefined_entry);
    tcase_add_test(tests, the_checkers_reject_false_claims);
    tcase_add_loop_test(tests, a_stiff_plant_is_proved_stable, 0, 3);
    tcase_add_loop_test(tests, a_semidefinite_cost_has_a_floor, 0, 2);
    tcase_add_test(tests, a_set_matches_its_closed_forms);
}
