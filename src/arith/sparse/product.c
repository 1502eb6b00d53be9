#include "src/arith/sparse/product.h"

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/base/memory.h"

/* A product has at most MOST_DOUBLES in coefficients and MOST_TERMS terms. */
enum { MOST_DOUBLES = 1 << 22, MOST_TERMS = 1 << 18, MOST_SHARED = 10, THRESHOLD_STEPS = 14 };

/* In units of work: finding a term, and one multiplication with its addition. */
static const double LOOKUP_WORK = 25, MULTIPLY_WORK = 0.2;

bool sparse_effort_expired(const sparse_effort *effort) {
    return effort->limits && budget_spent(effort->limits);
}

typedef struct {
    const sparse_matrix *matrix;
    double *bound;       /* on the sum of the absolute coefficients, with the remainder */
    ranked_term *ranked; /* by falling size */
    double *tail;        /* tail[k] is the sum of the sizes from ranked[k] on */
    uint32_t *support;   /* for each term, a bit for each variable in it */
} factor;

static void factor_init(factor *f, const sparse_matrix *matrix) {
    *f = (factor){matrix, doubles_new(matrix->size), allocate(matrix->count, sizeof *f->ranked),
                  doubles_new(matrix->count + 1), allocate(matrix->count, sizeof *f->support)};
    sparse_magnitude(f->bound, matrix, 0);
    for (int term = 0; term < matrix->count; term++)
        for (int v = 0; v < SPARSE_VARIABLES; v++)
            f->support[term] |= (uint32_t)(matrix->indices[term].degrees[v] != 0) << v;
}

static void factor_clear(factor *f) {
    free(f->bound);
    free(f->ranked);
    free(f->tail);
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
    for (int k = matrix->count - 1; k >= 0; k--)
        f->tail[k] = f->tail[k + 1] + f->ranked[k].size;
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

/* Whether the threshold may rise: it leaves out little, or it leaves too many pairs. */
static bool threshold_is_low(const factor *left, const factor *right, double threshold,
                             double tolerance, double most_pairs) {
    double left_out = 0, pairs = 0;
    for (int i = 0, kept = right->matrix->count; i < left->matrix->count; i++) {
        kept = partners(right, left->ranked[i].size, threshold, kept);
        left_out += left->ranked[i].size * right->tail[kept];
        pairs += kept;
    }
    return left_out <= tolerance || pairs > most_pairs;
}

/* The least product of sizes for which a pair is multiplied, by bisection of its logarithm. */
static double choose_threshold(const factor *left, const factor *right, double tolerance,
                               double most_pairs) {
    double high = left->ranked[0].size * right->ranked[0].size, low = high * 0x1p-80;
    if (!threshold_is_low(left, right, low, tolerance, most_pairs))
        return low;
    for (int step = 0; step < THRESHOLD_STEPS; step++) {
        const double middle = sqrt(low) * sqrt(high);
        *(threshold_is_low(left, right, middle, tolerance, most_pairs) ? &low : &high) = middle;
    }
    return threshold_is_low(left, right, low, -1, most_pairs) ? high : low;
}

typedef struct {
    sparse_matrix *result;
    factor left, right;
    int most_terms;
    double *pair;    /* workspace for one product of coefficients */
    double *omitted; /* the absolute values of all that found no term */
    double added;    /* how many times a coefficient was added to */
} multiplication;

static bool fits_degrees(sparse_index index) {
    uint64_t all = 0;
    for (int w = 0; w < SPARSE_WORDS; w++)
        all |= index.words[w];
    return (all & 0x8080808080808080U) == 0;
}

static void omit_pair(multiplication *m, double share) {
    for (int k = 0; k < m->result->size; k++)
        m->omitted[k] += share * fabs(m->pair[k]);
    m->added++;
}

static void add_pair(multiplication *m, sparse_index index, double share) {
    sparse_matrix *result = m->result;
    if (!fits_degrees(index) ||
        (result->count >= m->most_terms && sparse_find(result, index) < 0)) {
        omit_pair(m, share);
        return;
    }
    dense_add(sparse_term(result, index), share, m->pair, result->size);
    m->added++;
}

/* T_a T_b = (T_(a + b) + T_|a - b|) / 2 in each variable that the two terms share. */
static void multiply_terms(multiplication *m, int first, int second) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    const sparse_index *a = &left->indices[first], *b = &right->indices[second];
    small_multiply(m->pair, sparse_coefficient(left, first), sparse_coefficient(right, second),
                   left->rows, left->columns, right->columns);
    int shared[SPARSE_VARIABLES], count = 0;
    for (uint32_t both = m->left.support[first] & m->right.support[second]; both; both &= both - 1)
        shared[count++] = __builtin_ctz(both);
    if (count > MOST_SHARED) {
        omit_pair(m, 1);
        return;
    }
    sparse_index index;
    for (int w = 0; w < SPARSE_WORDS; w++)
        index.words[w] = a->words[w] + b->words[w];
    const double share = 1.0 / (1 << count);
    add_pair(m, index, share);
    /* In a Gray code each choice of sums and differences departs from the last in one variable. */
    for (unsigned choice = 1; choice < 1U << count; choice++) {
        const int v = shared[__builtin_ctz(choice)], sum = a->degrees[v] + b->degrees[v];
        index.degrees[v] =
            (uint8_t)(index.degrees[v] == sum ? abs(a->degrees[v] - b->degrees[v]) : sum);
        add_pair(m, index, share);
    }
}

/* Multiplies the pairs above the threshold. The others add |left term| |right terms| to `omitted`,
 * where `skipped` is the sum of the absolute right terms that this left term does not meet. */
static double multiply_pairs(multiplication *m, double threshold, const sparse_effort *effort) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    double *skipped = doubles_new(right->size), *absolute = doubles_new(left->size);
    double pairs = 0, next_look = 0;
    for (int i = 0, kept = right->count; i < left->count; i++) {
        const ranked_term *first = &m->left.ranked[i];
        if (pairs >= next_look) {
            threshold = sparse_effort_expired(effort) ? INFINITY : threshold;
            next_look = pairs + 4096;
        }
        for (const int fewer = partners(&m->right, first->size, threshold, kept); kept > fewer;) {
            const double *entries = sparse_coefficient(right, m->right.ranked[--kept].term);
            for (int k = 0; k < right->size; k++)
                skipped[k] += fabs(entries[k]);
        }
        for (int j = 0; j < kept; j++)
            multiply_terms(m, first->term, m->right.ranked[j].term);
        pairs += kept;
        if (kept == right->count)
            continue;
        for (int k = 0; k < left->size; k++)
            absolute[k] = fabs(sparse_coefficient(left, first->term)[k]);
        small_multiply_add(m->omitted, absolute, skipped, left->rows, left->columns,
                           right->columns);
    }
    free(skipped);
    free(absolute);
    return pairs;
}

/* With L and R the bounds of the factors, their remainders add at most L r + l R. The absolute
 * products behind all coefficients add up to at most L R. Each meets `inner` roundings within its
 * pair, one by its share, and one for each pair that joins the same term, which a pair does at most
 * once. That holds too of what was computed and then omitted. `summands` exceeds the number of
 * products in any one sum, and the roundings that each meets. */
static void bound_remainder(multiplication *m, double pairs) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    const int rows = left->rows, inner = left->columns, columns = right->columns;
    const double summands = (inner + 1.0) * (m->added + left->count + 2) + right->count;
    double *whole = doubles_new(rows * columns);
    small_multiply(whole, m->left.bound, m->right.bound, rows, inner, columns);
    small_multiply_add(m->omitted, m->left.bound, right->remainder, rows, inner, columns);
    small_multiply_add(m->omitted, left->remainder, m->right.bound, rows, inner, columns);
    for (int k = 0; k < rows * columns; k++) {
        const double error = rounding_error(rounded_sum_up(whole[k], inner), inner + 1 + pairs);
        m->result->remainder[k] =
            sum_up(rounded_sum_up(m->omitted[k], summands), sum_up(error, 2 * summands * DBL_MIN));
    }
    free(whole);
}

sparse_matrix *sparse_product(const sparse_matrix *left, const sparse_matrix *right,
                              double tolerance, sparse_effort *effort) {
    const int size = left->rows * right->columns;
    const double multiply = MULTIPLY_WORK * size * left->columns, add = LOOKUP_WORK + size / 2.0;
    multiplication m = {.result = sparse_new(left->rows, right->columns),
                        .most_terms = FLINT_MIN(MOST_DOUBLES / size, MOST_TERMS),
                        .pair = doubles_new(size),
                        .omitted = doubles_new(size)};
    factor_init(&m.left, left);
    factor_init(&m.right, right);
    rank_balanced(&m.left, &m.right);
    /* A constant factor makes no new terms, so no limit on work need cut such a product short. */
    const double most_pairs = fmax(effort->most / (multiply + 3 * add), left->count + right->count);
    const double threshold = choose_threshold(&m.left, &m.right, tolerance / 2, most_pairs);
    const bool finite =
        dense_is_finite(m.left.bound, left->size) && dense_is_finite(m.right.bound, right->size);
    const double pairs = multiply_pairs(&m, finite ? threshold : INFINITY, effort);
    bound_remainder(&m, pairs);
    effort->spent += (pairs + left->count) * multiply +
                     (m.added + 6.0 * (left->count + right->count + m.result->count + 8)) * add;
    sparse_truncate(m.result, tolerance / 2, m.most_terms);
    factor_clear(&m.left);
    factor_clear(&m.right);
    free(m.pair);
    free(m.omitted);
    return m.result;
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
