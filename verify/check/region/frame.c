#include "verify/check/region/frame.h"

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

enum { MAX_STATES = 12 };

const char *region_obstacle(const drlqr_instance *instance) {
    if (instance_gain_size(instance) > MAX_GAIN_SIZE || instance->nx > MAX_STATES ||
        instance->nx + instance->nu > MAX_GAIN_SIZE)
        return "expansions over gains reach 12 states and 32 entries of the gain";
    if (instance->domain == DOMAIN_SET)
        return instance->system_count > MAX_CELLS ? "the set has more than 20,000 systems" : NULL;
    if (instance->domain != DOMAIN_PARAMETERS || instance->parameter_count > REGION_MAX_PARAMETERS)
        return "expansions over gains need a finite set of systems or at most 4 parameters";
    return NULL;
}

/* The matrix that takes z / radius to K - centre: radius S kron U'. */
static void displacement(arb_mat_t map, const drlqr_instance *instance,
                         const region_witness *region, double radius) {
    const int nx = instance->nx, nu = instance->nu;
    arb_t factor;
    arb_init(factor);
    for (int row = 0; row < nu * nx; row++)
        for (int column = 0; column < nu * nx; column++) {
            arb_ptr entry = arb_mat_entry(map, row, column);
            arb_set_d(entry, radius);
            arb_set_d(factor, region->input_map[row / nx * nu + column / nx]);
            arb_mul(entry, entry, factor, FINE_PRECISION);
            arb_set_d(factor, region->state_map[column % nx * nx + row % nx]);
            arb_mul(entry, entry, factor, FINE_PRECISION);
        }
    arb_clear(factor);
}

bool region_coordinates(arb_mat_t map, const drlqr_instance *instance, const region_witness *region,
                        double radius) {
    displacement(map, instance, region, radius);
    return arb_mat_inv(map, map, FINE_PRECISION);
}

static near_matrix near_matrix_of(const arb_mat_t balls) {
    near_matrix near = {doubles_new(arb_mat_nrows(balls) * arb_mat_ncols(balls)), 0};
    near.slack = split_balls(near.entries, balls);
    return near;
}

static bool set_metric(patch_frame *frame, const region_witness *region, double radius) {
    const int d = frame->nu * frame->nx;
    arb_mat_t map;
    arb_mat_init(map, d, d);
    displacement(map, frame->instance, region, radius);
    ball_matrix_transposed_mul(map, map, map, FINE_PRECISION);
    const near_matrix gram = near_matrix_of(map);
    /* Only the lower triangle is read, which may double the squared error. */
    frame->distance = (metric){d, gram.entries, 2 * gram.slack};
    const bool invertible = region_coordinates(map, frame->instance, region, radius);
    arb_mat_transpose(map, map);
    frame->to_gain = near_matrix_of(map);
    arb_mat_clear(map);
    return invertible;
}

/* [U^-1, 0; -centre U^-1 - S z, r S] */
static bool set_variables(patch_frame *frame, const region_witness *region,
                          const patch_witness *patch) {
    const int nx = frame->nx, nu = frame->nu;
    arb_mat_t inverse, input_map, gain, offset;
    arb_t radius;
    arb_mat_init(inverse, nx, nx);
    arb_mat_init(input_map, nu, nu);
    arb_mat_init(gain, nu, nx);
    arb_mat_init(offset, nu, nx);
    arb_init(radius);
    const bool invertible = arb_mat_inv(inverse, frame->state_map, FINE_PRECISION);
    ball_matrix_set_doubles(input_map, region->input_map);
    ball_matrix_set_doubles(gain, region->centre);
    ball_matrix_set_doubles(offset, patch->centre);
    arb_mat_mul(gain, gain, inverse, FINE_PRECISION);
    arb_mat_mul(offset, input_map, offset, FINE_PRECISION);
    arb_mat_add(gain, gain, offset, FINE_PRECISION);
    arb_set_d(radius, patch->radius);
    for (int i = 0; i < nx; i++)
        _arb_vec_set(arb_mat_entry(frame->variables, i, 0), arb_mat_entry(inverse, i, 0), nx);
    for (int i = 0; i < nu; i++) {
        _arb_vec_neg(arb_mat_entry(frame->variables, nx + i, 0), arb_mat_entry(gain, i, 0), nx);
        _arb_vec_scalar_mul(arb_mat_entry(frame->variables, nx + i, nx),
                            arb_mat_entry(input_map, i, 0), nu, radius, FINE_PRECISION);
    }
    arb_mat_clear(inverse);
    arb_mat_clear(input_map);
    arb_mat_clear(gain);
    arb_mat_clear(offset);
    arb_clear(radius);
    return invertible;
}

static void add_to_diagonal(arb_mat_t matrix, double amount) {
    arb_t term;
    arb_init(term);
    arb_set_d(term, amount);
    for (slong i = 0; i < arb_mat_nrows(matrix); i++)
        arb_add(arb_mat_entry(matrix, i, i), arb_mat_entry(matrix, i, i), term, FINE_PRECISION);
    arb_clear(term);
}

/* A noise W may be indefinite by a rounding error. If W + e I > 0, then |W| <= W + 2 e I. */
static bool set_weights(patch_frame *frame) {
    const drlqr_instance *instance = frame->instance;
    const int nx = frame->nx, n = nx + frame->nu;
    arb_mat_t cost, transposed;
    arb_mat_init(cost, n, n);
    arb_mat_init(transposed, nx, nx);
    instance_balls(cost, instance, instance->cost, FINE_PRECISION);
    ball_matrix_congruence(cost, cost, frame->variables, FINE_PRECISION);
    frame->cost = near_matrix_of(cost);
    instance_balls(frame->noise_above, instance, instance->noise, FINE_PRECISION);
    arb_mat_transpose(transposed, frame->state_map);
    ball_matrix_congruence(frame->noise_above, frame->noise_above, transposed, FINE_PRECISION);
    frame->noise = near_matrix_of(frame->noise_above);
    const double margin = 0x1p-20 * norm_up(frame->noise.entries, nx * nx);
    add_to_diagonal(frame->noise_above, margin);
    const bool nearly_semidefinite =
        ball_matrix_is_positive_definite(frame->noise_above, FINE_PRECISION);
    add_to_diagonal(frame->noise_above, margin);
    arb_mat_clear(cost);
    arb_mat_clear(transposed);
    return nearly_semidefinite;
}

bool patch_frame_init(patch_frame *frame, const drlqr_instance *instance,
                      const region_witness *region, const patch_witness *patch) {
    static const int cell_degrees[REGION_MAX_PARAMETERS + 1] = {0, MAX_CELL_DEGREE, 6, 4, 3};
    const int nx = instance->nx, nu = instance->nu;
    const bool fits = !region_obstacle(instance);
    const int parameters = !fits || instance->domain == DOMAIN_SET ? 0 : instance->parameter_count;
    *frame = (patch_frame){.instance = instance, .nx = nx, .nu = nu};
    taylor_basis_init(&frame->cell_basis, parameters, cell_degrees[parameters]);
    arb_mat_init(frame->state_map, nx, nx);
    arb_mat_init(frame->variables, nx + nu, nx + nu);
    arb_mat_init(frame->noise_above, nx, nx);
    ball_matrix_set_doubles(frame->state_map, region->state_map);
    return fits && set_variables(frame, region, patch) && set_weights(frame) &&
           set_metric(frame, region, patch->radius);
}

void patch_frame_clear(patch_frame *frame) {
    taylor_basis_clear(&frame->cell_basis);
    arb_mat_clear(frame->state_map);
    arb_mat_clear(frame->variables);
    arb_mat_clear(frame->noise_above);
    free(frame->cost.entries);
    free(frame->noise.entries);
    free(frame->distance.entries);
    free(frame->to_gain.entries);
}
