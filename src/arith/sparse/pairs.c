#include "src/arith/sparse/pairs.h"

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/base/memory.h"

enum { THRESHOLD_STEPS = 14 };

static void factor_init(factor *f, const sparse_matrix *matrix) {
    *f = (factor){matrix,
                  doubles_new(matrix->size),
                  allocate(matrix->count, sizeof *f->ranked),
                  doubles_new(matrix->count + 1),
                  doubles_new(matrix->count + 1),
                  allocate(matrix->count, sizeof *f->support)};
    sparse_magnitude(f->bound, matrix, 0);
    for (int term = 0; term < matrix->count; term++)
        for (int v = 0; v < SPARSE_VARIABLES; v++)
            f->support[term] |= (uint32_t)(matrix->indices[term].degrees[v] != 0) << v;
}

static void factor_clear(factor *f) {
    free(f->bound);
    free(f->ranked);
    free(f->tail);
    free(f->squares);
    free(f->support);
}

/* A term's size is the root of the weighted sum of its squares. */
static void rank_terms(factor *f, const double *weights) {
    const sparse_matrix *matrix = f->matrix;
    for (int term = 0; term < matrix->count; term++) {
        const double *entries = sparse_coefficient(matrix, term);
        double squares = 0;
        for (int k = 0; k < matrix->size; k++)
            squares += weights[k] * entries[k] * entries[k];
        f->ranked[term] = (ranked_term){sqrt(squares), term};
    }
    ranked_terms_sort(f->ranked, matrix->count);
    for (int k = matrix->count - 1; k >= 0; k--) {
        f->tail[k] = f->tail[k + 1] + f->ranked[k].size;
        f->squares[k] = f->squares[k + 1] + f->ranked[k].size * f->ranked[k].size;
    }
}

/* Scaling column k of the left factor up and row k of the right one down leaves the product as it
 * is. With the two balanced, a product of sizes is close to the size of the product. */
static void rank_balanced(factor *left, factor *right) {
    const int rows = left->matrix->rows, inner = right->matrix->rows;
    const int columns = right->matrix->columns;
    double *before = doubles_new(rows * inner), *after = doubles_new(inner * columns);
    for (int k = 0; k < inner; k++) {
        double column = 0, row = 0;
        for (int i = 0; i < rows; i++)
            column += left->bound[i * inner + k];
        for (int j = 0; j < columns; j++)
            row += right->bound[k * columns + j];
        const double ratio = fmin(fmax(row / column, 1e-60), 1e60);
        for (int i = 0; i < rows; i++)
            before[i * inner + k] = ratio;
        for (int j = 0; j < columns; j++)
            after[k * columns + j] = 1 / ratio;
    }
    rank_terms(left, before);
    rank_terms(right, after);
    free(before);
    free(after);
}

/* How many terms of the right factor to multiply by one of this size, at most `before`. */
static int partners(const factor *right, double size, double threshold, int before) {
    while (before > 0 && size * right->ranked[before - 1].size < threshold)
        before--;
    return before;
}

/* Whether the threshold may rise: it leaves out little, or it leaves too many pairs. The deviation
 * is a guess at that of add_skipped_deviation. */
static bool threshold_is_low(const factor *left, const factor *right, double threshold,
                             allowance allowed) {
    double left_out = 0, deviation = 0, pairs = 0;
    for (int i = 0, kept = right->matrix->count, counted = kept; i < left->matrix->count; i++) {
        kept = partners(right, left->ranked[i].size, threshold, kept);
        left_out += left->ranked[i].size * right->tail[kept];
        pairs += kept;
        if (kept > i) {
            deviation += left->ranked[i].size * sqrt(right->squares[kept]);
        } else if (kept < counted) {
            deviation += sqrt(left->squares[i]) * (right->tail[kept] - right->tail[counted]);
            counted = kept;
        }
    }
    return (left_out <= allowed.sum && deviation <= allowed.deviation) || pairs > allowed.pairs;
}

/* The least product of sizes for which a pair is multiplied, by bisection of its logarithm. */
static double choose_threshold(const factor *left, const factor *right, allowance allowed) {
    double high = left->ranked[0].size * right->ranked[0].size, low = high * 0x1p-80;
    if (!threshold_is_low(left, right, low, allowed))
        return low;
    for (int step = 0; step < THRESHOLD_STEPS; step++) {
        const double middle = sqrt(low) * sqrt(high);
        *(threshold_is_low(left, right, middle, allowed) ? &low : &high) = middle;
    }
    return threshold_is_low(left, right, low, (allowance){-1, -1, allowed.pairs}) ? high : low;
}

void term_pairs_init(term_pairs *pairs, const sparse_matrix *left, const sparse_matrix *right,
                     allowance allowed) {
    *pairs = (term_pairs){.kept = allocate(left->count, sizeof(int))};
    factor_init(&pairs->left, left);
    factor_init(&pairs->right, right);
    rank_balanced(&pairs->left, &pairs->right);
    const bool finite = dense_is_finite(pairs->left.bound, left->size) &&
                        dense_is_finite(pairs->right.bound, right->size);
    const double threshold =
        finite ? choose_threshold(&pairs->left, &pairs->right, allowed) : INFINITY;
    for (int i = 0, kept = right->count; i < left->count; i++) {
        kept = partners(&pairs->right, pairs->left.ranked[i].size, threshold, kept);
        pairs->count += pairs->kept[i] = kept;
    }
}

void term_pairs_clear(term_pairs *pairs) {
    factor_clear(&pairs->left);
    factor_clear(&pairs->right);
    free(pairs->kept);
}

/* The terms of a factor from rank `first` on, as a sum of weighted squares for each entry. */
typedef struct {
    const factor *whole;
    const sparse_law *law;
    int first;
    double *squares, *deviations;
} tail;

static tail tail_new(const factor *whole, const sparse_law *law) {
    const sparse_matrix *matrix = whole->matrix;
    return (tail){whole, law, matrix->count, doubles_new(matrix->size), doubles_new(matrix->size)};
}

static void tail_extend(tail *t, int first) {
    const sparse_matrix *matrix = t->whole->matrix;
    if (first >= t->first)
        return;
    while (t->first > first) {
        const int term = t->whole->ranked[--t->first].term;
        const double weight = sparse_law_weight(t->law, &matrix->indices[term]);
        const double *entries = sparse_coefficient(matrix, term);
        for (int k = 0; k < matrix->size; k++)
            t->squares[k] += weight * entries[k] * entries[k];
    }
    for (int k = 0; k < matrix->size; k++)
        t->deviations[k] = rounded_root_up(t->squares[k], matrix->count);
}

static void tail_clear(tail *t) {
    free(t->squares);
    free(t->deviations);
}

static void add_absolute(double *sum, const factor *f, int first, int end) {
    for (int rank = first; rank < end; rank++) {
        const double *entries = sparse_coefficient(f->matrix, f->ranked[rank].term);
        for (int k = 0; k < f->matrix->size; k++)
            sum[k] += fabs(entries[k]);
    }
}

static void absolute_sum(double *sum, const factor *f, int first, int end) {
    doubles_zero(sum, f->matrix->size);
    add_absolute(sum, f, first, end);
}

/* Each left term skips the right terms whose absolute values add up to `unmet`. */
void add_skipped_remainder(double *sum, const term_pairs *pairs) {
    const sparse_matrix *left = pairs->left.matrix, *right = pairs->right.matrix;
    double *unmet = doubles_new(right->size), *absolute = doubles_new(left->size);
    for (int i = 0; i < left->count; i++) {
        if (pairs->kept[i] == right->count)
            continue;
        add_absolute(unmet, &pairs->right, pairs->kept[i], i ? pairs->kept[i - 1] : right->count);
        absolute_sum(absolute, &pairs->left, i, i + 1);
        small_multiply_add(sum, absolute, unmet, left->rows, left->columns, right->columns);
    }
    free(unmet);
    free(absolute);
}

/* Each of the first left terms skips a tail of the right
 * factor. Of the other left terms, each right term skips a tail. */
void add_skipped_deviation(double *sum, const term_pairs *pairs, const sparse_law *law) {
    const sparse_matrix *left = pairs->left.matrix, *right = pairs->right.matrix;
    const int rows = left->rows, inner = left->columns, columns = right->columns;
    tail lefts = tail_new(&pairs->left, law), rights = tail_new(&pairs->right, law);
    double *absolute = doubles_new(FLINT_MAX(left->size, right->size));
    int pivot = 0;
    for (; pivot < left->count && pairs->kept[pivot] > pivot; pivot++) {
        tail_extend(&rights, pairs->kept[pivot]);
        absolute_sum(absolute, &pairs->left, pivot, pivot + 1);
        small_multiply_add(sum, absolute, rights.deviations, rows, inner, columns);
    }
    for (int i = left->count - 1; i >= pivot; i--) {
        const int end = i > pivot ? pairs->kept[i - 1] : right->count;
        if (end == pairs->kept[i])
            continue;
        tail_extend(&lefts, i);
        absolute_sum(absolute, &pairs->right, pairs->kept[i], end);
        small_multiply_add(sum, lefts.deviations, absolute, rows, inner, columns);
    }
    tail_clear(&lefts);
    tail_clear(&rights);
    free(absolute);
}
