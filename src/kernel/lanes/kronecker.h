/* Both Lyapunov equations from one LU factorization of X -> X - F X F' on upper triangles. The
 * equation for P is its adjoint. All lanes share one pivot order, chosen beforehand. */
#ifndef DRLQR_KERNEL_LANES_KRONECKER_H
#define DRLQR_KERNEL_LANES_KRONECKER_H

#include "src/kernel/lanes/loop.h"

/* An eigenvalue within rounding of the unit circle gives a variance far above this. */
#define MARGINAL_VARIANCE 1e11

SIZED int triangle_size(int n) {
    return n * (n + 1) / 2;
}

SIZED int triangle_index(int i, int j, int n) {
    return i <= j ? i * n - triangle_size(i) + j : j * n - triangle_size(j) + i;
}

SIZED void build_row(lanes *restrict row, const lanes *closed_loop, kronecker_equation equation,
                     int n) {
    const lanes *first = closed_loop + equation.row * n,
                *second = closed_loop + equation.column * n;
    UNROLLED
    for (int k = 0; k < n; k++) {
        row[triangle_index(k, k, n)] = fused_minus(first[k], second[k], splat(0));
        UNROLLED
        for (int l = k + 1; l < n; l++)
            row[triangle_index(k, l, n)] =
                fused_minus(first[k], second[l], fused_minus(first[l], second[k], splat(0)));
    }
    row[equation.number] += 1;
}

/* In place: L has a unit diagonal, and the diagonal of U is stored inverted. Each row stays in
 * registers while those above it are subtracted. */
SIZED void factorize(lanes *matrix, int order) {
    UNROLLED
    for (int i = 0; i < order; i++) {
        lanes row[KRONECKER_MAX_ORDER];
        copy_lanes(row, matrix + i * order, order);
        UNROLLED
        for (int k = 0; k < i; k++) {
            row[k] *= matrix[k * order + k];
            UNROLLED
            for (int j = k + 1; j < order; j++)
                row[j] = fused_minus(row[k], matrix[k * order + j], row[j]);
        }
        row[i] = 1 / row[i];
        copy_lanes(matrix + i * order, row, order);
    }
}

/* Solves with the lower and then the upper triangle of `factors`; `inverted` says which of the two
 * has the stored diagonal. */
typedef enum { LOWER_INVERTED, UPPER_INVERTED } diagonal_side;

SIZED void substitute(lanes *restrict x, lane_view factors, diagonal_side inverted, int order) {
    UNROLLED
    for (int k = 0; k < order; k++) {
        if (inverted == LOWER_INVERTED)
            x[k] *= entry(factors, k, k);
        UNROLLED
        for (int i = k + 1; i < order; i++)
            x[i] = fused_minus(entry(factors, i, k), x[k], x[i]);
    }
    UNROLLED
    for (int k = order - 1; k >= 0; k--) {
        if (inverted == UPPER_INVERTED)
            x[k] *= entry(factors, k, k);
        UNROLLED
        for (int i = 0; i < k; i++)
            x[i] = fused_minus(entry(factors, i, k), x[k], x[i]);
    }
}

/* X = F X F' + source. They may be one matrix. */
SIZED void solve_covariance(lanes *solution, const lanes *source, const lanes *factors,
                            const kronecker_equation *equations, int n) {
    const int order = triangle_size(n);
    lanes x[KRONECKER_MAX_ORDER];
    UNROLLED
    for (int r = 0; r < order; r++)
        x[r] = source[equations[r].row * n + equations[r].column];
    substitute(x, rows_of(factors, order), UPPER_INVERTED, order);
    UNROLLED
    for (int e = 0; e < n * n; e++)
        solution[e] = x[triangle_index(e / n, e % n, n)];
}

/* X = F' X F + source. In the inner product of triangles, entries off the diagonal count twice. */
SIZED void solve_cost_to_go(lanes *solution, const lanes *source, const lanes *factors,
                            const kronecker_equation *equations, int n) {
    const int order = triangle_size(n);
    lanes x[KRONECKER_MAX_ORDER];
    UNROLLED
    for (int i = 0; i < n; i++) {
        UNROLLED
        for (int j = i; j < n; j++)
            x[triangle_index(i, j, n)] = source[i * n + j] * (i == j ? 1 : 2);
    }
    substitute(x, transposed(factors, order), LOWER_INVERTED, order);
    UNROLLED
    for (int r = 0; r < order; r++) {
        const int i = equations[r].row, j = equations[r].column;
        solution[i * n + j] = solution[j * n + i] = x[r] * (i == j ? 1 : 0.5);
    }
}

/* By symmetric elimination, which destroys the matrix. */
SIZED lane_mask is_positive_definite(lanes *matrix, int n) {
    lane_mask positive = matrix[0] > 0;
    UNROLLED
    for (int k = 0; k + 1 < n; k++) {
        const lanes inverse = 1 / matrix[k * n + k];
        UNROLLED
        for (int i = k + 1; i < n; i++) {
            UNROLLED
            for (int j = i; j < n; j++)
                matrix[i * n + j] =
                    fused_minus(matrix[k * n + i] * inverse, matrix[k * n + j], matrix[i * n + j]);
        }
        positive &= matrix[(k + 1) * (n + 1)] > 0;
    }
    return positive;
}

/* F is stable exactly when a definite noise gives a definite covariance. */
SIZED lane_mask is_stable(const loop_matrices *m, const lanes *factors, const lane_problem *problem,
                          int n) {
    lane_mask moderate = ~(lane_mask){0};
    if (problem->is_semidefinite) {
        for (int e = 0; e < n * n; e++)
            m->spare[e] = splat(e / n == e % n ? problem->unit_variance[e / n] : 0);
        solve_covariance(m->spare, m->spare, factors, problem->equations, n);
        for (int i = 0; i < n; i++)
            moderate &= m->spare[i * n + i] < MARGINAL_VARIANCE * problem->unit_variance[i];
    } else {
        copy_lanes(m->spare, m->covariance, n * n);
    }
    return moderate & is_positive_definite(m->spare, n);
}

SIZED lane_set kronecker_of_size(const lane_loops *given, const lane_problem *problem, int n) {
    const lane_loops loops = *given;
    const loop_matrices m = lay_out(loops.work, n);
    const int order = triangle_size(n);
    lanes factors[KRONECKER_MAX_ORDER * KRONECKER_MAX_ORDER];
    close_loop(&m, &loops, problem, n);
    for (int r = 0; r < order; r++)
        build_row(factors + r * order, m.closed_loop, problem->equations[r], n);
    factorize(factors, order);
    solve_covariance(m.covariance, (const lanes *)problem->noise, factors, problem->equations, n);
    solve_cost_to_go(m.cost_to_go, m.stage_cost, factors, problem->equations, n);
    const lane_mask stable = is_stable(&m, factors, problem, n);
    return lanes_where(stable & finish_loop(&m, &loops, problem, n));
}

static lane_set solve_by_kronecker(const lane_loops *loops, const lane_problem *problem) {
    switch (problem->nx) {
    case 1:
        return kronecker_of_size(loops, problem, 1);
    case 2:
        return kronecker_of_size(loops, problem, 2);
    case 3:
        return kronecker_of_size(loops, problem, 3);
    case 4:
        return kronecker_of_size(loops, problem, 4);
    case KRONECKER_MAX_STATES:
        return kronecker_of_size(loops, problem, KRONECKER_MAX_STATES);
    default:
        return 0;
    }
}

#endif
