/* Small instances, in coordinates where the hypotheses hold by construction:
 *   A = F + B K,  cost = s (I + L L'),  Sigma_w = t (I + M M'),  with s, t >= 1. */
#ifndef DRLQR_VERIFY_SEARCH_CLAIMS_SPECIMEN_H
#define DRLQR_VERIFY_SEARCH_CLAIMS_SPECIMEN_H

#include "bounds/identity/exact_point.h"
#include "src/base/random.h"

enum { SPECIMEN_MAX_ORDER = 6, SPECIMEN_MAX_ENTRIES = SPECIMEN_MAX_ORDER * SPECIMEN_MAX_ORDER };

typedef enum {
    PART_COST_FACTOR,
    PART_NOISE_FACTOR,
    PART_COST_SCALE,
    PART_NOISE_SCALE,
    PART_GAIN,
    PART_INPUT,
    PART_LOOP,
    PART_DA,
    PART_DB,
    PART_DK,
    PART_REACH,    /* the share of the allowed step that is taken */
    PART_FAR_LOOP, /* F at the other end of A's interval */
    PART_COUNT,
} specimen_part;

typedef struct {
    int nx, nu;      /* nx + nu <= SPECIMEN_MAX_ORDER */
    unsigned active; /* bit i: part i may vary */
    double parts[PART_COUNT][SPECIMEN_MAX_ENTRIES];
} specimen;

int specimen_part_size(const specimen *instance, specimen_part part);

/* Draws the active parts over many orders of magnitude, and leaves the others neutral. */
void specimen_draw(specimen *instance, int nx, int nu, unsigned active, random_stream *stream);

/* A random move. A copy of the stream repeats it. */
void specimen_mutate(specimen *instance, random_stream *stream);

/* Whether it lies in the range where doubles can be trusted to guide a search. */
bool specimen_is_tame(const specimen *instance);

/* The letters of matrix_tree.h, row-major. */
void specimen_letters(double letters[LETTER_COUNT][SPECIMEN_MAX_ENTRIES], const specimen *instance);

/* The same exactly, reading each coordinate as its 15-digit decimal. Initializes `point`. */
void specimen_exact(exact_point *point, fmpq_t far_end, const specimen *instance);

#endif
