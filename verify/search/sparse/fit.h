/* The series of a box_witness, by interpolation. Proposes; proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_FIT_H
#define DRLQR_VERIFY_SEARCH_SPARSE_FIT_H

#include "verify/search/sparse/view.h"

typedef struct {
    bool found;    /* if not, time ran out or the loop at the view's point seems unstable */
    bool accurate; /* more terms were not wanted */
    int axis;      /* the one best halved */
} fit_outcome;

/* Each replaces its series in the witness, and the gain as well if it is the optimal one. They aim
 * at residuals of about `tolerance`, relative to the weights: everywhere for the first two, and in
 * the mean square for the third, which fits Sigma as well as P. */
fit_outcome fit_lyapunov(box_witness *witness, box_view *view, double tolerance, bool briefly);
fit_outcome fit_cost_to_go(box_witness *witness, box_view *view, double tolerance);
fit_outcome fit_costs(box_witness *witness, box_view *view, double tolerance,
                      double covariance_tolerance);

/* The Frobenius norm of u^½ X u^½, for the view's reach u. */
double covariance_norm(const box_view *view, const double *matrix);

/* Sets `kept`, `given`, `stride` and `floor_tolerance`, for the witness's Lyapunov matrix. */
void fit_floor(box_witness *witness, box_view *view);

#endif
