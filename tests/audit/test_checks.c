#include <math.h>

#include "src/base/memory.h"
#include "tests/support/support.h"
#include "verify/empirical/bounds/confirm.h"

/* Two states, a cross term and correlated noise, so that a transposed factor would show. */
#define PLANT                                                                                      \
    "time: discrete\nparameters: {a: {triangular: [0.5, 0.6, 0.9]}}\n"                             \
    "A: [[a, 0.4], [-0.1, 0.6]]\nB: [[0.2], [1]]\nQ: 2\nR: 2\nS: [[0.3], [-0.2]]\n"                \
    "Sigma_w: [[2, 0.5], [0.5, 1.5]]\nK0: [[0.1, 0.2]]\n"

typedef struct {
    drlqr_instance *instance;
    quantities proved;
    enclosure bounds[BOUND_CHECK_COUNT];
    budget limits;
} trial;

/* Starts with bounds that nothing can violate. */
static void trial_init(trial *self, const char *yaml) {
    self->instance = inline_instance(yaml);
    self->limits = test_budget();
    quantities_init(&self->proved);
    enclose_quantities(&self->proved, self->instance, &self->limits, DEFAULT_PRECISION);
    for (int i = 0; i < BOUND_CHECK_COUNT; i++)
        enclosure_init(&self->bounds[i]);
}

static void trial_clear(trial *self) {
    for (int i = 0; i < BOUND_CHECK_COUNT; i++)
        enclosure_clear(&self->bounds[i]);
    quantities_clear(&self->proved);
    drlqr_instance_free(self->instance);
}

static void claim(trial *self, check_id which, double bound) {
    enclosure_set_doubles(&self->bounds[which], bound, bound);
}

static void observe_all(observations *seen, const trial *self) {
    observations_init(seen);
    run_checks(seen, self->instance, &self->proved, self->bounds, &self->limits);
    ck_assert_ptr_null(seen->skipped);
}

static bool confirms(const trial *self, check_id which, const probe *witness) {
    const claims_to_check claims = {self->instance, &self->proved.values[QUANTITY_J0], self->bounds,
                                    &self->limits};
    enclosure value;
    enclosure_init(&value);
    const bool confirmed = confirm_violation(&value, &claims, which, witness);
    enclosure_clear(&value);
    return confirmed;
}

/* The doubles and the balls reach each quantity by different routes, and must meet. */
START_TEST(false_bounds_are_caught_and_true_ones_are_not) {
    trial self;
    trial_init(&self, PLANT);
    observations free_run, tight;
    observe_all(&free_run, &self);
    for (check_id which = 0; which < BOUND_CHECK_COUNT; which++) {
        const double factor = which == CHECK_C_G ? 1.02 : which == CHECK_SIGMA2 ? 1e-5 : 0.9;
        ck_assert_int_eq(free_run.checks[which].outcome, OUTCOME_CONSISTENT);
        claim(&self, which, factor * free_run.checks[which].at_start);
    }
    ck_assert_int_eq(free_run.checks[CHECK_BERNSTEIN].outcome, OUTCOME_CONSISTENT);
    observe_all(&tight, &self);
    for (check_id which = 0; which < BOUND_CHECK_COUNT; which++)
        ck_assert_msg(tight.checks[which].outcome == OUTCOME_VIOLATED, "%s", check_name(which));
    assert_encloses(&tight.checks[CHECK_L_THETA].confirmed, tight.checks[CHECK_L_THETA].at_start,
                    1e-6);
    assert_encloses(&tight.checks[CHECK_G_BAR].confirmed, tight.checks[CHECK_G_BAR].at_start, 1e-6);
    assert_encloses(&tight.checks[CHECK_SIGMA2].confirmed, free_run.checks[CHECK_SIGMA2].at_start,
                    0);
    for (check_id which = 0; which < BOUND_CHECK_COUNT; which++) {
        if (which == CHECK_L_COST)
            continue;
        claim(&self, which, (which == CHECK_C_G ? 0.99 : 1.01) * free_run.checks[which].observed);
        ck_assert_msg(!confirms(&self, which, &tight.checks[which].witness), "%s",
                      check_name(which));
    }
    observations_clear(&free_run);
    observations_clear(&tight);
    trial_clear(&self);
}
END_TEST

/* Here J(0, a) = 1 / (1 - a^2) has the gradient -2 a / (1 - a^2)^2: 0 and -16/9 on the two systems.
 */
START_TEST(a_set_is_measured_and_confirmed_by_its_weights) {
    trial self;
    trial_init(&self,
               "time: discrete\nQ: 1\nR: 1\nK0: [[0]]\nsystems:\n"
               "- {A: [[0]], B: [[1]], weight: 0.75}\n- {A: [[0.5]], B: [[1]], weight: 0.25}\n");
    claim(&self, CHECK_SIGMA2, 0.59);
    claim(&self, CHECK_G_BAR, 1.33);
    observations seen;
    observe_all(&seen, &self);
    ck_assert_double_eq_tol(seen.checks[CHECK_SIGMA2].at_start, 16.0 / 27, 1e-12);
    ck_assert_int_eq(seen.checks[CHECK_SIGMA2].outcome, OUTCOME_VIOLATED);
    ck_assert_int_eq(seen.checks[CHECK_G_BAR].outcome, OUTCOME_VIOLATED);
    assert_encloses(&seen.checks[CHECK_SIGMA2].confirmed, 16.0 / 27, 1e-12);
    assert_encloses(&seen.checks[CHECK_G_BAR].confirmed, 4.0 / 3, 1e-12);
    observations_clear(&seen);
    trial_clear(&self);
}
END_TEST

START_TEST(a_tail_beyond_its_bound_is_caught) {
    trial self;
    trial_init(&self, PLANT);
    claim(&self, CHECK_G_BAR, 1e-3);
    claim(&self, CHECK_SIGMA2, 1e-6);
    observations seen;
    observe_all(&seen, &self);
    ck_assert_int_eq(seen.checks[CHECK_BERNSTEIN].outcome, OUTCOME_VIOLATED);
    ck_assert_double_gt(enclosure_lower(&seen.checks[CHECK_BERNSTEIN].confirmed),
                        check_bound(&seen.checks[CHECK_BERNSTEIN], CHECK_BERNSTEIN));
    observations_clear(&seen);
    trial_clear(&self);
}
END_TEST

/* One system in 300 lies on the spike, which no probe meets. The minibatches do. */
START_TEST(a_tail_beyond_mistaken_measurements_is_no_violation) {
    trial self;
    trial_init(&self, "time: discrete\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0]]\n"
                      "parameters: {a: {uniform: [0, 1]}, b: {uniform: [0, 0.001]}}\n"
                      "A: [[0.1 + b + 0.4*exp(-((a - 0.27)/0.001)^2)]]\n");
    claim(&self, CHECK_G_BAR, 2); /* both are true: no gradient at K0 exceeds 1.8 */
    claim(&self, CHECK_SIGMA2, 4);
    observations seen;
    observe_all(&seen, &self);
    ck_assert_int_eq(seen.checks[CHECK_BERNSTEIN].outcome, OUTCOME_UNCONFIRMED);
    observations_clear(&seen);
    trial_clear(&self);
}
END_TEST

/* J = (1 + K^2) / (1 - (1 - K)^2), so J <= J(0.5) = 5/3 just for K in [0.5, 0.75]. */
START_TEST(a_witness_must_meet_the_premises) {
    trial self;
    trial_init(&self, "time: discrete\nA: [[1]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[0.5]]\n");
    double gain = 0.7, direction[2] = {1, 0};
    const probe witness = {1, false, &gain, NULL, direction};
    claim(&self, CHECK_L_K, 1);
    ck_assert(confirms(&self, CHECK_L_K, &witness));
    gain = 0.76;
    ck_assert(!confirms(&self, CHECK_L_K, &witness));

    gain = 0.7;
    claim(&self, CHECK_C_G, 0.8);
    claim(&self, CHECK_L_COST, 1);
    direction[0] = -0.75;
    ck_assert(confirms(&self, CHECK_C_G, &witness));
    direction[0] = -0.65; /* stable, and steep */
    ck_assert(!confirms(&self, CHECK_C_G, &witness));
    ck_assert(confirms(&self, CHECK_L_COST, &witness));
    direction[0] = -0.85; /* unstable, but too far */
    ck_assert(!confirms(&self, CHECK_C_G, &witness));
    direction[0] = 1.25; /* steep, but too far */
    ck_assert(!confirms(&self, CHECK_L_COST, &witness));

    observations seen;
    observe_all(&seen, &self);
    ck_assert_double_eq_tol(seen.checks[CHECK_C_G].observed, 0.5, 1e-6);
    ck_assert_double_eq_tol(seen.hessian.norm, 1.0 / 0.125 + 5.0 / 3.375, 1e-7);
    observations_clear(&seen);
    trial_clear(&self);
}
END_TEST

/* Here J'' = 1 / K^3 + 5 / (2 - K)^3. */
START_TEST(differences_move_to_mpfr_where_doubles_cancel) {
    trial self;
    trial_init(&self, "time: discrete\nA: [[1]]\nB: [[1]]\nQ: 1\nR: 1\nK0: [[1e-11]]\n");
    observations seen;
    observe_all(&seen, &self);
    ck_assert(seen.hessian.in_mpfr);
    ck_assert_double_eq_tol(seen.hessian.norm / 1e33, 1, 1e-12);
    observations_clear(&seen);
    trial_clear(&self);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, false_bounds_are_caught_and_true_ones_are_not);
    tcase_add_test(tests, a_set_is_measured_and_confirmed_by_its_weights);
    tcase_add_test(tests, a_tail_beyond_its_bound_is_caught);
    tcase_add_test(tests, a_tail_beyond_mistaken_measurements_is_no_violation);
    tcase_add_test(tests, a_witness_must_meet_the_premises);
    tcase_add_test(tests, differences_move_to_mpfr_where_doubles_cancel);
}
