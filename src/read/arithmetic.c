#include "src/read/arithmetic.h"

#include "src/base/memory.h"

static int entry_count(const written_matrix *matrix) {
    return matrix->pages * matrix->rows * matrix->columns;
}

bool matrix_is_number(const written_matrix *matrix) {
    return entry_count(matrix) == 1;
}

static bool refuse_shapes(const written_matrix *left, const written_matrix *right, reader *in,
                          const char *verb) {
    if (left->pages > 1 || right->pages > 1)
        return refuse(in, left->source, "in %s, a stack cannot be %s here", left->name, verb);
    return refuse(in, left->source, "in %s, a %d by %d matrix and a %d by %d one cannot be %s",
                  left->name, left->rows, left->columns, right->rows, right->columns, verb);
}

/* One of the two is a number, or they have one shape. */
static bool by_entries(written_matrix *left, written_matrix *right, expr_op op, reader *in) {
    const bool leading =
        matrix_is_number(left) && (!matrix_is_number(right) || left->shape == SHAPE_SCALAR);
    const expr_id first = left->entries[0], second = right->entries[0];
    const bool trailing = !leading && matrix_is_number(right);
    if (leading) {
        const written_matrix number = *left;
        *left = *right;
        *right = number;
    }
    if (!count_matrix_work(in, left, entry_count(left)))
        return false;
    for (int k = 0; k < entry_count(left); k++) {
        expr_id *entry = &left->entries[k];
        *entry = leading ? expr_binary(in->pool, op, first, *entry)
                         : expr_binary(in->pool, op, *entry, trailing ? second : right->entries[k]);
    }
    return true;
}

static bool same_shape(const written_matrix *left, const written_matrix *right) {
    return left->pages == right->pages && left->rows == right->rows &&
           left->columns == right->columns;
}

static bool multiply(written_matrix *left, const written_matrix *right, reader *in) {
    const int rows = left->rows, inner = left->columns, columns = right->columns;
    if (left->pages > 1 || right->pages > 1 || inner != right->rows)
        return refuse_shapes(left, right, in, "multiplied");
    if (!count_matrix_work(in, left, (double)rows * inner * columns))
        return false;
    expr_id *factor = left->entries;
    left->entries = NULL;
    left->shape = SHAPE_GIVEN;
    const int before = expr_count(in->pool);
    bool made = matrix_allocate(left, in, 1, rows, columns);
    for (int k = 0; made && k < rows * columns; k++) {
        for (int i = 0; i < inner; i++) {
            const expr_id term = expr_binary(in->pool, EXPR_MUL, factor[k / columns * inner + i],
                                             right->entries[i * columns + k % columns]);
            left->entries[k] = expr_binary(in->pool, EXPR_ADD, left->entries[k], term);
        }
        if (expr_count(in->pool) - before > LIMIT_OPERATIONS)
            made = count_operations(in, left->source, before);
    }
    free(factor);
    return made;
}

static bool check_rules(const written_matrix *left, matrix_op op, matrix_rules rules, reader *in) {
    if (rules == RULES_OF_NUMPY_VECTOR && op != MATRIX_DOT_STAR)
        return refuse(in, left->source,
                      "in %s, a NumPy array of one axis is neither a row nor a column, so it "
                      "cannot be multiplied; write a row as np.array([[1, 2]])",
                      left->name);
    return rules == RULES_OF_MATRICES || op != MATRIX_STAR ||
           refuse(in, left->source,
                  "in %s, * between NumPy's arrays is ambiguous; write @ for the matrix product, "
                  "or .* to multiply entry by entry",
                  left->name);
}

static bool apply(written_matrix *left, written_matrix *right, matrix_op op, matrix_rules rules,
                  reader *in) {
    const bool scales = matrix_is_number(left) || matrix_is_number(right);
    if (op == MATRIX_SLASH)
        return matrix_is_number(right)
                   ? by_entries(left, right, EXPR_DIV, in)
                   : refuse(in, left->source, "in %s, only a number can be a divisor", left->name);
    if (op == MATRIX_PLUS || op == MATRIX_MINUS) {
        if (same_shape(left, right))
            return by_entries(left, right, op == MATRIX_PLUS ? EXPR_ADD : EXPR_SUB, in);
        return scales ? refuse(in, left->source,
                               "in %s, only a factor may stand beside a matrix; to add a number, "
                               "multiply it by eye(n) or ones(n, m)",
                               left->name)
                      : refuse_shapes(left, right, in, "added");
    }
    if (!scales && !check_rules(left, op, rules, in))
        return false;
    if (!scales && op != MATRIX_DOT_STAR)
        return multiply(left, right, in);
    return scales || same_shape(left, right)
               ? by_entries(left, right, EXPR_MUL, in)
               : refuse_shapes(left, right, in, "multiplied entry by entry");
}

bool matrix_combine(written_matrix *left, written_matrix *right, matrix_op op, reader *in) {
    const matrix_rules rules = left->rules > right->rules ? left->rules : right->rules;
    const bool applied = apply(left, right, op, rules, in);
    left->rules = rules;
    return applied;
}
