#include "verify/search/region/storage.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { MAX_DOUBLINGS = 48 };

static const double GAIN_STEP = 0.05;

/* One step of the structure-preserving doubling algorithm for X = H + A' X (I + G X)^-1 A. Each
 * doubles the horizon of the game; H stops growing where the disturbance wins it. */
static bool double_horizon(double *a, double *g, double *h, double *work, int n) {
    double *system = work, *solved_a = work + n * n, *solved_g = work + 2 * n * n;
    double *half = work + 3 * n * n;
    dense_identity(system, n);
    dense_multiply(system, 1, g, AS_IS, h, AS_IS, 1, n, n, n);
    dense_identity(half, n);
    if (!dense_solve(half, system, n, n))
        return false;
    dense_multiply(solved_a, 1, half, AS_IS, a, AS_IS, 0, n, n, n);
    dense_multiply(solved_g, 1, half, AS_IS, g, AS_IS, 0, n, n, n);
    dense_multiply(system, 1, h, AS_IS, half, AS_IS, 0, n, n, n);
    if (!dense_cholesky(half, system, n))
        return false;
    dense_multiply(half, 1, system, AS_IS, a, AS_IS, 0, n, n, n);
    dense_multiply(h, 1, a, TRANSPOSED, half, AS_IS, 1, n, n, n);
    dense_multiply(half, 1, solved_g, AS_IS, a, TRANSPOSED, 0, n, n, n);
    dense_multiply(g, 1, a, AS_IS, half, AS_IS, 1, n, n, n);
    dense_multiply(half, 1, a, AS_IS, solved_a, AS_IS, 0, n, n, n);
    doubles_copy(a, half, n * n);
    return true;
}

/* X is aimed at a heavier weight and a smaller g than will be checked. */
static bool solve_game(double *storage, const double *theta, int nx, int nu, int steps,
                       double room) {
    const int n = nx + nu;
    const double gain = steps * GAIN_STEP / (1 + room / 4);
    double *a = doubles_new(6 * nx * nx), *g = a + nx * nx;
    for (int i = 0; i < nx; i++)
        for (int j = 0; j < nx; j++) {
            a[i * nx + j] = theta[i * n + j];
            g[i * nx + j] = -dense_dot(theta + i * n + nx, theta + j * n + nx, nu) / (gain * gain);
            storage[i * nx + j] = i == j ? 1 + room : 0;
        }
    bool solved = false;
    for (int k = 0; !solved && k < MAX_DOUBLINGS && double_horizon(a, g, storage, g + nx * nx, nx);
         k++)
        solved = dense_frobenius(a, nx * nx) < 1e-5;
    free(a);
    return solved && dense_is_finite(storage, nx * nx);
}

bool propose_storage(cell_witness *witness, const double *theta, int nx, int nu, double most,
                     double room) {
    if (!witness->storage)
        witness->storage = doubles_new(nx * nx);
    double *trial = doubles_new(nx * nx);
    int failing = 0, working = (int)lround(most / GAIN_STEP);
    const bool found = solve_game(witness->storage, theta, nx, nu, working, room);
    while (found && working - failing > 1) {
        const int middle = (working + failing) / 2;
        if (solve_game(trial, theta, nx, nu, middle, room)) {
            working = middle;
            doubles_copy(witness->storage, trial, nx * nx);
        } else
            failing = middle;
    }
    witness->loop_gain = working * GAIN_STEP;
    free(trial);
    return found;
}
