#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/objective.h"
#include "tests/support/support.h"

/* From a separate NumPy and SciPy computation. */
static const struct {
    const char *name;
    double cost, gradient_norm, hessian_norm, best_cost, mean_optimal_cost;
} references[] = {
    {"cartpole", 8155.7689528, 377.42072542, 3076.7423737, 8117.3094257, 7721.9007895},
    {"pendulum", 8522.4437911, 262.93876218, 129.49375047, 7914.3095828, 7656.9648225},
    {"two-masses", 378.59595207, 30.178393797, 125.15811018, 368.49962924, 367.33879036},
    {"radius-counterexample", 2, 2, 106, 1.9811253537, 1.9811253537},
};

static void assert_near(double value, double expected) {
    ck_assert_double_eq_tol(value, expected, 1e-8 * fabs(expected));
}

static double mean_optimal_cost(const dr_objective *objective, int theta_size) {
    const int nx = objective->weights.nx;
    double value[16], mean = 0;
    for (int i = 0; i < objective->count; i++) {
        ck_assert(
            lqr_optimal(NULL, value, &objective->weights, objective->thetas + i * theta_size));
        mean += objective->masses[i] * dense_dot(value, objective->weights.noise, nx * nx);
    }
    return mean;
}

START_TEST(matches_the_reference_values) {
    drlqr_instance *instance = example_instance(references[_i].name);
    const int size = instance_gain_size(instance);
    const budget limits = test_budget();
    dr_objective objective;
    dr_objective_init(&objective, instance, 200, 0);
    double gain[8], gradient[8], hessian[64];
    instance_doubles(gain, instance, instance->gain, size);
    assert_near(dr_evaluate(gradient, hessian, &objective, gain, 2), references[_i].cost);
    assert_near(dense_frobenius(gradient, size), references[_i].gradient_norm);
    assert_near(dense_spectral_norm(hessian, size, size), references[_i].hessian_norm);
    assert_near(dr_minimize(gain, &objective, &limits), references[_i].best_cost);
    assert_near(mean_optimal_cost(&objective, instance_theta_size(instance)),
                references[_i].mean_optimal_cost);
    dr_objective_clear(&objective);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(reports_an_unstable_loop_and_a_plant_that_cannot_be_stabilized) {
    const lqr_weights weights = {1, 1, (double[]){1, 0, 0, 1}, (double[]){1}};
    lqr_loop loop;
    lqr_loop_init(&loop, &weights);
    ck_assert(!lqr_loop_solve(&loop, (double[]){2, 1}, (double[]){0.5}));
    ck_assert_double_eq(loop.spectral_radius, 1.5);
    ck_assert(isinf(loop.cost));
    ck_assert(!lqr_optimal(NULL, NULL, &weights, (double[]){2, 0}));
    lqr_loop_clear(&loop);
}
END_TEST

/* The double integrator, with its position in metres and in micrometres. */
START_TEST(the_optimal_cost_ignores_units) {
    double costs[2];
    for (int i = 0; i < 2; i++) {
        const double unit = i == 0 ? 1 : 1e6;
        const lqr_weights weights = {2, 1, (double[]){1 / (unit * unit), 0, 0, 0, 1, 0, 0, 0, 1},
                                     (double[]){unit * unit, 0, 0, 1}};
        double value[4];
        ck_assert(lqr_optimal(NULL, value, &weights, (double[]){1, 0.1 * unit, 0, 0, 1, 0.1}));
        costs[i] = dense_dot(value, weights.noise, 4);
    }
    assert_near(costs[1], costs[0]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, matches_the_reference_values, 0, COUNT_OF(references));
    tcase_add_test(tests, reports_an_unstable_loop_and_a_plant_that_cannot_be_stabilized);
    tcase_add_test(tests, the_optimal_cost_ignores_units);
}
