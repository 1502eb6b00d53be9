#include "verify/check/cells/cost.h"

#include "src/problem/cell/moments.h"
#include "src/problem/cell/system.h"

/* In the model of theta. A cell holds about 20 such models, at 48 bytes a coefficient. */
enum { MAX_COEFFICIENTS = 60000 };

int cell_max_degree(const drlqr_instance *instance) {
    static const int most[CELL_MAX_DIMENSION + 1] = {0, 100, 28, 16, 8, 6, 5, 2, 2};
    const int dimension = instance->parameter_count;
    if (instance->domain != DOMAIN_PARAMETERS || dimension > CELL_MAX_DIMENSION)
        return -1;
    int degree = most[dimension];
    while (degree > 2 &&
           taylor_term_count(dimension, degree) * instance_theta_size(instance) > MAX_COEFFICIENTS)
        degree--;
    return degree;
}

void cell_method_init(cell_method *method, const drlqr_instance *instance, int degree, slong bits,
                      slong prec) {
    *method = (cell_method){.instance = instance, .bits = bits, .prec = prec};
    taylor_basis_init(&method->basis, instance->parameter_count, degree);
    ball_weights_init(&method->weights, instance, prec);
    method->nonnegative = cost_is_semidefinite(instance) && noise_is_semidefinite(instance);
}

void cell_method_clear(cell_method *method) {
    taylor_basis_clear(&method->basis);
    ball_weights_clear(&method->weights);
}

void cell_cost_init(cell_cost *state, double *scores, const cell_method *method, const cell *box) {
    *state = (cell_cost){.method = method, .box = *box};
    taylor_loop_init(&state->loop, &method->weights, &method->basis);
    taylor_init(&state->cost, &method->basis, 1, 1);
    state->moments = _arb_vec_init(method->basis.count);
    enclosure_init(&state->integral);
    if (method->nonnegative)
        arf_zero(state->integral.lower);
    state->modelled =
        taylor_system(&state->loop.theta, scores, method->instance, box, method->prec);
}

void cell_cost_clear(cell_cost *state) {
    taylor_loop_clear(&state->loop);
    taylor_clear(&state->cost);
    _arb_vec_clear(state->moments, state->method->basis.count);
    enclosure_clear(&state->integral);
}

static void integrate(cell_cost *state) {
    const cell_method *method = state->method;
    arb_mat_t ball;
    enclosure integral;
    arb_mat_init(ball, 1, 1);
    enclosure_init(&integral);
    cell_moments(state->moments, &method->basis, method->instance, &state->box, method->prec);
    taylor_integrate(ball, &state->cost, state->moments, method->prec);
    enclosure_set_ball(&integral, arb_mat_entry(ball, 0, 0), method->prec);
    enclosure_intersect(&state->integral, &integral);
    arb_mat_clear(ball);
    enclosure_clear(&integral);
}

bool cell_check_gain(cell_cost *state, const arb_mat_t gain) {
    const cell_method *method = state->method;
    taylor_set_constant(&state->loop.gain, gain);
    if (!state->modelled || !taylor_loop_certify(&state->loop, method->prec))
        return false;
    taylor_loop_cost(&state->cost, &state->loop, method->bits, method->prec);
    integrate(state);
    return true;
}

optimum_outcome cell_check_optimal(cell_cost *state, const double *centre_gain) {
    if (!state->modelled)
        return OPTIMUM_UNVERIFIED;
    const optimum_outcome outcome = taylor_loop_optimal_cost(
        &state->cost, &state->loop, centre_gain, state->method->bits, state->method->prec);
    if (outcome == OPTIMUM_ENCLOSED)
        integrate(state);
    return outcome;
}

static bool is_zero(const drlqr_instance *instance, expr_id entry) {
    const expr_node *node = expr_get(instance->pool, entry);
    return node->op == EXPR_NUMBER && fmpq_is_zero(node->number);
}

/* Every discretization keeps the block triangular form. */
bool find_silent_states(bool *silent, const drlqr_instance *instance) {
    const int nx = instance->nx, order = nx + instance->nu;
    int count = 0;
    for (int i = 0; i < nx; i++) {
        silent[i] = true;
        for (int j = 0; j < order; j++)
            silent[i] = silent[i] && is_zero(instance, instance->cost[i * order + j]);
        count += silent[i];
    }
    for (int before = 0; count != before;) {
        before = count;
        for (int i = 0; i < nx; i++)
            for (int j = 0; j < nx && silent[i]; j++)
                if (!silent[j] && !is_zero(instance, instance->entries[j * order + i])) {
                    silent[i] = false;
                    count--;
                }
    }
    return count > 0 && noise_is_semidefinite(instance);
}

void cell_reset_silent_states(cell_cost *state, const bool *silent) {
    const taylor_model *theta = &state->loop.theta;
    for (int i = 0; i < theta->rows; i++)
        if (silent[i])
            _arb_vec_zero(taylor_entry(theta, i, 0), theta->columns * theta->basis->count);
}

void cell_add_integral(enclosure *sum, const enclosure *part, slong prec) {
    arf_add(sum->lower, sum->lower, part->lower, prec, ARF_RND_FLOOR);
    arf_add(sum->upper, sum->upper, part->upper, prec, ARF_RND_CEIL);
}
