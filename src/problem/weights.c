#include "src/problem/weights.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

/* True only if matrix + diag(shift) is positive definite. */
static bool proved_definite(const drlqr_instance *instance, const expr_id *matrix,
                            const double *shift, int n) {
    const slong prec = CLAIM_PRECISION + 8 * n;
    arb_mat_t shifted;
    arb_t amount;
    arb_mat_init(shifted, n, n);
    arb_init(amount);
    instance_balls(shifted, instance, matrix, prec);
    for (int i = 0; i < n; i++) {
        arb_set_d(amount, shift[i]);
        arb_add(arb_mat_entry(shifted, i, i), arb_mat_entry(shifted, i, i), amount, prec);
    }
    const bool definite = ball_matrix_is_positive_definite(shifted, prec);
    arb_clear(amount);
    arb_mat_clear(shifted);
    return definite;
}

bool weight_classify(weight_kind *kind, const drlqr_instance *instance, const expr_id *matrix,
                     const double *slack, int n) {
    double *margin = doubles_new(n);
    for (int i = 0; i < n; i++)
        margin[i] = -WEIGHT_SINGULAR * fabs(expr_double(instance->pool, matrix[i * n + i], NULL));
    *kind = proved_definite(instance, matrix, margin, n) ? WEIGHT_DEFINITE : WEIGHT_SEMIDEFINITE;
    free(margin);
    return *kind == WEIGHT_DEFINITE || proved_definite(instance, matrix, slack, n);
}
