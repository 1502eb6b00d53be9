/* Approximate solutions of X = F' X F + C by Smith's doubling, for the midpoint of F. It works in
 * doubles, or in Arb's floating point where doubles are too short. Proposes; proves nothing. */
#ifndef DRLQR_ARITH_DOUBLING_H
#define DRLQR_ARITH_DOUBLING_H

#include "src/arith/ball_matrix.h"
#include "src/arith/squarings.h"

enum { DOUBLING_IN_DOUBLES = 0 };

typedef struct {
    int n;
    slong prec;                  /* or DOUBLING_IN_DOUBLES */
    squaring_series series;      /* of F', in doubles */
    arb_mat_struct *long_powers; /* F, F^2, F^4, ..., at `prec` */
    int long_count;
} doubling;

/* False when the powers of F do not die out. Clear it either way. */
bool doubling_init(doubling *solver, const arb_mat_t closed_loop, slong prec);
void doubling_clear(doubling *solver);

/* Replaces C by an exact symmetric matrix near X. */
void doubling_solve(arb_mat_t matrix, const doubling *solver);

/* The same for a solver in doubles. `work` holds n * n. */
void doubling_solve_doubles(double *matrix, double *work, const doubling *solver);

/* The diagonal of X for C = diag(hint), as powers of four: units[i] is half the exponent. These
 * are the units in which residuals are measured. Zeros in `hint`, or NULL, get a default. */
void doubling_units(slong *units, const doubling *solver, const arb_mat_t hint);

#endif
