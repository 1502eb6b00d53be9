/* Coordinates and discretization. With Z = dt [A B] and N its first nx columns, the step is
 *
 *     Euler            Z
 *     zero-order hold  Z + N Z / 2! + N^2 Z / 3! + ...
 *     Tustin           (I - N / 2)^-1 Z,
 *
 * and each commutes with a change of coordinates. */
#include "src/problem/sparse/model.h"

#include <limits.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

enum { MOST_TERMS = 60, MOST_HALVINGS = 40 };

static sparse_matrix *inverse_of(const sparse_matrix *constant) {
    arb_mat_t balls;
    arb_mat_init(balls, constant->rows, constant->rows);
    ball_matrix_set_doubles(balls, constant->coefficients);
    if (!arb_mat_is_finite(balls) || !arb_mat_inv(balls, balls, 2 * FINE_PRECISION))
        arb_mat_indeterminate(balls);
    sparse_matrix *inverse = sparse_of_balls(balls);
    arb_mat_clear(balls);
    return inverse;
}

void coordinates_init(coordinates *frame, const double *state, const double *input, int nx,
                      int nu) {
    frame->state = state ? sparse_constant(state, nx, nx) : sparse_identity(nx, nx);
    frame->input = input ? sparse_constant(input, nu, nu) : sparse_identity(nu, nu);
    frame->state_inverse = inverse_of(frame->state);
    frame->input_inverse = inverse_of(frame->input);
    frame->both = sparse_new(nx + nu, nx + nu);
    sparse_add_block(frame->both, 0, 0, 1, frame->state);
    sparse_add_block(frame->both, nx, nx, 1, frame->input);
}

void coordinates_clear(coordinates *frame) {
    sparse_free(frame->state);
    sparse_free(frame->state_inverse);
    sparse_free(frame->input);
    sparse_free(frame->input_inverse);
    sparse_free(frame->both);
}

/* At least the largest absolute row sum, everywhere. */
static double row_norm(const sparse_matrix *matrix) {
    double *bound = doubles_new(matrix->size), norm = 0;
    sparse_magnitude(bound, matrix, 0);
    for (int i = 0; i < matrix->rows; i++) {
        double sum = 0;
        for (int j = 0; j < matrix->columns; j++)
            sum += bound[i * matrix->columns + j];
        norm = isnan(sum) ? INFINITY : fmax(norm, rounded_sum_up(sum, matrix->columns));
    }
    free(bound);
    return norm;
}

/* Each later term of a series has columns at most `ratio` times those of the term before, in their
 * largest entry. Adds all that follows `last` to the remainder of `sum`. */
static void add_tail(sparse_matrix *sum, const sparse_matrix *last, double ratio) {
    const double factor = ratio < 1 - DBL_EPSILON ? above(ratio / below(1 - ratio)) : NAN;
    double *bound = doubles_new(last->size);
    sparse_magnitude(bound, last, 0);
    for (int j = 0; j < last->columns; j++) {
        double largest = 0; /* a NaN here is in `sum` already */
        for (int i = 0; i < last->rows; i++)
            largest = fmax(largest, bound[i * last->columns + j]);
        for (int i = 0; i < last->rows; i++) {
            double *remainder = &sum->remainder[i * last->columns + j];
            *remainder = sum_up(*remainder, product_up(largest, factor));
        }
    }
    free(bound);
}

static sparse_matrix *times_interval(const sparse_matrix *matrix, interval factor,
                                     sparse_effort *effort) {
    sparse_matrix *diagonal = sparse_new(matrix->rows, matrix->rows);
    for (int i = 0; i < matrix->rows; i++) {
        diagonal->coefficients[i * matrix->rows + i] = interval_middle(factor);
        diagonal->remainder[i * matrix->rows + i] = interval_radius(factor);
    }
    sparse_replace(&diagonal, sparse_product(diagonal, matrix, 0, effort));
    return diagonal;
}

/* first + N first / c_2 + N^2 first / (c_2 c_3) + ..., where c_k is k or else 1. */
static sparse_matrix *power_series(const sparse_matrix *square, const sparse_matrix *first,
                                   bool factorials, double tolerance, sparse_effort *effort) {
    const double norm = row_norm(square);
    sparse_matrix *sum = sparse_copy(first), *term = sparse_copy(first);
    int k = 2;
    for (; k < MOST_TERMS && (factorials || norm < 1); k++) {
        const double ratio = factorials ? norm / k : norm, size = sparse_norm_up(term);
        if (!isfinite(size) || (ratio < 1 && size * ratio <= (1 - ratio) * tolerance / 8))
            break;
        sparse_replace(&term, sparse_product(square, term, tolerance / 4, effort));
        if (factorials)
            sparse_replace(
                &term,
                times_interval(term, interval_div(interval_point(1), interval_point(k)), effort));
        sparse_add(sum, 1, term);
    }
    add_tail(sum, term, factorials ? above(norm / k) : norm);
    sparse_free(term);
    return sum;
}

static sparse_matrix *state_columns(const sparse_matrix *step) {
    return sparse_block(step, 0, 0, step->rows, step->rows);
}

/* Two holds of half the time make the step 2 D + D_A D, where D_A is the first columns of D. */
static sparse_matrix *hold(const sparse_matrix *scaled, double tolerance, sparse_effort *effort) {
    sparse_matrix *square = state_columns(scaled);
    const double norm = row_norm(square);
    const int halvings = norm > 2 ? (norm < 0x1p40 ? ilogb(norm) : MOST_HALVINGS) : 0;
    sparse_matrix *first = sparse_scaled(scaled, ldexp(1, -halvings));
    sparse_replace(&square, state_columns(first));
    sparse_matrix *step =
        power_series(square, first, true, ldexp(tolerance, -2 * halvings), effort);
    for (int left = halvings; left > 0; left--) {
        sparse_replace(&square, state_columns(step));
        sparse_matrix *doubled = sparse_product(square, step, ldexp(tolerance, -2 * left), effort);
        sparse_add(doubled, 2, step);
        sparse_replace(&step, doubled);
    }
    sparse_free(square);
    sparse_free(first);
    return step;
}

/* For any Y, if E = I - Y (I - N / 2) has a norm below 1, the step is the sum of E^k Y Z. */
static sparse_matrix *tustin(const sparse_matrix *scaled, double tolerance, sparse_effort *effort) {
    const int n = scaled->rows;
    sparse_matrix *divisor = sparse_identity(n, n), *guess = sparse_identity(n, n);
    sparse_matrix *square = state_columns(scaled), *error = sparse_identity(n, n);
    sparse_add(divisor, -0.5, square);
    dense_solve(guess->coefficients, divisor->coefficients, n, n);
    sparse_replace(&divisor, sparse_product(guess, divisor, 0, effort));
    sparse_add(error, -1, divisor);
    sparse_replace(&guess, sparse_product(guess, scaled, 0, effort));
    sparse_matrix *step = power_series(error, guess, false, tolerance, effort);
    sparse_free(divisor);
    sparse_free(guess);
    sparse_free(square);
    sparse_free(error);
    return step;
}

static interval time_step(const drlqr_instance *instance) {
    arb_t dt;
    arb_init(dt);
    expr_ball(dt, instance->pool, instance->dt, NULL, FINE_PRECISION);
    const interval value = interval_of_ball(dt);
    arb_clear(dt);
    return value;
}

sparse_matrix *sparse_step(const sparse_matrix *entries, const drlqr_instance *instance,
                           const coordinates *frame, double tolerance, sparse_effort *effort) {
    sparse_matrix *step = sparse_product(entries, frame->both, 0, effort);
    sparse_replace(&step, sparse_product(frame->state_inverse, step, 0, effort));
    if (instance->time == TIME_DISCRETE) {
        sparse_matrix *identity = sparse_identity(step->rows, step->columns);
        sparse_add(step, -1, identity);
        sparse_free(identity);
    } else {
        sparse_replace(&step, times_interval(step, time_step(instance), effort));
    }
    sparse_truncate_under(step, tolerance / 4, INT_MAX, effort->law);
    if (instance->time == TIME_ZOH || instance->time == TIME_TUSTIN) {
        sparse_replace(&step,
                       (instance->time == TIME_ZOH ? hold : tustin)(step, tolerance / 2, effort));
        sparse_truncate_under(step, tolerance / 4, INT_MAX, effort->law);
    }
    return step;
}

sparse_matrix *sparse_model(const drlqr_instance *instance, const sparse_box *box,
                            const coordinates *frame, model_tolerance tolerance,
                            sparse_effort *effort) {
    uint32_t troubled = 0;
    sparse_matrix *model = sparse_entries(&troubled, instance, box, tolerance.entries, effort);
    sparse_replace(&model, sparse_step(model, instance, frame, tolerance.system, effort));
    return model;
}
