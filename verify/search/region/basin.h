/* J_DR about a local minimizer, in doubles. Like all of this folder, it proposes and proves
 * nothing. */
#ifndef DRLQR_VERIFY_SEARCH_REGION_BASIN_H
#define DRLQR_VERIFY_SEARCH_REGION_BASIN_H

#include "src/lqr/objective.h"
#include "verify/check/region/witness.h"

typedef struct {
    const drlqr_instance *instance;
    const budget *limits;
    dr_objective objective;
    double *minimizer, *hessian;
    double cost;
    double saddle_cost;   /* of a saddle point that the descent had to leave; else INFINITY */
    const char *obstacle; /* NULL, or why no region can be tried, as a static clause */
} basin;

/* Descends from `start`, and on from any saddle point. Always clear it. */
void basin_init(basin *near_minimum, const drlqr_instance *instance, const double *start,
                const budget *limits);
void basin_clear(basin *near_minimum);

/* Starts a witness with no patches, in coordinates where the cost is about its minimum plus
 * height |z|^2. False when the Hessian is not positive definite. */
bool basin_frame(region_witness *witness, const basin *near_minimum, double height);

/* The gain at z. */
void basin_gain(double *gain, const basin *near_minimum, const region_witness *witness,
                const double *point);

/* About the largest |z| in the minimizer's component of the witness's sublevel set. `gain` is a
 * point z of it. */
double basin_extent(const basin *near_minimum, const region_witness *witness, const double *gain);

/* About the smallest absolute eigenvalue of the Hessian in z, but not far below the largest. NaN
 * where the gain is unstable. */
double basin_curvature(const basin *near_minimum, const region_witness *witness,
                       const double *point);

#endif
