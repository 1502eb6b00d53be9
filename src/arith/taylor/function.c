#include "src/arith/taylor/function.h"

#include "src/arith/taylor/range.h"

void taylor_value_init(taylor_value *value, const taylor_basis *basis) {
    taylor_init(&value->model, basis, 1, 1);
    enclosure_init(&value->range);
}

void taylor_value_clear(taylor_value *value) {
    taylor_clear(&value->model);
    enclosure_clear(&value->range);
}

static void set_constant(taylor_model *model, const arb_t constant) {
    _arb_vec_zero(model->coefficients + 1, model->basis->count - 1);
    arb_set(model->coefficients, constant);
}

bool taylor_value_reconcile(taylor_value *value, slong prec) {
    arb_mat_t range;
    enclosure spanned;
    arb_mat_init(range, 1, 1);
    enclosure_init(&spanned);
    arb_ptr ball = arb_mat_entry(range, 0, 0);
    taylor_range(range, &value->model, prec);
    enclosure_set_ball(&spanned, ball, prec);
    enclosure_intersect(&value->range, &spanned);
    enclosure_get_ball(ball, &value->range, prec);
    const bool kept = enclosure_is_finite(&spanned) &&
                      mag_cmp(arb_radref(value->model.coefficients), arb_radref(ball)) <= 0;
    if (!kept)
        set_constant(&value->model, ball);
    arb_mat_clear(range);
    enclosure_clear(&spanned);
    return kept;
}

/* The first `count` Taylor coefficients, at every point of the ball `at`. EXPR_DIV stands for the
 * reciprocal. They are not finite unless the function is analytic there. */
static void expand(arb_ptr series, slong count, expr_op op, const arb_t at, const arb_t exponent,
                   slong prec) {
    static void (*const expansions[])(arb_ptr, arb_srcptr, slong, slong, slong) = {
        [EXPR_DIV] = _arb_poly_inv_series,  [EXPR_SIN] = _arb_poly_sin_series,
        [EXPR_COS] = _arb_poly_cos_series,  [EXPR_TAN] = _arb_poly_tan_series,
        [EXPR_EXP] = _arb_poly_exp_series,  [EXPR_LOG] = _arb_poly_log_series,
        [EXPR_SQRT] = _arb_poly_sqrt_series};
    arb_ptr line = _arb_vec_init(2);
    arb_set(line, at);
    arb_one(line + 1);
    if ((op == EXPR_LOG || op == EXPR_SQRT || op == EXPR_POW) && !arb_is_positive(at)) {
        _arb_vec_indeterminate(series, count);
    } else if (op == EXPR_POW) {
        _arb_poly_pow_arb_series(series, line, 2, exponent, count, prec);
    } else if (op == EXPR_TANH) {
        arb_tanh(series, at, prec); /* and tanh' = 1 - tanh^2 */
        for (slong k = 0; k + 1 < count; k++) {
            arb_dot(series + k + 1, k ? NULL : line + 1, 1, series, 1, series + k, -1, k + 1, prec);
            arb_div_si(series + k + 1, series + k + 1, k + 1, prec);
        }
    } else {
        expansions[op](series, line, 2, count, prec);
    }
    _arb_vec_clear(line, 2);
}

/* The coefficients at `centre` up to the degree, and then Lagrange's for the remainder. */
static void expand_with_remainder(arb_ptr series, int degree, expr_op op, const arb_t centre,
                                  const enclosure *range, const arb_t exponent, slong prec) {
    arb_ptr between = _arb_vec_init(degree + 2);
    arb_t span;
    arb_init(span);
    enclosure_get_ball(span, range, prec);
    arb_union(span, span, centre, prec);
    expand(series, degree + 2, op, centre, exponent, prec);
    if (op == EXPR_DIV) { /* the geometric series has a sharper, exact remainder */
        arb_div(span, centre, span, prec);
        arb_mul(series + degree + 1, series + degree + 1, span, prec);
    } else {
        expand(between, degree + 2, op, span, exponent, prec);
        arb_set(series + degree + 1, between + degree + 1);
    }
    _arb_vec_clear(between, degree + 2);
    arb_clear(span);
}

static void compose(taylor_model *result, expr_op op, const taylor_value *argument,
                    const arb_t exponent, slong prec) {
    const int degree = result->basis->degree;
    arb_ptr series = _arb_vec_init(degree + 2);
    taylor_model offset;
    arb_t centre;
    taylor_init(&offset, result->basis, 1, 1);
    arb_init(centre);
    taylor_set(&offset, &argument->model);
    arf_swap(arb_midref(centre), arb_midref(offset.coefficients));
    expand_with_remainder(series, degree, op, centre, &argument->range, exponent, prec);
    set_constant(result, series + degree + 1);
    if (!_arb_vec_is_finite(series, degree + 2))
        arb_indeterminate(result->coefficients);
    for (int k = degree; k >= 0 && arb_is_finite(result->coefficients); k--) {
        taylor_mul(result, result, &offset, prec);
        arb_add(result->coefficients, result->coefficients, series + k, prec);
    }
    _arb_vec_clear(series, degree + 2);
    taylor_clear(&offset);
    arb_clear(centre);
}

static void integer_power(taylor_model *result, const taylor_value *base, slong power, slong prec) {
    taylor_model square;
    taylor_init(&square, result->basis, 1, 1);
    if (power < 0)
        compose(&square, EXPR_DIV, base, NULL, prec);
    else
        taylor_set(&square, &base->model);
    _arb_vec_zero(result->coefficients, result->basis->count);
    arb_one(result->coefficients);
    for (slong rest = FLINT_ABS(power); rest > 0; rest /= 2) {
        if (rest % 2)
            taylor_mul(result, result, &square, prec);
        if (rest > 1)
            taylor_mul(&square, &square, &square, prec);
    }
    taylor_clear(&square);
}

static void power(taylor_model *result, const taylor_value *base, const taylor_value *exponent,
                  slong prec) {
    slong integer = 0;
    if (range_is_integer(&integer, &exponent->range)) {
        integer_power(result, base, integer, prec);
    } else if (_arb_vec_is_zero(exponent->model.coefficients + 1, result->basis->count - 1)) {
        compose(result, EXPR_POW, base, exponent->model.coefficients, prec);
    } else {
        taylor_value logarithm;
        taylor_value_init(&logarithm, result->basis);
        compose(&logarithm.model, EXPR_LOG, base, NULL, prec);
        taylor_mul(&logarithm.model, &logarithm.model, &exponent->model, prec);
        taylor_value_reconcile(&logarithm, prec);
        compose(result, EXPR_EXP, &logarithm, NULL, prec);
        taylor_value_clear(&logarithm);
    }
}

static void apply_binary(taylor_model *result, expr_op op, const taylor_value *left,
                         const taylor_value *right, slong prec) {
    switch (op) {
    case EXPR_ADD:
        taylor_add(result, &left->model, &right->model, prec);
        break;
    case EXPR_SUB:
        taylor_sub(result, &left->model, &right->model, prec);
        break;
    case EXPR_MUL:
        taylor_mul(result, &left->model, &right->model, prec);
        break;
    case EXPR_DIV:
        compose(result, EXPR_DIV, right, NULL, prec);
        taylor_mul(result, &left->model, result, prec);
        break;
    case EXPR_POW:
        power(result, left, right, prec);
        break;
    default:
        arb_indeterminate(result->coefficients);
    }
}

void taylor_value_apply(taylor_value *result, expr_op op, const taylor_value *left,
                        const taylor_value *right, slong prec) {
    taylor_model *model = &result->model;
    range_apply(&result->range, op, &left->range, right ? &right->range : NULL, prec);
    if (op == EXPR_MUL && left == right && arf_sgn(result->range.lower) < 0)
        arf_zero(result->range.lower);
    if (!enclosure_is_finite(&result->range)) {
        arb_indeterminate(model->coefficients);
    } else if (right) {
        apply_binary(model, op, left, right, prec);
    } else if (op == EXPR_NEG) {
        _arb_vec_neg(model->coefficients, left->model.coefficients, model->basis->count);
    } else {
        compose(model, op, left, NULL, prec);
    }
}
