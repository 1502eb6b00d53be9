/* One box in floating point, in coordinates that suit it. Proposes; proves nothing.
 *
 * The state's coordinates make a weight W the identity, where W is the stage cost Q_K at the centre
 * with enough added that no direction is nearly free. Then L(I) (loop.h) is not much above the
 * cost-to-go, so that a residual of norm a costs about a times the cost. They also make L(I)
 * diagonal at the centre. The input's coordinates make R + B' P B the identity there. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_VIEW_H
#define DRLQR_VERIFY_SEARCH_SPARSE_VIEW_H

#include "src/arith/dense.h"
#include "src/lqr/loop.h"
#include "src/problem/domain.h"
#include "verify/check/sparse/box.h"

/* What all boxes share. Read-only once made. */
typedef struct {
    box_question question;
    domain_sampler *sampler;
    double *gain; /* the question's, or NULL */
} box_search;

void box_search_init(box_search *search, const box_question *question);
void box_search_clear(box_search *search);

typedef struct {
    const box_search *search;
    sparse_box box;
    int nx, nu;
    double *state, *state_inverse, *input, *both; /* as in `coordinates` */
    lqr_weights weights;

    /* The system that was last looked at. */
    double point[SPARSE_VARIABLES];
    double *theta, *gain;
    lqr_loop loop;

    /* At the centre. */
    double *centre_loop, *centre_input, *centre_gain; /* F, B and K */
    double *reach;                                    /* the diagonal of L(I) */

    double *scratch[3]; /* each of order nx + nu, and free between calls */
    double work;        /* as a sparse_effort counts it */
} box_view;

/* False if the loop at the centre seems unstable. It must be cleared either way. */
bool box_view_init(box_view *view, const box_search *search, const sparse_box *box);
void box_view_clear(box_view *view);

/* Solves the system at x in [-1, 1]^dimension. An optimal gain is refined from `guess`, or from the
 * centre's if that is NULL, until it moves by less than `accuracy`. False if the loop seems
 * unstable. */
bool box_view_solve(box_view *view, const double *x, const double *guess, double accuracy);

/* Only F at x, under the centre's gain. False if it is not finite. */
bool box_view_close(double *closed_loop, box_view *view, const double *x);

/* op(F) X op(F)' - X at the centre. It is left in scratch[0]. */
double *box_view_growth(box_view *view, const double *form, orientation way);

/* Corner number `index` of a fixed pseudo-random list. */
void box_view_corner(double *x, const box_view *view, int index);

#endif
