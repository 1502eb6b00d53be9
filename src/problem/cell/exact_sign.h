/* Interval arithmetic in fractions. Where a root's argument only touches zero, as in sqrt(p - 0.1)
 * at p = 0.1, any rounding would put its interval outside the root's domain. */
#ifndef DRLQR_PROBLEM_CELL_EXACT_SIGN_H
#define DRLQR_PROBLEM_CELL_EXACT_SIGN_H

#include "src/arith/taylor/cell.h"
#include "src/base/enclosure.h"
#include "src/problem/instance.h"

/* True when a node of instance->system is proved nonnegative on the cell; false implies nothing.
 * ranges[i] encloses node i on the cell, for each i up to `node`. It stands in where fractions
 * give no interval. */
bool node_is_nonnegative(const drlqr_instance *instance, const cell *box, int node,
                         const enclosure *const *ranges, slong prec);

#endif
