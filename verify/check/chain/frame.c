#include "verify/check/chain/frame.h"

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"

enum { MOST_STATES = 24, MOST_GAIN_ENTRIES = 144 };

static bool noise_is_semidefinite(const drlqr_instance *instance) {
    if (instance->noise_kind == WEIGHT_DEFINITE)
        return true;
    fmpq_mat_t noise;
    fmpq_mat_init(noise, instance->nx, instance->nx);
    const bool semidefinite = instance_rationals(noise, instance, instance->noise) &&
                              rational_matrix_is_semidefinite(noise);
    fmpq_mat_clear(noise);
    return semidefinite;
}

const char *chain_obstacle(const drlqr_instance *instance) {
    if (!instance->gain)
        return "there is no K0 to start from";
    if (instance->domain != DOMAIN_SET && !sparse_applies(instance))
        return "Theta is neither a set of systems nor given by at most 24 parameters";
    if (instance->nx > MOST_STATES || instance_gain_size(instance) > MOST_GAIN_ENTRIES)
        return "there are more than 24 states, or more than 144 entries in the gain";
    return noise_is_semidefinite(instance) ? NULL : "Sigma_w is not proved positive semidefinite";
}

/* Encloses the Cholesky factor of `matrix`, and its inverse. */
static bool factor(sparse_matrix **root, sparse_matrix **inverse, const double *matrix, int n) {
    arb_mat_t balls;
    arb_mat_init(balls, n, n);
    arb_mat_one(balls);
    bool proved = true;
    for (int e = 0; matrix && proved && e < n * n; e++) {
        proved = matrix[e] == matrix[e % n * n + e / n];
        arb_set_d(arb_mat_entry(balls, e / n, e % n), matrix[e]);
        mag_set_d(arb_radref(arb_mat_entry(balls, e / n, e % n)),
                  product_up(fabs(matrix[e]), DBL_EPSILON / 2));
    }
    proved = proved && arb_mat_cho(balls, balls, HIGH_PRECISION);
    *root = sparse_of_balls(balls);
    proved = proved && arb_mat_inv(balls, balls, HIGH_PRECISION);
    *inverse = sparse_of_balls(balls);
    arb_mat_clear(balls);
    return proved;
}

static sparse_matrix *constant_of(const drlqr_instance *instance, const expr_id *entries, int rows,
                                  int columns) {
    arb_mat_t balls;
    arb_mat_init(balls, rows, columns);
    instance_balls(balls, instance, entries, HIGH_PRECISION);
    sparse_matrix *matrix = sparse_of_balls(balls);
    arb_mat_clear(balls);
    return matrix;
}

bool chain_frame_init(chain_frame *frame, const drlqr_instance *instance, const double *left,
                      const double *right) {
    const int nx = instance->nx, nu = instance->nu;
    *frame = (chain_frame){.instance = instance,
                           .nx = nx,
                           .nu = nu,
                           .maps.both = sparse_new(nx + nu, nx + nu),
                           .cost = constant_of(instance, instance->cost, nx + nu, nx + nu),
                           .noise = constant_of(instance, instance->noise, nx, nx),
                           .start = constant_of(instance, instance->gain, nu, nx)};
    coordinates *maps = &frame->maps;
    sparse_effort effort = {0};
    const bool left_proved = factor(&maps->input, &maps->input_inverse, left, nu);
    const bool right_proved = factor(&maps->state_inverse, &maps->state, right, nx);
    sparse_replace(&frame->noise, sparse_congruence(frame->noise, maps->state_inverse, 0, &effort));
    sparse_replace(&maps->state_inverse, sparse_transposed(maps->state_inverse));
    sparse_replace(&maps->state, sparse_transposed(maps->state));
    sparse_add_block(maps->both, 0, 0, 1, maps->state);
    sparse_add_block(maps->both, nx, nx, 1, maps->input);
    sparse_replace(&frame->cost, sparse_congruence(frame->cost, maps->both, 0, &effort));
    sparse_replace(&frame->start, sparse_triple_product(maps->input_inverse, frame->start,
                                                        maps->state, 0, &effort));
    return left_proved && right_proved;
}

void chain_frame_clear(chain_frame *frame) {
    coordinates_clear(&frame->maps);
    sparse_free(frame->cost);
    sparse_free(frame->noise);
    sparse_free(frame->start);
}

chain_cell *chain_cells(int *count, const drlqr_instance *instance, const int *tree, int length) {
    const bool is_set = instance->domain == DOMAIN_SET;
    *count = instance->system_count;
    sparse_box *boxes = is_set ? NULL : sparse_partition(count, instance, tree, length);
    if (!is_set && !boxes)
        return NULL;
    chain_cell *cells = allocate(*count, sizeof *cells);
    for (int i = 0; i < *count; i++)
        cells[i] = boxes ? (chain_cell){.box = boxes[i]} : (chain_cell){.system = i};
    free(boxes);
    return cells;
}

interval chain_cell_mass(const chain_cell *cell, const drlqr_instance *instance) {
    if (instance->domain != DOMAIN_SET)
        return sparse_box_mass(&cell->box, instance);
    arb_t weight;
    arb_init(weight);
    arb_set_fmpq(weight, instance->weights + cell->system, HIGH_PRECISION);
    const interval mass = interval_of_ball(weight);
    arb_clear(weight);
    return mass;
}

/* [A - I, B] of one system of a set. */
static sparse_matrix *member_model(const chain_frame *frame, int system, sparse_effort *effort) {
    arb_mat_t theta;
    arb_mat_init(theta, frame->nx, frame->nx + frame->nu);
    if (!domain_system_ball(theta, frame->instance, &(double){system}, HIGH_PRECISION))
        arb_mat_indeterminate(theta);
    for (int i = 0; i < frame->nx; i++)
        arb_sub_ui(arb_mat_entry(theta, i, i), arb_mat_entry(theta, i, i), 1, HIGH_PRECISION);
    sparse_matrix *model = sparse_of_balls(theta);
    sparse_replace(&model, sparse_triple_product(frame->maps.state_inverse, model, frame->maps.both,
                                                 0, effort));
    arb_mat_clear(theta);
    return model;
}

static sparse_matrix *box_model(const chain_frame *frame, const sparse_box *box, double tolerance,
                                sparse_effort *effort) {
    uint32_t troubled = 0;
    sparse_matrix *entries = sparse_entries(&troubled, frame->instance, box, tolerance / 4, effort);
    sparse_matrix *model = sparse_constant(entries->coefficients, entries->rows, entries->columns);
    sparse_replace(&model, sparse_step(model, frame->instance, &frame->maps, 1e-9, effort));
    const double size = dense_frobenius(model->coefficients, model->size);
    sparse_replace(&model,
                   sparse_step(entries, frame->instance, &frame->maps, tolerance * size, effort));
    sparse_free(entries);
    return model;
}

void closed_loop_init(closed_loop *loop, const chain_frame *frame, const chain_cell *cell,
                      const double *offset, double tolerance, sparse_effort *effort) {
    const int nx = frame->nx, nu = frame->nu;
    sparse_matrix *moved = sparse_constant(offset, nu, nx);
    sparse_matrix *model = frame->instance->domain == DOMAIN_SET
                               ? member_model(frame, cell->system, effort)
                               : box_model(frame, &cell->box, tolerance, effort);
    loop->closing = sparse_identity(nx + nu, nx);
    sparse_add_block(loop->closing, nx, 0, -1, frame->start);
    sparse_add_block(loop->closing, nx, 0, -1, moved);
    loop->step = sparse_product(model, loop->closing, 0, effort);
    loop->input = sparse_block(model, 0, nx, nx, nu);
    sparse_free(model);
    sparse_free(moved);
}

void closed_loop_clear(closed_loop *loop) {
    sparse_free(loop->closing);
    sparse_free(loop->step);
    sparse_free(loop->input);
    *loop = (closed_loop){0};
}
