/* A set of matrices D = sum_g U_g' X_g V_g, where each X_g has norm at most 1.
 *
 * For any positive scales s_g, let L = sum_g s_g U_g' U_g and R = sum_g V_g' V_g / s_g. Then
 * D = L^(1/2) X R^(1/2) for an X of spectral norm at most 1, so 2 |x' D y| <= x' L x + y' R y.
 * We call (L, R) a cover. The scales decide only how tight a bound is, so doubles choose them. */
#ifndef DRLQR_ARITH_PERTURBATION_H
#define DRLQR_ARITH_PERTURBATION_H

#include <stdbool.h>

#include "src/base/flint.h"

/* The U_g, or the V_g, stacked: group g is rows start[g] to start[g + 1] - 1. */
typedef struct {
    arb_mat_t rows;
    double *midpoints;
    int *start;
} factor_stack;

typedef struct {
    int groups;
    factor_stack left, right;
    bool frobenius; /* each X_g has Frobenius norm at most 1, not only spectral */
} perturbation;

/* Zero factors of one row each, for at least one group; with `block`, the first pair is square.
 * Fill in the rows, then take a product, which also sets the midpoints. */
void perturbation_init(perturbation *set, int groups, int rows, int columns, bool block);
void perturbation_clear(perturbation *set);

/* Initializes `image` to the set of left D right; NULL stands for the identity. */
void perturbation_init_product(perturbation *image, const arb_mat_t left, const perturbation *set,
                               const arb_mat_t right, slong prec);

/* Makes `set` the sums of a D of its own and one of `more`. If `set` is frobenius, so is `more`, or
 * else all its groups have one row. */
void perturbation_add(perturbation *set, const perturbation *more);

/* The set of D', sharing the memory of `set`. */
perturbation perturbation_transposed(const perturbation *set);

/* Scales that make tr(left_weight L) + tr(right_weight R) least. All are positive and finite. */
void perturbation_scales(double *scales, const perturbation *set, const double *left_weight,
                         const double *right_weight);

/* Not finite unless every scale is positive. */
void perturbation_cover(arb_mat_t left, arb_mat_t right, const perturbation *set,
                        const double *scales, slong prec);
void perturbation_cover_doubles(double *left, double *right, const perturbation *set,
                                const double *scales);

/* whole = [left, corner; corner', right], the shape in which a cover is used. */
void symmetric_from_blocks(arb_mat_t whole, const arb_mat_t left, const arb_mat_t corner,
                           const arb_mat_t right);

/* Widens each entry to hold that of matrix + D, for every D. */
void perturbation_widen(arb_mat_t matrix, const perturbation *set);

/* Upper bounds, over the set, of |tr(weight' D)| and of the Frobenius norm of D. */
void perturbation_dot_bound(mag_t bound, const perturbation *set, const arb_mat_t weight,
                            slong prec);
void perturbation_frobenius_bound(mag_t bound, const perturbation *set, slong prec);

#endif
