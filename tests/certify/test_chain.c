/* The theorem for few large steps: its algebra, its numbers, and its constants against SLICOT. */
#include <math.h>

#include "bounds/certified/algebra.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "src/lqr/objective.h"
#include "src/problem/domain.h"
#include "src/train/preconditioner.h"
#include "tests/support/support.h"
#include "verify/check/chain/chain.h"
#include "verify/check/prescription/promise.h"
#include "verify/search/chain/partition.h"
#include "verify/search/chain/route.h"
#include "verify/search/chain/schedule.h"

START_TEST(the_algebra_is_proved) {
    proof_report report = {0};
    ck_assert_msg(algebra_check(&report, &CHAIN_ALGEBRA), "%s", report.missing);
    ck_assert_int_gt(report.steps.count, 10);
    proof_report_clear(&report);
}
END_TEST

static const char *const false_steps[] = {
    "phi2 - second <= third * R / margin^3",
    "phi1 - first <= second * R / margin^2",
    "lambda * gain^2 = beta * gain + c",
    "1 - eta * (x - drift) <= q",
    "M * (w + root)^2 = 2 * ell * v^2",
    "convexity <= mu - bend * (y + r)",
    "3 * G1 * (phi1 - first) <= second * (b - G)",
    "(1 - eta * x) * r + 2 * eta * t <= next",
};

START_TEST(false_algebra_is_not_proved) {
    ck_assert(!algebra_proves(&CHAIN_ALGEBRA, false_steps[_i]));
}
END_TEST

static const anchor_chain mild = {
    .anchors = {{{0.1, -5, 5, 0.2, 3, 5, 9, 8}, {12, 12}, {2, 2}, 0},
                {{0.1, 0.8, 1.3, 0.2, 2, 4, 7, 6}, {10, 10}, {0.03, 0.04}, 0.01}},
    .count = 2,
    .eta = {0.9, 0.9}};

static double bernstein(double spread, double range, double batch) {
    const double ell = log(2 * 2 / 0.05), shift = range * ell / (3 * batch);
    return shift + sqrt(shift * shift + 2 * spread * spread * ell / batch);
}

/* The theorem of docs/proofs/chain.md, written out a second time. */
START_TEST(the_bound_is_the_documented_one) {
    chain_minimizer minimizer;
    ck_assert(chain_find_minimizer(&minimizer, &mild));
    const double d = minimizer.distance, first = 0.9 * bernstein(3, 9, 500) + 0.01 + d;
    ck_assert_double_gt((0.8 - 0.1 * d / pow(1 - 0.1 * d, 4)) * d, 0.04);
    ck_assert_double_lt(d, 0.051);
    ck_assert_double_le(minimizer.cost.lower, 10 - 0.04 * 0.04 / (2 * 0.8));
    ck_assert_double_ge(minimizer.cost.upper, 10 - 0.03 * 0.03 / (2 * 1.3));
    const double reach = d + first, margin = 1 - 0.1 * reach, growth = reach / pow(margin, 3);
    const double drift = 0.2 / pow(margin, 4) * (d + first / 2);
    const double second = fmax(1 - 0.9 * (0.8 - drift), 0.9 * (1.3 + drift) - 1) * first +
                          0.9 * bernstein(2 + 4 * growth, 7 + 12 * growth, 500);
    const double bend = 0.2 / pow(1 - 0.1 * (d + second), 4);
    const double gap = (1.3 + bend * (d + second / 3)) * second * second / 2;
    ck_assert_double_eq_tol(chain_gap(&mild, 2, 500, 0.05) / gap, 1, 1e-9);
}
END_TEST

START_TEST(a_failed_hypothesis_proves_nothing) {
    ck_assert(chain_gap(&mild, 0, 500, 0.05) == INFINITY);
    ck_assert(chain_gap(&mild, 1.5, 500, 0.05) == INFINITY);
    ck_assert(chain_gap(&mild, 2, 0.5, 0.05) == INFINITY);
    ck_assert(chain_gap(&mild, 2, 500, 0) == INFINITY);
    anchor_chain altered = mild;
    altered.anchors[1].miss = 10; /* past the reach of the loop gain */
    ck_assert(chain_gap(&altered, 1, 500, 0.05) == INFINITY);
    altered = mild;
    altered.anchors[1].slope.upper = 2; /* no wall */
    ck_assert(chain_gap(&altered, 2, 500, 0.05) == INFINITY);
    altered = mild;
    altered.anchors[1].constants[CHAIN_CURVATURE] = -0.1;
    ck_assert(chain_gap(&altered, 2, 500, 0.05) == INFINITY);
    altered = mild;
    altered.anchors[altered.count++] = mild.anchors[1]; /* more anchors than steps */
    ck_assert(chain_gap(&altered, 1, 500, 0.05) == INFINITY);
    const chain_schedule cheapest = cheapest_schedule(&mild, 0.1, 0.05);
    ck_assert_double_le(chain_gap(&mild, cheapest.steps, cheapest.batch, 0.05), 0.1);
    ck_assert_double_gt(chain_gap(&mild, cheapest.steps, floor(0.97 * cheapest.batch), 0.05), 0.1);
}
END_TEST

static bool needs_no_step(const anchor_chain *chain) {
    const prescription none = {true, {"0.9"}, {"0"}, {"1"}, GUARANTEE_PROVED, NULL};
    prescription_basis basis = basis_empty();
    ck_assert(basis_take_chain(&basis, chain));
    return promise_failure_bound(&(promise){2.1, 0.05, false}, &none, &basis) == 0;
}

START_TEST(no_step_needs_a_minimum_that_the_chain_leads_to) {
    ck_assert(needs_no_step(&mild));
    anchor_chain altered = mild;
    altered.anchors[1].miss = 100; /* a jump into another valley */
    ck_assert(!needs_no_step(&altered));
    altered.anchors[1].miss = 3; /* stable, but not convex */
    ck_assert(!needs_no_step(&altered));
    altered.anchors[0] = mild.anchors[1];
    altered.count = 1;
    ck_assert(needs_no_step(&altered));
}
END_TEST

#define COUPLED_WEIGHTS                                                                            \
    "Q: [[2, 0.3], [0.3, 1]]\nR: [[1, 0.2], [0.2, 3]]\nS: [[0.2, 0], [-0.1, 0.3]]\n"               \
    "Sigma_w: [[1, 0.5], [0.5, 4]]\nK0: [[0.7, 0.4], [-0.2, 0.6]]\n"

static const char *const plants[] = {
    "parameters: {a: {uniform: [0.6, 1.1]}, b: {triangular: [0.6, 0.9, 1.3]}}\ntime: discrete\n"
    "A: [[a, 0.5], [-0.2 / b, 0.9]]\nB: [[b, 0.1], [0.3 * a, 1]]\n" COUPLED_WEIGHTS,
    "parameters: {a: {log_uniform: [0.1, 0.4]}, b: {uniform: [0.7, 1.5]}}\ntime: continuous\n"
    "dt: 0.1\nA: [[a, 1], [-0.4, 0]]\nB: [[b, 0], [a * b, 2]]\n" COUPLED_WEIGHTS,
    "time: discrete\nsystems:\n- {A: [[0.9, 0.5], [0, 1]], B: [[1, 0], [0.2, 1]], weight: 3}\n"
    "- {A: [[0.6, 0.1], [-0.3, 0.7]], B: [[0.7, 0.2], [0, 1.2]], weight: 1}\n" COUPLED_WEIGHTS,
};

enum { SIZE = 4 };

typedef struct {
    double cost, gradient[SIZE], hessian[SIZE * SIZE], sigma, deviation;
} observed;

/* In the frame, by a Gauss rule. */
static observed observe(const chain_frame *frame, const dr_objective *rule, const double *offset) {
    double map[SIZE * SIZE], origin[SIZE], gain[SIZE], mean[SIZE], hessian[SIZE * SIZE];
    double half[SIZE * SIZE], error[SIZE];
    route_gain(origin, frame, (double[SIZE]){0});
    for (int k = 0; k < SIZE; k++) {
        double unit[SIZE] = {0};
        unit[k] = 1;
        route_gain(map + k * SIZE, frame, unit);
        dense_add(map + k * SIZE, -1, origin, SIZE);
    }
    route_gain(gain, frame, offset);
    observed seen = {.cost = dr_evaluate(mean, hessian, rule, gain, 1)};
    ck_assert(isfinite(seen.cost));
    dense_multiply(seen.gradient, 1, map, AS_IS, mean, AS_IS, 0, SIZE, SIZE, 1);
    dense_multiply(half, 1, map, AS_IS, hessian, AS_IS, 0, SIZE, SIZE, SIZE);
    dense_multiply(seen.hessian, 1, half, AS_IS, map, TRANSPOSED, 0, SIZE, SIZE, SIZE);
    lqr_loop loop;
    lqr_loop_init(&loop, &rule->weights);
    for (int i = 0; i < rule->count; i++) {
        lqr_loop_solve(&loop, rule->thetas + i * 2 * SIZE, gain);
        doubles_copy(error, seen.gradient, SIZE);
        dense_multiply(error, 1, map, AS_IS, loop.gradient, AS_IS, -1, SIZE, SIZE, 1);
        seen.sigma += rule->masses[i] * dense_dot(error, error, SIZE);
        seen.deviation = fmax(seen.deviation, dense_frobenius(error, SIZE));
    }
    seen.sigma = sqrt(seen.sigma);
    lqr_loop_clear(&loop);
    return seen;
}

static void random_vector(double *vector, double length, random_stream *stream) {
    for (int k = 0; k < SIZE; k++)
        vector[k] = random_uniform(stream) - 0.5;
    const double norm = dense_frobenius(vector, SIZE);
    for (int k = 0; k < SIZE; k++)
        vector[k] *= length / norm;
}

static void assert_holds_nearby(const double *constants, const observed *centre,
                                const observed *near, double reach) {
    const double margin = 1 - constants[CHAIN_LOOP_GAIN] * reach, growth = reach / pow(margin, 3);
    double change[SIZE * SIZE];
    doubles_copy(change, near->hessian, SIZE * SIZE);
    dense_add(change, -1, centre->hessian, SIZE * SIZE);
    ck_assert_double_le(dense_spectral_norm(change, SIZE, SIZE),
                        constants[CHAIN_THIRD] * growth / margin);
    ck_assert_double_le(near->sigma,
                        constants[CHAIN_SIGMA] + constants[CHAIN_SIGMA_SLOPE] * growth);
    ck_assert_double_le(near->deviation,
                        constants[CHAIN_DEVIATION] + 2 * constants[CHAIN_DEVIATION_SLOPE] * growth);
}

/* With a tolerance near 1 the series are so crude that only the error bounds can cover the truth.
 */
static void assert_anchor_holds(const chain_frame *frame, const dr_objective *rule,
                                double tolerance, int cells, random_stream *stream) {
    const budget limits = test_budget();
    const double slack = 1e-8;
    anchor_witness witness = {doubles_new(SIZE), .tolerance = {tolerance, tolerance, tolerance}};
    double gradient[SIZE], error = 0, values[SIZE], near[SIZE];
    chain_anchor anchor;
    random_vector(witness.offset, 0.05, stream);
    ck_assert(propose_partition(&witness, frame, cells, &limits));
    ck_assert(anchor_enclose(&anchor, gradient, &error, &witness, frame, &limits));
    const observed seen = observe(frame, rule, witness.offset);
    ck_assert(anchor.cost.lower <= seen.cost + slack && seen.cost <= anchor.cost.upper + slack);
    dense_add(gradient, -1, seen.gradient, SIZE);
    ck_assert_double_le(dense_frobenius(gradient, SIZE), error + slack);
    ck_assert_double_le(error, 3 * tolerance);
    ck_assert(dense_symmetric_eigen(values, NULL, seen.hessian, SIZE));
    ck_assert_double_le(anchor.constants[CHAIN_CURVATURE], values[0] + slack);
    ck_assert_double_ge(anchor.constants[CHAIN_CURVATURE], values[0] - 10 * tolerance);
    ck_assert_double_ge(anchor.constants[CHAIN_SMOOTHNESS], values[SIZE - 1] - slack);
    ck_assert_double_le(anchor.constants[CHAIN_SMOOTHNESS], values[SIZE - 1] + 10 * tolerance);
    ck_assert_double_ge(anchor.constants[CHAIN_SIGMA], seen.sigma - slack);
    ck_assert_double_ge(anchor.constants[CHAIN_DEVIATION], seen.deviation - slack);
    for (int k = 0; k < 4; k++) {
        const double reach = (k % 2 ? 0.95 : 0.01) / anchor.constants[CHAIN_LOOP_GAIN];
        random_vector(near, reach, stream);
        dense_add(near, 1, witness.offset, SIZE);
        const observed there = observe(frame, rule, near);
        assert_holds_nearby(anchor.constants, &seen, &there, reach);
    }
    anchor_witness_clear(&witness);
}

START_TEST(an_anchor_contains_the_truth) {
    drlqr_instance *instance = inline_instance(plants[_i / 2]);
    preconditioner *scaling = _i % 2 ? preconditioner_new(instance) : NULL;
    random_stream stream = random_open(7, RANDOM_TESTS, (uint64_t)_i, 0, 0);
    dr_objective rule;
    chain_frame frame;
    dr_objective_init(&rule, instance, 256, 0);
    ck_assert(chain_frame_init(&frame, instance, scaling ? scaling->left : NULL,
                               scaling ? scaling->right : NULL));
    for (int k = 0; k < 4 * test_multiplier(); k++)
        assert_anchor_holds(&frame, &rule, pow(20, -(k % 4)), 1 + 2 * (k % 3), &stream);
    chain_frame_clear(&frame);
    dr_objective_clear(&rule);
    preconditioner_free(scaling);
    drlqr_instance_free(instance);
}
END_TEST

/* For x+ = (a - K) x + b v the loop gain is b / (1 - |a - K|), and the storage function gives it.
 */
START_TEST(the_loop_gain_of_a_scalar_plant_is_tight) {
    drlqr_instance *instance = inline_instance("parameters: {a: {uniform: [1, 1.4]}}\n"
                                               "time: discrete\nA: a\nB: 2\nQ: 1\nR: 1\nK0: 0.3\n");
    const budget limits = test_budget();
    const chain_cell cell = {.box = sparse_box_whole(instance)};
    chain_frame frame;
    storage_bounds bounds;
    ck_assert(chain_frame_init(&frame, instance, NULL, NULL));
    ck_assert(storage_prove(&bounds, &frame, &cell, &(double){0}, &limits));
    ck_assert(bounds.loop_gain >= 10 && bounds.loop_gain < 12);
    ck_assert(bounds.amplification >= 1 / 0.36 && bounds.amplification < 1.2 / 0.36);
    ck_assert_double_ge(bounds.energy, 1 / 0.6);
    /* Unstable at one end, on the unit circle there, and unstable throughout. */
    static const double offsets[] = {-0.1001, 0.7, -0.4, 2};
    for (int i = 0; i < COUNT_OF(offsets); i++)
        ck_assert(!storage_prove(&bounds, &frame, &cell, &offsets[i], &limits));
    chain_frame_clear(&frame);
    drlqr_instance_free(instance);
}
END_TEST

START_TEST(a_chain_starts_at_the_gain_with_a_definite_preconditioner) {
    drlqr_instance *instance = inline_instance(plants[2]);
    const budget limits = test_budget();
    static const double bad[][SIZE] = {{1, 2, 2, 1}, {1, 0.1, 0.2, 1}, {1, 1, 1, 1}};
    chain_frame frame;
    for (int i = 0; i < COUNT_OF(bad); i++) {
        ck_assert(!chain_frame_init(&frame, instance, NULL, bad[i]));
        chain_frame_clear(&frame);
    }
    ck_assert(chain_frame_init(&frame, instance, NULL, NULL));
    chain_findings found;
    chain_findings_init(&found, &frame, interval_point(0.01));
    double offset[SIZE] = {0.01};
    const anchor_witness witness = {offset, .tolerance = {1, 1e-6, 0}};
    ck_assert(!chain_append(&found, &witness, &limits));
    offset[0] = 0;
    ck_assert(chain_append(&found, &witness, &limits) && chain_append(&found, &witness, &limits));
    ck_assert_double_eq_tol(found.proved.anchors[1].miss,
                            0.01 * found.proved.anchors[0].slope.upper, 1e-7);
    chain_findings_clear(&found);
    chain_frame_clear(&frame);
    drlqr_instance_free(instance);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_algebra_is_proved);
    tcase_add_loop_test(tests, false_algebra_is_not_proved, 0, COUNT_OF(false_steps));
    tcase_add_test(tests, the_bound_is_the_documented_one);
    tcase_add_test(tests, a_failed_hypothesis_proves_nothing);
    tcase_add_test(tests, no_step_needs_a_minimum_that_the_chain_leads_to);
    tcase_add_loop_test(tests, an_anchor_contains_the_truth, 0, 2 * COUNT_OF(plants));
    tcase_add_test(tests, the_loop_gain_of_a_scalar_plant_is_tight);
    tcase_add_test(tests, a_chain_starts_at_the_gain_with_a_definite_preconditioner);
}
