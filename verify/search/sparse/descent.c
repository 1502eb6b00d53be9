#include "verify/search/sparse/descent.h"

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/secants.h"

static const double SUFFICIENT_DECREASE = 1e-4;

static void propose_move(double *move, const double *gradient, secants *past, double scale,
                         double length) {
    for (int i = 0; i < past->size; i++)
        move[i] = -length * gradient[i];
    secants_begin(move, past);
    for (int i = 0; i < past->size; i++)
        move[i] *= scale;
    secants_finish(move, past);
}

void descend_smoothly(double *point, int count, smooth_function *function, void *context,
                      int evaluations, double enough) {
    double *gradient = doubles_new(4 * count);
    double *move = gradient + count, *trial = move + count, *change = trial + count;
    secants past = secants_new(count);
    double value = function(gradient, point, context), length = 1;
    double scale = value / dense_dot(gradient, gradient, count);
    while (--evaluations > 0 && value > enough) {
        propose_move(move, gradient, &past, scale, length);
        doubles_copy(trial, point, count);
        dense_add(trial, 1, move, count);
        const double reached = function(change, trial, context);
        if (!(reached <= value + SUFFICIENT_DECREASE * dense_dot(gradient, move, count))) {
            length /= 4;
            continue;
        }
        dense_add(change, -1, gradient, count);
        dense_add(gradient, 1, change, count);
        secants_add(&past, move, change);
        if (past.count > 0)
            scale = past.curvatures[0] / dense_dot(change, change, count);
        doubles_copy(point, trial, count);
        value = reached;
        length = 1;
    }
    secants_clear(&past);
    free(gradient);
}
