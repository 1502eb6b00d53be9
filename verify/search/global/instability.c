#include "verify/search/global/instability.h"

#include "src/arith/dense.h"
#include "verify/check/global/recurrence.h"

enum { MOST_STATES = 12 };

static const double WITNESS_SIZE = 1e12, DIRECTION_SIZE = 1e6;

/* The test_system whose powers blow up soonest, or -1 when all look stable. */
static int most_unstable_test_system(poly_pool *pool, const working_frame *frame,
                                     const gain_box *box) {
    int worst = -1, soonest = STEIN_MAX_SQUARINGS;
    for (int test_system = 0; test_system < frame->test_system_count; test_system++) {
        poly_pool_reset(pool);
        const poly *loop = test_system_loop(pool, frame, test_system, box);
        stein_series series;
        if (loop && !stein_prepare(&series, pool, loop, 1) && series.powers.count < soonest) {
            soonest = series.powers.count;
            worst = test_system;
        }
    }
    return worst;
}

/* F S F' - S = I, as one linear system, since no series converges to S. */
static bool solve_growth(double *witness, poly_pool *pool, const double *loop, int n) {
    const int area = n * n;
    double *system = poly_pool_doubles(pool, area * area);
    for (int row = 0; row < area; row++)
        for (int column = 0; column < area; column++)
            system[row * area + column] =
                loop[row - row % n + column / n] * loop[row % n * n + column % n] - (row == column);
    dense_identity(witness, n);
    pool->operations += (double)area * area * area;
    return dense_solve(witness, system, area, 1) && dense_is_finite(witness, area);
}

bool plan_instability(text *plan, poly_pool *pool, const working_frame *frame,
                      const gain_box *box) {
    const int n = frame->nx,
              test_system = n <= MOST_STATES ? most_unstable_test_system(pool, frame, box) : -1;
    double witness[MOST_STATES * MOST_STATES], vectors[MOST_STATES * MOST_STATES];
    double values[MOST_STATES];
    if (test_system < 0 ||
        !solve_growth(witness, pool, test_system_loop(pool, frame, test_system, box)->terms, n) ||
        !dense_symmetric_eigen(values, vectors, witness, n))
        return false;
    const double scale = WITNESS_SIZE / dense_frobenius(witness, n * n);
    text attempt = {0};
    text_printf(&attempt, "%c%d", UNSTABLE_MARK, test_system);
    for (int i = 0; i < n; i++)
        for (int j = 0; j <= i; j++)
            text_printf(&attempt, ",%.0f", scale * witness[i * n + j]);
    for (int i = 0; i < n; i++)
        text_printf(&attempt, ",%.0f", DIRECTION_SIZE * vectors[(n - 1) * n + i]);
    const bool proved = plan_proves_unstable(pool, frame, text_string(&attempt), box);
    if (proved)
        text_puts(plan, text_string(&attempt));
    text_clear(&attempt);
    return proved;
}
