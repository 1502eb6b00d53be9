#include "verify/empirical/validated/modes.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

/* Row e is the change of K = A Z B' for a unit of entry e of Z. */
static bool find_axes(double *axes, const preconditioner *scaling, int size) {
    dense_identity(axes, size);
    if (!scaling)
        return true;
    const int nx = scaling->nx, nu = scaling->nu;
    double *left = doubles_new(nu * nu), *right = doubles_new(nx * nx);
    const bool definite =
        dense_cholesky(left, scaling->left, nu) && dense_cholesky(right, scaling->right, nx);
    for (int z = 0; z < size; z++)
        for (int k = 0; k < size; k++)
            axes[z * size + k] = left[k / nx * nu + z / nx] * right[k % nx * nx + z % nx];
    free(left);
    free(right);
    return definite;
}

/* seen = axes form axes' */
static void express(double *seen, const double *form, const double *axes, int size) {
    double *half = doubles_new(size * size);
    dense_multiply(half, 1, axes, AS_IS, form, AS_IS, 0, size, size, size);
    dense_multiply(seen, 1, half, AS_IS, axes, TRANSPOSED, 0, size, size, size);
    free(half);
}

static bool diagonalize(modes *shape, const landscape *land, const preconditioner *scaling) {
    const int size = shape->size;
    double *axes = doubles_new(size * size), *hessian = doubles_new(size * size);
    double *rotation = doubles_new(size * size);
    bool found = find_axes(axes, scaling, size);
    express(hessian, land->start_hessian, axes, size);
    shape->smoothness = dense_spectral_norm(hessian, size, size);
    express(hessian, land->hessian, axes, size);
    found = found && isfinite(shape->smoothness) &&
            dense_symmetric_eigen(shape->curvatures, rotation, hessian, size);
    dense_multiply(shape->directions, 1, rotation, AS_IS, axes, AS_IS, 0, size, size, size);
    free(axes);
    free(hessian);
    free(rotation);
    return found;
}

static bool find_offsets(modes *shape, const landscape *land) {
    const int size = shape->size;
    double *columns = doubles_new(size * size);
    dense_transpose(columns, shape->directions, size, size);
    doubles_copy(shape->offsets, land->start, size);
    dense_add(shape->offsets, -1, land->optimum, size);
    const bool solved = dense_solve(shape->offsets, columns, size, 1);
    free(columns);
    return solved;
}

bool modes_init(modes *shape, const landscape *land, const preconditioner *scaling) {
    const int size = land->size;
    *shape = (modes){.size = size,
                     .directions = doubles_new(size * size),
                     .curvatures = doubles_new(size),
                     .offsets = doubles_new(size),
                     .covariance = doubles_new(size * size)};
    if (!diagonalize(shape, land, scaling) || !find_offsets(shape, land))
        return false;
    express(shape->covariance, land->covariance, shape->directions, size);
    shape->least_curvature = shape->curvatures[0];
    for (int i = 0; i < size; i++) {
        shape->curvatures[i] = fmax(shape->curvatures[i], 0);
        shape->smoothness = fmax(shape->smoothness, shape->curvatures[i]);
        shape->variance += shape->covariance[i * size + i];
    }
    return isfinite(shape->smoothness + shape->variance);
}

void modes_clear(modes *shape) {
    free(shape->directions);
    free(shape->curvatures);
    free(shape->offsets);
    free(shape->covariance);
    *shape = (modes){0};
}
