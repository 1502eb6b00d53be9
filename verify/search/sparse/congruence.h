/* Changes of coordinates for small matrices of doubles. Nothing here is rigorous. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_CONGRUENCE_H
#define DRLQR_VERIFY_SEARCH_SPARSE_CONGRUENCE_H

#include "src/arith/dense.h"

/* result = op(left) middle right, for a square `left` and `right`. `result` may be `middle`. */
void sandwich(double *result, const double *left, orientation way, const double *middle,
              const double *right, int rows, int columns, double *scratch);

/* root' form root = I. False, leaving the identity, unless the form seems definite. */
bool inverse_root(double *root, const double *form, int n);

#endif
