/* theta_bar, B_bar and the diameter of a Theta with many parameters. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_NORMS_H
#define DRLQR_VERIFY_SEARCH_SPARSE_NORMS_H

#include "src/base/budget.h"
#include "verify/check/proof/findings.h"

void sparse_narrow_norms(domain_findings *findings, const drlqr_instance *instance,
                         double tolerance, const budget *limits, slong prec);

#endif
