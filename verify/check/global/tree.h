/* A box of gains, halved again and again. Its leaves cover it by construction. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_TREE_H
#define DRLQR_VERIFY_CHECK_GLOBAL_TREE_H

#include "verify/check/global/plan.h"

/* A search reaches its memory limit well before this many nodes. */
enum { TREE_MAX_DEPTH = 400, TREE_MAX_NODES = 1 << 23 };

typedef struct {
    int parent; /* -1 for the root */
    int halves; /* the index of the lower half, which the upper follows; 0 for a leaf */
    short axis; /* along which it is halved, or would be */
    short depth;
    double bound; /* the lower bound that `plan` proves, or -INFINITY */
    double floor; /* the best bound of this box and of those that contain it */
    char *plan;   /* owned, or NULL */
} tree_node;

typedef struct {
    int gains;
    interval *root;
    start_bounds start;
    tree_node *nodes; /* a parent precedes its halves */
    int count, capacity;

    /* A region that the caller has settled: the cost is at least `least` inside it. */
    interval *ellipsoid; /* owned, or NULL */
    double least;
} box_tree;

/* A single leaf. */
void tree_init(box_tree *tree, const interval *root, int gains, start_bounds start);
void tree_clear(box_tree *tree);

/* Halves a leaf along its axis, and returns the index of the lower half. */
int tree_halve(box_tree *tree, int index);

void tree_box(interval *box, const box_tree *tree, int index);

/* Records a proved bound, after those of the boxes that contain this one. */
void tree_set_bound(box_tree *tree, int index, double bound);

bool tree_in_region(const box_tree *tree, int index);

/* Lower bounds on J_DR over all gains, and over those outside the settled region. */
start_bounds tree_bounds(const box_tree *tree);

/* In text, a node is its plan if any, then "." for a leaf, or else "/", the digit of the axis and
 * the two halves. Reads into a single leaf, setting no bounds; false when malformed or too large.
 */
bool tree_read(box_tree *tree, const char *source);

/* Appends just enough of the tree to prove the bounds wanted. */
void tree_append(text *out, const box_tree *tree, start_bounds wanted);

#endif
