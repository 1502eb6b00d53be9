#include "verify/check/global/frame.h"

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"

enum { MAX_ORDER = 64, MAX_MODEL_VALUES = 10000, MAX_SET_VALUES = 1 << 22 };

static int dimension_of(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_PARAMETERS ? instance->parameter_count : 0;
}

static int degree_of(int dimension) {
    static const int degrees[CELL_MAX_DIMENSION + 1] = {0, POLY_MAX_DEGREE, 8, 5, 4, 3, 3, 2, 2};
    return degrees[dimension];
}

static int test_systems_along_axis(int dimension) {
    return dimension == 1 ? 5 : dimension == 2 ? 3 : 2;
}

int test_system_count(const drlqr_instance *instance) {
    const int dimension = dimension_of(instance);
    int count = instance->system_count;
    for (int axis = 0; axis < dimension; axis++)
        count *= test_systems_along_axis(dimension);
    return count;
}

void test_system_point(double *point, const drlqr_instance *instance, int test_system) {
    const int dimension = dimension_of(instance), side = test_systems_along_axis(dimension);
    point[0] = test_system;
    for (int axis = 0; axis < dimension; axis++, test_system /= side)
        point[axis] = (double)(test_system % side) / (side - 1);
}

const char *frame_obstacle(const drlqr_instance *instance) {
    const int dimension = dimension_of(instance), size = instance_theta_size(instance);
    if (instance->domain != DOMAIN_PARAMETERS && instance->domain != DOMAIN_SET)
        return "a norm ball of systems cannot be divided into cells";
    if (dimension > CELL_MAX_DIMENSION)
        return "there are too many parameters to divide Theta into cells";
    if (instance->noise_kind != WEIGHT_DEFINITE)
        return "Sigma_w is singular, so the cost does not confine the gain to a bounded region";
    int terms = 1;
    for (int k = 1; k <= degree_of(dimension); k++)
        terms = terms * (dimension + k) / k;
    if (instance->nx + instance->nu > MAX_ORDER || terms * size > MAX_MODEL_VALUES ||
        instance->system_count > MAX_SET_VALUES / size)
        return "the plant is too large for branch and bound";
    return NULL;
}

static bool invert(arb_mat_t inverse, const double *matrix) {
    ball_matrix_set_doubles(inverse, matrix);
    return arb_mat_inv(inverse, inverse, FINE_PRECISION);
}

/* outer W outer', for a constant W of the instance. */
static poly *transformed(poly_pool *pool, const working_frame *frame, const arb_mat_t outer,
                         const expr_id *entries) {
    const slong n = arb_mat_nrows(outer);
    arb_mat_t weight, transposed;
    arb_mat_init(weight, n, n);
    arb_mat_init(transposed, n, n);
    instance_balls(weight, frame->instance, entries, FINE_PRECISION);
    arb_mat_transpose(transposed, outer);
    arb_mat_mul(weight, outer, weight, FINE_PRECISION);
    arb_mat_mul(weight, weight, transposed, FINE_PRECISION);
    poly *result = poly_keep(pool, poly_of_balls(pool, weight));
    arb_mat_clear(weight);
    arb_mat_clear(transposed);
    return result;
}

static void transform_test_systems(working_frame *frame, poly_pool *pool) {
    frame->test_system_count = test_system_count(frame->instance);
    frame->test_systems = allocate(frame->test_system_count, sizeof *frame->test_systems);
    arb_mat_t theta;
    arb_mat_init(theta, frame->nx, frame->nx + frame->nu);
    for (int test_system = 0; test_system < frame->test_system_count; test_system++) {
        double point[CELL_MAX_DIMENSION];
        test_system_point(point, frame->instance, test_system);
        if (!domain_system_ball(theta, frame->instance, point, FINE_PRECISION))
            continue;
        arb_mat_mul(theta, frame->state_inverse, theta, FINE_PRECISION);
        arb_mat_mul(theta, theta, frame->stacked, FINE_PRECISION);
        poly_pool_reset(pool);
        frame->test_systems[test_system] = poly_keep(pool, poly_of_balls(pool, theta));
    }
    arb_mat_clear(theta);
}

static void transform_problem(working_frame *frame) {
    const int nx = frame->nx, nu = frame->nu;
    poly_pool pool;
    arb_mat_t transposed, seed;
    poly_pool_init(&pool, &frame->basis);
    arb_mat_init(transposed, nx + nu, nx + nu);
    arb_mat_init(seed, nu, nx);
    for (int i = 0; i < nx * nx; i++)
        arb_set_d(arb_mat_entry(frame->stacked, i / nx, i % nx), frame->states[i]);
    for (int i = 0; i < nu * nu; i++)
        arb_set_d(arb_mat_entry(frame->stacked, nx + i / nu, nx + i % nu), frame->inputs[i]);
    arb_mat_transpose(transposed, frame->stacked);
    frame->cost = transformed(&pool, frame, transposed, frame->instance->cost);
    frame->noise = transformed(&pool, frame, frame->state_inverse, frame->instance->noise);
    frame_to_working(seed, frame, frame->seed);
    frame->working_seed = poly_keep(&pool, poly_of_balls(&pool, seed));
    transform_test_systems(frame, &pool);
    poly_pool_clear(&pool);
    arb_mat_clear(transposed);
    arb_mat_clear(seed);
}

working_frame *frame_new(const drlqr_instance *instance, const double *states, const double *inputs,
                         const double *seed) {
    if (frame_obstacle(instance))
        return NULL;
    const int nx = instance->nx, nu = instance->nu, dimension = dimension_of(instance);
    working_frame *frame = allocate(1, sizeof *frame);
    *frame = (working_frame){.instance = instance,
                             .nx = nx,
                             .nu = nu,
                             .gains = nx * nu,
                             .states = doubles_clone(states, nx * nx),
                             .inputs = doubles_clone(inputs, nu * nu),
                             .seed = doubles_clone(seed, nx * nu)};
    taylor_basis_init(&frame->basis, dimension, degree_of(dimension));
    arb_mat_init(frame->state_inverse, nx, nx);
    arb_mat_init(frame->input_inverse, nu, nu);
    arb_mat_init(frame->stacked, nx + nu, nx + nu);
    if (invert(frame->state_inverse, states) && invert(frame->input_inverse, inputs)) {
        transform_problem(frame);
        return frame;
    }
    frame_free(frame);
    return NULL;
}

void frame_free(working_frame *frame) {
    if (!frame)
        return;
    taylor_basis_clear(&frame->basis);
    arb_mat_clear(frame->state_inverse);
    arb_mat_clear(frame->input_inverse);
    arb_mat_clear(frame->stacked);
    for (int test_system = 0; test_system < frame->test_system_count; test_system++)
        free(frame->test_systems[test_system]);
    free((void *)frame->test_systems);
    free(frame->states);
    free(frame->inputs);
    free(frame->seed);
    free(frame->cost);
    free(frame->noise);
    free(frame->working_seed);
    free(frame);
}

void frame_to_user(arb_mat_t user, const working_frame *frame, const double *working) {
    arb_mat_t inputs;
    arb_mat_init(inputs, frame->nu, frame->nu);
    ball_matrix_set_doubles(inputs, frame->inputs);
    ball_matrix_set_doubles(user, working);
    arb_mat_mul(user, inputs, user, FINE_PRECISION);
    arb_mat_mul(user, user, frame->state_inverse, FINE_PRECISION);
    arb_mat_clear(inputs);
}

void frame_to_working(arb_mat_t working, const working_frame *frame, const double *user) {
    arb_mat_t states;
    arb_mat_init(states, frame->nx, frame->nx);
    ball_matrix_set_doubles(states, frame->states);
    ball_matrix_set_doubles(working, user);
    arb_mat_mul(working, frame->input_inverse, working, FINE_PRECISION);
    arb_mat_mul(working, working, states, FINE_PRECISION);
    arb_mat_clear(states);
}

interval *frame_ellipsoid(const working_frame *frame, const gain_ellipsoid *region) {
    const int gains = frame->gains, nx = frame->nx;
    arb_mat_t shape, map, user;
    arb_mat_init(shape, gains, gains);
    arb_mat_init(map, gains, gains + 1); /* takes (K, 1) to the user's gain less the centre */
    arb_mat_init(user, frame->nu, nx);
    double *unit = doubles_new(gains);
    for (int j = 0; j < gains; j++) {
        unit[j] = 1;
        frame_to_user(user, frame, unit);
        unit[j] = 0;
        for (int i = 0; i < gains; i++)
            arb_set(arb_mat_entry(map, i, j), arb_mat_entry(user, i / nx, i % nx));
        arb_set_d(arb_mat_entry(map, j, gains), -region->centre[j]);
    }
    ball_matrix_set_doubles(shape, region->shape);
    arb_mat_mul(map, shape, map, FINE_PRECISION);
    interval *ellipsoid = allocate(gains * (gains + 1), sizeof *ellipsoid);
    for (int i = 0; i < gains * (gains + 1); i++)
        ellipsoid[i] = interval_of_ball(arb_mat_entry(map, i / (gains + 1), i % (gains + 1)));
    free(unit);
    arb_mat_clear(shape);
    arb_mat_clear(map);
    arb_mat_clear(user);
    return ellipsoid;
}

bool ellipsoid_contains(const interval *ellipsoid, const interval *box, int gains) {
    /* The image of the box is spanned by these columns, with coefficients in [-1, 1]. */
    const int width = gains + 1;
    interval *columns = allocate(gains * width, sizeof *columns);
    for (int i = 0; i < gains; i++) {
        interval centre = ellipsoid[i * width + gains];
        for (int j = 0; j < gains; j++) {
            const interval entry = ellipsoid[i * width + j];
            centre = interval_add(centre, interval_scale(entry, interval_middle(box[j])));
            columns[i * width + j] = interval_scale(entry, interval_radius(box[j]));
        }
        columns[i * width + gains] = centre;
    }
    double square = 0;
    for (int j = width - 1; j >= 0 && square <= 1; j--)
        for (int k = 0; k < width; k++) {
            interval dot = interval_point(0);
            for (int i = 0; i < gains; i++)
                dot =
                    interval_add(dot, interval_mul(columns[i * width + j], columns[i * width + k]));
            square = sum_up(square, interval_magnitude(dot));
        }
    free(columns);
    return square <= 1;
}
