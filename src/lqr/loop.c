#include "src/lqr/loop.h"

#include <lapacke.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/slicot.h"

enum { SCRATCH_MATRICES = 4 };

struct lqr_workspace {
    double *schur, *basis; /* of the balanced closed loop */
    double *balance;       /* powers of two, so that units of the states do not matter */
    double *eigenvalues;   /* real parts, then imaginary */
    double *work;
    int work_size;
    double *scratch[SCRATCH_MATRICES]; /* each of order nx + nu */
};

void lqr_weights_init(lqr_weights *weights, const drlqr_instance *instance) {
    const int nx = instance->nx, order = nx + instance->nu;
    *weights = (lqr_weights){nx, instance->nu, doubles_new(order * order), doubles_new(nx * nx)};
    instance_doubles(weights->cost, instance, instance->cost, order * order);
    instance_doubles(weights->noise, instance, instance->noise, nx * nx);
}

void lqr_weights_clear(lqr_weights *weights) {
    free(weights->cost);
    free(weights->noise);
}

static double *carve(double **next, int count) {
    *next += count;
    return *next - count;
}

void lqr_loop_init(lqr_loop *loop, const lqr_weights *weights) {
    const int nx = weights->nx, nu = weights->nu, order = nx + nu;
    struct lqr_workspace *space = allocate(1, sizeof *space);
    space->work_size = nx * nx + 8 * nx;
    double *next = doubles_new(5 * nx * nx + 3 * nx * nu + nu * nu + 3 * nx + space->work_size +
                               SCRATCH_MATRICES * order * order);
    *loop = (lqr_loop){.weights = weights, .workspace = space};
    loop->input = carve(&next, nx * nu);
    loop->closed_loop = carve(&next, nx * nx);
    loop->cost_to_go = carve(&next, nx * nx);
    loop->covariance = carve(&next, nx * nx);
    loop->curvature = carve(&next, nu * nu);
    loop->residual = carve(&next, nu * nx);
    loop->gradient = carve(&next, nu * nx);
    space->schur = carve(&next, nx * nx);
    space->basis = carve(&next, nx * nx);
    space->balance = carve(&next, nx);
    space->eigenvalues = carve(&next, 2 * nx);
    space->work = carve(&next, space->work_size);
    for (int i = 0; i < SCRATCH_MATRICES; i++)
        space->scratch[i] = carve(&next, order * order);
}

void lqr_loop_clear(lqr_loop *loop) {
    free(loop->input);
    free(loop->workspace);
}

/* Fortran sees F' where we store F, so its plain equation is the one for the covariance. */
static void lyapunov(double *matrix, const lqr_loop *loop, bool for_cost, bool factored) {
    const int n = loop->weights->nx;
    const struct lqr_workspace *space = loop->workspace;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const double unit = space->balance[i] * space->balance[j];
            matrix[i * n + j] *= for_cost ? -1 / unit : -unit;
        }
    double scale = 1, unused;
    int info, unused_integer;
    sb03md_("D", "X", factored ? "F" : "N", for_cost ? "T" : "N", &n, space->schur, &n,
            space->basis, &n, matrix, &n, &scale, &unused, &unused, space->eigenvalues,
            space->eigenvalues + n, &unused_integer, space->work, &space->work_size, &info, 1, 1, 1,
            1);
    /* n + 1 only warns of a nearly singular equation. */
    if (info != 0 && info != n + 1)
        scale = NAN;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            const double unit = space->balance[i] * space->balance[j];
            matrix[i * n + j] *= (for_cost ? unit : 1 / unit) / scale;
        }
}

void lqr_loop_lyapunov_cost(double *matrix, const lqr_loop *loop) {
    lyapunov(matrix, loop, true, true);
}

void lqr_loop_lyapunov_covariance(double *matrix, const lqr_loop *loop) {
    lyapunov(matrix, loop, false, true);
}

/* Sets the Schur form, the covariance and the spectral radius. */
static bool factor_closed_loop(lqr_loop *loop) {
    const int n = loop->weights->nx;
    const struct lqr_workspace *space = loop->workspace;
    loop->spectral_radius = INFINITY;
    if (!dense_is_finite(loop->closed_loop, n * n))
        return false;
    int low, high;
    doubles_copy(space->schur, loop->closed_loop, n * n);
    LAPACKE_dgebal_work(LAPACK_COL_MAJOR, 'S', n, space->schur, n, &low, &high, space->balance);
    doubles_copy(loop->covariance, loop->weights->noise, n * n);
    lyapunov(loop->covariance, loop, false, false);
    loop->spectral_radius = 0;
    for (int i = 0; i < n; i++)
        loop->spectral_radius =
            fmax(loop->spectral_radius, hypot(space->eigenvalues[i], space->eigenvalues[n + i]));
    return loop->spectral_radius < 1 && dense_is_finite(loop->covariance, n * n);
}

bool lqr_loop_solve(lqr_loop *loop, const double *theta, const double *gain) {
    const lqr_weights *weights = loop->weights;
    const int nx = weights->nx, nu = weights->nu, order = nx + nu;
    double *lift = loop->workspace->scratch[0]; /* [I; -K] */
    double *weighted = loop->workspace->scratch[1], *through_input = loop->workspace->scratch[2];
    dense_identity(lift, nx);
    for (int i = 0; i < nu * nx; i++)
        lift[nx * nx + i] = -gain[i];
    dense_block(loop->input, theta + nx, order, nx, nu);
    dense_multiply(loop->closed_loop, 1, theta, AS_IS, lift, AS_IS, 0, nx, order, nx);
    loop->cost = INFINITY;
    if (!factor_closed_loop(loop))
        return false;

    dense_multiply(weighted, 1, weights->cost, AS_IS, lift, AS_IS, 0, order, order, nx);
    dense_multiply(loop->cost_to_go, 1, lift, TRANSPOSED, weighted, AS_IS, 0, nx, order, nx);
    lqr_loop_lyapunov_cost(loop->cost_to_go, loop);
    if (!dense_is_finite(loop->cost_to_go, nx * nx))
        return false;
    loop->cost = dense_dot(loop->cost_to_go, weights->noise, nx * nx);

    dense_multiply(through_input, 1, loop->input, TRANSPOSED, loop->cost_to_go, AS_IS, 0, nu, nx,
                   nx);
    dense_block(loop->curvature, weights->cost + nx * order + nx, order, nu, nu);
    dense_multiply(loop->curvature, 1, through_input, AS_IS, loop->input, AS_IS, 1, nu, nx, nu);
    /* E = -(S' - R K) - B' P F */
    doubles_copy(loop->residual, weighted + nx * nx, nu * nx);
    dense_multiply(loop->residual, -1, through_input, AS_IS, loop->closed_loop, AS_IS, -1, nu, nx,
                   nx);
    dense_multiply(loop->gradient, 2, loop->residual, AS_IS, loop->covariance, AS_IS, 0, nu, nx,
                   nx);
    return true;
}

/* With dP = dlyap(F', D'E + E'D) and dSigma = -dlyap(F, B D Sigma F' + its transpose), the image
 * of D is 2 (H D - B' dP F) Sigma + 2 E dSigma. */
void lqr_loop_hessian_apply(double *image, const lqr_loop *loop, const double *direction) {
    const int nx = loop->weights->nx, nu = loop->weights->nu;
    double *const *scratch = loop->workspace->scratch;
    double *change = scratch[0], *first = scratch[1], *second = scratch[2];

    dense_multiply(change, 1, direction, TRANSPOSED, loop->residual, AS_IS, 0, nx, nu, nx);
    dense_add_transpose(change, 1, nx);
    lqr_loop_lyapunov_cost(change, loop);
    dense_multiply(first, 1, loop->input, TRANSPOSED, change, AS_IS, 0, nu, nx, nx);
    dense_multiply(second, -1, first, AS_IS, loop->closed_loop, AS_IS, 0, nu, nx, nx);
    dense_multiply(second, 1, loop->curvature, AS_IS, direction, AS_IS, 1, nu, nu, nx);
    dense_multiply(image, 2, second, AS_IS, loop->covariance, AS_IS, 0, nu, nx, nx);

    dense_multiply(first, 1, direction, AS_IS, loop->covariance, AS_IS, 0, nu, nx, nx);
    dense_multiply(second, 1, first, AS_IS, loop->closed_loop, TRANSPOSED, 0, nu, nx, nx);
    dense_multiply(change, 1, loop->input, AS_IS, second, AS_IS, 0, nx, nu, nx);
    dense_add_transpose(change, -1, nx);
    lqr_loop_lyapunov_covariance(change, loop);
    dense_multiply(image, 2, loop->residual, AS_IS, change, AS_IS, 1, nu, nx, nx);
}

void lqr_loop_hessian(double *hessian, const lqr_loop *loop) {
    const int size = loop->weights->nu * loop->weights->nx;
    double *direction = loop->workspace->scratch[3];
    doubles_zero(direction, size);
    for (int i = 0; i < size; i++) {
        direction[i] = 1;
        lqr_loop_hessian_apply(hessian + i * size, loop, direction);
        direction[i] = 0;
    }
    dense_add_transpose(hessian, 0.5, size);
}
