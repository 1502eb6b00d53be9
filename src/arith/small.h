/* The product of row-major matrices, with no setting up, for inner loops. */
#ifndef DRLQR_ARITH_SMALL_H
#define DRLQR_ARITH_SMALL_H

/* sum += left right, with `left` rows by inner and `right` inner by columns. Each entry gets its
 * `inner` products added in order, so the result is the same on every processor. */
void small_multiply_add(double *restrict sum, const double *left, const double *right, int rows,
                        int inner, int columns);

void small_multiply(double *restrict product, const double *left, const double *right, int rows,
                    int inner, int columns);

/* sum += scale * values. */
void small_add(double *restrict sum, double scale, const double *values, int count);

double small_dot(const double *left, const double *right, int count);

#endif
