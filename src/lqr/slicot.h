/* The SLICOT routines in use; the library ships no C header. Matrices are column-major, and the
 * trailing arguments are the lengths that gfortran passes for each character argument. */
#ifndef DRLQR_LQR_SLICOT_H
#define DRLQR_LQR_SLICOT_H

#include <stddef.h>

/* With dico = "D": op(A)' X op(A) - X = scale C, in place of C. */
void sb03md_(const char *dico, const char *job, const char *fact, const char *trana, const int *n,
             double *a, const int *lda, double *u, const int *ldu, double *c, const int *ldc,
             double *scale, double *sep, double *ferr, double *wr, double *wi, int *iwork,
             double *dwork, const int *ldwork, int *info, size_t, size_t, size_t, size_t);

/* The algebraic Riccati equation, by the generalized Schur method. */
void sb02od_(const char *dico, const char *jobb, const char *fact, const char *uplo,
             const char *jobl, const char *sort, const int *n, const int *m, const int *p,
             double *a, const int *lda, double *b, const int *ldb, double *q, const int *ldq,
             double *r, const int *ldr, double *l, const int *ldl, double *rcond, double *x,
             const int *ldx, double *alfar, double *alfai, double *beta, double *s, const int *lds,
             double *t, const int *ldt, double *u, const int *ldu, const double *tol, int *iwork,
             double *dwork, const int *ldwork, int *bwork, int *info, size_t, size_t, size_t,
             size_t, size_t, size_t);

#endif
