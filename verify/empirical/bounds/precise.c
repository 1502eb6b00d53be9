#include "verify/empirical/bounds/precise.h"

#include <math.h>

#include "src/base/flint.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

/* The second difference cancels twice STEP_BITS and keeps the rest. */
enum { STEP_BITS = 90, MOST_DOUBLINGS = 72, MOST_WORK = 400000 };

typedef struct {
    int rows, columns;
    mpfr_ptr entries;
} precise_matrix;

/* Zeros, if `values` is NULL. */
static precise_matrix matrix_new(int rows, int columns, const double *values) {
    const precise_matrix matrix = {rows, columns, allocate(rows * columns, sizeof(mpfr_t))};
    for (int i = 0; i < rows * columns; i++) {
        mpfr_init2(matrix.entries + i, DIFFERENCE_PRECISION);
        mpfr_set_d(matrix.entries + i, values ? values[i] : 0, MPFR_RNDN);
    }
    return matrix;
}

static void matrix_free(precise_matrix matrix) {
    for (int i = 0; i < matrix.rows * matrix.columns; i++)
        mpfr_clear(matrix.entries + i);
    free(matrix.entries);
}

/* sum += left right, or left' right. */
static void add_product(precise_matrix sum, precise_matrix left, bool transposed,
                        precise_matrix right) {
    for (int i = 0; i < sum.rows; i++) {
        for (int j = 0; j < sum.columns; j++) {
            mpfr_ptr entry = sum.entries + i * sum.columns + j;
            for (int k = 0; k < right.rows; k++)
                mpfr_fma(entry,
                         left.entries + (transposed ? k * left.columns + i : i * left.columns + k),
                         right.entries + k * right.columns + j, entry, MPFR_RNDN);
        }
    }
}

static precise_matrix product_new(precise_matrix left, precise_matrix right) {
    const precise_matrix product = matrix_new(left.rows, right.columns, NULL);
    add_product(product, left, false, right);
    return product;
}

/* sum += outer' inner outer; `sum` may be `inner`. */
static void add_congruence(precise_matrix sum, precise_matrix inner, precise_matrix outer) {
    const precise_matrix half = product_new(inner, outer);
    add_product(sum, outer, true, half);
    matrix_free(half);
}

static bool is_negligible(precise_matrix matrix) {
    for (mpfr_srcptr x = matrix.entries; x < matrix.entries + matrix.rows * matrix.columns; x++)
        if (!mpfr_zero_p(x) && !(mpfr_regular_p(x) && mpfr_get_exp(x) < -DIFFERENCE_PRECISION / 2))
            return false;
    return true;
}

/* Adds mass * J to `sum`, with P summed by repeated squaring of F. False when that diverges. */
static bool add_cost(mpfr_t sum, double mass, const lqr_weights *weights, const double *theta,
                     precise_matrix feedback) {
    const int nx = weights->nx, order = nx + weights->nu;
    const precise_matrix system = matrix_new(nx, order, theta);
    const precise_matrix cost = matrix_new(order, order, weights->cost);
    const precise_matrix cost_to_go = matrix_new(nx, nx, NULL);
    precise_matrix power = product_new(system, feedback);
    add_congruence(cost_to_go, cost, feedback);
    for (int i = 0; i < MOST_DOUBLINGS && !is_negligible(power); i++) {
        add_congruence(cost_to_go, cost_to_go, power);
        const precise_matrix square = product_new(power, power);
        matrix_free(power);
        power = square;
    }
    for (int i = 0; i < nx * nx; i++) {
        mpfr_mul_d(cost_to_go.entries + i, cost_to_go.entries + i, weights->noise[i], MPFR_RNDN);
        mpfr_mul_d(cost_to_go.entries + i, cost_to_go.entries + i, mass, MPFR_RNDN);
        mpfr_add(sum, sum, cost_to_go.entries + i, MPFR_RNDN);
    }
    const bool stable = is_negligible(power);
    matrix_free(system);
    matrix_free(cost);
    matrix_free(cost_to_go);
    matrix_free(power);
    return stable;
}

/* [I; -(gain + step direction)] */
static precise_matrix feedback_new(int nx, int nu, const double *gain, const double *direction,
                                   double step) {
    const precise_matrix feedback = matrix_new(nx + nu, nx, NULL);
    for (int i = 0; i < nx; i++)
        mpfr_set_ui(feedback.entries + i * nx + i, 1, MPFR_RNDN);
    for (int i = 0; i < nu * nx; i++) {
        mpfr_ptr entry = feedback.entries + nx * nx + i;
        mpfr_set_d(entry, direction[i], MPFR_RNDN);
        mpfr_mul_d(entry, entry, -step, MPFR_RNDN);
        mpfr_sub_d(entry, entry, gain[i], MPFR_RNDN);
    }
    return feedback;
}

double precise_curvature(const dr_objective *rule, const double *gain, const double *direction,
                         double gain_scale, const budget *limits) {
    const int nx = rule->weights.nx, nu = rule->weights.nu;
    if (rule->count * pow(nx + 1, 3) > MOST_WORK)
        return NAN;
    const double step = ldexp(gain_scale, -STEP_BITS);
    mpfr_t sum;
    mpfr_init2(sum, DIFFERENCE_PRECISION);
    mpfr_set_zero(sum, 1);
    bool finished = true;
    for (int side = -1; side <= 1; side++) {
        const precise_matrix feedback = feedback_new(nx, nu, gain, direction, side * step);
        for (ptrdiff_t i = 0; finished && i < rule->count; i++)
            finished = !budget_spent(limits) &&
                       add_cost(sum, (side == 0 ? -2 : 1) * rule->masses[i], &rule->weights,
                                rule->thetas + i * nx * (nx + nu), feedback);
        matrix_free(feedback);
    }
    mpfr_div_d(sum, sum, step, MPFR_RNDN);
    mpfr_div_d(sum, sum, step, MPFR_RNDN);
    const double curvature = finished ? mpfr_get_d(sum, MPFR_RNDN) : NAN;
    mpfr_clear(sum);
    return curvature;
}
