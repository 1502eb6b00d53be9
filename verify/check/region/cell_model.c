#include "verify/check/region/cell_model.h"

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/problem/cell/moments.h"

bool cell_addresses(cell_address *addresses, const patch_witness *patch,
                    const drlqr_instance *instance) {
    const bool finite = instance->domain == DOMAIN_SET || instance->parameter_count == 0;
    const int64_t whole = finite ? instance->system_count : (int64_t)1 << MAX_CELL_DEPTH;
    int64_t place = 0;
    for (int i = 0; i < patch->cell_count; i++) {
        const int depth = patch->cells[i].depth;
        if (depth < 0 || depth > (finite ? 0 : MAX_CELL_DEPTH) || place >= whole)
            return false;
        const int64_t length = finite ? 1 : whole >> depth;
        if (place % length != 0)
            return false;
        addresses[i] = (cell_address){depth, place};
        place += length;
    }
    return place == whole;
}

static bool enclose_piece(cell_model *model, arb_ptr moments, const patch_frame *frame,
                          cell_address address) {
    const taylor_basis *basis = &frame->cell_basis;
    cell box = cell_whole(basis->dimension);
    for (int i = 0; i < address.depth; i++)
        box = cell_half(&box, i % basis->dimension,
                        (int)(address.place >> (MAX_CELL_DEPTH - 1 - i) & 1));
    taylor_model theta;
    taylor_init(&theta, basis, frame->nx, frame->nx + frame->nu);
    const bool finite =
        piece_model(&theta, moments, NULL, frame->instance, &box,
                    basis->dimension > 0 ? 0 : (int)address.place, REGION_PRECISION);
    for (int m = 0; finite && m < basis->count; m++)
        taylor_get_term(model->balls + m, &theta, m);
    taylor_clear(&theta);
    return finite;
}

/* Adds the bound |F| + |B| s of one matrix [F B] to a majorant. */
static void add_size(majorant *size, const double *theta, int nx, int n) {
    double squares[2] = {0, 0};
    for (int i = 0; i < nx * n; i++)
        squares[i % n >= nx] += theta[i] * theta[i];
    for (int degree = 0; degree < 2; degree++)
        majorant_add(size, inflate(sqrt(squares[degree])), majorant_term(1, degree));
}

static void round_term(cell_model *model, const patch_frame *frame, int term) {
    const int nx = frame->nx, n = nx + frame->nu;
    double *middles = model->theta + term * nx * n, *radii = doubles_new(nx * n);
    for (int i = 0; i < nx * n; i++) {
        const interval entry = interval_of_ball(arb_mat_entry(model->balls + term, i / n, i % n));
        middles[i] = interval_middle(entry);
        radii[i] = interval_radius(entry);
    }
    add_size(&model->size[frame->cell_basis.degrees[term]], middles, nx, n);
    add_size(&model->size[frame->cell_basis.degree + 1], radii, nx, n);
    free(radii);
}

bool cell_model_init(cell_model *model, const patch_frame *frame, cell_address address) {
    const int nx = frame->nx, n = nx + frame->nu, count = frame->cell_basis.count;
    *model = (cell_model){.count = count,
                          .balls = allocate(count, sizeof(arb_mat_struct)),
                          .theta = doubles_new(count * nx * n),
                          .moments = allocate(count, sizeof(interval))};
    for (int m = 0; m < count; m++)
        arb_mat_init(model->balls + m, nx, n);
    arb_ptr moments = _arb_vec_init(count);
    const bool finite = enclose_piece(model, moments, frame, address);
    for (int m = 0; finite && m < count; m++) {
        arb_mat_mul(model->balls + m, frame->state_map, model->balls + m, REGION_PRECISION);
        arb_mat_mul(model->balls + m, model->balls + m, frame->variables, REGION_PRECISION);
        round_term(model, frame, m);
        model->moments[m] = interval_of_ball(moments + m);
    }
    _arb_vec_clear(moments, count);
    return finite;
}

void cell_model_clear(cell_model *model) {
    for (int m = 0; m < model->count; m++)
        arb_mat_clear(model->balls + m);
    free(model->balls);
    free(model->theta);
    free(model->moments);
    *model = (cell_model){0};
}

/* With X = C C', the inequality says that the matrix [left theta right; I 0 right] has norm below
 * 1, where left = C' and right = diag(C'^-1, I / g). */
static bool set_scalings(arb_mat_t left, arb_mat_t right, const arb_mat_t storage, double gain) {
    const slong nx = arb_mat_nrows(left);
    arb_mat_t corner;
    arb_mat_window_init(corner, right, 0, 0, nx, nx);
    const bool definite = arb_mat_cho(left, storage, REGION_PRECISION);
    if (definite) {
        arb_mat_transpose(left, left);
        arb_mat_one(corner);
        arb_mat_solve_triu(corner, left, corner, 0, REGION_PRECISION);
    }
    arb_mat_window_clear(corner);
    for (slong i = nx; i < arb_mat_nrows(right); i++) {
        arb_set_d(arb_mat_entry(right, i, i), gain);
        arb_inv(arb_mat_entry(right, i, i), arb_mat_entry(right, i, i), REGION_PRECISION);
    }
    return definite;
}

/* Whether [sum of the affine terms at a corner; fixed] has norm below `room`. */
static bool corner_contracts(const double *affine, const double *fixed, int corner, int dimension,
                             int nx, int n, double room) {
    double *stacked = doubles_new(2 * nx * n), *gram = doubles_new(n * n), size = 0;
    doubles_copy(stacked + nx * n, fixed, nx * n);
    for (int m = 0; m <= dimension; m++) {
        const double sign = m > 0 && (corner >> (m - 1) & 1) ? -1 : 1;
        for (int i = 0; i < nx * n; i++)
            stacked[i] += sign * affine[m * nx * n + i];
        size += norm_up(affine + m * nx * n, nx * n);
    }
    for (int k = 0; k < 2 * nx; k++)
        for (int i = 0; i < n * n; i++)
            gram[i] += stacked[k * n + i / n] * stacked[k * n + i % n];
    size += norm_up(fixed, nx * n);
    const double error = inflate(relative_error(2 * (nx + dimension + 1)) * size * size);
    const bool contracts =
        room > 0 && eigenvalue_is_below(gram, error, NULL, n, below(room * room));
    free(stacked);
    free(gram);
    return contracts;
}

/* A norm is convex, so the affine part is largest at a corner; the other terms add their norms. */
static bool contracts(const cell_model *model, int dimension, const arb_mat_t left,
                      const arb_mat_t right) {
    const int nx = (int)arb_mat_nrows(left), n = (int)arb_mat_nrows(right);
    double *terms = doubles_new(model->count * nx * n), *fixed = doubles_new(nx * n);
    arb_mat_t scaled;
    arb_mat_init(scaled, nx, n);
    ball_matrix_get_block(scaled, right, 0, 0);
    double rest = split_balls(fixed, scaled);
    for (int m = 0; m < model->count; m++) {
        arb_mat_mul(scaled, left, model->balls + m, REGION_PRECISION);
        arb_mat_mul(scaled, scaled, right, REGION_PRECISION);
        rest += split_balls(terms + m * nx * n, scaled);
        if (m > dimension)
            rest += norm_up(terms + m * nx * n, nx * n);
    }
    bool proved = true;
    for (int corner = 0; proved && corner < 1 << dimension; corner++)
        proved = corner_contracts(terms, fixed, corner, dimension, nx, n, below(1 - inflate(rest)));
    arb_mat_clear(scaled);
    free(terms);
    free(fixed);
    return proved;
}

bool cell_small_gain(majorant *covariance, const cell_model *model, const patch_frame *frame,
                     const cell_witness *witness) {
    const int nx = frame->nx, n = nx + frame->nu;
    const double g = witness->loop_gain;
    arb_mat_t storage, left, right;
    arb_t trace;
    arb_mat_init(storage, nx, nx);
    arb_mat_init(left, nx, nx);
    arb_mat_init(right, n, n);
    arb_init(trace);
    for (int i = 0; i < nx; i++)
        for (int j = 0; j < nx; j++) /* symmetric, from the lower triangle */
            arb_set_d(arb_mat_entry(storage, i, j),
                      witness->storage[j < i ? i * nx + j : j * nx + i]);
    const bool proved = g > 0 && g < 1 && set_scalings(left, right, storage, g) &&
                        contracts(model, frame->cell_basis.dimension, left, right);
    /* tr(X |W|) / (1 - g s)^2 */
    ball_matrix_dot(trace, storage, frame->noise_above, REGION_PRECISION);
    const double q = 1 / below(1 - g);
    const majorant geometric = {q, g * q * q, 2 * g * g * q * q * q, 1, g};
    *covariance = majorant_product(majorant_term(interval_of_ball(trace).upper, 0),
                                   majorant_product(geometric, geometric));
    arb_mat_clear(storage);
    arb_mat_clear(left);
    arb_mat_clear(right);
    arb_clear(trace);
    return proved;
}
