/* Proposes the cells of Theta and the degree of the expansion for one patch. */
#ifndef DRLQR_VERIFY_SEARCH_REGION_CELLS_H
#define DRLQR_VERIFY_SEARCH_REGION_CELLS_H

#include "verify/search/region/basin.h"

typedef enum {
    PATCH_PROPOSED,
    PATCH_TOO_WIDE, /* a smaller one may do */
    PATCH_HOPELESS, /* Theta needs too many cells, or time ran out */
} patch_outcome;

/* For a patch that has only its centre and radius, and keeps only those on failure. It aims at an
 * error in the cost below `cost_tolerance`, with loop gains of at most `most_gain`. */
patch_outcome propose_cells(patch_witness *patch, const basin *near_minimum,
                            const region_witness *region, double cost_tolerance, double most_gain);

#endif
