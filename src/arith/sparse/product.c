#include "src/arith/sparse/product.h"

#include "src/arith/small.h"
#include "src/arith/sparse/expansion.h"
#include "src/base/memory.h"

/* In units of work: finding a term, and one multiplication with its addition. */
static const double LOOKUP_WORK = 25, MULTIPLY_WORK = 0.12;

bool sparse_effort_expired(const sparse_effort *effort) {
    return effort->limits && budget_spent(effort->limits);
}

static double *deviations_of(const sparse_matrix *matrix) {
    double *deviations = doubles_new(matrix->size);
    for (int k = 0; k < matrix->size; k++)
        deviations[k] = sparse_deviation(matrix, k);
    return deviations;
}

/* Turns `skipped` into a bound on the whole error, given bounds l and r on the factors' errors.
 *
 * With L and R the bounds of the factors, those errors add at most L r + l R. The absolute products
 * behind all coefficients add up to at most L R. Each meets `inner` roundings within its pair, one
 * by its share, and one for each pair that joins the same term, which a pair does at most once.
 * That holds too of what was computed and then omitted. `summands` exceeds the number of products
 * in any one sum, and the roundings that each meets. */
static void complete_error(double *skipped, const term_pairs *pairs, const sparse_expansion *sum,
                           const double *left_error, const double *right_error) {
    const sparse_matrix *left = pairs->left.matrix, *right = pairs->right.matrix;
    const int rows = left->rows, inner = left->columns, columns = right->columns;
    const double summands = (inner + 1.0) * (sum->added + left->count + 3) + right->count;
    double *whole = doubles_new(rows * columns);
    small_multiply(whole, pairs->left.bound, pairs->right.bound, rows, inner, columns);
    small_multiply_add(skipped, pairs->left.bound, right_error, rows, inner, columns);
    small_multiply_add(skipped, left_error, pairs->right.bound, rows, inner, columns);
    for (int k = 0; k < rows * columns; k++) {
        const double error =
            rounding_error(rounded_sum_up(whole[k], inner), inner + 1 + pairs->count);
        skipped[k] = sum_up(rounded_sum_up(skipped[k] + sum->omitted[k], summands),
                            sum_up(error, 2 * summands * DBL_MIN));
    }
    free(whole);
}

static void bound_errors(sparse_expansion *sum, const term_pairs *pairs, const sparse_law *law) {
    const sparse_matrix *left = pairs->left.matrix, *right = pairs->right.matrix;
    sparse_matrix *result = sum->terms;
    add_skipped_remainder(result->remainder, pairs);
    complete_error(result->remainder, pairs, sum, left->remainder, right->remainder);
    if (!law)
        return;
    double *left_deviations = deviations_of(left), *right_deviations = deviations_of(right);
    double *deviations = doubles_new(result->size);
    add_skipped_deviation(deviations, pairs, law);
    complete_error(deviations, pairs, sum, left_deviations, right_deviations);
    for (int k = 0; k < result->size; k++)
        sparse_set_deviation(result, k, deviations[k]);
    free(left_deviations);
    free(right_deviations);
    free(deviations);
}

sparse_matrix *sparse_product(const sparse_matrix *left, const sparse_matrix *right,
                              double tolerance, sparse_effort *effort) {
    const int size = left->rows * right->columns;
    const double multiply = MULTIPLY_WORK * size * left->columns, add = LOOKUP_WORK + size / 3.0;
    /* A constant factor makes no new terms, so no limit on work need cut such a product short. */
    const double most_pairs = fmax(effort->most / (multiply + 3 * add), left->count + right->count);
    const allowance allowed = {(effort->law ? SPARSE_LEEWAY : 1) * tolerance / 2, tolerance / 2,
                               most_pairs};
    term_pairs pairs;
    term_pairs_init(&pairs, left, right, allowed);
    sparse_expansion sum = sparse_expand(&pairs, allowed, effort);
    bound_errors(&sum, &pairs, effort->law);
    sparse_matrix *product = sum.terms;
    sparse_absorb(product, &sum.dropped);
    for (int k = 0; sum.late && k < size; k++)
        product->remainder[k] = INFINITY;
    const double terms = left->count + right->count + product->count + sum.dropped.count;
    effort->spent += (pairs.count + left->count) * multiply + (sum.added + 6 * (terms + 8)) * add;
    sum.terms = NULL;
    sparse_expansion_clear(&sum);
    term_pairs_clear(&pairs);
    return product;
}

double sparse_norm_up(const sparse_matrix *matrix) {
    double *bound = doubles_new(matrix->size);
    sparse_magnitude(bound, matrix, 0);
    const double norm = norm_up(bound, matrix->size);
    free(bound);
    return norm;
}

sparse_matrix *sparse_transposed_product(const sparse_matrix *left, const sparse_matrix *right,
                                         double tolerance, sparse_effort *effort) {
    sparse_matrix *product = sparse_transposed(left);
    sparse_replace(&product, sparse_product(product, right, tolerance, effort));
    return product;
}

sparse_matrix *sparse_triple_product(const sparse_matrix *left, const sparse_matrix *middle,
                                     const sparse_matrix *right, double tolerance,
                                     sparse_effort *effort) {
    sparse_matrix *product =
        sparse_product(middle, right, tolerance / (2 * sparse_norm_up(left)), effort);
    sparse_replace(&product, sparse_product(left, product, tolerance / 2, effort));
    return product;
}

sparse_matrix *sparse_congruence(const sparse_matrix *inner, const sparse_matrix *outer,
                                 double tolerance, sparse_effort *effort) {
    sparse_matrix *product = sparse_transposed(outer);
    sparse_replace(&product, sparse_triple_product(product, inner, outer, tolerance, effort));
    sparse_symmetrize(product);
    return product;
}

sparse_matrix *sparse_dot(const sparse_matrix *left, const sparse_matrix *right, double tolerance,
                          sparse_effort *effort) {
    sparse_matrix row = *left, column = *right; /* the same entries, seen as vectors */
    row.rows = column.columns = 1;
    row.columns = column.rows = left->size;
    return sparse_product(&row, &column, tolerance, effort);
}

/* With Y = V step, the growth is the symmetric part of 2 [Y; 0] + step' Y. */
sparse_matrix *sparse_growth(const sparse_matrix *form, const sparse_matrix *step, double tolerance,
                             sparse_effort *effort) {
    sparse_matrix *first = sparse_product(form, step, tolerance / 4, effort);
    sparse_matrix *growth = sparse_transposed_product(step, first, tolerance / 2, effort);
    sparse_add_block(growth, 0, 0, 2, first);
    sparse_free(first);
    sparse_symmetrize(growth);
    return growth;
}
