#include "src/lqr/spectrum.h"

#include <lapacke.h>
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

double dense_spectral_radius(const double *matrix, int n) {
    if (!dense_is_finite(matrix, n * n))
        return NAN;
    double *copy = doubles_clone(matrix, n * n);
    double *parts = doubles_new(2 * n);
    const int info =
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, copy, n, parts, parts + n, NULL, 1, NULL, 1);
    double radius = info == 0 ? 0 : NAN;
    for (int i = 0; i < n && info == 0; i++)
        radius = fmax(radius, hypot(parts[i], parts[n + i]));
    free(copy);
    free(parts);
    return radius;
}
