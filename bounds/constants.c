#include "bounds/constants.h"

#include <math.h>

#include "bounds/range.h"
#include "src/base/memory.h"

static void each_input(bound_inputs *in, void (*apply)(enclosure *)) {
    enclosure *const fields[] = {
        &in->J0,     &in->J0_max,  &in->J_star,  &in->J_lqr_max, &in->theta_bar,  &in->B_bar,
        &in->diam,   &in->q,       &in->q_bar,   &in->q_state,   &in->w,          &in->w_trace,
        &in->R_norm, &in->K_norm,  &in->eps,     &in->delta,     &in->cost_scale, &in->noise_scale,
        &in->F_bar,  &in->probe_J, &in->probe_B, &in->probe_F,   &in->gamma0};
    for (int i = 0; i < COUNT_OF(fields); i++)
        apply(fields[i]);
}

void bound_inputs_init(bound_inputs *inputs) {
    inputs->nx = inputs->nu = 0;
    each_input(inputs, enclosure_init);
    enclosure_set_doubles(&inputs->cost_scale, 1, 1);
    enclosure_set_doubles(&inputs->noise_scale, 1, 1);
    enclosure_set_doubles(&inputs->gamma0, 0, 1);
}

void bound_inputs_clear(bound_inputs *inputs) {
    each_input(inputs, enclosure_clear);
}

static void each_constant(bound_constants *constants, void (*apply)(enclosure *)) {
    apply(&constants->scale);
    for (int i = 0; i < COUNT_OF(constants->values); i++)
        apply(&constants->values[i]);
    for (int i = 0; i < SYMBOL_COUNT; i++)
        apply(&constants->symbols[i]);
}

void bound_constants_init(bound_constants *constants) {
    constants->version = EDITION_PRINTED;
    each_constant(constants, enclosure_init);
}

void bound_constants_clear(bound_constants *constants) {
    each_constant(constants, enclosure_clear);
}

void formula_enclose(enclosure *value, formula which, edition version, const enclosure *symbols,
                     slong prec) {
    expr_pool *pool = expr_pool_new();
    range_evaluate(value, pool, formula_tree(pool, which, version), symbols, prec);
    expr_pool_free(pool);
    /* No constant is negative, and a count that comes out negative means none. */
    range_raise(value, 0);
}

/* Every input is a nonnegative number. `factor` may be NULL. */
static void load(enclosure *symbol, const enclosure *input, const enclosure *factor, slong prec) {
    enclosure_set(symbol, input);
    range_raise(symbol, 0);
    if (factor)
        range_mul(symbol, symbol, factor, prec);
}

static void load_symbols(bound_constants *constants, const bound_inputs *in, slong prec) {
    const enclosure *scale = &constants->scale;
    const struct {
        formula_symbol symbol;
        const enclosure *input, *factor;
    } sources[] = {
        {SYMBOL_J0, &in->J0, scale},
        {SYMBOL_J_MAX, &in->J0_max, scale},
        {SYMBOL_J_STAR, &in->J_star, scale},
        {SYMBOL_J_LQR_MAX, &in->J_lqr_max, scale},
        {SYMBOL_EPS, &in->eps, scale},
        {SYMBOL_Q, &in->q, &in->cost_scale},
        {SYMBOL_Q_BAR, &in->q_bar, &in->cost_scale},
        {SYMBOL_Q_STATE, &in->q_state, &in->cost_scale},
        {SYMBOL_R_NORM, &in->R_norm, &in->cost_scale},
        {SYMBOL_W, &in->w, &in->noise_scale},
        {SYMBOL_W_TRACE, &in->w_trace, &in->noise_scale},
        {SYMBOL_THETA_BAR, &in->theta_bar, NULL},
        {SYMBOL_B_BAR, &in->B_bar, NULL},
        {SYMBOL_K_NORM, &in->K_norm, NULL},
        {SYMBOL_F_NORM, &in->F_bar, NULL},
        {SYMBOL_DIAM, &in->diam, NULL},
        {SYMBOL_DELTA, &in->delta, NULL},
        {SYMBOL_GAMMA0, &in->gamma0, NULL},
    };
    enclosure *symbols = constants->symbols;
    for (int i = 0; i < SYMBOL_COUNT; i++)
        enclosure_set_doubles(&symbols[i], 0, INFINITY);
    for (int i = 0; i < COUNT_OF(sources); i++)
        load(&symbols[sources[i].symbol], sources[i].input, sources[i].factor, prec);
    enclosure_set_doubles(&symbols[SYMBOL_NX], in->nx, in->nx);
    enclosure_set_doubles(&symbols[SYMBOL_NU], in->nu, in->nu);
    arf_min(symbols[SYMBOL_J_STAR].upper, symbols[SYMBOL_J_STAR].upper, symbols[SYMBOL_J0].upper);
    range_sub(&symbols[SYMBOL_GAP], &symbols[SYMBOL_J0], &symbols[SYMBOL_J_STAR], prec);
    range_raise(&symbols[SYMBOL_GAP], 0);
}

/* ||A - B K|| <= ||[A B]|| (1 + ||K||), for want of anything better. */
static void cap_closed_loop(enclosure *symbols, slong prec) {
    enclosure cap;
    enclosure_init(&cap);
    arf_zero(cap.lower);
    arf_add_ui(cap.upper, symbols[SYMBOL_K_NORM].upper, 1, prec, ARF_RND_CEIL);
    range_mul(&cap, &cap, &symbols[SYMBOL_THETA_BAR], prec);
    enclosure_intersect(&symbols[SYMBOL_F_NORM], &cap);
    enclosure_clear(&cap);
}

/* An infimum over Theta: at least its value at the suprema, at most its value on one system. */
static void enclose_guard_radius(bound_constants *constants, const bound_inputs *in, slong prec) {
    enclosure at[SYMBOL_COUNT], probe;
    enclosure *radius = &constants->values[FORMULA_R_G];
    enclosure_init(&probe);
    for (int i = 0; i < SYMBOL_COUNT; i++) {
        enclosure_init(&at[i]);
        enclosure_set(&at[i], &constants->symbols[i]);
    }
    enclosure_set(&at[SYMBOL_J], &at[SYMBOL_J_MAX]);
    cap_closed_loop(at, prec);
    formula_enclose(radius, FORMULA_R_G, constants->version, at, prec);
    load(&at[SYMBOL_J], &in->probe_J, &constants->scale, prec);
    load(&at[SYMBOL_B_BAR], &in->probe_B, NULL, prec);
    load(&at[SYMBOL_F_NORM], &in->probe_F, NULL, prec);
    formula_enclose(&probe, FORMULA_R_G, constants->version, at, prec);
    arf_set(radius->upper, probe.upper);
    for (int i = 0; i < SYMBOL_COUNT; i++)
        enclosure_clear(&at[i]);
    enclosure_clear(&probe);
}

bool bound_is_narrow(const bound_constants *constants) {
    return enclosure_at_most(&constants->symbols[SYMBOL_DIAM],
                             &constants->values[FORMULA_DIAM_ALLOWED]) == VERDICT_PROVED;
}

static void evaluate_chain(bound_constants *constants, edition version, slong prec) {
    /* Each formula after those it uses, with the symbol under which later ones use it. */
    static const struct {
        formula which;
        formula_symbol feeds;
    } order[] = {
        {FORMULA_COST_BOUND, SYMBOL_J},
        {FORMULA_BEST_BOUND, SYMBOL_J_BEST},
        {FORMULA_DIAM_ALLOWED, SYMBOL_DIAM_ALLOWED},
        {FORMULA_DOMINANCE, SYMBOL_DOMINANCE},
        {FORMULA_L_K, SYMBOL_L_K},
        {FORMULA_C_G, SYMBOL_C_G},
        {FORMULA_L_COST, SYMBOL_L_COST},
        {FORMULA_L_THETA, SYMBOL_L_THETA},
        {FORMULA_GRAD_BOUND, SYMBOL_GRAD_BOUND},
        {FORMULA_G_BAR, SYMBOL_G_BAR},
        {FORMULA_SIGMA2, SYMBOL_SIGMA2},
        {FORMULA_EPS_GRAD, SYMBOL_EPS_GRAD},
        {FORMULA_ETA, SYMBOL_ETA},
        {FORMULA_STEPS, SYMBOL_N},
        {FORMULA_BATCH, SYMBOL_COUNT},
        {FORMULA_STEPS_GD, SYMBOL_COUNT},
        {FORMULA_GRAD_ALLOWED, SYMBOL_COUNT},
        {FORMULA_ANNEAL_ROUNDS, SYMBOL_COUNT},
    };
    constants->version = version;

    for (int i = 0; i < COUNT_OF(order); i++) {
        enclosure *value = &constants->values[order[i].which];
        const bool borrowed = order[i].which == FORMULA_DOMINANCE && !bound_is_narrow(constants);
        formula_enclose(value, order[i].which, borrowed ? EDITION_PRINTED : version,
                        constants->symbols, prec);
        if (order[i].feeds != SYMBOL_COUNT)
            enclosure_set(&constants->symbols[order[i].feeds], value);
    }
}

void bound_constants_evaluate(bound_constants *constants, const bound_inputs *inputs,
                              edition version, slong prec) {
    load(&constants->scale, &inputs->cost_scale, &inputs->noise_scale, prec);
    load_symbols(constants, inputs, prec);
    evaluate_chain(constants, version, prec);
    enclose_guard_radius(constants, inputs, prec);
}

void bound_constants_convert(bound_constants *target, const bound_constants *source,
                             edition version, slong prec) {
    enclosure_set(&target->scale, &source->scale);
    enclosure_set(&target->values[FORMULA_R_G], &source->values[FORMULA_R_G]);
    for (int i = 0; i < SYMBOL_COUNT; i++)
        enclosure_set(&target->symbols[i], &source->symbols[i]);
    evaluate_chain(target, version, prec);
}
