/* The state behind global.h. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_SEARCH_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_SEARCH_H

#include "verify/search/global/branch.h"
#include "verify/search/global/global.h"

struct global_search {
    global_result result;
    incumbent best;
    const char *obstacle; /* why there can be no branching, or NULL */
    json_t *floor_proof;  /* of the lower end from the mean LQR cost, or NULL */
    json_t *branching;    /* of the lower end once there is one, or NULL */
    double epsilon;       /* as last asked for */

    working_frame *frame; /* the atlas is valid while there is one */
    piece_atlas atlas;
    char *start_plan;       /* the tree is valid while there is one */
    box_tree tree;          /* its bounds are forecasts, until global_check has confirmed them */
    double *centre, *shape; /* of the tree's settled region, while it has one */
};

/* The witness of a tree that is just large enough for the bounds wanted. A new reference. */
json_t *branching_section(const global_search *search, const box_tree *tree, start_bounds wanted);

/* A new section with these claims and no witness for the lower one. Unless `with_gain`, it claims
 * no upper end. */
json_t *bracket_section(const global_search *search, double lower, bool confined, bool with_gain);

#endif
