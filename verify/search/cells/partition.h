/* Adaptive subdivision of the box of positions. A visitor bounds some functions on one cell; the
 * partition adds the bounds up, and splits the cells that hold the totals back.
 *
 * Cells are visited in rounds, and a visit sees only the totals of earlier rounds, so the result
 * does not depend on the number of threads. */
#ifndef DRLQR_VERIFY_SEARCH_CELLS_PARTITION_H
#define DRLQR_VERIFY_SEARCH_CELLS_PARTITION_H

#include <jansson.h>

#include "src/arith/taylor/cell.h"
#include "src/base/budget.h"
#include "src/base/enclosure.h"

enum { SUPREMUM_COUNT = 2 };

/* Of one cell, or of all. It starts by claiming nothing. */
typedef struct {
    enclosure integral;
    arb_mat_t matrix_integral;
    enclosure suprema[SUPREMUM_COUNT];
    /* Widths that need not be bettered, lest a total of zero be refined for ever. */
    double negligible, matrix_negligible;
    /* How much of the allowance for failures this used up; 0 when the visit succeeded. */
    int failures;
    /* A point that settles the whole question, which ends the search. */
    bool has_witness;
    double witness[CELL_MAX_DIMENSION];
    json_t *detail; /* owned, or NULL: what a check of this cell needs besides its box */
} cell_bounds;

typedef struct {
    cell box;
    cell_bounds bounds;
    double scores[CELL_MAX_DIMENSION]; /* which axis to split; all zero when none would help */
    double urgency;                    /* positive; orders the failed cells */
} cell_visit;

/* The best subdivision so far, as verify/check/cells/witness.h reads it, and what it proves. */
typedef struct {
    json_t *tree, *details; /* NULL while there is none */
    enclosure integral;
    bool complete; /* no cell failed */
} partition_record;

typedef struct {
    const char *stage;
    int dimension, matrix_rows, matrix_columns;
    /* Relative widths to aim at, or 0 for what is not wanted. */
    double integral_tolerance, matrix_tolerance, supremum_tolerances[SUPREMUM_COUNT];
    int max_visits, max_failures;
    void (*visit)(cell_visit *visit, const cell_bounds *totals, const void *context);
    const void *context;
    partition_record *record; /* NULL unless a witness is wanted */
} partition_task;

void cell_bounds_init(cell_bounds *bounds, const partition_task *task);
void cell_bounds_clear(cell_bounds *bounds);

/* Narrows `totals`, unless they are narrow enough already. Their `failures` becomes 0 once cells
 * that succeeded cover the box. False when the budget ran out first. */
bool partition_run(cell_bounds *totals, const partition_task *task, const budget *limits,
                   slong prec);

#endif
