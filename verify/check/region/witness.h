/* What a proof about a region is made from. Nothing in it is trusted; all doubles are exact.
 *
 * The gain at coordinates z, shaped like a gain, is centre + input_map z state_map. A patch is a
 * ball of such z, and has coordinates w of its own in which it is the unit ball. */
#ifndef DRLQR_VERIFY_CHECK_REGION_WITNESS_H
#define DRLQR_VERIFY_CHECK_REGION_WITNESS_H

#include <jansson.h>

#include "src/problem/instance.h"

enum { MAX_PATCHES = 400, MAX_CELLS = 20000, MAX_CELL_DEPTH = 48, MAX_BOX_DEPTH = 64 };

/* One cell of Theta under one patch. */
typedef struct {
    int depth;        /* how often the box of parameters was halved, along each axis in turn */
    double loop_gain; /* g < 1, and */
    double *storage;  /* X, for the bounded real lemma: see cell_model.h */
} cell_witness;

/* The marks of a tree of boxes in w, written root first. Boxes are halved along each axis in turn,
 * starting from [-1, 1]^d. */
enum {
    BOX_SPLIT = '/',
    BOX_ELSEWHERE = 'e', /* outside the patch, or deeper inside another */
    BOX_ABOVE = 'a',     /* the cost is above the level */
    BOX_KEPT = 'k',      /* counts toward the extremes */
};

typedef struct {
    double *centre; /* z; 0 for the first patch */
    double radius;
    int degree;          /* of the expansion in w */
    cell_witness *cells; /* in order; for a set, its systems */
    int cell_count;
    char *boxes;
} patch_witness;

typedef struct {
    double *centre, *input_map, *state_map;
    double *stiff, *soft; /* directions of z along which the curvature is large, and small */
    double level;         /* INFINITY makes the region the whole of its one patch */
    patch_witness *patches;
    int patch_count;
    json_t *centre_proof; /* of the cost at `centre` (proof.h), to sharpen the minimum; or NULL */
} region_witness;

/* All zeros is the empty witness; these return to it. */
void patch_witness_clear(patch_witness *patch);
void region_witness_clear(region_witness *witness);

/* A new reference. */
json_t *region_witness_json(const region_witness *witness, const drlqr_instance *instance);

/* Checks types and shapes only. Clear the witness either way. */
bool region_witness_read(region_witness *witness, const json_t *json,
                         const drlqr_instance *instance, drlqr_error *error);

#endif
