/* The two halves of wide_backend, with the contracts of backend.h: a finite set is solved system by
 * system, and any other domain is bounded as a perturbation of one system. */
#ifndef DRLQR_VERIFY_SEARCH_WIDE_WIDE_H
#define DRLQR_VERIFY_SEARCH_WIDE_WIDE_H

#include "verify/search/enclose/backend.h"

void set_gain_findings(gain_findings *findings, const drlqr_instance *instance,
                       const gain_request *request, const budget *limits, slong prec);
void set_domain_findings(domain_findings *findings, const drlqr_instance *instance,
                         const budget *limits, slong prec);

/* The optimal costs alone. Theta may also be one system. */
void set_optimal_findings(domain_findings *findings, const drlqr_instance *instance,
                          const budget *limits, slong prec);

/* Narrows the diameter of a set. False when the budget ran out. */
bool set_diameter(enclosure *diameter, const drlqr_instance *instance, const budget *limits,
                  slong prec);

void perturbed_gain_findings(gain_findings *findings, const drlqr_instance *instance,
                             const gain_request *request, const budget *limits, slong prec);
void perturbed_domain_findings(domain_findings *findings, const drlqr_instance *instance,
                               const budget *limits, slong prec);

/* What both share. */

/* Narrows `target`, which is known to be at least, or at most, some number in the ball. */
void enclosure_raise(enclosure *target, const arb_t value, slong prec);
void enclosure_cap(enclosure *target, const arb_t value, slong prec);

/* The spectral norm of theta, or of its B. */
void system_norm(arb_t norm, const arb_mat_t theta, bool input_only, slong prec);

/* Narrows the diameter by the distance between the systems at two points. */
void raise_diameter(enclosure *diameter, const drlqr_instance *instance, const double *first,
                    const double *second, slong prec);

#endif
