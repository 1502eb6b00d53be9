#include "bounds/certified/chain.h"

#include "bounds/certified/formulas.h"
#include "src/base/precision.h"

enum { DISTANCE_ROUNDS = 40 };

static const named_formula SYMBOLS[CHAIN_SYMBOL_COUNT] = {
    [CHAIN_LOOP_GAIN] = {.name = "gamma"},
    [CHAIN_CURVATURE] = {.name = "mu"},
    [CHAIN_SMOOTHNESS] = {.name = "L"},
    [CHAIN_THIRD] = {.name = "Lambda"},
    [CHAIN_SIGMA] = {.name = "sigma"},
    [CHAIN_SIGMA_SLOPE] = {.name = "sigma1"},
    [CHAIN_DEVIATION] = {.name = "G"},
    [CHAIN_DEVIATION_SLOPE] = {.name = "G1"},
    [CHAIN_OFFSET] = {.name = "o"},
    [CHAIN_RADIUS] = {.name = "r"},
    [CHAIN_ETA] = {.name = "eta"},
    [CHAIN_N] = {.name = "N"},
    [CHAIN_M] = {.name = "M"},
    [CHAIN_DELTA] = {.name = "delta"},
    [CHAIN_REACH] = {"R", "o + r", false},
    [CHAIN_MARGIN] = {"margin", "1 - gamma * R", false},
    [CHAIN_BEND] = {"bend", "Lambda / margin^4", false},
    [CHAIN_DRIFT] = {"drift", "bend * (o + r / 2)", false},
    [CHAIN_CONTRACTION] = {"q", "max(1 - eta * (mu - drift), eta * (L + drift) - 1)", false},
    [CHAIN_SPREAD] = {"v", "sigma + sigma1 * R / margin^3", false},
    [CHAIN_RANGE] = {"b", "G + 2 * G1 * R / margin^3", false},
    [CHAIN_LOG] = {"ell", "log(2 * N / delta)", true},
    [CHAIN_SHIFT] = {"w", "b * ell / (3 * M)", false},
    [CHAIN_ROOT] = {"root", "sqrt(w^2 + 2 * v^2 * ell / M)", false},
    [CHAIN_NOISE] = {"t", "min(b, w + root)", true},
    [CHAIN_NEXT] = {"next", "q * r + eta * t", false},
    [CHAIN_GAP] = {"gap", "(L + bend * (o + r / 3)) * r^2 / 2", false},
    [CHAIN_CONVEXITY] = {"convexity", "mu - bend * R", false},
    [CHAIN_WALL] = {"wall", "(mu - drift) * r", false},
};

void chain_bind(expr_binding bindings[CHAIN_SYMBOL_COUNT], expr_pool *pool, bool rational) {
    formulas_bind(bindings, pool, SYMBOLS, CHAIN_SYMBOL_COUNT, rational);
}

typedef struct {
    expr_program program; /* its roots are all the symbols */
    arb_ptr inputs, values;
} evaluator;

static void evaluator_init(evaluator *e, interval eta, double steps, double batch, double delta) {
    expr_pool *pool = expr_pool_new();
    expr_binding bindings[CHAIN_SYMBOL_COUNT];
    expr_id roots[CHAIN_SYMBOL_COUNT];
    chain_bind(bindings, pool, false);
    for (int i = 0; i < CHAIN_SYMBOL_COUNT; i++)
        roots[i] = bindings[i].value;
    expr_program_init(&e->program, pool, roots, CHAIN_SYMBOL_COUNT);
    expr_pool_free(pool);
    e->inputs = _arb_vec_init(CHAIN_INPUT_COUNT);
    e->values = _arb_vec_init(CHAIN_SYMBOL_COUNT);
    interval_get_ball(e->inputs + CHAIN_ETA, eta);
    arb_set_d(e->inputs + CHAIN_N, steps);
    arb_set_d(e->inputs + CHAIN_M, batch);
    arb_set_d(e->inputs + CHAIN_DELTA, delta);
}

static void evaluator_clear(evaluator *e) {
    expr_program_clear(&e->program);
    _arb_vec_clear(e->inputs, CHAIN_INPUT_COUNT);
    _arb_vec_clear(e->values, CHAIN_SYMBOL_COUNT);
}

static interval value_of(const evaluator *e, chain_symbol symbol) {
    return interval_of_ball(e->values + symbol);
}

/* Evaluates the formulas on a ball. They mean nothing unless it returns true. */
static bool enter_ball(evaluator *e, const chain_anchor *anchor, double offset, double radius) {
    for (int i = 0; i < CHAIN_CONSTANT_COUNT; i++)
        arb_set_d(e->inputs + i, anchor->constants[i]);
    arb_set_d(e->inputs + CHAIN_OFFSET, offset);
    arb_set_d(e->inputs + CHAIN_RADIUS, radius);
    expr_program_balls(e->values, &e->program, e->inputs, DEFAULT_PRECISION);
    return radius >= 0 && value_of(e, CHAIN_MARGIN).lower > 0;
}

/* Grows a ball about the anchor until the gradient points outward all round it. */
static bool wall_in(double *distance, evaluator *e, const chain_anchor *anchor) {
    const double slope = anchor->slope.upper;
    *distance = slope / anchor->constants[CHAIN_CURVATURE];
    for (int round = 0; round < DISTANCE_ROUNDS; round++) {
        if (!enter_ball(e, anchor, 0, *distance) || !(value_of(e, CHAIN_CONVEXITY).lower > 0))
            return false;
        const double wall = value_of(e, CHAIN_WALL).lower;
        if (wall > slope)
            return true;
        *distance *= 1.001 * slope / wall;
    }
    return false;
}

/* Convexity limits how far the cost can fall, and a step along the gradient shows that it does. */
static interval minimum_cost(const evaluator *e, const chain_anchor *anchor, double distance) {
    const interval slope = anchor->slope, least = interval_point(larger(slope.lower, 0));
    const interval most_fall =
        interval_div(interval_mul(slope, slope), interval_scale(value_of(e, CHAIN_CONVEXITY), 2));
    const interval stiffness = interval_add(interval_point(anchor->constants[CHAIN_SMOOTHNESS]),
                                            interval_scale(value_of(e, CHAIN_BEND), distance));
    const double step = smaller(distance, least.lower / stiffness.upper);
    const interval fall = interval_scale(
        interval_sub(least, interval_scale(interval_scale(stiffness, step), 0.5)), step);
    return interval_between(interval_sub(anchor->cost, most_fall).lower,
                            interval_sub(anchor->cost, fall).upper);
}

static bool find_minimizer(chain_minimizer *found, evaluator *e, const anchor_chain *chain) {
    if (chain->count < 1 || !wall_in(&found->distance, e, &chain->anchors[chain->count - 1]))
        return false;
    found->cost = minimum_cost(e, &chain->anchors[chain->count - 1], found->distance);
    return interval_is_known(found->cost);
}

bool chain_find_minimizer(chain_minimizer *found, const anchor_chain *chain) {
    evaluator e;
    evaluator_init(&e, chain->eta, 1, 1, 1);
    const bool proved = find_minimizer(found, &e, chain);
    evaluator_clear(&e);
    return proved;
}

/* The radius of the ball about the last anchor, once it has been about each in turn. */
static double arrive(evaluator *e, const anchor_chain *chain) {
    double radius = 0;
    for (int k = 0; k < chain->count - 1; k++) {
        if (!enter_ball(e, &chain->anchors[k], 0, radius))
            return INFINITY;
        radius = sum_up(value_of(e, CHAIN_NEXT).upper, chain->anchors[k + 1].miss);
    }
    return radius;
}

/* With no deviation, the noise t is 0. */
bool chain_leads_to_minimizer(const anchor_chain *chain) {
    anchor_chain quiet = *chain;
    for (int k = 0; k < quiet.count; k++)
        quiet.anchors[k].constants[CHAIN_DEVIATION] =
            quiet.anchors[k].constants[CHAIN_DEVIATION_SLOPE] = 0;
    evaluator e;
    chain_minimizer minimizer;
    evaluator_init(&e, chain->eta, 1, 1, 1);
    const bool leads = find_minimizer(&minimizer, &e, chain) &&
                       (chain->count == 1 || chain->eta.lower > 0) &&
                       enter_ball(&e, &chain->anchors[chain->count - 1], 0,
                                  larger(minimizer.distance, arrive(&e, &quiet))) &&
                       value_of(&e, CHAIN_CONVEXITY).lower > 0;
    evaluator_clear(&e);
    return leads;
}

/* From the last anchor on, the ball is about the minimizer. */
static double follow(evaluator *e, const anchor_chain *chain, double distance, int steps) {
    const int last = chain->count - 1;
    double radius = sum_up(arrive(e, chain), distance);
    for (int k = last; enter_ball(e, &chain->anchors[last], distance, radius); k++) {
        if (k == steps)
            return value_of(e, CHAIN_GAP).upper;
        radius = value_of(e, CHAIN_NEXT).upper;
    }
    return INFINITY;
}

double chain_gap(const anchor_chain *chain, double steps, double batch, double delta) {
    if (!(steps >= 1 && steps >= chain->count - 1 && steps <= MAX_CHAIN_STEPS &&
          steps == floor(steps) && batch >= 1 && batch == floor(batch) && delta > 0 && delta < 1 &&
          chain->eta.lower > 0))
        return INFINITY;
    evaluator e;
    chain_minimizer minimizer;
    evaluator_init(&e, chain->eta, steps, batch, delta);
    const double gap = find_minimizer(&minimizer, &e, chain)
                           ? follow(&e, chain, minimizer.distance, (int)steps)
                           : INFINITY;
    evaluator_clear(&e);
    return isnan(gap) ? INFINITY : gap;
}
