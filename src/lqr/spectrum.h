/* Eigenvalues of a matrix that need not be symmetric, by LAPACK. Nothing here is rigorous. */
#ifndef DRLQR_LQR_SPECTRUM_H
#define DRLQR_LQR_SPECTRUM_H

/* NaN when the matrix is not finite. */
double dense_spectral_radius(const double *matrix, int n);

#endif
