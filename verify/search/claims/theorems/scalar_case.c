#include "verify/search/claims/theorems/scalar_case.h"

#include <math.h>

#include "verify/check/claims/confirm.h"
#include "verify/check/claims/witness_file.h"
#include "verify/search/system/riccati.h"

static fmpq *letter_of(scalar_case *trial, letter which) {
    return fmpq_mat_entry(trial->point.letters[which], 0, 0);
}

/* K* = B P A / (R + B^2 P), where P = J_star / Sigma_w. */
static void enclose_best_gain(scalar_case *trial) {
    enclosure optimal;
    arb_t input_cost, curvature;
    enclosure_init(&optimal);
    arb_init(input_cost);
    arb_init(curvature);
    ball_optimal_cost(&optimal, &trial->weights, trial->theta, SCALAR_PRECISION);
    enclosure_get_ball(input_cost, &optimal, SCALAR_PRECISION);
    arb_div(input_cost, input_cost, arb_mat_entry(trial->weights.noise, 0, 0), SCALAR_PRECISION);
    arb_mul(input_cost, input_cost, arb_mat_entry(trial->theta, 0, 1), SCALAR_PRECISION);
    arb_set(curvature, arb_mat_entry(trial->weights.cost, 1, 1));
    arb_addmul(curvature, input_cost, arb_mat_entry(trial->theta, 0, 1), SCALAR_PRECISION);
    arb_mul(trial->best_gain, input_cost, arb_mat_entry(trial->theta, 0, 0), SCALAR_PRECISION);
    arb_div(trial->best_gain, trial->best_gain, curvature, SCALAR_PRECISION);
    enclosure_clear(&optimal);
    arb_clear(input_cost);
    arb_clear(curvature);
}

void scalar_case_init_with(scalar_case *trial, const scalar_system *system) {
    exact_point_init(&trial->point, 1, 1);
    ball_weights_init_zero(&trial->weights, 1, 1);
    arb_mat_init(trial->theta, 1, 2);
    arb_mat_init(trial->gain, 1, 1);
    ball_loop_init(&trial->loop, &trial->weights);
    trial->symbols = _arb_vec_init(SYMBOL_COUNT);
    trial->best_gain = _arb_vec_init(1);
    trial->pool = expr_pool_new();

    const struct {
        arb_ptr ball;
        letter name;
        double value;
    } entries[] = {{arb_mat_entry(trial->theta, 0, 0), LETTER_A, system->a},
                   {arb_mat_entry(trial->theta, 0, 1), LETTER_B, system->b},
                   {arb_mat_entry(trial->weights.cost, 0, 0), LETTER_Q, system->q},
                   {arb_mat_entry(trial->weights.cost, 1, 1), LETTER_R, system->r},
                   {arb_mat_entry(trial->weights.noise, 0, 0), LETTER_NOISE, system->noise}};
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++) {
        fmpq *entry = letter_of(trial, entries[i].name);
        rational_of_decimal(entry, decimal_of_double(entries[i].value, 12, ROUND_NEAREST));
        arb_set_fmpq(entries[i].ball, entry, SCALAR_PRECISION);
    }
    enclose_best_gain(trial);
}

void scalar_case_init(scalar_case *trial, random_stream *stream) {
    scalar_system system;
    system.a = random_between(stream, 1, 15) / 10.0;
    system.b = random_between(stream, 1, 15) / 10.0;
    system.q = random_between(stream, 1, 2);
    system.r = random_between(stream, 1, 2);
    system.noise = random_between(stream, 1, 2);
    scalar_case_init_with(trial, &system);
}

void scalar_case_clear(scalar_case *trial) {
    exact_point_clear(&trial->point);
    ball_loop_clear(&trial->loop);
    ball_weights_clear(&trial->weights);
    arb_mat_clear(trial->theta);
    arb_mat_clear(trial->gain);
    _arb_vec_clear(trial->symbols, SYMBOL_COUNT);
    _arb_vec_clear(trial->best_gain, 1);
    expr_pool_free(trial->pool);
}

static bool solve(scalar_case *trial) {
    return ball_loop_solve(&trial->loop, trial->theta, trial->gain, SCALAR_PRECISION) ==
           VERDICT_PROVED;
}

bool scalar_case_start(scalar_case *trial, double offset, int digits) {
    const double gain = arf_get_d(arb_midref(trial->best_gain), ARF_RND_NEAR) + offset;
    arb_ptr symbols = trial->symbols, ball = arb_mat_entry(trial->gain, 0, 0);
    rational_of_decimal(letter_of(trial, LETTER_K), decimal_of_double(gain, digits, ROUND_NEAREST));
    arb_set(ball, trial->best_gain);
    if (!solve(trial) || !enclose_symbols(symbols, &trial->point, NULL))
        return false;
    arb_set(symbols + SYMBOL_J_STAR, trial->loop.cost);
    arb_zero(symbols + SYMBOL_DIAM);
    arb_set(symbols + SYMBOL_J0, symbols + SYMBOL_J);
    arb_set(symbols + SYMBOL_J_MAX, symbols + SYMBOL_J);
    arb_sub(symbols + SYMBOL_GAP, symbols + SYMBOL_J, symbols + SYMBOL_J_STAR, SCALAR_PRECISION);
    arb_mul_ui(ball, symbols + SYMBOL_J_STAR, 8, SCALAR_PRECISION);
    const bool cheap = arb_le(symbols + SYMBOL_J, ball) && arb_is_positive(symbols + SYMBOL_GAP);
    arb_set_fmpq(ball, letter_of(trial, LETTER_K), SCALAR_PRECISION);
    return cheap && solve(trial);
}

void scalar_case_formula(arb_t value, const scalar_case *trial, formula which, edition version) {
    scalar_case_evaluate(value, trial, formula_source(which, version));
}

void scalar_case_evaluate(arb_t value, const scalar_case *trial, const char *source) {
    const expr_id root = formula_parse(trial->pool, source, SYMBOL_COUNT, NULL);
    expr_ball(value, trial->pool, root, trial->symbols, SCALAR_PRECISION);
}

void scalar_case_constants(scalar_case *trial, edition version) {
    arb_ptr symbols = trial->symbols;
    scalar_case_formula(symbols + SYMBOL_J, trial, FORMULA_COST_BOUND, version);
    scalar_case_formula(symbols + SYMBOL_J_BEST, trial, FORMULA_BEST_BOUND, version);
    scalar_case_formula(symbols + SYMBOL_DIAM_ALLOWED, trial, FORMULA_DIAM_ALLOWED, version);
    scalar_case_formula(symbols + SYMBOL_DOMINANCE, trial, FORMULA_DOMINANCE, version);
    scalar_case_formula(symbols + SYMBOL_L_K, trial, FORMULA_L_K, version);
    scalar_case_formula(symbols + SYMBOL_ETA, trial, FORMULA_ETA, version);
    scalar_case_formula(symbols + SYMBOL_C_G, trial, FORMULA_C_G, version);
    scalar_case_formula(symbols + SYMBOL_L_COST, trial, FORMULA_L_COST, version);
}

void scalar_case_gradient(arb_t norm, arb_t allowed, const scalar_case *trial) {
    arb_set(norm, trial->loop.cost);
    arb_swap(norm, trial->symbols + SYMBOL_J0);
    scalar_case_formula(allowed, trial, FORMULA_GRAD_ALLOWED, EDITION_PRINTED);
    arb_swap(norm, trial->symbols + SYMBOL_J0);
    arb_abs(norm, arb_mat_entry(trial->loop.gradient, 0, 0));
}

bool scalar_case_start_near(scalar_case *trial, random_stream *stream) {
    arb_t norm, allowed;
    arb_init(norm);
    arb_init(allowed);
    const double offset = 1e-3 * random_normal(stream);
    bool inside = false;
    for (int digits = 4; digits < 10 && !inside; digits++)
        if (scalar_case_start(trial, offset * pow(10, 4 - digits), digits)) {
            scalar_case_gradient(norm, allowed, trial);
            inside = arb_le(norm, allowed);
        }
    arb_clear(norm);
    arb_clear(allowed);
    return inside;
}

bool scalar_case_descend(scalar_case *trial, const arb_t eta) {
    arb_submul(arb_mat_entry(trial->gain, 0, 0), eta, arb_mat_entry(trial->loop.gradient, 0, 0),
               SCALAR_PRECISION);
    return solve(trial);
}
