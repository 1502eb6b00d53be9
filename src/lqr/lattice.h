/* Quasi-random points in the unit cube: a rank-1 lattice, shifted and then folded by the tent map.
 * Under a uniform shift each point is uniform, so a mean over them has no bias. For a smooth
 * integrand its error falls almost as 1 / count^2, and an even count cancels every odd term. */
#ifndef DRLQR_LQR_LATTICE_H
#define DRLQR_LQR_LATTICE_H

/* A step for each axis, the best of a few candidates given those before it. The caller frees it. */
int *lattice_steps(int dimension, int count);

/* The coordinate of point `index` on the axis that has this step and this shift in [0, 1). */
double lattice_coordinate(int index, int count, int step, double shift);

#endif
