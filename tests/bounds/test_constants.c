#include <math.h>
#include <string.h>

#include "bounds/prescription.h"
#include "src/base/memory.h"
#include "src/base/random.h"
#include "tests/support/support.h"

enum { PREC = 64 };

typedef struct {
    int nx, nu;
    double eps, J0, J0_max, J_star, J_lqr_max, theta_bar, B_bar, diam, K_norm;
    double printed[CONSTANT_COUNT], eta, steps, batch;
} reference;

/* Identity cost and noise, delta = 0.05. The values were computed independently, with SciPy. */
static const reference narrow = {1,
                                 1,
                                 1e-8,
                                 1.132782927,
                                 1.1327832075,
                                 1.1327824995,
                                 1.1327827806,
                                 1.118034436,
                                 1,
                                 1e-6,
                                 0.266,
                                 {231.41277063, 0.093197683299, 36.196068148, 556.1816023,
                                  0.00055618160232, 3.0933797476e-07, 1.7267068828e-11,
                                  8.4663259255e-06, 0.0026873235015},
                                 0.0043212826902,
                                 6951,
                                 7.7640279277e+16};
static const reference cartpole = {4,
                                   1,
                                   1,
                                   8155.7689528,
                                   12386.840649,
                                   8117.3094257,
                                   10909.150476,
                                   1.4820675926,
                                   0.079870032929,
                                   0.62834550919,
                                   31.548375552,
                                   {167519335530000.0, 8.3328483765e-06, 13552648477000.0,
                                    2.3546544057e+20, 1.4795365215e+20, 2.1890283184e+40,
                                    4.6116447353e-15, 8.0060148449e-30, 7.2005437358e-15},
                                   5.969460163e-15,
                                   4891037170900000.0,
                                   2.4119702005e+71};

static void set_point(enclosure *target, double value) {
    enclosure_set_doubles(target, value, value);
}

/* The same problem with its cost divided by `cost` and its noise by `noise`. */
static void fill(bound_inputs *in, const reference *source, double cost, double noise) {
    const struct {
        enclosure *field;
        double value;
    } entries[] = {
        {&in->eps, source->eps / cost / noise},
        {&in->J0, source->J0 / cost / noise},
        {&in->J0_max, source->J0_max / cost / noise},
        {&in->J_star, source->J_star / cost / noise},
        {&in->J_lqr_max, source->J_lqr_max / cost / noise},
        {&in->theta_bar, source->theta_bar},
        {&in->B_bar, source->B_bar},
        {&in->diam, source->diam},
        {&in->K_norm, source->K_norm},
        {&in->q, 1 / cost},
        {&in->q_bar, 1 / cost},
        {&in->q_state, 1 / cost},
        {&in->R_norm, 1 / cost},
        {&in->w, 1 / noise},
        {&in->w_trace, source->nx / noise},
        {&in->delta, 0.05},
        {&in->cost_scale, cost},
        {&in->noise_scale, noise},
    };
    bound_inputs_init(in);
    in->nx = source->nx;
    in->nu = source->nu;
    for (int i = 0; i < COUNT_OF(entries); i++)
        set_point(entries[i].field, entries[i].value);
}

static prescription prescribe(const bound_inputs *in, edition version, bool hypotheses_proved) {
    bound_constants constants;
    prescription result = {0};
    bound_constants_init(&constants);
    bound_constants_evaluate(&constants, in, version, PREC);
    prescription_from_theorem(&result, &constants, hypotheses_proved, PRESCRIPTION_IN_FULL, PREC);
    bound_constants_clear(&constants);
    return result;
}

static void value_of(enclosure *value, const bound_inputs *in, formula which, edition version) {
    bound_constants constants;
    bound_constants_init(&constants);
    bound_constants_evaluate(&constants, in, version, PREC);
    enclosure_set(value, &constants.values[which]);
    bound_constants_clear(&constants);
}

static double upper_of(const bound_inputs *in, formula which, edition version) {
    enclosure value;
    enclosure_init(&value);
    value_of(&value, in, which, version);
    const double upper = enclosure_upper(&value);
    enclosure_clear(&value);
    return upper;
}

static double number(decimal value) {
    return strtod(value.digits, NULL);
}

START_TEST(printed_values_match_the_reference) {
    const reference *source = _i ? &cartpole : &narrow;
    bound_inputs in;
    fill(&in, source, 1, 1);
    for (formula which = 0; which < (formula)CONSTANT_COUNT; which++)
        ck_assert_double_eq_tol(upper_of(&in, which, EDITION_PRINTED) / source->printed[which], 1,
                                1e-8);
    prescription printed = prescribe(&in, EDITION_PRINTED, false);
    ck_assert(number(printed.eta) <= source->eta && number(printed.eta) > source->eta * (1 - 1e-5));
    ck_assert_double_eq_tol(number(printed.steps) / source->steps, 1, 2e-4);
    ck_assert_double_eq_tol(number(printed.batch) / source->batch, 1, 2e-5);
    ck_assert_int_eq(printed.guarantee, GUARANTEE_NONE);
    prescription_clear(&printed);
    bound_inputs_clear(&in);
}
END_TEST

START_TEST(the_repaired_prescription_follows_its_formulas) {
    bound_inputs in;
    fill(&in, &cartpole, 1, 1);
    const double c = 2 * cartpole.J0, b = cartpole.B_bar, h = 1 + b * b * c, e = sqrt(h * c);
    const double smoothness = 2 * c * (h + 4 * b * c * e), largest = 2 * c * e, error = sqrt(0.125);
    ck_assert_double_eq_tol(upper_of(&in, FORMULA_L_K, EDITION_REPAIRED) / smoothness, 1, 1e-12);
    ck_assert(100 * smoothness < cartpole.printed[FORMULA_L_K]);
    prescription repaired = prescribe(&in, EDITION_REPAIRED, false);
    const double steps = log(cartpole.J0 - cartpole.J_star) / -log1p(-number(repaired.eta) / 16);
    const double batch =
        16 * largest * (largest + 2 * error / 3) * log(40 * number(repaired.steps));
    ck_assert(number(repaired.eta) * smoothness <= 1);
    ck_assert(number(repaired.steps) >= steps && number(repaired.steps) < steps + 2);
    ck_assert(number(repaired.batch) >= batch && number(repaired.batch) < batch * 1.00002);
    ck_assert_int_eq(repaired.guarantee, GUARANTEE_NONE);
    prescription_clear(&repaired);
    bound_inputs_clear(&in);
}
END_TEST

START_TEST(a_narrow_domain_gets_its_own_constant_of_dominance) {
    bound_inputs in;
    fill(&in, &narrow, 1, 1);
    const double d = 0.02, c = narrow.J0 / (1 - 2 * d * narrow.J0);
    const double best = c * narrow.J_star / narrow.J0;
    const double rho = 4 * d * c * sqrt(c * best) * (sqrt(c) + (1 + 2 * c) * sqrt(c / (1 + c)));
    const double dominance = narrow.J_star / (4 * (1 - rho));
    set_point(&in.diam, d);
    ck_assert_double_eq_tol(upper_of(&in, FORMULA_DOMINANCE, EDITION_REPAIRED), dominance, 1e-12);
    prescription result = prescribe(&in, EDITION_REPAIRED, true);
    const double steps = log((narrow.J0 - narrow.J_star) / narrow.eps) /
                         -log1p(-number(result.eta) / (4 * dominance));
    ck_assert(number(result.steps) >= steps && number(result.steps) < steps + 1);
    ck_assert_int_eq(result.guarantee, GUARANTEE_PROVED);
    prescription_clear(&result);

    /* A caller that wrongly vouches for the hypotheses gets no guarantee. */
    set_point(&in.diam, 3 * d);
    result = prescribe(&in, EDITION_REPAIRED, true);
    ck_assert_int_eq(result.guarantee, GUARANTEE_NONE);
    prescription_clear(&result);
    bound_inputs_clear(&in);
}
END_TEST

/* The gap may be anything up to 0.5, so errors may lift the cost to J0 + eps. */
START_TEST(the_step_is_safe_above_a_start_that_may_be_within_epsilon) {
    bound_inputs in;
    fill(&in, &narrow, 1, 1);
    enclosure_set_doubles(&in.J_star, narrow.J0 - 0.5, narrow.J0);
    set_point(&in.eps, 0.25);
    const double level = narrow.J0 + 0.25, c = level / (1 - 2 * narrow.diam * level), h = 1 + c;
    const double smoothness = 2 * c * (h + 4 * c * sqrt(h * c));
    prescription result = prescribe(&in, EDITION_REPAIRED, true);
    ck_assert_int_eq(result.guarantee, GUARANTEE_PROVED);
    ck_assert(number(result.eta) * smoothness <= 1 && number(result.eta) * smoothness > 0.9999);
    prescription_clear(&result);
    bound_inputs_clear(&in);
}
END_TEST

START_TEST(scaling_changes_only_the_step) {
    bound_inputs plain, scaled;
    fill(&plain, &narrow, 1, 1);
    fill(&scaled, &narrow, 4, 16);
    prescription a = prescribe(&plain, (edition)_i, true),
                 b = prescribe(&scaled, (edition)_i, true);
    ck_assert_double_eq_tol(number(b.eta) / number(a.eta), 64, 1e-3);
    ck_assert_double_eq_tol(number(b.steps), number(a.steps), 1.5);
    ck_assert_double_eq_tol(number(b.batch) / number(a.batch), 1, 1e-4);
    prescription_clear(&a);
    prescription_clear(&b);
    bound_inputs_clear(&plain);
    bound_inputs_clear(&scaled);
}
END_TEST

START_TEST(degenerate_problems_get_plain_answers) {
    bound_inputs in;
    fill(&in, &cartpole, 1, 1);
    set_point(&in.diam, 0);
    prescription result = prescribe(&in, (edition)_i, true);
    ck_assert_str_eq(result.batch.digits, "1");
    prescription_clear(&result);

    set_point(&in.diam, cartpole.diam);
    result = prescribe(&in, (edition)_i, false);
    const double sharp_length = number(result.steps) * number(result.eta);
    prescription_clear(&result);

    enclosure_set_doubles(&in.J_star, 7721.9, cartpole.J_star);
    set_point(&in.eps, 100);
    result = prescribe(&in, (edition)_i, false);
    ck_assert_double_eq_tol(number(result.steps) * number(result.eta) / sharp_length,
                            log((cartpole.J0 - 7721.9) / 100) / log(cartpole.J0 - cartpole.J_star),
                            1e-4);
    prescription_clear(&result);

    set_point(&in.eps, 434);
    result = prescribe(&in, (edition)_i, false);
    ck_assert_str_eq(result.steps.digits, "0");
    ck_assert_str_eq(result.batch.digits, "1");
    ck_assert_int_eq(result.guarantee, GUARANTEE_PROVED);
    prescription_clear(&result);

    set_point(&in.J0, INFINITY);
    result = prescribe(&in, (edition)_i, true);
    ck_assert(!result.has_values && result.guarantee == GUARANTEE_NONE && result.reason);
    prescription_clear(&result);
    bound_inputs_clear(&in);
}
END_TEST

START_TEST(counts_go_beyond_doubles) {
    bound_inputs in;
    fill(&in, &narrow, 1, 1);
    set_point(&in.theta_bar, 1);
    set_point(&in.J0, 1e200);
    /* L_K = 64e600 and N = 8 L_K log(1e208) = 2.452161e605. */
    prescription result = prescribe(&in, EDITION_PRINTED, false);
    ck_assert_msg(strncmp(result.steps.digits, "2.4521", 6) == 0 &&
                      strstr(result.steps.digits, "e605"),
                  "%s", result.steps.digits);
    prescription_clear(&result);
    bound_inputs_clear(&in);
}
END_TEST

START_TEST(the_guard_radius_and_the_round_bound_use_their_extra_inputs) {
    bound_inputs in;
    enclosure value;
    fill(&in, &narrow, 1, 1);
    enclosure_init(&value);
    value_of(&value, &in, FORMULA_R_G, EDITION_PRINTED);
    ck_assert(enclosure_lower(&value) > 0.09 && enclosure_upper(&value) == narrow.K_norm);
    ck_assert(isinf(upper_of(&in, FORMULA_ANNEAL_ROUNDS, EDITION_PRINTED)));
    set_point(&in.F_bar, 0.25);
    set_point(&in.probe_F, 0.25);
    set_point(&in.probe_B, 1);
    set_point(&in.probe_J, narrow.J0_max);
    set_point(&in.gamma0, 0.5);
    value_of(&value, &in, FORMULA_R_G, EDITION_PRINTED);
    ck_assert_double_eq_tol(enclosure_lower(&value), 0.2 / narrow.J0_max, 1e-12);
    ck_assert_double_eq_tol(enclosure_upper(&value), 0.2 / narrow.J0_max, 1e-12);
    ck_assert_double_eq_tol(upper_of(&in, FORMULA_ANNEAL_ROUNDS, EDITION_PRINTED),
                            1024 * pow(narrow.J_star, 4) * log(2), 1e-9);
    enclosure_clear(&value);
    bound_inputs_clear(&in);
}
END_TEST

/* Against plain evaluation in doubles at a point inside, with some ends at 0 or infinity. */
START_TEST(wide_inputs_enclose_every_point) {
    random_stream stream = random_open(0, RANDOM_TESTS, 0, 0, 0);
    expr_pool *pool = expr_pool_new();
    enclosure symbols[SYMBOL_COUNT], value;
    double point[SYMBOL_COUNT];
    enclosure_init(&value);
    for (int trial = 0; trial < 40 * FORMULA_COUNT; trial++) {
        const formula which = (formula)(trial % FORMULA_COUNT);
        const edition version = (edition)random_between(&stream, 0, 1);
        for (int i = 0; i < SYMBOL_COUNT; i++) {
            point[i] = exp(2 * random_normal(&stream));
            enclosure_init(&symbols[i]);
            enclosure_set_doubles(&symbols[i], point[i] * random_between(&stream, 0, 8) / 8,
                                  point[i] * 8 / random_between(&stream, 0, 8));
        }
        formula_enclose(&value, which, version, symbols, PREC);
        const double inside = expr_double(pool, formula_tree(pool, which, version), point);
        if (isfinite(inside))
            assert_encloses(&value, fmax(inside, 0), 1e-9);
        for (int i = 0; i < SYMBOL_COUNT; i++)
            enclosure_clear(&symbols[i]);
    }
    enclosure_clear(&value);
    expr_pool_free(pool);
}
END_TEST

START_TEST(a_half_infinite_input_keeps_the_other_end) {
    bound_inputs in;
    enclosure value;
    fill(&in, &cartpole, 1, 1);
    enclosure_init(&value);
    enclosure_set_doubles(&in.J0, cartpole.J0, INFINITY);
    value_of(&value, &in, FORMULA_L_K, EDITION_PRINTED);
    ck_assert_double_eq_tol(enclosure_lower(&value) / cartpole.printed[FORMULA_L_K], 1, 1e-8);
    value_of(&value, &in, FORMULA_C_G, EDITION_PRINTED);
    ck_assert_double_eq_tol(enclosure_upper(&value) / cartpole.printed[FORMULA_C_G], 1, 1e-8);
    ck_assert_double_eq(enclosure_lower(&value), 0);
    enclosure_clear(&value);
    bound_inputs_clear(&in);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, printed_values_match_the_reference, 0, 2);
    tcase_add_test(tests, the_repaired_prescription_follows_its_formulas);
    tcase_add_test(tests, a_narrow_domain_gets_its_own_constant_of_dominance);
    tcase_add_test(tests, the_step_is_safe_above_a_start_that_may_be_within_epsilon);
    tcase_add_loop_test(tests, scaling_changes_only_the_step, 0, EDITION_COUNT);
    tcase_add_loop_test(tests, degenerate_problems_get_plain_answers, 0, EDITION_COUNT);
    tcase_add_test(tests, counts_go_beyond_doubles);
    tcase_add_test(tests, the_guard_radius_and_the_round_bound_use_their_extra_inputs);
    tcase_add_test(tests, wide_inputs_enclose_every_point);
    tcase_add_test(tests, a_half_infinite_input_keeps_the_other_end);
}
