/* The start region: a box outside which every gain is proved to cost more than the best one. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_START_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_START_H

#include "verify/check/global/tree.h"

/* Makes the box the single leaf of `tree`, and returns the plan that proves its start bounds, which
 * the caller frees. NULL, leaving the tree alone, when no box was proved. */
char *start_region(box_tree *tree, piece_atlas *atlas, double upper, const budget *limits);

#endif
