/* J_DR about a local minimizer, in doubles. Like all of this folder, it proposes and proves
 * nothing. */
#ifndef DRLQR_VERIFY_REGION_SEARCH_LANDSCAPE_H
#define DRLQR_VERIFY_REGION_SEARCH_LANDSCAPE_H

#include "src/lqr/objective.h"
#include "verify/region/witness.h"

typedef struct {
    const drlqr_instance *instance;
    const budget *limits;
    dr_objective objective;
    double *minimizer, *hessian;
    double cost;
    const char *obstacle; /* NULL, or why no region can be tried, as a static clause */
} landscape;

/* Descends from `start`. Always clear it. */
void landscape_init(landscape *ground, const drlqr_instance *instance, const double *start,
                    const budget *limits);
void landscape_clear(landscape *ground);

/* Starts a witness with no patches, in coordinates where the cost is about its minimum plus
 * height |z|^2. False when the Hessian is not positive definite. */
bool landscape_frame(region_witness *witness, const landscape *ground, double height);

/* The gain at z. */
void landscape_gain(double *gain, const landscape *ground, const region_witness *witness,
                    const double *point);

/* About the largest |z| in the minimizer's component of the witness's sublevel set. `gain` is a
 * point z of it. */
double landscape_extent(const landscape *ground, const region_witness *witness, const double *gain);

/* About the smallest absolute eigenvalue of the Hessian in z, but not far below the largest. NaN
 * where the gain is unstable. */
double landscape_curvature(const landscape *ground, const region_witness *witness,
                           const double *point);

#endif
