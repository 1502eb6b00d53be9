/* The moments of the law on a cell. */
#ifndef DRLQR_PROBLEM_CELL_MOMENTS_H
#define DRLQR_PROBLEM_CELL_MOMENTS_H

#include "src/arith/taylor/cell.h"
#include "src/problem/instance.h"

/* moments[m] encloses the integral of monomial m over the cell under the instance's law, so
 * moments[0] is the cell's probability. For DOMAIN_PARAMETERS. */
void cell_moments(arb_ptr moments, const taylor_basis *basis, const drlqr_instance *instance,
                  const cell *box, slong prec);

#endif
