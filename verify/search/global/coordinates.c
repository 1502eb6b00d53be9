#include "verify/search/global/coordinates.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

/* No state is taken to carry less than this share of the cost, even if it carries none. */
static const double LEAST_SHARE = 1e-6;

typedef struct {
    double *covariance, *cost_to_go, *curvature;
    double cost;
} mean_loop;

static mean_loop mean_loop_of(const dr_objective *objective, const double *gain) {
    const int nx = objective->weights.nx, nu = objective->weights.nu;
    mean_loop mean = {doubles_new(nx * nx), doubles_new(nx * nx), doubles_new(nu * nu), 0};
    lqr_loop loop;
    lqr_loop_init(&loop, &objective->weights);
    for (ptrdiff_t k = 0; k < objective->count; k++)
        if (lqr_loop_solve(&loop, objective->thetas + k * nx * (nx + nu), gain)) {
            dense_add(mean.covariance, objective->masses[k], loop.covariance, nx * nx);
            dense_add(mean.cost_to_go, objective->masses[k], loop.cost_to_go, nx * nx);
            dense_add(mean.curvature, objective->masses[k], loop.curvature, nu * nu);
            mean.cost += objective->masses[k] * loop.cost;
        }
    lqr_loop_clear(&loop);
    return mean;
}

/* States in which the noise is I and the covariance, which is overwritten, is diag(variances). */
static bool diagonalize(double *states, double *variances, double *covariance, const double *noise,
                        int nx) {
    double *root = doubles_new(3 * nx * nx), *whitened = root + nx * nx, *axes = whitened + nx * nx;
    bool regular = dense_cholesky(root, noise, nx) && dense_solve(covariance, root, nx, nx);
    dense_transpose(whitened, covariance, nx, nx);
    regular = regular && dense_solve(whitened, root, nx, nx) &&
              dense_symmetric_eigen(variances, axes, whitened, nx);
    dense_multiply(states, 1, root, AS_IS, axes, TRANSPOSED, 0, nx, nx, nx);
    free(root);
    return regular;
}

/* Scales the states, and returns the mean diagonal entry of P in them. */
static double balance(double *states, const double *variances, const mean_loop *mean, int nx) {
    double *image = doubles_new(nx * nx), size = 0;
    dense_multiply(image, 1, mean->cost_to_go, AS_IS, states, AS_IS, 0, nx, nx, nx);
    for (int j = 0; j < nx; j++) {
        const double variance = fmax(variances[j], 1);
        double cost = 0;
        for (int i = 0; i < nx; i++)
            cost += states[i * nx + j] * image[i * nx + j];
        cost = fmax(cost, LEAST_SHARE * mean->cost / variance);
        const double scale = sqrt(sqrt(variance * mean->cost / cost));
        for (int i = 0; i < nx; i++)
            states[i * nx + j] *= scale;
        size += scale * scale * cost / nx;
    }
    free(image);
    return size;
}

bool choose_coordinates(double *states, double *inputs, const dr_objective *objective,
                        const double *gain) {
    const int nx = objective->weights.nx, nu = objective->weights.nu;
    const mean_loop mean = mean_loop_of(objective, gain);
    double *variances = doubles_new(nx), *root = doubles_new(2 * nu * nu),
           *inverse = root + nu * nu;
    bool regular = diagonalize(states, variances, mean.covariance, objective->weights.noise, nx);
    const double scale = sqrt(balance(states, variances, &mean, nx));
    for (int i = 0; i < nu; i++)
        inverse[i * nu + i] = scale;
    regular =
        regular && dense_cholesky(root, mean.curvature, nu) && dense_solve(inverse, root, nu, nu);
    dense_transpose(inputs, inverse, nu, nu);
    free(mean.covariance);
    free(mean.cost_to_go);
    free(mean.curvature);
    free(variances);
    free(root);
    return regular && dense_is_finite(states, nx * nx) && dense_is_finite(inputs, nu * nu);
}
