/* The seam between quantities.c and the ways of enclosing over Theta.
 *
 * A backend is handed findings that are valid already, perhaps from another backend, and only
 * narrows them (enclosure_intersect) or decides what is undecided. quantities.c does the rest: the
 * infinite cost of a refuted gain, signs, the bracket of J_star, and the choice of backend.
 *
 * When the findings have a `proof`, a backend that narrows them also adds its witness with
 * proof_add. Checking that witness must give the same verdict of stability, the same cost, and the
 * same lower end of optimal_mean. A refuted gain needs only its point. */
#ifndef DRLQR_VERIFY_SEARCH_ENCLOSE_BACKEND_H
#define DRLQR_VERIFY_SEARCH_ENCLOSE_BACKEND_H

#include "verify/check/proof/proof.h"
#include "verify/search/enclose/quantities.h"

typedef struct {
    /* NULL for the instance's K0, as exact as it was written (see point_stability). */
    const arb_mat_struct *gain;
    /* Relative widths to aim at, or 0 for what is not wanted. Stability is always wanted. */
    double cost_tolerance, cost_max_tolerance, gradient_tolerance;
} gain_request;

typedef struct {
    const char *method; /* in a few words */
    void (*gain)(gain_findings *findings, const drlqr_instance *instance,
                 const gain_request *request, const budget *limits, slong prec);
    void (*domain)(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                   const budget *limits, slong prec);
} enclose_backend;

/* For DOMAIN_PARAMETERS with few parameters. */
extern const enclose_backend subdivision_backend;

/* Its norms and diameter alone, which reach a few parameters further. It has no `gain`. */
extern const enclose_backend subdivided_sizes_backend;

/* For DOMAIN_PARAMETERS with many, where sparse_applies. It finds no lower end of a supremum. */
extern const enclose_backend sparse_backend;

/* For every kind of domain. */
extern const enclose_backend wide_backend;

#endif
