#include "bounds/certified/guarantee.h"

#include "src/arith/interval.h"
#include "src/base/precision.h"

double certified_stage_epsilon(const certified_run *run, int stage) {
    return stage + 1 < run->count ? run->stages[stage + 1].gap : run->epsilon;
}

void certified_compile(expr_program *program) {
    expr_pool *pool = expr_pool_new();
    expr_binding bindings[CERTIFIED_SYMBOL_COUNT];
    certified_bind(bindings, pool, false);
    const expr_id roots[CHANCE_COUNT] = {[CHANCE_MISS] = bindings[CERTIFIED_MISS].value,
                                         [CHANCE_LEAVE] = bindings[CERTIFIED_LEAVE].value};
    expr_program_init(program, pool, roots, CHANCE_COUNT);
    expr_pool_free(pool);
}

/* Upper bounds may be raised, and the theorem wants 0 < sigma2 < G2. */
void certified_inputs(double inputs[CERTIFIED_INPUT_COUNT], const certified_run *run, int stage) {
    const certified_stage *given = &run->stages[stage];
    const double negligible = 1e-12 * given->curvature * run->epsilon;
    inputs[CERTIFIED_L] = given->smoothness;
    inputs[CERTIFIED_MU] = given->curvature;
    inputs[CERTIFIED_SIGMA2] = larger(negligible, given->variance);
    inputs[CERTIFIED_G2] =
        larger(1.01 * inputs[CERTIFIED_SIGMA2], product_up(given->deviation, given->deviation));
    inputs[CERTIFIED_GAP] = given->gap;
    inputs[CERTIFIED_ROOM] = given->room;
    inputs[CERTIFIED_EPS] = certified_stage_epsilon(run, stage);
    inputs[CERTIFIED_GAMMA] = given->gamma;
}

static bool read_decimal(arb_t value, const decimal *digits) {
    fmpq_t exact;
    fmpq_init(exact);
    const bool read = expr_parse_decimal(exact, digits->digits, NULL);
    arb_set_fmpq(value, exact, HIGH_PRECISION);
    fmpq_clear(exact);
    return read && arb_is_positive(value);
}

static bool hypotheses_hold(const double *in, arb_srcptr balls) {
    const interval h = interval_mul(
        interval_of_ball(balls + CERTIFIED_ETA),
        interval_add(interval_point(in[CERTIFIED_L]), interval_point(in[CERTIFIED_GAMMA])));
    return in[CERTIFIED_MU] > 0 && in[CERTIFIED_L] >= in[CERTIFIED_MU] &&
           in[CERTIFIED_GAMMA] >= 2 * in[CERTIFIED_MU] && h.upper <= 1 &&
           in[CERTIFIED_SIGMA2] > 0 && in[CERTIFIED_G2] > in[CERTIFIED_SIGMA2] &&
           in[CERTIFIED_GAP] >= 0 && in[CERTIFIED_ROOM] > in[CERTIFIED_GAP] &&
           arb_is_int(balls + CERTIFIED_M) && arb_is_int(balls + CERTIFIED_N) &&
           arb_is_positive(balls + CERTIFIED_N);
}

/* Adds miss + leave of one stage, given eta, M and its N among the balls. */
static bool add_stage(arb_t total, arb_ptr balls, const expr_program *program,
                      const certified_run *run, int stage) {
    double inputs[CERTIFIED_INPUT_COUNT];
    certified_inputs(inputs, run, stage);
    for (int i = 0; i < CERTIFIED_ETA; i++)
        arb_set_d(balls + i, inputs[i]);
    if (!hypotheses_hold(inputs, balls))
        return false;
    arb_ptr chances = _arb_vec_init(CHANCE_COUNT);
    expr_program_balls(chances, program, balls, HIGH_PRECISION);
    for (int i = 0; i < CHANCE_COUNT; i++)
        arb_add(total, total, chances + i, HIGH_PRECISION);
    _arb_vec_clear(chances, CHANCE_COUNT);
    return true;
}

double certified_failure_bound(const certified_run *run, const prescription *values) {
    expr_program program;
    arb_ptr balls = _arb_vec_init(CERTIFIED_INPUT_COUNT);
    arb_t total, remaining;
    certified_compile(&program);
    arb_init(total);
    arb_init(remaining);
    bool proved = run->count > 0 && read_decimal(balls + CERTIFIED_ETA, &values->eta) &&
                  read_decimal(remaining, &values->steps) &&
                  read_decimal(balls + CERTIFIED_M, &values->batch);
    for (int stage = 0; proved && stage < run->count; stage++) {
        if (stage + 1 < run->count)
            arb_set_d(balls + CERTIFIED_N, run->stages[stage].steps);
        else
            arb_set(balls + CERTIFIED_N, remaining);
        arb_sub(remaining, remaining, balls + CERTIFIED_N, HIGH_PRECISION);
        proved = add_stage(total, balls, &program, run, stage);
    }
    const interval bound = interval_of_ball(total);
    expr_program_clear(&program);
    _arb_vec_clear(balls, CERTIFIED_INPUT_COUNT);
    arb_clear(total);
    arb_clear(remaining);
    return proved && interval_is_known(bound) ? bound.upper : INFINITY;
}
