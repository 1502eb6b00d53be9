#include "bounds/certified/guarantee.h"

#include "bounds/certified/formulas.h"
#include "src/interval/interval.h"

enum { PRECISION = 256, DIGITS = 3, MISS = 0, LEAVE = 1, MOST_HALVINGS = 300, REFINEMENTS = 16 };

/* The search shares out delta, keeping a little back for rounding. A larger batch is worth this
 * factor in gradients. */
static const double MISS_SHARE = 0.95, LEAVE_SHARE = 0.04, BATCH_PREMIUM = 1.15;
static const double MOST_BATCH = 1e9, MOST_GAMMA = 64; /* the latter times L */

static void compile(expr_program *program) {
    expr_pool *pool = expr_pool_new();
    expr_binding bindings[CERTIFIED_SYMBOL_COUNT];
    certified_bind(bindings, pool, false);
    const expr_id roots[] = {bindings[CERTIFIED_MISS].value, bindings[CERTIFIED_LEAVE].value};
    expr_program_init(program, pool, roots, 2);
    expr_pool_free(pool);
}

/* Upper bounds may be raised, and the theorem wants 0 < sigma2 < G2. */
static void set_inputs(double *inputs, const certified_constants *constants) {
    const double negligible = 1e-12 * constants->curvature * constants->epsilon;
    inputs[CERTIFIED_L] = constants->smoothness;
    inputs[CERTIFIED_MU] = constants->curvature;
    inputs[CERTIFIED_SIGMA2] = larger(negligible, constants->variance);
    inputs[CERTIFIED_G2] = larger(1.01 * inputs[CERTIFIED_SIGMA2],
                                  product_up(constants->deviation, constants->deviation));
    inputs[CERTIFIED_GAP] = constants->gap;
    inputs[CERTIFIED_ROOM] = constants->room;
    inputs[CERTIFIED_EPS] = constants->epsilon;
}

static bool read_decimal(arb_t value, const decimal *digits, bool count) {
    fmpq_t exact;
    fmpq_init(exact);
    const bool read = expr_parse_decimal(exact, digits->digits, NULL) && fmpq_sgn(exact) > 0 &&
                      (!count || fmpz_is_one(fmpq_denref(exact)));
    arb_set_fmpq(value, exact, PRECISION);
    fmpq_clear(exact);
    return read;
}

static bool hypotheses_hold(const double *in, const arb_t eta) {
    const interval h =
        interval_mul(interval_of_ball(eta), interval_add(interval_point(in[CERTIFIED_L]),
                                                         interval_point(in[CERTIFIED_GAMMA])));
    return in[CERTIFIED_MU] > 0 && in[CERTIFIED_L] >= in[CERTIFIED_MU] &&
           in[CERTIFIED_GAMMA] >= 2 * in[CERTIFIED_MU] && h.upper <= 1 &&
           in[CERTIFIED_SIGMA2] > 0 && in[CERTIFIED_G2] > in[CERTIFIED_SIGMA2] &&
           in[CERTIFIED_GAP] >= 0 && in[CERTIFIED_ROOM] > in[CERTIFIED_GAP];
}

double certified_failure_bound(const certified_constants *constants, const prescription *values,
                               double gamma) {
    double inputs[CERTIFIED_INPUT_COUNT] = {[CERTIFIED_GAMMA] = gamma}, bound = INFINITY;
    set_inputs(inputs, constants);
    arb_ptr balls = _arb_vec_init(CERTIFIED_INPUT_COUNT), chances = _arb_vec_init(2);
    for (int i = 0; i < CERTIFIED_INPUT_COUNT; i++)
        arb_set_d(balls + i, inputs[i]);
    if (read_decimal(balls + CERTIFIED_ETA, &values->eta, false) &&
        read_decimal(balls + CERTIFIED_N, &values->steps, true) &&
        read_decimal(balls + CERTIFIED_M, &values->batch, true) &&
        hypotheses_hold(inputs, balls + CERTIFIED_ETA)) {
        expr_program program;
        compile(&program);
        expr_program_balls(chances, &program, balls, PRECISION);
        arb_add(chances, chances + MISS, chances + LEAVE, PRECISION);
        const interval total = interval_of_ball(chances);
        bound = interval_is_known(total) ? total.upper : INFINITY;
        expr_program_clear(&program);
    }
    _arb_vec_clear(balls, CERTIFIED_INPUT_COUNT);
    _arb_vec_clear(chances, 2);
    return bound;
}

typedef struct {
    expr_program program;
    double inputs[CERTIFIED_INPUT_COUNT];
    double delta;
} search;

typedef struct {
    double eta, gamma, steps, batch;
} choice;

static bool chance_is_small(search *state, double steps, int which) {
    double chances[2];
    state->inputs[CERTIFIED_N] = steps;
    expr_program_doubles(chances, &state->program, state->inputs);
    return chances[which] <= (which == MISS ? MISS_SHARE : LEAVE_SHARE) * state->delta;
}

/* About the least N for this eta and the state's gamma and M, or INFINITY. */
static double steps_needed(search *state, double eta) {
    state->inputs[CERTIFIED_ETA] = eta;
    double low = 0, high = 700 / (eta * state->inputs[CERTIFIED_MU]);
    if (!chance_is_small(state, high, MISS) || !chance_is_small(state, 1, LEAVE))
        return INFINITY;
    for (int i = 0; i < 18; i++) {
        const double middle = (low + high) / 2;
        *(chance_is_small(state, middle, MISS) ? &high : &low) = middle;
    }
    return chance_is_small(state, ceil(high), LEAVE) ? ceil(high) : INFINITY;
}

static void improve(choice *best, search *state, double gamma) {
    state->inputs[CERTIFIED_GAMMA] = gamma;
    const double largest = 0.999 / (state->inputs[CERTIFIED_L] + gamma);
    double eta = largest;
    for (int i = 0; i < MOST_HALVINGS && steps_needed(state, eta) == INFINITY; i++)
        eta /= 2;
    eta = fmin(2 * eta, largest);
    for (int i = 0; i < REFINEMENTS; i++) {
        const double steps = steps_needed(state, eta);
        if (steps < best->steps)
            *best = (choice){eta, gamma, steps, best->batch};
        eta *= 0.93;
    }
}

static choice choose(search *state) {
    const double mu = state->inputs[CERTIFIED_MU], most = MOST_GAMMA * state->inputs[CERTIFIED_L];
    choice chosen = {.steps = INFINITY};
    double fewest = INFINITY;
    for (int64_t batch = 1; (double)batch <= MOST_BATCH; batch *= 2) {
        choice best = {.steps = INFINITY, .batch = (double)batch};
        state->inputs[CERTIFIED_M] = best.batch;
        for (int k = 1; ldexp(mu, k) <= most; k++)
            improve(&best, state, ldexp(mu, k));
        if (!(best.steps * best.batch < BATCH_PREMIUM * fewest))
            break;
        fewest = fmin(fewest, best.steps * best.batch);
        chosen = best;
    }
    return chosen;
}

bool certified_hyperparameters(prescription *values, double *failure_bound,
                               const certified_constants *constants) {
    if (!(constants->curvature > 0 && isfinite(constants->smoothness / constants->curvature)))
        return false;
    search state = {.delta = constants->delta};
    compile(&state.program);
    set_inputs(state.inputs, constants);
    const choice chosen = choose(&state);
    prescription found = {.has_values = true, .guarantee = GUARANTEE_PROVED};
    double bound = INFINITY;
    if (isfinite(chosen.steps)) {
        state.inputs[CERTIFIED_GAMMA] = chosen.gamma;
        state.inputs[CERTIFIED_M] = chosen.batch;
        found.eta = decimal_of_double(chosen.eta, DIGITS, ROUND_DOWN);
        fmpq_t eta;
        fmpq_init(eta);
        expr_parse_decimal(eta, found.eta.digits, NULL);
        found.steps = decimal_of_double(steps_needed(&state, fmpq_get_d(eta)), DIGITS, ROUND_UP);
        found.batch = decimal_of_double(chosen.batch, DBL_DIG, ROUND_UP);
        bound = certified_failure_bound(constants, &found, chosen.gamma);
        fmpq_clear(eta);
    }
    expr_program_clear(&state.program);
    if (!(bound <= constants->delta))
        return false;
    *values = found;
    *failure_bound = bound;
    return true;
}
