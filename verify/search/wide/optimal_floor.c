#include "verify/search/wide/optimal_floor.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "verify/check/fields.h"
#include "verify/check/proof/proof.h"

enum { ATTEMPTS = 24, SWEEPS = 2000, SWEEPS_PER_COVER = 25 };

/* How far X may fall below zero, as a share of the cost for each step of a slow mode, before the
 * iteration counts as diverging. */
static const double DEEPEST = 0.1;

/* A semidefinite cost leaves no slack in some directions, so a definite margin is taken off it.
 * A mode on the unit circle that costs nothing leaves none whatever X is, unless discounted. */
typedef struct {
    double margin, discount;
} allowance;

static const allowance ALLOWANCES[] = {
    {1e-6, 0}, {1e-3, 0}, {1e-5, 0x1p-20}, {1e-3, 0x1p-12}, {1e-2, 0x1p-6}};

typedef struct {
    int nx, nu;
    allowance given;
    const wide_model *model;
    const lqr_weights *near;
    double *theta, *traffic; /* (1 - d) theta0, and the covariance of (x, u) under its best gain */
    double *units;           /* diagonal weights, under which the traffic costs what it does */
    double *value, *guess, *scales, *left, *right;
} iteration;

/* Weighs L by X G traffic G' X and R by the traffic. */
static void choose_cover(const iteration *state) {
    const int nx = state->nx, order = nx + state->nu;
    double *weighted = doubles_new(nx * order), *half = doubles_new(nx * order);
    dense_multiply(weighted, 1, state->value, AS_IS, state->guess, AS_IS, 0, nx, nx, order);
    dense_multiply(half, 1, weighted, AS_IS, state->traffic, AS_IS, 0, nx, order, order);
    dense_multiply(state->left, 1, half, AS_IS, weighted, TRANSPOSED, 0, nx, order, nx);
    /* Where the nominal loop is deadbeat, that weight vanishes and L would be free. */
    const double size = dense_dot(state->traffic, state->near->cost, order * order);
    dense_add(state->left, 1e-6 * size, state->value, nx * nx);
    for (int i = 0; i < nx && state->given.margin > 0; i++)
        state->left[i * nx + i] = fabs(state->left[i * nx + i]) + 1e-6 * size * state->units[i];
    perturbation_scales(state->scales, &state->model->spread, state->left, state->traffic);
    perturbation_cover_doubles(state->left, state->right, &state->model->spread, state->scales);
    free(weighted);
    free(half);
}

/* The best G is (I + L X)^-1 theta0. */
static bool choose_guess(const iteration *state) {
    const int nx = state->nx, order = nx + state->nu;
    double *matrix = doubles_new(nx * nx);
    dense_identity(matrix, nx);
    dense_multiply(matrix, 1, state->left, AS_IS, state->value, AS_IS, 1, nx, nx, nx);
    doubles_copy(state->guess, state->theta, nx * order);
    const bool solved = dense_solve(state->guess, matrix, nx, order);
    free(matrix);
    return solved;
}

/* One Bellman step against the most helpful system, with the cost shrunk to leave a margin. */
static bool sweep(const iteration *state, double shrink) {
    const int nx = state->nx, nu = state->nu, order = nx + nu;
    double *form = doubles_new(order * order), *weighted = doubles_new(nx * order);
    dense_add(form, shrink, state->near->cost, order * order);
    dense_add(form, -1, state->right, order * order);
    for (int i = 0; i < order; i++)
        form[i * order + i] -= state->given.margin * state->units[i];
    dense_multiply(weighted, 1, state->value, AS_IS, state->guess, AS_IS, 0, nx, nx, order);
    dense_multiply(form, 1, state->theta, TRANSPOSED, weighted, AS_IS, 1, order, nx, order);
    const bool solved = lqr_minimize_form(weighted, state->value, form, nx, nu);
    free(form);
    free(weighted);
    return solved && choose_guess(state);
}

/* Sets the traffic, and X to the nominal optimum. */
static bool start(const iteration *state) {
    const int nx = state->nx, nu = state->nu, order = nx + nu;
    double *lift = doubles_new(order * nx), *half = doubles_new(order * nx);
    lqr_loop loop;
    lqr_loop_init(&loop, state->near);
    const bool found = lqr_optimal(half, state->value, state->near, state->theta) &&
                       lqr_loop_solve(&loop, state->theta, half);
    dense_identity(lift, nx);
    dense_add(lift + nx * nx, -1, half, nu * nx);
    dense_multiply(half, 1, lift, AS_IS, loop.covariance, AS_IS, 0, order, nx, nx);
    dense_multiply(state->traffic, 1, half, AS_IS, lift, TRANSPOSED, 0, order, nx, order);
    const double size = dense_dot(state->traffic, state->near->cost, order * order);
    for (int i = 0; i < order; i++) { /* a little in every direction, in the cost's own units */
        double *entry = &state->traffic[i * order + i];
        if (state->near->cost[i * order + i] > 0)
            *entry += 1e-3 * size / (order * state->near->cost[i * order + i]);
        state->units[i] = *entry > 0 ? size / (order * *entry) : 0;
    }
    doubles_copy(state->guess, state->theta, nx * order);
    lqr_loop_clear(&loop);
    free(lift);
    free(half);
    return found;
}

static bool stays_up(const iteration *state) {
    const int nx = state->nx;
    double *raised = doubles_clone(state->value, nx * nx), *factor = doubles_new(nx * nx);
    for (int i = 0; i < nx && state->given.margin > 0; i++)
        raised[i * nx + i] += DEEPEST * state->units[i] / fmax(state->given.discount, 1e-3);
    const bool definite = dense_cholesky(factor, raised, nx);
    free(raised);
    free(factor);
    return definite;
}

static void converge(const iteration *state, const budget *limits) {
    const int size = state->nx * state->nx;
    double *kept = doubles_clone(state->value, size);
    for (int k = 0; k < SWEEPS / SWEEPS_PER_COVER && !budget_spent(limits); k++) {
        choose_cover(state);
        bool valid = choose_guess(state);
        for (int i = 0; valid && i < SWEEPS_PER_COVER; i++)
            valid = sweep(state, 1 - 1e-6) && stays_up(state);
        const double before = dense_dot(kept, state->near->noise, size);
        if (!valid) /* too hopeful a start */
            for (int i = 0; i < size; i++)
                state->value[i] = kept[i] / 4;
        doubles_copy(kept, state->value, size);
        doubles_copy(state->guess, state->theta, valid ? 0 : state->nx * (state->nx + state->nu));
        if (fabs(dense_dot(kept, state->near->noise, size) - before) < 1e-8 * before)
            break;
    }
    free(kept);
}

static json_t *witness_json(const iteration *state, slong prec) {
    return json_pack("{si si so so so}", "precision", (int)prec, "terms", state->model->terms,
                     "value", symmetric_to_json(state->value, state->nx), "discount",
                     doubles_to_json(&state->given.discount, 1), "scales",
                     doubles_to_json(state->scales, state->model->spread.groups));
}

typedef enum { SHRINK_COVER, CHOOSE_COVER } cover_rule;

/* Tries X, then X shrunk more and more. Its cover shrinks with it, or is chosen anew. */
static bool prove(domain_findings *findings, const iteration *state, cover_rule rule,
                  const ball_weights *weights, const budget *limits, slong prec) {
    const floor_witness witness = {state->value, state->scales, state->given.discount};
    const int attempts = state->given.margin > 0 ? ATTEMPTS / 2 : ATTEMPTS;
    bool proved = false;
    for (int attempt = 0; !proved && attempt < attempts && !budget_spent(limits); attempt++) {
        const double shrink = fmax(1 - 1e-6 * pow(3, attempt), 0.5);
        dense_add_transpose(state->value, shrink / 2, state->nx);
        for (int g = 0; g < state->model->spread.groups; g++)
            state->scales[g] /= shrink;
        if (rule == CHOOSE_COVER) {
            choose_cover(state);
            if (!choose_guess(state))
                break;
        }
        proved = optimal_floor_raise(findings->optimal_mean.lower, &witness, state->model, weights,
                                     prec);
    }
    if (proved && findings->proof)
        proof_add(findings->proof, "perturbation", witness_json(state, prec));
    return proved;
}

static bool try_allowance(domain_findings *findings, iteration *state, allowance given,
                          const ball_weights *weights, const budget *limits, slong prec) {
    state->given = given;
    ball_matrix_get_doubles(state->theta, state->model->nominal);
    dense_add(state->theta, -given.discount, state->theta, state->nx * (state->nx + state->nu));
    if (budget_spent(limits) || !start(state))
        return false;
    converge(state, limits);
    const int size = state->nx * state->nx;
    double *converged = doubles_clone(state->value, size);
    bool proved = prove(findings, state, SHRINK_COVER, weights, limits, prec);
    /* Where the iteration did not settle, either rule may be much the better. */
    doubles_copy(state->value, converged, size);
    if (given.margin == 0)
        proved |= prove(findings, state, CHOOSE_COVER, weights, limits, prec);
    free(converged);
    return proved;
}

void optimal_floor(domain_findings *findings, const drlqr_instance *instance,
                   const wide_model *model, const ball_weights *weights, const lqr_weights *near,
                   const budget *limits, slong prec) {
    const int nx = weights->nx, nu = weights->nu, size = (nx + nu) * (nx + nu);
    double *m = doubles_new(7 * size + model->spread.groups);
    iteration state = {.nx = nx,
                       .nu = nu,
                       .model = model,
                       .near = near,
                       .theta = m,
                       .traffic = m + size,
                       .value = m + 2 * size,
                       .guess = m + 3 * size,
                       .left = m + 4 * size,
                       .right = m + 5 * size,
                       .units = m + 6 * size,
                       .scales = m + 7 * size};
    const bool semidefinite = cost_is_semidefinite(instance);
    try_allowance(findings, &state, (allowance){0}, weights, limits, prec);
    bool done = instance->cost_kind == WEIGHT_DEFINITE;
    for (int i = 0; !done && i < COUNT_OF(ALLOWANCES); i++)
        done = (semidefinite || ALLOWANCES[i].discount == 0) &&
               try_allowance(findings, &state, ALLOWANCES[i], weights, limits, prec);
    free(m);
}
