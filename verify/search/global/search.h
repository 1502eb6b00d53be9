/* The state behind global.h. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_SEARCH_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_SEARCH_H

#include "verify/search/global/branch.h"
#include "verify/search/global/global.h"

struct global_search {
    global_result result;
    incumbent best;
    const char *obstacle; /* why there can be no branching, or NULL */
    double mean_lqr;      /* the lower bound while there is no start region */
    json_t *floor_proof;  /* of that bound, or NULL */
    double epsilon;       /* as last asked for */

    working_frame *frame; /* the atlas is valid while there is one */
    piece_atlas atlas;
    char *start_plan; /* the tree is valid while there is one */
    box_tree tree;
};

#endif
