/* The numbers that the formulas take, for one instance. */
#ifndef DRLQR_VERIFY_JOBS_THEOREM_INPUTS_H
#define DRLQR_VERIFY_JOBS_THEOREM_INPUTS_H

#include "bounds/constants.h"
#include "verify/jobs/target.h"
#include "verify/search/enclose/quantities.h"

/* Fills in all but eps and delta. True when the cost and the noise are both definite. Each one
 * that is gets a scale s >= 1, and s times it is proved to dominate I. The scale is 1 whenever the
 * matrix itself is proved to. */
bool gather_bound_inputs(bound_inputs *inputs, const drlqr_instance *instance,
                         const quantities *proved, slong prec);

/* Whether the enclosure of a least eigenvalue, as gathered, proves its matrix definite. */
bool proves_definite(const enclosure *least_eigenvalue);

void set_bound_target(bound_inputs *inputs, const target *goal, slong prec);

#endif
