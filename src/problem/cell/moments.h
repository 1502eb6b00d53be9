/* The moments of the law on a cell, and with them theta on any piece of Theta. */
#ifndef DRLQR_PROBLEM_CELL_MOMENTS_H
#define DRLQR_PROBLEM_CELL_MOMENTS_H

#include "src/arith/taylor/model.h"
#include "src/problem/instance.h"

/* moments[m] encloses the integral of monomial m over the cell under the instance's law, so
 * moments[0] is the cell's probability. For DOMAIN_PARAMETERS. */
void cell_moments(arb_ptr moments, const taylor_basis *basis, const drlqr_instance *instance,
                  const cell *box, slong prec);

/* Encloses theta (already initialized) and the moments on a piece of Theta: the cell `box` if the
 * basis has variables, or else the system of this index. `scores` and the result are as for
 * taylor_system. False too for a ball, and unless the basis has a variable for each parameter. */
bool piece_model(taylor_model *theta, arb_ptr moments, double *scores,
                 const drlqr_instance *instance, const cell *box, int system, slong prec);

#endif
