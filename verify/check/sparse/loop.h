/* The closed loops of a box, and the proof that they are stable.
 *
 * Write L(X) for the sum of F'^k X F^k, which solves Y = F' Y F + X. */
#ifndef DRLQR_VERIFY_CHECK_SPARSE_LOOP_H
#define DRLQR_VERIFY_CHECK_SPARSE_LOOP_H

#include "verify/check/sparse/box.h"

/* All in the witness's coordinates. */
typedef struct {
    const box_witness *witness;
    int nx, nu;
    /* For means; for bounds that hold everywhere; and for such bounds that need not be sharp. */
    sparse_effort effort, uniform, brief;
    box_law law;
    sparse_law weights; /* of that law, if there are costs to bound */
    coordinates frame;
    sparse_matrix *system;       /* [A - I, B] */
    sparse_matrix *lift;         /* [I; -K] */
    sparse_matrix *step;         /* F - I */
    sparse_matrix *cost, *noise; /* [Q S; S' R] and Sigma_w */
    double level;                /* U - F' U F is at least level * I */
} box_loop;

void box_loop_init(box_loop *loop, const box_question *question, const sparse_box *box,
                   const box_witness *witness);
void box_loop_clear(box_loop *loop);

/* At most the least eigenvalue of a form. If brief work does not show it to be at least `trial`,
 * long work goes to that. */
double box_loop_positive_level(box_loop *loop, const sparse_matrix *form, double trial,
                               double tolerance);

/* True when every F of the box is proved stable. Then level > 0, and L(I) <= U / level. */
bool box_loop_prove_stable(box_loop *loop);

/* After that proof: a diagonal matrix that is at least L(I) on the whole box. Its entries are
 * positive, and may be infinite. */
void box_loop_reach(double *diagonal, box_loop *loop);

#endif
