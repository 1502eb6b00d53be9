/* What is proved of a region of gains about one gain. docs/guides/certify.md has the proofs.
 *
 * The region is the set of gains in a union of ellipsoids whose cost is at most `level`. */
#ifndef DRLQR_VERIFY_CHECK_REGION_FINDINGS_H
#define DRLQR_VERIFY_CHECK_REGION_FINDINGS_H

#include "src/base/enclosure.h"

typedef enum {
    REGION_SMOOTHNESS, /* the supremum of the largest eigenvalue of the Hessian of J_DR */
    REGION_CURVATURE,  /* the infimum of the smallest */
    REGION_SIGMA2,     /* the supremum of E |grad J(K, theta) - grad J_DR(K)|^2 */
    REGION_G_BAR,      /* the supremum of that norm, over Theta too */
    REGION_EXTREME_COUNT,
} region_extreme;

/* The JSON key: "smoothness", "curvature", "sigma2" or "G_bar". */
const char *region_extreme_name(region_extreme which);

typedef struct {
    /* Every gain of the region stabilizes all of Theta, and the region contains the gain's
     * component of {J_DR <= level}. Until then only `reason` is set. */
    bool proved;
    char *reason;
    double level; /* exact; above the gain's cost */
    enclosure extremes[REGION_EXTREME_COUNT];

    /* The curvature is positive, so that component is convex and has one minimizer. */
    bool convex;
    double *centre;    /* a gain of the component, as exact doubles */
    double distance;   /* Frobenius, to the minimizer from any gain that rounds to the centre */
    enclosure minimum; /* the minimizer's cost */
    double drop;       /* bounds how far that lies below the centre's cost */

    double *offered_start; /* when it is not proved: NULL, or a gain that a search suggests */

    int ellipsoids, cells, boxes; /* the size of the proof */
} region_findings;

void region_findings_init(region_findings *findings);
void region_findings_clear(region_findings *findings);

#endif
