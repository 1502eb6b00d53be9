/* Products of Taylor models. Each coefficient is one arb_dot over the nonzero pairs; the terms
 * beyond the basis are bounded by degree and go into the remainder. */
#include "src/base/memory.h"
#include "src/enclose/taylor/model.h"

/* An operand, seen as lines that run along the inner index of the product. */
typedef struct {
    const taylor_model *model;
    int line_step, inner_step;
    int *lengths;  /* for each entry, one past its last nonzero term */
    mag_ptr norms; /* for each entry and degree, the sum of |coefficients| */
} operand;

static slong norm_count(const taylor_model *model) {
    return (slong)model->rows * model->columns * (model->basis->degree + 1);
}

static void operand_init(operand *view, const taylor_model *model, bool by_rows) {
    const taylor_basis *basis = model->basis;
    *view = (operand){.model = model,
                      .line_step = by_rows ? model->columns : 1,
                      .inner_step = by_rows ? 1 : model->columns,
                      .lengths = allocate(model->rows * model->columns, sizeof(int)),
                      .norms = _mag_vec_init(norm_count(model))};
    mag_t size;
    mag_init(size);
    for (int e = 0; e < model->rows * model->columns; e++) {
        arb_srcptr terms = taylor_entry(model, 0, e);
        mag_ptr norms = view->norms + e * (basis->degree + 1);
        for (int m = 0; m < basis->count; m++)
            if (!arb_is_zero(terms + m)) {
                arb_get_mag(size, terms + m);
                mag_add(norms + basis->degrees[m], norms + basis->degrees[m], size);
                view->lengths[e] = m + 1;
            }
    }
    mag_clear(size);
}

static void operand_clear(operand *view) {
    free(view->lengths);
    _mag_vec_clear(view->norms, norm_count(view->model));
}

static void add_overflow(mag_t remainder, mag_srcptr left, mag_srcptr right, int degree) {
    mag_t tail;
    mag_init(tail);
    for (int d = 1; d <= degree; d++) {
        mag_add(tail, tail, right + degree + 1 - d);
        if (!mag_is_zero(left + d))
            mag_addmul(remainder, left + d, tail);
    }
    mag_clear(tail);
}

/* Shallow copies of the factors of one dot product. */
typedef struct {
    arb_ptr left, right;
    slong count;
} factor_list;

/* Along the pairs of a term `left` rises and `right` falls, so a short factor ends them early. */
static void gather(factor_list *list, const taylor_basis *basis, int term, arb_srcptr left,
                   int left_length, arb_srcptr right, int right_length) {
    const int first = basis->pair_start[term], count = basis->pair_start[term + 1] - first;
    const int step = left_length <= right_length ? 1 : -1;
    for (int k = 0, at = step > 0 ? first : first + count - 1; k < count; k++, at += step) {
        const term_pair pair = basis->pairs[at];
        if (step > 0 ? pair.left >= left_length : pair.right >= right_length)
            return;
        if (arb_is_zero(left + pair.left) || arb_is_zero(right + pair.right))
            continue;
        list->left[list->count] = left[pair.left];
        list->right[list->count++] = right[pair.right];
    }
}

static void multiply_lines(arb_ptr terms, factor_list *list, const operand *left, int row,
                           const operand *right, int column, int inner, slong prec) {
    const taylor_basis *basis = left->model->basis;
    const int a0 = row * left->line_step, b0 = column * right->line_step;
    for (int m = 0; m < basis->count; m++) {
        list->count = 0;
        for (int k = 0, a = a0, b = b0; k < inner;
             k++, a += left->inner_step, b += right->inner_step)
            gather(list, basis, m, taylor_entry(left->model, 0, a), left->lengths[a],
                   taylor_entry(right->model, 0, b), right->lengths[b]);
        if (list->count)
            arb_dot(terms + m, NULL, 0, list->left, 1, list->right, 1, list->count, prec);
    }
    for (int k = 0, a = a0, b = b0; k < inner; k++, a += left->inner_step, b += right->inner_step)
        add_overflow(arb_radref(terms), left->norms + a * (basis->degree + 1),
                     right->norms + b * (basis->degree + 1), basis->degree);
}

typedef enum { PRODUCT_PLAIN, PRODUCT_TRANSPOSED, PRODUCT_SYMMETRIC } product_kind;

static void multiply(taylor_model *product, const taylor_model *left, const taylor_model *right,
                     product_kind kind, slong prec) {
    const int inner = right->rows, count = product->basis->count;
    operand rows, columns;
    taylor_model result;
    operand_init(&rows, left, kind == PRODUCT_PLAIN);
    operand_init(&columns, right, false);
    taylor_init(&result, product->basis, product->rows, product->columns);
    factor_list list = {.left = allocate(inner * count, sizeof(arb_struct)),
                        .right = allocate(inner * count, sizeof(arb_struct))};
    for (int i = 0; i < result.rows; i++)
        for (int j = 0; j < result.columns; j++)
            if (kind == PRODUCT_SYMMETRIC && j < i)
                _arb_vec_set(taylor_entry(&result, i, j), taylor_entry(&result, j, i), count);
            else
                multiply_lines(taylor_entry(&result, i, j), &list, &rows, i, &columns, j, inner,
                               prec);
    taylor_sweep(&result);
    free(list.left);
    free(list.right);
    operand_clear(&rows);
    operand_clear(&columns);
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
