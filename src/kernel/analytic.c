#include "src/kernel/analytic.h"

#include <math.h>

#include "src/base/memory.h"

#if __FLINT_VERSION >= 3
#include <flint/acb.h>
#else
#include <acb.h>
#endif

enum { PRECISION = 53, MAX_DEPTH = 5, SIZE_SAMPLES = 5, SQUARES = 6 };

/* The squares cover the upper half of the ellipse, whose semiaxes are 0.529 and 0.172; the lower
 * half mirrors it. */
static const double HALF_SIDE = 0.09375, GROWTH = 1e4;

typedef struct {
    const system_program *program;
    acb_ptr values;
    mag_ptr limits; /* for each root */
} complex_run;

static void run_step(acb_t value, const program_step *step, acb_srcptr values, const acb_t point) {
    static void (*const binary[])(acb_t, const acb_t, const acb_t, slong) = {
        [EXPR_ADD] = acb_add, [EXPR_SUB] = acb_sub, [EXPR_MUL] = acb_mul, [EXPR_DIV] = acb_div};
    static void (*const unary[])(acb_t, const acb_t, slong) = {
        [EXPR_NEG] = acb_neg_round, [EXPR_SIN] = acb_sin, [EXPR_COS] = acb_cos,
        [EXPR_TAN] = acb_tan,       [EXPR_EXP] = acb_exp, [EXPR_TANH] = acb_tanh};
    const expr_op op = step->op;
    if (op == EXPR_NUMBER) {
        acb_set_d(value, step->value);
    } else if (op == EXPR_VARIABLE) {
        acb_t slope;
        acb_init(slope);
        acb_set_d(slope, step->slope);
        acb_set_d(value, step->value);
        acb_addmul(value, slope, point, PRECISION);
        acb_clear(slope);
    } else if (op == EXPR_POW) {
        acb_pow_analytic(value, values + step->left, values + step->right, true, PRECISION);
    } else if (op == EXPR_LOG) {
        acb_log_analytic(value, values + step->left, true, PRECISION);
    } else if (op == EXPR_SQRT) {
        acb_sqrt_analytic(value, values + step->left, true, PRECISION);
    } else if ((int)op < COUNT_OF(binary) && binary[op]) {
        binary[op](value, values + step->left, values + step->right, PRECISION);
    } else if (unary[op]) {
        unary[op](value, values + step->left, PRECISION);
    } else {
        acb_indeterminate(value);
    }
}

/* Evaluates on a square. False unless every step is finite there. */
static bool run_on(const complex_run *run, double x, double y, double half_side) {
    acb_t point;
    acb_init(point);
    acb_set_d_d(point, x, y);
    mag_set_d(arb_radref(acb_realref(point)), half_side);
    mag_set_d(arb_radref(acb_imagref(point)), half_side);
    bool finite = true;
    for (int i = 0; i < run->program->step_count && finite; i++) {
        run_step(run->values + i, &run->program->steps[i], run->values, point);
        finite = acb_is_finite(run->values + i);
    }
    acb_clear(point);
    return finite;
}

static bool find_limits(const complex_run *run) {
    mag_t size, growth;
    mag_init(size);
    mag_init(growth);
    mag_set_d(growth, GROWTH);
    bool finite = true;
    for (int k = 0; k < SIZE_SAMPLES && finite; k++) {
        finite = run_on(run, k / (SIZE_SAMPLES - 1.0), 0, 0);
        for (int e = 0; e < run->program->root_count; e++) {
            acb_get_mag(size, run->values + run->program->roots[e]);
            mag_mul(size, size, growth);
            mag_max(run->limits + e, run->limits + e, size);
        }
    }
    mag_clear(size);
    mag_clear(growth);
    return finite;
}

static bool is_within_limits(const complex_run *run) {
    mag_t size;
    mag_init(size);
    bool within = true;
    for (int e = 0; e < run->program->root_count && within; e++) {
        acb_get_mag(size, run->values + run->program->roots[e]);
        within = mag_cmp(size, run->limits + e) <= 0;
    }
    mag_clear(size);
    return within;
}

static bool is_bounded_on(const complex_run *run, double x, double y, double half_side, int depth) {
    if (run_on(run, x, y, half_side) && is_within_limits(run))
        return true;
    const double quarter = half_side / 2;
    bool bounded = depth < MAX_DEPTH;
    for (int corner = 0; corner < 4 && bounded; corner++)
        bounded = is_bounded_on(run, corner & 1 ? x + quarter : x - quarter,
                                corner & 2 ? y + quarter : y - quarter, quarter, depth + 1);
    return bounded;
}

bool program_is_smooth(const system_program *program) {
    const complex_run run = {program, _acb_vec_init(program->step_count),
                             _mag_vec_init(program->root_count)};
    bool smooth = find_limits(&run);
    for (int k = 0; k < SQUARES && smooth; k++)
        smooth =
            is_bounded_on(&run, 0.5 + (2 * k + 1 - SQUARES) * HALF_SIDE, HALF_SIDE, HALF_SIDE, 0);
    _acb_vec_clear(run.values, program->step_count);
    _mag_vec_clear(run.limits, program->root_count);
    return smooth;
}
