/* What a witness proves on one box of a Theta with many parameters. The proofs are in
 * docs/proofs/many-parameters.md. Any witness is safe to check: a poor one proves less. */
#ifndef DRLQR_VERIFY_CHECK_SPARSE_BOX_H
#define DRLQR_VERIFY_CHECK_SPARSE_BOX_H

#include "src/problem/sparse/model.h"

/* The series are exact: they have no remainder, and the square ones are symmetric. They are in the
 * coordinates of `state` and `input`. Tolerances trade work against width, and nothing else. */
typedef struct {
    double *state, *input; /* see `coordinates` */
    model_tolerance model;
    double stability_tolerance, cost_tolerance, covariance_tolerance, floor_tolerance;
    double trial_level;        /* that U - F' U F seems to exceed, with room to spare */
    sparse_matrix *lyapunov;   /* U, for which U - F' U F is to be positive definite */
    sparse_matrix *cost_to_go; /* close to P; NULL if only stability is claimed */
    sparse_matrix *covariance; /* close to Sigma; NULL if no mean is claimed */
    /* For the systems' own optimal costs, and else NULL: close to their optimal gains. Then
     * kept * cost_to_go - given * lyapunov is to lie strictly below every cost-to-go. */
    sparse_matrix *gain;
    double kept, given;
    double stride; /* scales the input in the proof of that */
} box_witness;

void box_witness_clear(box_witness *witness);

typedef struct {
    const drlqr_instance *instance;
    const arb_mat_struct *gain; /* NULL to ask about each system's own optimal cost */
    bool wants_greatest, wants_gradient;
    const budget *limits;
} box_question;

/* Ends are infinite, and never NaN, where nothing is known. Means are given that the system is in
 * the box. */
typedef struct {
    bool stable;
    double lower, upper;     /* of the mean cost */
    double greatest;         /* at least the cost of every system */
    sparse_matrix *gradient; /* owned: the mean gradient as a constant, or NULL */
    /* For a search, and not proved: how much of `greatest` a better witness could save; and the
     * least eigenvalue of U - F' U F. */
    double slack, level, work;
} box_findings;

box_findings box_unknown(void);
box_findings box_check(const box_question *question, const sparse_box *box,
                       const box_witness *witness);

/* The findings on Theta from those on the boxes of a partition. It has a gradient only if they all
 * have one. */
box_findings box_total(const box_findings *parts, const interval *masses, int count);

#endif
