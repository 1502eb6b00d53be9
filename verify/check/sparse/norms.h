/* Upper bounds on the norms of the systems of one box. */
#ifndef DRLQR_VERIFY_CHECK_SPARSE_NORMS_H
#define DRLQR_VERIFY_CHECK_SPARSE_NORMS_H

#include "src/problem/sparse/model.h"

/* The spectral norms of [A B] and of B, and the Frobenius distance from a given system. */
typedef enum { NORM_SYSTEM, NORM_INPUT, NORM_DISTANCE, NORM_COUNT } norm_kind;

typedef struct {
    const drlqr_instance *instance;
    const double *centre;          /* that system: any doubles */
    double accuracies[NORM_COUNT]; /* the absolute errors to aim at */
    double entry_tolerance;
} norm_question;

/* Each bound is infinite where nothing is known, and never NaN. Returns the axes that
 * sparse_entries calls troubled. */
uint32_t box_norms(double *bounds, const norm_question *question, const sparse_box *box,
                   sparse_effort *effort);

#endif
