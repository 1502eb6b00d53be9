/* Exact series in a witness. Each coefficient is an integer times one power of two, so that the
 * many small ones take few digits:
 *
 *     {"unit": -20, "terms": ["0 0: 1048576 -3 524288", "1 0: 2048 0 -77"]}
 *
 * A term lists its degree in each parameter and then its entries by rows. Those above the diagonal
 * of a symmetric matrix are left out. */
#ifndef DRLQR_VERIFY_CHECK_SPARSE_SERIES_H
#define DRLQR_VERIFY_CHECK_SPARSE_SERIES_H

#include <jansson.h>

#include "src/arith/sparse/matrix.h"

typedef struct {
    int dimension, rows, columns;
    bool symmetric;
} series_shape;

/* Moves each coefficient by about `step` at most, to one that series_to_json writes exactly. The
 * remainder is forgotten. */
void series_round(sparse_matrix *series, double step, bool symmetric);

json_t *series_to_json(const sparse_matrix *series, series_shape shape);

/* A new series with no remainder, or NULL for anything misshapen or too large. */
sparse_matrix *series_from_json(const json_t *object, series_shape shape);

#endif
