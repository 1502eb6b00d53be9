#include "src/lqr/secants.h"

#include "src/arith/dense.h"
#include "src/base/memory.h"

secants secants_new(int size) {
    return (secants){.size = size,
                     .moves = doubles_new(SECANT_MEMORY * size),
                     .changes = doubles_new(SECANT_MEMORY * size)};
}

void secants_clear(secants *past) {
    free(past->moves);
    free(past->changes);
}

void secants_add(secants *past, const double *move, const double *change) {
    const int size = past->size;
    const double curvature = dense_dot(move, change, size);
    if (!(curvature > 0)) {
        past->count = 0;
        return;
    }
    past->count += past->count < SECANT_MEMORY;
    doubles_copy(past->moves + size, past->moves, (past->count - 1) * size);
    doubles_copy(past->changes + size, past->changes, (past->count - 1) * size);
    doubles_copy(past->curvatures + 1, past->curvatures, past->count - 1);
    doubles_copy(past->moves, move, size);
    doubles_copy(past->changes, change, size);
    past->curvatures[0] = curvature;
}

void secants_begin(double *vector, secants *past) {
    const int size = past->size;
    for (int k = 0; k < past->count; k++) {
        past->shares[k] = dense_dot(past->moves + k * size, vector, size) / past->curvatures[k];
        dense_add(vector, -past->shares[k], past->changes + k * size, size);
    }
}

void secants_finish(double *vector, const secants *past) {
    const int size = past->size;
    for (int k = past->count; k-- > 0;) {
        const double share =
            dense_dot(past->changes + k * size, vector, size) / past->curvatures[k];
        dense_add(vector, past->shares[k] - share, past->moves + k * size, size);
    }
}
