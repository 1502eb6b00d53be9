/* Proposes G for deviation.h by iterating G = dlyap(F0, T + L + F0 (H - G) F0'), where
 * H = (G^-1 - R)^-1, with the cover chosen anew each round. Proves nothing. */
#include "verify/search/wide/deviation.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"

enum { MOST_ROUNDS = 400, BISECTIONS = 50, MATRICES = 11 };
static const double MARGIN = 0.02, DIVERGED = 1e9, FLOOR = 1e-3;

typedef struct {
    int n;
    double *closed_loop, *target; /* F0, and T with a margin */
    double *passed_weight;        /* F0' W F0, kept definite */
    double *left, *right;
    double *inflated, *excess; /* H, and H - G */
    double *work[4];
} search;

/* outer' inner outer, or outer inner outer'. */
static void congruence(double *result, const double *inner, const double *outer, orientation way,
                       int n) {
    double *half = doubles_new(n * n);
    dense_multiply(half, 1, inner, AS_IS, outer, way, 0, n, n, n);
    dense_multiply(result, 1, outer, way == AS_IS ? TRANSPOSED : AS_IS, half, AS_IS, 0, n, n, n);
    dense_add_transpose(result, 0.5, n);
    free(half);
}

static void passed_weight(double *weight, const deviation_guide *problem) {
    const int n = (int)arb_mat_nrows(problem->closed_loop);
    double *closed_loop = doubles_new(n * n);
    ball_matrix_get_doubles(closed_loop, problem->closed_loop);
    congruence(weight, problem->near_adjoint, closed_loop, AS_IS, n);
    dense_add(weight, FLOOR, problem->near_adjoint, n * n);
    free(closed_loop);
}

/* R is weighed as in tr(W (L + F0 X0 R X0 F0')), where W is the adjoint. */
void deviation_propose_forcing(double *scales, const deviation_guide *problem) {
    const int n = (int)arb_mat_nrows(problem->closed_loop);
    double *weight = doubles_new(n * n);
    passed_weight(weight, problem);
    congruence(weight, weight, problem->near_solution, AS_IS, n);
    perturbation_scales(scales, problem->spread, problem->near_adjoint, weight);
    free(weight);
}

/* The s above every modes[j] that makes s price + sum_j shares[j] modes[j] / (s - modes[j]) least.
 */
static double best_common_scale(double price, const double *shares, const double *modes, int n) {
    double low = log(1e-6), high = log(1e12);
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = (low + high) / 2, scale = modes[n - 1] * (1 + exp(middle));
        double slope = price;
        for (int j = 0; j < n; j++)
            slope -= shares[j] * modes[j] / ((scale - modes[j]) * (scale - modes[j]));
        *(slope < 0 ? &low : &high) = middle;
    }
    return modes[n - 1] * (1 + exp(high));
}

/* Sets the scales, L, H and H - G for this G. With G = C C' and C' R C = V' diag(modes) V, the rows
 * y_j of V C' give H - G = sum_j y_j' y_j modes[j] / (s - modes[j]) when all scales grow by s. */
static bool choose_cover(search *state, double *scales, const deviation_guide *problem,
                         const double *bound) {
    const int n = state->n;
    double *factor = state->work[0], *vectors = state->work[1], *rows = state->work[2];
    double *modes = state->work[3], *shares = factor;
    congruence(rows, state->passed_weight, state->inflated, AS_IS, n);
    perturbation_scales(scales, problem->spread, problem->near_adjoint, rows);
    perturbation_cover_doubles(state->left, state->right, problem->spread, scales);
    if (!dense_cholesky(factor, bound, n))
        return false;
    congruence(rows, state->right, factor, AS_IS, n);
    if (!dense_symmetric_eigen(modes, vectors, rows, n))
        return false;
    dense_multiply(rows, 1, vectors, AS_IS, factor, TRANSPOSED, 0, n, n, n);
    dense_multiply(vectors, 1, rows, AS_IS, state->passed_weight, AS_IS, 0, n, n, n);
    for (int j = 0; j < n; j++)
        shares[j] = dense_dot(vectors + j * n, rows + j * n, n);
    const double price = dense_dot(problem->near_adjoint, state->left, n * n);
    const double scale = modes[n - 1] > 0 ? best_common_scale(price, shares, modes, n) : 1;

    for (int g = 0; g < problem->spread->groups; g++)
        scales[g] *= scale;
    for (int k = 0; k < n * n; k++) {
        state->left[k] *= scale;
        vectors[k] = rows[k] * modes[k / n] / (scale - modes[k / n]);
    }
    dense_multiply(state->excess, 1, rows, TRANSPOSED, vectors, AS_IS, 0, n, n, n);
    doubles_copy(state->inflated, bound, n * n);
    dense_add(state->inflated, 1, state->excess, n * n);
    return dense_is_finite(scales, problem->spread->groups) && scale > 0;
}

/* Whether G - L - F0 H F0' leaves room for T, and a quarter of the margin. */
static bool has_room(const search *state, const double *bound, const double *forcing) {
    const int n = state->n;
    double *room = state->work[0];
    congruence(room, state->inflated, state->closed_loop, TRANSPOSED, n);
    for (int k = 0; k < n * n; k++)
        room[k] = bound[k] - state->left[k] - room[k] - (3 * forcing[k] + state->target[k]) / 4;
    return dense_cholesky(state->work[1], room, n);
}

/* The margin is definite, in the units of the states. */
static void set_target(const search *state, const deviation_guide *problem, const double *forcing) {
    const int n = state->n;
    const double *adjoint = problem->near_adjoint;
    const double size = dense_dot(adjoint, forcing, n * n) +
                        1e-12 * dense_dot(adjoint, problem->near_solution, n * n);
    dense_add(state->target, 1 + MARGIN, forcing, n * n);
    for (int i = 0; i < n; i++)
        state->target[i * n + i] += MARGIN * size / (n * adjoint[i * n + i]);
}

bool deviation_propose(double *bound, double *scales, const deviation_guide *problem,
                       const double *forcing, const budget *limits) {
    const int n = (int)arb_mat_nrows(problem->closed_loop), size = n * n;
    double *m = doubles_new(MATRICES * size);
    search state = {n,
                    m,
                    m + size,
                    m + 2 * size,
                    m + 3 * size,
                    m + 4 * size,
                    m + 5 * size,
                    m + 6 * size,
                    {m + 7 * size, m + 8 * size, m + 9 * size, m + 10 * size}};
    ball_matrix_get_doubles(state.closed_loop, problem->closed_loop);
    passed_weight(state.passed_weight, problem);
    set_target(&state, problem, forcing);
    doubles_copy(bound, state.target, size);
    problem->solve(bound, problem->loop);
    doubles_copy(state.inflated, bound, size);
    const double ceiling = DIVERGED * dense_dot(problem->near_adjoint, bound, size);

    bool found = false;
    for (int round = 0; round < MOST_ROUNDS && !budget_spent(limits); round++) {
        if (!(dense_dot(problem->near_adjoint, bound, size) < ceiling) ||
            !choose_cover(&state, scales, problem, bound))
            break;
        found = has_room(&state, bound, forcing);
        if (found)
            break;
        congruence(bound, state.excess, state.closed_loop, TRANSPOSED, n);
        dense_add(bound, 1, state.left, size);
        dense_add(bound, 1, state.target, size);
        problem->solve(bound, problem->loop);
    }
    free(m);
    return found;
}
