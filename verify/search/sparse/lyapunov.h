/* A Lyapunov matrix with few terms, for a fixed gain. Proposes; proves nothing.
 *
 * Near the edge of stability L(I) has a pole, and no short series follows it. But U - F' U F need
 * only be positive, not I. So the terms of U are moved until it is positive at some systems, the
 * systems at which it is worst are added to those, and so on. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_LYAPUNOV_H
#define DRLQR_VERIFY_SEARCH_SPARSE_LYAPUNOV_H

#include "verify/search/sparse/view.h"

/* Starts from the witness's U, in the view's coordinates. On success it replaces U, and returns the
 * least eigenvalue that U - F' U F seems to have. With `free_coordinates` it makes that
 * matrix about I in new ones. It returns 0 on failure, and -1 if the loop at the view's point seems
 * unstable. */
double shape_lyapunov(box_witness *witness, box_view *view, bool free_coordinates);

#endif
