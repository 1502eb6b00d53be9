/* The start region: a box outside which every gain is proved to cost more than the best one. */
#ifndef DRLQR_VERIFY_GLOBAL_SEARCH_START_H
#define DRLQR_VERIFY_GLOBAL_SEARCH_START_H

#include "verify/global/proof/tree.h"

/* Makes the box the single leaf of `tree`, and returns the plan that proves its start bounds, which
 * the caller frees. NULL, leaving the tree alone, when no box was proved. */
char *start_region(box_tree *tree, patch_atlas *atlas, double upper, const budget *limits);

#endif
