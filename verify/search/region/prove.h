/* Searches for a witness of a region, and hands it to the checker. Only the checker concludes. */
#ifndef DRLQR_VERIFY_SEARCH_REGION_PROVE_H
#define DRLQR_VERIFY_SEARCH_REGION_PROVE_H

#include "verify/check/region/findings.h"
#include "verify/search/region/basin.h"

/* How far above a gain's cost to put the level: this share of the gain's gap. */
#define USUAL_MARGIN 0.15

/* Relative to the cost: a smaller margin would drown in the expansions' rounding errors. */
#define LEAST_MARGIN 1e-5

/* About a gain whose cost is proved to be at most `gain_cost`, up to a level `margin` above that,
 * or a little more where rounding needs it. The basin descends from that gain. It fills in
 * fresh findings and an empty witness, which is of use only if they are proved. */
void region_prove(region_findings *findings, region_witness *witness, const basin *near_minimum,
                  const arb_mat_t gain, double gain_cost, double margin);

/* Proposes, for region_check_core, a large ellipsoid about the basin's minimizer on which J_DR
 * is convex. Clear the witness either way. */
bool region_propose_core(region_witness *witness, const basin *near_minimum);

/* If the findings are convex, proves the cost at their centre, which narrows the minimum, and adds
 * that proof to the witness. region_prove does this itself. */
void region_sharpen_minimum(region_findings *findings, region_witness *witness,
                            const drlqr_instance *instance, const budget *limits);

#endif
