/* Proposes the patches and boxes that cover a sublevel set. */
#ifndef DRLQR_VERIFY_SEARCH_REGION_COVER_H
#define DRLQR_VERIFY_SEARCH_REGION_COVER_H

#include "verify/search/region/cells.h"

/* Past this many entries, halving boxes gains nothing on the ball that they came from. */
enum { MOST_BOX_DIMENSION = 6 };

typedef enum {
    COVER_PROPOSED,
    COVER_TOO_WIDE,   /* the first patch is beyond the reach of an expansion */
    COVER_TOO_NARROW, /* the sublevel set is not shown to end inside the patches */
    COVER_HOPELESS,
} cover_outcome;

typedef struct {
    const double *gain; /* its z */
    double radius;      /* of the first patch */
    bool grow;          /* shrink that as needed, and add patches wherever the set goes on */
    double cost_tolerance;
    bool loose; /* any positive curvature will do, however far from the true one */
} cover_request;

/* Replaces the patches of a witness that has its frame and level. `convex` says whether the
 * curvature came out positive. */
cover_outcome propose_cover(region_witness *witness, bool *convex, const basin *near_minimum,
                            const cover_request *request);

#endif
