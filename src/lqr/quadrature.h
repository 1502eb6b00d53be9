/* Gauss rules for the law of one parameter, in doubles. */
#ifndef DRLQR_LQR_QUADRATURE_H
#define DRLQR_LQR_QUADRATURE_H

#include "src/problem/domain.h"

/* `count` positions in (0, 1), with masses that sum to 1. */
void quadrature_rule(double *positions, double *masses, int count, const drlqr_instance *instance,
                     const domain_sampler *sampler, int index);

#endif
