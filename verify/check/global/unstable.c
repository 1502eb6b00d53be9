#include "verify/check/global/unstable.h"

#include <stdlib.h>

const poly *test_system_loop(poly_pool *pool, const working_frame *frame, int test_system,
                             const gain_box *box) {
    const int nx = frame->nx, nu = frame->nu;
    const poly *theta = frame->test_systems[test_system];
    if (!theta)
        return NULL;
    const poly *feedback = poly_mul(pool, poly_block(pool, theta, 0, nx, nx, nu),
                                    poly_constant(pool, box->centre, nu, nx), 0);
    return poly_combine(pool, 1, poly_block(pool, theta, 0, 0, nx, nx), -1, feedback);
}

/* NaN unless the mark and then an integer come next. */
static double read_integer(const char **cursor, char mark) {
    if (**cursor != mark)
        return NAN;
    char *end;
    const long long value = strtoll(*cursor + 1, &end, 10);
    const bool found = end > *cursor + 1;
    *cursor = end;
    return found ? (double)value : NAN;
}

/* Bounds how far F S F' moves over the box: 2 ||B Delta S F'|| + ||B Delta S Delta' B'||. */
static double movement(poly_pool *pool, const poly *theta, const poly *loop, const poly *witness,
                       const gain_box *box) {
    const int nx = theta->rows, nu = theta->columns - nx;
    double *columns = poly_pool_doubles(pool, nx); /* bounds on the columns of B Delta */
    for (int input = 0; input < nu; input++) {
        const double size = poly_norm(poly_block(pool, theta, 0, nx + input, nx, 1));
        for (int j = 0; j < nx; j++)
            columns[j] = sum_up(columns[j], product_up(size, box->radius[input * nx + j]));
    }
    const poly *image = poly_mul(pool, loop, witness, 0);
    double total = 0;
    for (int j = 0; j < nx; j++) {
        double other = 2 * poly_norm(poly_block(pool, image, 0, j, nx, 1));
        for (int k = 0; k < nx; k++)
            other = sum_up(other, product_up(columns[k], fabs(witness->terms[j * nx + k])));
        total = sum_up(total, product_up(columns[j], other));
    }
    return total;
}

bool plan_proves_unstable(poly_pool *pool, const working_frame *frame, const char *plan,
                          const gain_box *box) {
    const int nx = frame->nx;
    const double test_system = read_integer(&plan, UNSTABLE_MARK);
    poly *witness = poly_new(pool, nx, nx, 0), *direction = poly_new(pool, 1, nx, 0);
    for (int i = 0; i < nx; i++)
        for (int j = 0; j <= i; j++)
            witness->terms[i * nx + j] = witness->terms[j * nx + i] = read_integer(&plan, ',');
    for (int i = 0; i < nx; i++)
        direction->terms[i] = read_integer(&plan, ',');
    poly_seal(pool, witness);
    poly_seal(pool, direction);
    const bool readable =
        *plan == '\0' && test_system >= 0 && test_system < frame->test_system_count;
    const poly *loop = readable ? test_system_loop(pool, frame, (int)test_system, box) : NULL;
    if (!loop || !(poly_entry(poly_sandwich(pool, direction, witness, 0), 0).lower > 0))
        return false;
    /* F S F' - S stays nearer to a multiple of I than that multiple is to zero. */
    const poly *growth = poly_combine(pool, 1, poly_sandwich(pool, loop, witness, 0), -1, witness);
    const double level = growth->terms[0];
    const double distance =
        poly_norm(poly_combine(pool, 1, growth, -level, poly_identity(pool, nx)));
    return sum_up(distance, movement(pool, frame->test_systems[(int)test_system], loop, witness,
                                     box)) < level;
}
