/* Proves what a witness says of a region, with no search. */
#ifndef DRLQR_VERIFY_CHECK_REGION_CHECK_H
#define DRLQR_VERIFY_CHECK_REGION_CHECK_H

#include "src/base/budget.h"
#include "verify/check/region/findings.h"
#include "verify/check/region/witness.h"

/* Fills in fresh findings about `gain`, whose cost the caller has proved to be at most
 * `gain_cost`. When the witness fails or time runs out, they say so in their reason. */
void region_check(region_findings *findings, const region_witness *witness,
                  const drlqr_instance *instance, const arb_mat_t gain, double gain_cost,
                  const budget *limits);

/* For convex findings: narrows the minimum by an enclosure of the cost at their centre. */
void region_narrow_minimum(region_findings *findings, const enclosure *centre_cost);

/* Narrows it from below, given that no gain costs less than `least`. */
void region_raise_minimum(region_findings *findings, double least);

/* The coordinates z of a gain. False unless they are known to the accuracy that boxes need. */
bool region_locate(double *point, const region_witness *witness, const drlqr_instance *instance,
                   const arb_mat_t gain);

/* For a witness with an infinite level, whose region is its one ellipsoid. When J_DR is proved
 * convex there, the lower end of `minimum` bounds it below, and this returns a square `shape`, for
 * the caller to free, such that |shape (K - centre)| <= 1 lies inside. Otherwise NULL. */
double *region_check_core(region_findings *findings, const region_witness *witness,
                          const drlqr_instance *instance, const budget *limits);

#endif
