#include "src/problem/wide/affine.h"

#include <math.h>

#include "src/base/memory.h"

enum { PIECES = 32 }; /* of the argument's range, for a function's remainder */
static const int64_t MOST_SLOPES = 20000000; /* in all forms; later ones are plain intervals */

static const affine_form ZERO_FORM = {0};

static void form_init(affine_form *form, int capacity) {
    arb_init(form->constant);
    form->count = 0;
    form->symbols = allocate(capacity, sizeof *form->symbols);
    form->slopes = doubles_new(capacity);
}

static void form_clear(affine_form *form) {
    arb_clear(form->constant);
    free(form->symbols);
    free(form->slopes);
}

void affine_forms_free(affine_form *forms, int count) {
    for (int i = 0; i < count; i++)
        form_clear(&forms[i]);
    free(forms);
}

/* Keeps the nearest double as the slope; the rest goes into the remainder. Spoils `slope`. */
static void append_slope(affine_form *form, int symbol, arb_t slope, slong prec) {
    const double nearest = arf_get_d(arb_midref(slope), ARF_RND_NEAR);
    if (isfinite(nearest) && nearest != 0) {
        arb_t kept;
        arb_init(kept);
        arb_set_d(kept, nearest);
        arb_sub(slope, slope, kept, prec);
        arb_clear(kept);
        form->symbols[form->count] = symbol;
        form->slopes[form->count++] = nearest;
    }
    arb_add_error(form->constant, slope);
}

/* Initializes `sum` to the linear part of x a + y b. */
static void combine_slopes(affine_form *sum, const arb_t x, const affine_form *a, const arb_t y,
                           const affine_form *b, slong prec) {
    form_init(sum, a->count + b->count);
    arb_t slope, term;
    arb_init(slope);
    arb_init(term);
    for (int i = 0, j = 0; i < a->count || j < b->count;) {
        const int symbol = FLINT_MIN(i < a->count ? a->symbols[i] : INT32_MAX,
                                     j < b->count ? b->symbols[j] : INT32_MAX);
        arb_zero(slope);
        if (i < a->count && a->symbols[i] == symbol) {
            arb_set_d(term, a->slopes[i++]);
            arb_addmul(slope, x, term, prec);
        }
        if (j < b->count && b->symbols[j] == symbol) {
            arb_set_d(term, b->slopes[j++]);
            arb_addmul(slope, y, term, prec);
        }
        append_slope(sum, symbol, slope, prec);
    }
    arb_clear(slope);
    arb_clear(term);
}

/* A ball about zero that holds the linear part. */
static void linear_range(arb_t range, const affine_form *form) {
    mag_t size;
    mag_init(size);
    arb_zero(range);
    for (int i = 0; i < form->count; i++) {
        mag_set_d(size, fabs(form->slopes[i]));
        arb_add_error_mag(range, size);
    }
    mag_clear(size);
}

/* Initializes `sum` to x a + y b, for integers. */
static void add(affine_form *sum, slong x, const affine_form *a, slong y, const affine_form *b,
                slong prec) {
    arb_ptr factors = _arb_vec_init(2);
    arb_set_si(factors, x);
    arb_set_si(factors + 1, y);
    combine_slopes(sum, factors, a, factors + 1, b, prec);
    arb_addmul(sum->constant, factors, a->constant, prec);
    arb_addmul(sum->constant, factors + 1, b->constant, prec);
    _arb_vec_clear(factors, 2);
}

static void multiply(affine_form *product, const affine_form *a, const affine_form *b, slong prec) {
    arb_ptr ranges = _arb_vec_init(2);
    linear_range(ranges, a);
    linear_range(ranges + 1, b);
    combine_slopes(product, b->constant, a, a->constant, b, prec);
    arb_addmul(product->constant, a->constant, b->constant, prec);
    arb_addmul(product->constant, ranges, ranges + 1, prec);
    _arb_vec_clear(ranges, 2);
}

/* out[0] = f(x) and out[1] = f'(x), where f is a unary operation, or a power with `exponent`. */
static void function_and_slope(arb_ptr out, expr_op op, const arb_t exponent, const arb_t x,
                               slong prec) {
    arb_ptr value = out, slope = out + 1;
    if (op == EXPR_SIN) {
        arb_sin_cos(value, slope, x, prec);
    } else if (op == EXPR_COS) {
        arb_sin_cos(slope, value, x, prec);
        arb_neg(slope, slope);
    } else if (op == EXPR_TAN || op == EXPR_TANH) {
        (op == EXPR_TAN ? arb_tan : arb_tanh)(value, x, prec);
        arb_sqr(slope, value, prec);
        arb_mul_si(slope, slope, op == EXPR_TAN ? 1 : -1, prec);
        arb_add_ui(slope, slope, 1, prec);
    } else if (op == EXPR_EXP) {
        arb_exp(value, x, prec);
        arb_set(slope, value);
    } else if (op == EXPR_LOG) {
        arb_log(value, x, prec);
        arb_inv(slope, x, prec);
    } else {
        arb_pow(value, x, exponent, prec);
        arb_sub_ui(slope, exponent, 1, prec);
        arb_pow(slope, x, slope, prec);
        arb_mul(slope, slope, exponent, prec);
    }
}

/* Encloses f(x) - slope x for x in the ball, by the mean value theorem. */
static void departure_on(arb_t departure, expr_op op, const arb_t exponent, const arb_t slope,
                         const arb_t x, slong prec) {
    arb_ptr work = _arb_vec_init(5), middle = work + 4;
    arb_get_mid_arb(middle, x);
    function_and_slope(work, op, exponent, x, prec);
    function_and_slope(work + 2, op, exponent, middle, prec);
    arb_set(departure, work + 2);
    arb_submul(departure, slope, middle, prec);
    arb_sub(middle, x, middle, prec);
    arb_sub(work + 1, work + 1, slope, prec);
    arb_addmul(departure, work + 1, middle, prec);
    if (!arb_is_finite(work))
        arb_indeterminate(departure);
    _arb_vec_clear(work, 5);
}

/* Initializes `image` to f(a): any slope will do, once f(x) - slope x is enclosed on a's range. */
static void apply(affine_form *image, expr_op op, const arb_t exponent, const affine_form *a,
                  slong prec) {
    arb_ptr work = _arb_vec_init(7), slope = work + 1;
    arb_ptr range = work + 2, step = work + 3, piece = work + 4, part = work + 5, all = work + 6;
    linear_range(range, a);
    arb_add(range, range, a->constant, prec);
    arb_get_mid_arb(piece, range);
    function_and_slope(work, op, exponent, a->count > 0 ? piece : range, prec);
    arb_get_mid_arb(slope, slope);
    arb_get_rad_arb(step, range);
    arb_div_ui(step, step, PIECES, prec);
    for (int k = 0; k < PIECES && a->count > 0; k++) {
        arb_get_mid_arb(piece, range);
        arb_addmul_si(piece, step, 2 * k + 1 - PIECES, prec);
        arb_add_error(piece, step);
        departure_on(k == 0 ? all : part, op, exponent, slope, piece, prec);
        if (k > 0)
            arb_union(all, all, part, prec);
    }
    combine_slopes(image, slope, a, slope, &ZERO_FORM, prec);
    arb_addmul(all, slope, a->constant, prec);
    arb_add(image->constant, image->constant, a->count > 0 ? all : work, prec);
    _arb_vec_clear(work, 7);
}

static void apply_power(affine_form *image, const affine_form *base, double power, slong prec) {
    arb_t exponent;
    arb_init(exponent);
    arb_set_d(exponent, power);
    apply(image, EXPR_POW, exponent, base, prec);
    arb_clear(exponent);
}

static void binary(affine_form *result, expr_op op, const affine_form *a, const affine_form *b,
                   slong prec) {
    affine_form first, second;
    if (op == EXPR_ADD || op == EXPR_SUB) {
        add(result, 1, a, op == EXPR_ADD ? 1 : -1, b, prec);
    } else if (op == EXPR_MUL) {
        multiply(result, a, b, prec);
    } else if (op == EXPR_DIV) {
        apply_power(&first, b, -1, prec);
        multiply(result, a, &first, prec);
        form_clear(&first);
    } else if (op == EXPR_POW && b->count == 0) {
        apply(result, EXPR_POW, b->constant, a, prec);
    } else if (op == EXPR_POW) {
        apply(&first, EXPR_LOG, NULL, a, prec);
        multiply(&second, &first, b, prec);
        apply(result, EXPR_EXP, NULL, &second, prec);
        form_clear(&first);
        form_clear(&second);
    } else {
        form_init(result, 0);
        arb_indeterminate(result->constant);
    }
}

static void leaf(affine_form *form, const drlqr_instance *instance, const expr_node *node,
                 slong prec) {
    form_init(form, 1);
    if (node->op == EXPR_NUMBER) {
        arb_set_fmpq(form->constant, node->number, prec);
    } else if (node->op == EXPR_PI) {
        arb_const_pi(form->constant, prec);
    } else {
        const parameter *law = &instance->parameters[node->variable];
        arb_t half_width;
        arb_init(half_width);
        expr_ball(form->constant, instance->pool, law->lower, NULL, prec);
        expr_ball(half_width, instance->pool, law->upper, NULL, prec);
        arb_sub(half_width, half_width, form->constant, prec);
        arb_mul_2exp_si(half_width, half_width, -1);
        arb_add(form->constant, form->constant, half_width, prec);
        append_slope(form, node->variable, half_width, prec);
        arb_clear(half_width);
    }
}

static void drop_slopes(affine_form *form, slong prec) {
    affine_form interval;
    form_init(&interval, 0);
    linear_range(interval.constant, form);
    arb_add(interval.constant, interval.constant, form->constant, prec);
    form_clear(form);
    *form = interval;
}

static bool may_be_undefined(const affine_form *forms, expr_id operand) {
    return operand != EXPR_NONE && !arb_is_finite(forms[operand].constant);
}

affine_form *affine_entries(const drlqr_instance *instance, slong prec) {
    const expr_program *program = &instance->system;
    affine_form *forms = allocate(program->node_count, sizeof *forms);
    int64_t slopes = 0;
    for (int i = 0; i < program->node_count; i++) {
        const expr_node *node = &program->nodes[i];
        if (node->left == EXPR_NONE)
            leaf(&forms[i], instance, node, prec);
        else if (node->right != EXPR_NONE)
            binary(&forms[i], node->op, &forms[node->left], &forms[node->right], prec);
        else if (node->op == EXPR_NEG)
            add(&forms[i], -1, &forms[node->left], 0, &ZERO_FORM, prec);
        else if (node->op == EXPR_SQRT)
            apply_power(&forms[i], &forms[node->left], 0.5, prec);
        else
            apply(&forms[i], node->op, NULL, &forms[node->left], prec);
        /* Arb takes anything to the power 0 for 1, which would hide an undefined base. */
        if (may_be_undefined(forms, node->left) || may_be_undefined(forms, node->right))
            arb_indeterminate(forms[i].constant);
        slopes += forms[i].count;
        if (slopes > MOST_SLOPES)
            drop_slopes(&forms[i], prec);
    }
    affine_form *entries = allocate(program->root_count, sizeof *entries);
    for (int i = 0; i < program->root_count; i++)
        add(&entries[i], 1, &forms[program->roots[i]], 0, &ZERO_FORM, prec);
    affine_forms_free(forms, program->node_count);
    return entries;
}
