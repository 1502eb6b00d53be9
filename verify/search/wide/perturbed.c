/* Upper bounds from the wide model; lower bounds of suprema from points that a climb proposes. */
#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "verify/search/system/riccati.h"
#include "verify/search/wide/climb.h"
#include "verify/search/wide/optimal_floor.h"
#include "verify/search/wide/robust_loop.h"
#include "verify/search/wide/wide.h"

enum { NORM_ROUNDS = 12 };

static void raise_cost_max(gain_findings *findings, const drlqr_instance *instance,
                           const ball_weights *weights, const arb_mat_t gain, const double *point,
                           slong prec) {
    arb_mat_t theta;
    ball_loop loop;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    ball_loop_init(&loop, weights);
    if (domain_system_ball(theta, instance, point, prec) &&
        ball_loop_solve_cost(&loop, theta, gain, prec) == VERDICT_PROVED)
        enclosure_raise(&findings->cost_max, loop.cost, prec);
    ball_loop_clear(&loop);
    arb_mat_clear(theta);
}

static void examine_worst_system(gain_findings *findings, const drlqr_instance *instance,
                                 const ball_weights *weights, const arb_mat_t gain,
                                 const gain_request *request, const budget *limits, slong prec) {
    domain_climber guide;
    domain_climber_init(&guide, instance, limits);
    double *point = doubles_new(guide.dimension), *near = doubles_new(instance_gain_size(instance));
    ball_matrix_get_doubles(near, gain);
    climb_domain(point, &guide, CLIMB_COST, near, limits);
    if (!refute_gain_at(findings, instance, request->gain, point, prec))
        raise_cost_max(findings, instance, weights, gain, point, prec);
    free(point);
    free(near);
    domain_climber_clear(&guide);
}

/* This and bound_from_model return the model's terms, or 0. Several terms leave a smaller remainder
 * but forget that they see the same D, so the model with one is then worth trying too. */
static int bound_gain(gain_findings *findings, const drlqr_instance *instance, int most_terms,
                      const ball_weights *weights, const arb_mat_t gain, const budget *limits,
                      slong prec) {
    wide_model model;
    if (budget_spent(limits) || !wide_model_init(&model, instance, most_terms, prec))
        return 0;
    robust_loop bounds;
    robust_loop_init(&bounds, instance->nx, instance->nu);
    json_t *sides = findings->proof ? json_array() : NULL;
    if (robust_loop_solve(&bounds, sides, &model, weights, gain, limits, prec)) {
        robust_loop_narrow(findings, &bounds);
        if (sides)
            proof_add(findings->proof, "perturbation",
                      json_pack("{si si sO}", "precision", (int)prec, "terms", model.terms, "sides",
                                sides));
    }
    json_decref(sides);
    robust_loop_clear(&bounds);
    wide_model_clear(&model);
    return model.terms;
}

void perturbed_gain_findings(gain_findings *findings, const drlqr_instance *instance,
                             const gain_request *request, const budget *limits, slong prec) {
    prec += GUARD_BITS;
    ball_weights weights;
    arb_mat_t gain;
    ball_weights_init(&weights, instance, prec);
    ball_gain_init(gain, instance, request->gain, prec);
    if (bound_gain(findings, instance, WIDE_MOST_TERMS, &weights, gain, limits, prec) > 1)
        bound_gain(findings, instance, 1, &weights, gain, limits, prec);
    if (!budget_spent(limits) &&
        (findings->status.stable == VERDICT_UNDECIDED || request->cost_max_tolerance > 0))
        examine_worst_system(findings, instance, &weights, gain, request, limits, prec);
    findings->cut_short |= budget_spent(limits);
    arb_mat_clear(gain);
    ball_weights_clear(&weights);
}

/* Scales for the largest eigenvalue of [L, nominal; nominal', R], from its own eigenvector. */
static void norm_scales(double *scales, const perturbation *spread, const arb_mat_t nominal) {
    const int rows = (int)arb_mat_nrows(nominal), columns = (int)arb_mat_ncols(nominal);
    const int n = rows + columns;
    double *m = doubles_new(6 * n * n + n);
    double *left = m, *right = m + n * n, *whole = m + 2 * n * n, *vectors = m + 3 * n * n;
    double *weight = m + 4 * n * n, *near = m + 5 * n * n, *values = m + 6 * n * n;
    ball_matrix_get_doubles(near, nominal);
    for (int i = 0; i < n; i++)
        weight[i * n + i] = i < rows ? 0.5 / rows : 0.5 / columns;
    for (int round = 0; round < NORM_ROUNDS; round++) {
        dense_block(left, weight, n, rows, rows);
        dense_block(right, weight + rows * n + rows, n, columns, columns);
        perturbation_scales(scales, spread, left, right);
        perturbation_cover_doubles(left, right, spread, scales);
        for (int i = 0; i < n; i++)
            for (int j = 0; j <= i; j++)
                whole[i * n + j] = whole[j * n + i] = i < rows ? left[i * rows + j]
                                                      : j < rows
                                                          ? near[j * columns + i - rows]
                                                          : right[(i - rows) * columns + j - rows];
        if (!dense_symmetric_eigen(values, vectors, whole, n))
            break;
        const double *leading = vectors + (n - 1) * n;
        dense_multiply(weight, 0.3, leading, AS_IS, leading, AS_IS, 0.7, n, 1, n);
    }
    free(m);
}

/* By the cover, 2 x' (nominal + D) y is at most the form of [L, nominal; nominal', R] at (x, y). */
static void cap_norm(enclosure *norm, const wide_model *model, bool input_only, slong prec) {
    const slong rows = arb_mat_nrows(model->nominal), order = arb_mat_ncols(model->nominal);
    const slong columns = input_only ? order - rows : order;
    arb_mat_t selection, nominal, left, right, whole;
    arb_t largest;
    arb_mat_init(selection, order, columns);
    arb_mat_init(nominal, rows, columns);
    arb_mat_init(left, rows, rows);
    arb_mat_init(right, columns, columns);
    arb_mat_init(whole, rows + columns, rows + columns);
    arb_init(largest);
    for (slong j = 0; j < columns; j++)
        arb_one(arb_mat_entry(selection, order - columns + j, j));
    arb_mat_mul(nominal, model->nominal, selection, prec);
    perturbation spread;
    perturbation_init_product(&spread, NULL, &model->spread, selection, prec);
    double *scales = doubles_new(spread.groups);
    norm_scales(scales, &spread, nominal);
    perturbation_cover(left, right, &spread, scales, prec);
    symmetric_from_blocks(whole, left, nominal, right);
    ball_matrix_largest_eigenvalue(largest, whole, prec);
    enclosure_cap(norm, largest, prec);

    free(scales);
    perturbation_clear(&spread);
    arb_mat_clear(selection);
    arb_mat_clear(nominal);
    arb_mat_clear(left);
    arb_mat_clear(right);
    arb_mat_clear(whole);
    arb_clear(largest);
}

static void cap_diameter(enclosure *diameter, const wide_model *model, slong prec) {
    arb_t bound;
    arb_init(bound);
    perturbation_frobenius_bound(arb_radref(bound), &model->spread, prec);
    arb_mul_2exp_si(bound, bound, 1);
    enclosure_cap(diameter, bound, prec);
    arb_clear(bound);
}

/* No system's optimal cost exceeds its cost under the nominal system's optimal gain. */
static void cap_optimal_cost(domain_findings *findings, const wide_model *model,
                             const ball_weights *weights, const budget *limits, slong prec) {
    double *near = doubles_new(weights->nu * weights->nx);
    arb_mat_t gain;
    robust_loop bounds;
    arb_mat_init(gain, weights->nu, weights->nx);
    robust_loop_init(&bounds, weights->nx, weights->nu);
    if (riccati_propose_gain(near, weights, model->nominal)) {
        ball_matrix_set_doubles(gain, near);
        robust_loop_solve(&bounds, NULL, model, weights, gain, limits, prec);
        arf_min(findings->optimal_mean.upper, findings->optimal_mean.upper, bounds.cost_mean.upper);
        arf_min(findings->optimal_max.upper, findings->optimal_max.upper, bounds.cost_range.upper);
    }
    robust_loop_clear(&bounds);
    arb_mat_clear(gain);
    free(near);
}

static int bound_from_model(domain_findings *findings, const domain_climber *guide, int most_terms,
                            const ball_weights *weights, const budget *limits, slong prec) {
    wide_model model;
    if (budget_spent(limits) || !wide_model_init(&model, guide->instance, most_terms, prec))
        return 0;
    if (!findings->proof) {
        cap_norm(&findings->theta_bar, &model, false, prec);
        cap_norm(&findings->input_bar, &model, true, prec);
        cap_diameter(&findings->diameter, &model, prec);
    }
    if (noise_is_semidefinite(guide->instance) && !budget_spent(limits)) {
        if (!findings->proof)
            cap_optimal_cost(findings, &model, weights, limits, prec);
        optimal_floor(findings, guide->instance, &model, weights, &guide->weights, limits, prec);
    }
    wide_model_clear(&model);
    return model.terms;
}

static void bound_from_points(domain_findings *findings, const domain_climber *guide,
                              const ball_weights *weights, const budget *limits, slong prec) {
    const drlqr_instance *instance = guide->instance;
    double *point = doubles_new(guide->dimension), *opposite = doubles_new(guide->dimension);
    arb_mat_t theta;
    arb_t norm;
    enclosure optimal;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_init(norm);
    enclosure_init(&optimal);
    for (int input_only = 0; input_only <= 1; input_only++) {
        climb_domain(point, guide, input_only ? CLIMB_INPUT_NORM : CLIMB_SYSTEM_NORM, NULL, limits);
        if (!domain_system_ball(theta, instance, point, prec))
            continue;
        system_norm(norm, theta, input_only, prec);
        enclosure_raise(input_only ? &findings->input_bar : &findings->theta_bar, norm, prec);
    }
    climb_domain(point, guide, CLIMB_DISTANCE, NULL, limits);
    opposite_point(opposite, instance, point);
    raise_diameter(&findings->diameter, instance, point, opposite, prec);
    climb_domain(point, guide, CLIMB_OPTIMAL_COST, NULL, limits);
    if (domain_system_ball(theta, instance, point, prec) &&
        ball_optimal_cost(&optimal, weights, theta, prec))
        arf_max(findings->optimal_max.lower, findings->optimal_max.lower, optimal.lower);
    arb_mat_clear(theta);
    arb_clear(norm);
    enclosure_clear(&optimal);
    free(point);
    free(opposite);
}

void perturbed_domain_findings(domain_findings *findings, const drlqr_instance *instance,
                               const budget *limits, slong prec) {
    prec += GUARD_BITS;
    ball_weights weights;
    domain_climber guide;
    ball_weights_init(&weights, instance, prec);
    domain_climber_init(&guide, instance, limits);
    if (bound_from_model(findings, &guide, WIDE_MOST_TERMS, &weights, limits, prec) > 1)
        bound_from_model(findings, &guide, 1, &weights, limits, prec);
    if (!findings->proof && !budget_spent(limits))
        bound_from_points(findings, &guide, &weights, limits, prec);
    findings->cut_short |= budget_spent(limits);
    domain_climber_clear(&guide);
    ball_weights_clear(&weights);
}
