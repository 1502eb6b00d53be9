/* The discrete-time system on a cell, as a Taylor model. Any thread may call this. */
#ifndef DRLQR_PROBLEM_CELL_SYSTEM_H
#define DRLQR_PROBLEM_CELL_SYSTEM_H

#include "src/arith/taylor/model.h"
#include "src/problem/instance.h"

/* Encloses theta (nx by nx + nu, already initialized) on a cell of a DOMAIN_PARAMETERS instance.
 * Where an expression is not analytic, or varies too fast, its range goes into the remainder.
 * True only if every entry is proved defined on the cell and the model is finite. After false, a
 * smaller cell may succeed.
 *
 * `scores`, unless NULL, gets for each axis a guide to how much of the remainder, relative to the
 * size of theta, is due to it: pass it to cell_best_axis. It is set on failure too. */
bool taylor_system(taylor_model *theta, double *scores, const drlqr_instance *instance,
                   const cell *box, slong prec);

#endif
