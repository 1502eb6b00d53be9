/* Products of Taylor models.
 *
 * The remainder comes first: it covers the operands' remainders and the terms beyond the basis.
 * A coefficient is then summed in doubles when the bound on their rounding is small beside that
 * remainder, as it is for most high terms, and in Arb otherwise. */
#include <float.h>
#include <math.h>

#include "src/arith/taylor/model.h"
#include "src/base/memory.h"

/* With no factor above 2^300, nothing overflows, and underflow costs a sum less than 2^-700. */
enum { DOUBLE_RANGE = 300 };
static const double UNDERFLOW_MARGIN = 0x1p-700;
/* Rounding may add this share to a remainder. */
static const double ROUNDING_SHARE = 0.125;

/* An operand, as lines that run along the inner index of the product. */
typedef struct {
    const taylor_model *model;
    int lines, inner, line_step, inner_step;
    int *lengths;    /* for each line, one past its last nonzero term */
    mag_ptr norms;   /* by line, inner index and degree: the sum of |midpoints| */
    double *doubles; /* by line, term and inner index */
    bool in_range;
} operand;

static arb_srcptr operand_entry(const operand *view, int line, int k) {
    return taylor_entry(view->model, 0, line * view->line_step + k * view->inner_step);
}

static mag_ptr operand_norms(const operand *view, int line, int k) {
    return view->norms + (line * view->inner + k) * (view->model->basis->degree + 1);
}

static double *operand_doubles(const operand *view, int line, int term) {
    return view->doubles + (slong)(line * view->model->basis->count + term) * view->inner;
}

static void read_entry(operand *view, int line, int k) {
    const taylor_basis *basis = view->model->basis;
    arb_srcptr terms = operand_entry(view, line, k);
    mag_ptr norms = operand_norms(view, line, k);
    mag_t size;
    mag_init(size);
    for (int m = 0; m < basis->count; m++) {
        if (arf_is_zero(arb_midref(terms + m)))
            continue;
        arf_get_mag(size, arb_midref(terms + m));
        mag_add(norms + basis->degrees[m], norms + basis->degrees[m], size);
        operand_doubles(view, line, m)[k] = arf_get_d(arb_midref(terms + m), ARF_RND_DOWN);
        view->in_range &= fabs(operand_doubles(view, line, m)[k]) < ldexp(1, DOUBLE_RANGE);
        view->lengths[line] = FLINT_MAX(view->lengths[line], m + 1);
    }
    mag_clear(size);
}

static void operand_init(operand *view, const taylor_model *model, bool by_rows) {
    const slong entries = (slong)model->rows * model->columns;
    *view = (operand){.model = model,
                      .lines = by_rows ? model->rows : model->columns,
                      .inner = by_rows ? model->columns : model->rows,
                      .line_step = by_rows ? model->columns : 1,
                      .inner_step = by_rows ? 1 : model->columns,
                      .norms = _mag_vec_init(entries * (model->basis->degree + 1)),
                      .doubles = doubles_new(entries * model->basis->count),
                      .in_range = true};
    view->lengths = allocate(view->lines, sizeof(int));
    for (int line = 0; line < view->lines; line++)
        for (int k = 0; k < view->inner; k++)
            read_entry(view, line, k);
}

static void operand_clear(operand *view) {
    free(view->lengths);
    free(view->doubles);
    _mag_vec_clear(view->norms,
                   (slong)view->lines * view->inner * (view->model->basis->degree + 1));
}

/* One entry of the product: a line of each operand. */
typedef struct {
    operand left, right;
    int row, column;
    arb_ptr left_factors, right_factors; /* shallow copies, for one arb_dot */
} multiplication;

static void bound_remainder(mag_t remainder, const multiplication *work) {
    const int degree = work->left.model->basis->degree;
    mag_t left_total, right_total;
    mag_init(left_total);
    mag_init(right_total);
    for (int k = 0; k < work->left.inner; k++) {
        mag_srcptr left = operand_norms(&work->left, work->row, k);
        mag_srcptr right = operand_norms(&work->right, work->column, k);
        mag_srcptr left_remainder = arb_radref(operand_entry(&work->left, work->row, k));
        mag_srcptr right_remainder = arb_radref(operand_entry(&work->right, work->column, k));
        mag_add(left_total, left, left_remainder);
        mag_zero(right_total);
        for (int d = 1; d <= degree; d++) {
            if (!mag_is_zero(right + degree + 1 - d))
                mag_add(right_total, right_total, right + degree + 1 - d);
            if (mag_is_zero(left + d))
                continue;
            mag_addmul(remainder, left + d, right_total);
            mag_add(left_total, left_total, left + d);
        }
        mag_add(right_total, right_total, right);
        mag_addmul(remainder, left_total, right_remainder);
        mag_addmul(remainder, left_remainder, right_total);
    }
    mag_clear(left_total);
    mag_clear(right_total);
}

typedef struct {
    const term_pair *first, *end;
} pair_range;

/* The pairs of a term that both lines reach. Along them `left` rises and `right` falls. */
static pair_range live_pairs(const multiplication *work, int term) {
    const taylor_basis *basis = work->left.model->basis;
    pair_range pairs = {basis->pairs + basis->pair_start[term],
                        basis->pairs + basis->pair_start[term + 1]};
    while (pairs.first < pairs.end && pairs.first->right >= work->right.lengths[work->column])
        pairs.first++;
    while (pairs.first < pairs.end && pairs.end[-1].left >= work->left.lengths[work->row])
        pairs.end--;
    return pairs;
}

/* Returns a bound on the error. N products, each of two truncated factors, err by at most
 * (N + 4) u / (1 - (N + 4) u) times the sum of their sizes, with u = DBL_EPSILON / 2. Taking twice
 * that covers the denominator and the rounding of the bound itself. */
static double sum_in_doubles(double *value, const multiplication *work, pair_range pairs) {
    const int inner = work->left.inner;
    double sum = 0, size = 0;
    for (const term_pair *pair = pairs.first; pair < pairs.end; pair++) {
        const double *left = operand_doubles(&work->left, work->row, pair->left);
        const double *right = operand_doubles(&work->right, work->column, pair->right);
        double part = 0, part_size = 0;
        for (int k = 0; k < inner; k++) {
            const double product = left[k] * right[k];
            part += product;
            part_size += fabs(product);
        }
        sum += part;
        size += part_size;
    }
    *value = sum;
    return (double)((pairs.end - pairs.first) * inner + 4) * DBL_EPSILON * size + UNDERFLOW_MARGIN;
}

static void sum_in_balls(arb_t value, const multiplication *work, pair_range pairs, slong prec) {
    slong count = 0;
    for (int k = 0; k < work->left.inner; k++) {
        arb_srcptr left = operand_entry(&work->left, work->row, k);
        arb_srcptr right = operand_entry(&work->right, work->column, k);
        for (const term_pair *pair = pairs.first; pair < pairs.end; pair++) {
            if (arf_is_zero(arb_midref(left + pair->left)) ||
                arf_is_zero(arb_midref(right + pair->right)))
                continue;
            *arb_midref(work->left_factors + count) = *arb_midref(left + pair->left);
            *arb_midref(work->right_factors + count++) = *arb_midref(right + pair->right);
        }
    }
    if (count)
        arb_dot(value, NULL, 0, work->left_factors, 1, work->right_factors, 1, count, prec);
}

static void multiply_lines(arb_ptr terms, const multiplication *work, slong prec) {
    const int count = work->left.model->basis->count;
    mag_t remainder, rounding;
    mag_init(remainder);
    mag_init(rounding);
    bound_remainder(remainder, work);
    const double allowed = ROUNDING_SHARE * mag_get_d(remainder) / count;
    const bool try_doubles =
        work->left.in_range && work->right.in_range && allowed > UNDERFLOW_MARGIN;
    double errors = 0;
    for (int m = 0; m < count; m++) {
        const pair_range pairs = live_pairs(work, m);
        if (pairs.first == pairs.end)
            continue;
        double value = 0;
        const double error = try_doubles ? sum_in_doubles(&value, work, pairs) : NAN;
        if (error <= allowed) {
            arf_set_d(arb_midref(terms + m), value);
            errors += error;
        } else {
            sum_in_balls(terms + m, work, pairs, prec);
        }
    }
    mag_set_d(rounding, errors);
    arb_add_error_mag(terms, rounding);
    arb_add_error_mag(terms, remainder);
    mag_clear(remainder);
    mag_clear(rounding);
}

typedef enum { PRODUCT_PLAIN, PRODUCT_TRANSPOSED, PRODUCT_SYMMETRIC } product_kind;

static void multiply(taylor_model *product, const taylor_model *left, const taylor_model *right,
                     product_kind kind, slong prec) {
    const int count = product->basis->count;
    multiplication work = {.left_factors = allocate(right->rows * count, sizeof(arb_struct)),
                           .right_factors = allocate(right->rows * count, sizeof(arb_struct))};
    taylor_model result;
    operand_init(&work.left, left, kind == PRODUCT_PLAIN);
    operand_init(&work.right, right, false);
    taylor_init(&result, product->basis, product->rows, product->columns);
    for (work.row = 0; work.row < result.rows; work.row++)
        for (work.column = 0; work.column < result.columns; work.column++) {
            arb_ptr entry = taylor_entry(&result, work.row, work.column);
            if (kind == PRODUCT_SYMMETRIC && work.column < work.row)
                _arb_vec_set(entry, taylor_entry(&result, work.column, work.row), count);
            else
                multiply_lines(entry, &work, prec);
        }
    taylor_sweep(&result);
    free(work.left_factors);
    free(work.right_factors);
    operand_clear(&work.left);
    operand_clear(&work.right);
    taylor_clear(product);
    *product = result;
}

void taylor_mul(taylor_model *product, const taylor_model *left, const taylor_model *right,
                slong prec) {
    multiply(product, left, right, PRODUCT_PLAIN, prec);
}

void taylor_transposed_mul(taylor_model *product, const taylor_model *left,
                           const taylor_model *right, slong prec) {
    multiply(product, left, right, left == right ? PRODUCT_SYMMETRIC : PRODUCT_TRANSPOSED, prec);
}

void taylor_congruence(taylor_model *product, const taylor_model *inner, const taylor_model *outer,
                       slong prec) {
    taylor_model half;
    taylor_init(&half, outer->basis, outer->rows, outer->columns);
    multiply(&half, inner, outer, PRODUCT_PLAIN, prec);
    multiply(product, outer, &half, PRODUCT_SYMMETRIC, prec);
    taylor_clear(&half);
}
