/* The cost on one cell of Theta, as a polynomial in the gain's coordinates w and the cell's u.
 *
 * A polynomial P is built degree by degree, and nothing about that is trusted. For any symmetric P,
 * tr(P Sigma_w) - J = tr(D Sigma), where D is P's residual in the Lyapunov equation at (w, u); so a
 * bound on D, rounding errors included, bounds the error and its derivatives. */
#ifndef DRLQR_VERIFY_CHECK_REGION_EXPANSION_H
#define DRLQR_VERIFY_CHECK_REGION_EXPANSION_H

#include "src/base/budget.h"
#include "verify/check/region/cell_model.h"
#include "verify/check/region/polynomial.h"

/* Which terms are kept: higher degrees in w matter less, and get lower degrees in u. */
typedef struct {
    int degree;
    monomials basis;                 /* two degrees more, for the residual */
    int cell_degree[MAX_DEGREE + 1]; /* in u, for each degree in w */
    int terms[MAX_DEGREE + 1];       /* how many terms in u that makes; 0 past `degree` */
    /* For each term in u: its polynomial's degree in w, and where its coefficients start. */
    int *top, *offset;
    int size;
} expansion_plan;

/* How many coefficients a cell has, and whether so many cells stay within the limits on memory and
 * on the roundings that `inflate` covers. */
double expansion_size(const patch_frame *frame, int degree);
bool expansion_fits(const patch_frame *frame, int degree, int cell_count);

void expansion_plan_init(expansion_plan *plan, const patch_frame *frame, int degree);
void expansion_plan_clear(expansion_plan *plan);

/* |polynomial - J| is bounded by the sum of the two errors, at every u. */
typedef struct {
    double *coefficients;
    majorant gain_error; /* shrinks as the degree rises */
    majorant cell_error; /* shrinks with the cell */
} expansion;

/* `covariance` comes from cell_small_gain. False when time ran out. Free the coefficients either
 * way. */
bool expand_cell(expansion *result, const expansion_plan *plan, const patch_frame *frame,
                 const cell_model *model, majorant covariance, const budget *limits);

#endif
