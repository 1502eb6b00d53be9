/* Smith's doubling in doubles: the powers F, F^2, F^4, ... of a square matrix, and with them the
 * sum of F^k C F'^k over all k below a power of two. It proves nothing. */
#ifndef DRLQR_ARITH_SQUARINGS_H
#define DRLQR_ARITH_SQUARINGS_H

enum { SQUARING_LIMIT = 50 }; /* a slower decay leaves too few digits */

/* The caller owns the memory: each power has a room of 2 n^2 doubles, for it and its transpose. */
typedef struct {
    int n, count; /* the powers before powers[count] are summed */
    double *powers[SQUARING_LIMIT + 1];
} squaring_series;

/* F is in the first half of `room`. Each returns the squared Frobenius norm of the latest power. */
double squarings_start(squaring_series *series, double *room, int n);
double squarings_extend(squaring_series *series, double *room); /* while count < SQUARING_LIMIT */

/* Replaces C by the sum. `work` holds n^2. */
void squarings_sum(double *matrix, double *work, const squaring_series *series);

#endif
