/* Best-first branch and bound: halves the boxes of lowest bound, a batch at a time. The batches do
 * not depend on the threads or ranks that share them. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_BRANCH_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_BRANCH_H

#include "verify/check/global/tree.h"
#include "verify/search/global/incumbent.h"

typedef enum {
    BRANCH_REACHED,
    BRANCH_OUT_OF_TIME,
    BRANCH_OUT_OF_EFFORT,
    BRANCH_OUT_OF_MEMORY,
    BRANCH_OUT_OF_PIECES, /* plans are full, so smaller boxes no longer help */
    BRANCH_OUT_OF_DIGITS, /* a box is too small to halve */
    BRANCH_REJECTED,      /* for the caller, when global_check does not confirm the tree */
} branch_ending;

/* Works until every leaf outside the tree's settled region has a bound above the best cost less
 * `margin`. Better gains that it meets go to `best`. Collective. */
branch_ending branch(box_tree *tree, piece_atlas *atlas, incumbent *best, double margin,
                     double effort, const budget *limits);

#endif
