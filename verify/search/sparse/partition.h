/* A partition of Theta into boxes with witnesses, refined where that pays. Work is counted and not
 * timed, so unless time runs out the result depends on neither the machine nor the threads. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_PARTITION_H
#define DRLQR_VERIFY_SEARCH_SPARSE_PARTITION_H

#include <jansson.h>

#include "verify/search/sparse/box.h"

typedef struct {
    const box_search *search;
    box_purpose purpose;
    box_attempt *leaves; /* in the order of the tree */
    interval *masses;
    int *tree; /* as in src/problem/sparse/box.h: 2 * count - 1 numbers */
    int count;
    double work; /* in about nanoseconds */
} box_partition;

void box_partition_init(box_partition *parts, const box_search *search, box_purpose purpose);
void box_partition_clear(box_partition *parts);

/* Seeks a proof of stability on every box, within about this much work in all. Returns NULL once
 * it has one, and else the box that stood in the way. It may be called again with more work. */
const box_attempt *box_partition_secure(box_partition *parts, double most_work);

/* Relative widths, or 0 for what is not wanted; and the work in all after which to give them up. */
typedef struct {
    double mean, greatest, gradient;
    double most_work;
    bool all_or_nothing; /* give up as soon as that work seems not to be enough */
} box_goal;

/* Turns to the supremum. The boxes may then lose their means, so take those first. */
void box_partition_turn(box_partition *parts);

/* For a stable partition. `attained` is at most the supremum of the cost. False if time ran out. */
bool box_partition_tighten(box_partition *parts, box_goal goal, double attained);

/* The caller frees its gradient. */
box_findings box_partition_total(const box_partition *parts);

/* For proof_add. */
json_t *box_partition_witness(const box_partition *parts);

#endif
