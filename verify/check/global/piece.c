#include "verify/check/global/piece.h"

#include "src/base/memory.h"
#include "src/problem/cell/moments.h"
#include "verify/check/global/recurrence.h"

enum { ATLAS_BYTES = 64 << 20 };

/* theta in working coordinates, or NULL; and the moments. `system` is the index within a set. */
static const poly *model_system(theta_piece *piece, double *scores, poly_pool *pool,
                                const working_frame *frame, int system) {
    const drlqr_instance *instance = frame->instance;
    const taylor_basis *basis = &frame->basis;
    const int nx = frame->nx, size = nx + frame->nu;
    taylor_model theta, left, right;
    taylor_init(&theta, basis, nx, size);
    taylor_init(&left, basis, nx, nx);
    taylor_init(&right, basis, size, size);
    arb_ptr moments = _arb_vec_init(basis->count);
    const bool finite =
        piece_model(&theta, moments, scores, instance, &piece->box, system, FINE_PRECISION);
    piece->moments = allocate(basis->count, sizeof *piece->moments);
    for (int m = 0; m < basis->count; m++)
        piece->moments[m] = interval_of_ball(moments + m);
    taylor_set_constant(&left, frame->state_inverse);
    taylor_set_constant(&right, frame->stacked);
    taylor_mul(&theta, &left, &theta, FINE_PRECISION);
    taylor_mul(&theta, &theta, &right, FINE_PRECISION);
    const poly *result = finite ? poly_of_taylor(pool, &theta) : NULL;
    taylor_clear(&theta);
    taylor_clear(&left);
    taylor_clear(&right);
    _arb_vec_clear(moments, basis->count);
    return result;
}

/* Bounds the norm of cost + theta' X theta - diag(X, 0) - [G I]' H [G I]. */
static double riccati_residual(poly_pool *pool, const poly *theta, const poly *cost,
                               const riccati_witness *witness) {
    const int nx = theta->rows, size = theta->columns, degree = theta->degree;
    const poly *identity = poly_identity(pool, size), *x = witness->cost_to_go;
    const poly *state = poly_block(pool, identity, 0, 0, size, nx);
    const poly *square_root = /* [G I]' */
        poly_combine(pool, 1, poly_mul(pool, state, poly_transpose(pool, witness->gain), degree), 1,
                     poly_block(pool, identity, 0, nx, size, size - nx));
    const poly *next = poly_sandwich(pool, poly_transpose(pool, theta), x, degree);
    const poly *growth = poly_combine(pool, 1, next, -1, poly_sandwich(pool, state, x, degree));
    const poly *square = poly_sandwich(pool, square_root, witness->curvature, degree);
    return poly_norm(poly_combine(pool, 1, poly_combine(pool, 1, cost, 1, growth), -1, square));
}

/* A lower bound on the eigenvalues of a symmetric H if positive; otherwise it claims nothing. With
 * U H U' within e of I, it is (1 - e) / ||U' U||, and the largest row sum bounds that norm. */
static double eigenvalue_floor(poly_pool *pool, const poly *matrix) {
    const int n = matrix->rows;
    whitening root;
    if (!whitening_of(&root, pool, matrix->terms, n))
        return 0;
    const double distance =
        poly_distance_to_identity(pool, poly_sandwich(pool, root.inverse, matrix, matrix->degree));
    const poly *gram = poly_mul(pool, poly_transpose(pool, root.inverse), root.inverse, 0);
    double floor = INFINITY;
    for (int i = 0; i < n && floor > 0; i++) {
        double row = 0;
        for (int j = 0; j < n; j++)
            row = sum_up(row, interval_magnitude(poly_entry(gram, i * n + j)));
        floor = smaller(floor, below(below(1 - distance) / row));
    }
    return floor;
}

static interval expected_cost(poly_pool *pool, const theta_piece *piece, const poly *cost_to_go,
                              const poly *noise) {
    const poly *cost = poly_dot(pool, cost_to_go, noise, cost_to_go->degree);
    return poly_entry(poly_integral(pool, cost, piece->moments), 0);
}

/* Solves the problem whose cost is lower by `slack` I. If the residual is within the slack, then
 * cost + theta' X theta - diag(X, 0) >= [G I]' H [G I], which gives the claim of piece.h. */
static bool prove_baseline(theta_piece *piece, poly_pool *pool, const working_frame *frame,
                           const poly *theta) {
    riccati_witness nearest, witness;
    if (!riccati_expand(&nearest, pool, theta, frame->cost, frame->working_seed))
        return false;
    const double slack = 2 * riccati_residual(pool, theta, frame->cost, &nearest);
    const poly *lowered =
        poly_combine(pool, 1, frame->cost, -slack, poly_identity(pool, theta->columns));
    if (!riccati_expand(&witness, pool, theta, lowered, nearest.gain))
        return false;
    witness.curvature = poly_symmetrized(pool, witness.curvature); /* minorant.c relies on it */
    if (!(riccati_residual(pool, theta, lowered, &witness) <= slack))
        return false;
    piece->curvature_floor = eigenvalue_floor(pool, witness.curvature);
    piece->baseline = expected_cost(pool, piece, witness.cost_to_go, frame->noise);
    piece->baseline_loss =
        expected_cost(pool, piece, nearest.cost_to_go, frame->noise).upper - piece->baseline.lower;
    piece->dynamics = poly_keep(pool, poly_block(pool, theta, 0, 0, frame->nx, frame->nx));
    piece->input = poly_keep(pool, poly_block(pool, theta, 0, frame->nx, frame->nx, frame->nu));
    piece->gain = poly_keep(pool, witness.gain);
    piece->curvature = poly_keep(pool, witness.curvature);
    return piece->curvature_floor > 0 && interval_is_known(piece->baseline);
}

/* Adds each axis's share of the variation of a matrix. */
static void score_axes(double *scores, const poly_pool *pool, const poly *matrix, double weight) {
    const int area = matrix->rows * matrix->columns;
    for (int m = 1; m < pool->counts[matrix->degree]; m++)
        for (int axis = 0; axis < pool->basis->dimension; axis++)
            scores[axis] +=
                weight * pool->basis->exponents[m][axis] * norm_up(matrix->terms + m * area, area);
}

static void fill_piece(theta_piece *piece, const working_frame *frame, int system) {
    double remainders[CELL_MAX_DIMENSION] = {0}, scores[CELL_MAX_DIMENSION] = {0};
    poly_pool pool;
    poly_pool_init(&pool, &frame->basis);
    const poly *theta = model_system(piece, remainders, &pool, frame, system);
    piece->usable = theta && prove_baseline(piece, &pool, frame, theta);
    if (piece->usable)
        score_axes(scores, &pool, piece->gain, 1 / poly_norm(piece->gain));
    if (theta)
        score_axes(scores, &pool, theta, 1 / poly_norm(theta));
    for (int axis = 0; axis < frame->basis.dimension; axis++)
        scores[axis] = (isfinite(scores[axis]) ? scores[axis] : 0) + remainders[axis];
    piece->best_axis = frame->basis.dimension > 0 ? cell_best_axis(&piece->box, scores) : -1;
    poly_pool_clear(&pool);
}

static void piece_free(theta_piece *piece);

static void forget_halves(theta_piece *piece) {
    for (int axis = 0; piece && axis < piece->box.dimension; axis++)
        for (int side = 0; side < 2; side++)
            piece_free(atomic_exchange(&piece->halves[axis][side], NULL));
}

static void piece_free(theta_piece *piece) {
    if (!piece)
        return;
    forget_halves(piece);
    free(piece->moments);
    free(piece->dynamics);
    free(piece->input);
    free(piece->gain);
    free(piece->curvature);
    free(piece);
}

/* Two threads may make the same piece at once; the first is kept. */
static const theta_piece *publish(_Atomic(theta_piece *) *slot, theta_piece *piece) {
    theta_piece *earlier = NULL;
    if (atomic_compare_exchange_strong(slot, &earlier, piece))
        return piece;
    piece_free(piece);
    return earlier;
}

void atlas_init(piece_atlas *atlas, const working_frame *frame) {
    atlas->frame = frame;
    atlas->root_count = frame->instance->system_count;
    atlas->roots = allocate(atlas->root_count, sizeof *atlas->roots);
    atomic_init(&atlas->bytes, 0);
}

void atlas_clear(piece_atlas *atlas) {
    for (int i = 0; i < atlas->root_count; i++)
        piece_free(atlas->roots[i]);
    free((void *)atlas->roots);
}

const theta_piece *atlas_root(piece_atlas *atlas, int index) {
    theta_piece *piece = atlas->roots[index];
    if (piece)
        return piece;
    piece = allocate(1, sizeof *piece);
    piece->box = cell_whole(atlas->frame->basis.dimension);
    fill_piece(piece, atlas->frame, index);
    return publish(&atlas->roots[index], piece);
}

const theta_piece *atlas_half(piece_atlas *atlas, const theta_piece *whole, int axis, int side) {
    if (axis < 0 || axis >= whole->box.dimension || !cell_can_split(&whole->box, axis))
        return NULL;
    _Atomic(theta_piece *) *slot = &((theta_piece *)whole)->halves[axis][side];
    theta_piece *piece = *slot;
    if (piece)
        return piece;
    const working_frame *frame = atlas->frame;
    piece = allocate(1, sizeof *piece);
    piece->box = cell_half(&whole->box, axis, side);
    piece->parent = whole;
    piece->parent_axis = axis;
    piece->side = side;
    fill_piece(piece, frame, 0);
    const long order = frame->nx + frame->nu;
    atlas->bytes += 1000 + frame->basis.count * (order * order + 2) * (long)sizeof(double);
    return publish(slot, piece);
}

void atlas_trim(piece_atlas *atlas) {
    if (atlas->bytes < ATLAS_BYTES)
        return;
    for (int i = 0; i < atlas->root_count; i++)
        forget_halves(atlas->roots[i]);
    atlas->bytes = 0;
}
