#include "src/arith/sparse/product.h"

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/base/memory.h"

/* A product has at most MOST_DOUBLES in coefficients and MOST_TERMS terms. */
enum { MOST_DOUBLES = 3 << 21, MOST_TERMS = 1 << 18, MOST_SHARED = 10, THRESHOLD_STEPS = 14 };

/* A product is made in up to 2^CLASS_BITS parts, each of pairs with about CLASS_DOUBLES in all. */
enum { CLASS_BITS = 6, CLASS_DOUBLES = 1 << 18, CLOCK_INTERVAL = 1 << 15 };

/* In units of work: finding a term, and one multiplication with its addition. */
static const double LOOKUP_WORK = 25, MULTIPLY_WORK = 0.12;

bool sparse_effort_expired(const sparse_effort *effort) {
    return effort->limits && budget_spent(effort->limits);
}

typedef struct {
    const sparse_matrix *matrix;
    double *bound;       /* on the sum of the absolute coefficients, with the remainder */
    ranked_term *ranked; /* by falling size */
    double *tail;        /* tail[k] is the sum of the sizes from ranked[k] on */
    double *squares;     /* and squares[k] that of their squares */
    uint32_t *support;   /* for each term, a bit for each variable in it */
} factor;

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

typedef struct {
    double sum, deviation; /* that what is left out may have */
    double pairs;
} allowance;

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

typedef struct {
    sparse_matrix *result;
    sparse_matrix *part; /* the terms of one class */
    factor left, right;
    int most_terms;
    sparse_index units[SPARSE_VARIABLES]; /* of degree 1 in one variable */
    double *pair;                         /* workspace for one product of coefficients */
    double *omitted;                      /* the absolute values of all that found no term */
    double *skipped;                      /* and of the pairs that were not multiplied */
    int *kept;     /* for each left term by rank, how many right terms it met */
    double added;  /* how many times a coefficient was added to */
    double looked; /* that count, when the clock was last looked at */
} multiplication;

static bool fits_degrees(const sparse_index *index) {
    uint64_t all = 0;
    for (int w = 0; w < SPARSE_WORDS; w++)
        all |= index->words[w];
    return (all & 0x8080808080808080U) == 0;
}

static void omit_pair(multiplication *m, double share) {
    for (int k = 0; k < m->part->size; k++)
        m->omitted[k] += share * fabs(m->pair[k]);
    m->added++;
}

static void add_pair(multiplication *m, const sparse_index *index, double share) {
    sparse_matrix *part = m->part;
    const int term = sparse_find_at(part, index);
    if (term < 0 && (!fits_degrees(index) || part->count >= m->most_terms)) {
        omit_pair(m, share);
        return;
    }
    small_add(term < 0 ? sparse_term(part, *index) : sparse_coefficient(part, term), share, m->pair,
              part->size);
    m->added++;
}

/* T_a T_b = (T_(a + b) + T_|a - b|) / 2 in each variable that the two terms share. */
static void multiply_terms(multiplication *m, int first, int second) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    const sparse_index *a = &left->indices[first], *b = &right->indices[second];
    small_multiply(m->pair, sparse_coefficient(left, first), sparse_coefficient(right, second),
                   left->rows, left->columns, right->columns);
    const uint32_t shared = m->left.support[first] & m->right.support[second];
    sparse_index indices[1 << MOST_SHARED];
    for (int w = 0; w < SPARSE_WORDS; w++)
        indices[0].words[w] = a->words[w] + b->words[w];
    int count = 1;
    for (uint32_t rest = shared; rest; rest &= rest - 1, count *= 2) {
        if (count == 1 << MOST_SHARED) {
            omit_pair(m, 1);
            return;
        }
        const int v = __builtin_ctz(rest);
        const uint64_t drop = 2U * (uint64_t)FLINT_MIN(a->degrees[v], b->degrees[v]);
        for (int k = 0; k < count; k++)
            for (int w = 0; w < SPARSE_WORDS; w++)
                indices[count + k].words[w] = indices[k].words[w] - drop * m->units[v].words[w];
    }
    for (int k = 0; k < count; k++)
        add_pair(m, &indices[k], 1.0 / count);
}

/* Sets which pairs are above the threshold, and counts them. The others add |left term| `unmet` to
 * `skipped`, where `unmet` is the sum of the absolute right terms that this left term does not
 * meet. */
static double choose_pairs(multiplication *m, double threshold) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    double *unmet = doubles_new(right->size), *absolute = doubles_new(left->size), pairs = 0;
    for (int i = 0, kept = right->count; i < left->count; i++) {
        const ranked_term *first = &m->left.ranked[i];
        for (const int fewer = partners(&m->right, first->size, threshold, kept); kept > fewer;) {
            const double *entries = sparse_coefficient(right, m->right.ranked[--kept].term);
            for (int k = 0; k < right->size; k++)
                unmet[k] += fabs(entries[k]);
        }
        pairs += m->kept[i] = kept;
        if (kept == right->count)
            continue;
        for (int k = 0; k < left->size; k++)
            absolute[k] = fabs(sparse_coefficient(left, first->term)[k]);
        small_multiply_add(m->skipped, absolute, unmet, left->rows, left->columns, right->columns);
    }
    free(unmet);
    free(absolute);
    return pairs;
}

/* Each degree of a product has the parity of the sum of the factors' degrees. So the class of a
 * term of the product is the exclusive or of the factors' classes, and a class can be made,
 * truncated and put away by itself. That keeps the work in the cache, and the memory small. */
static int class_of(const factor *f, int rank, int classes) {
    const sparse_index *index = &f->matrix->indices[f->ranked[rank].term];
    int parity = 0;
    for (int v = 0; classes > 1 && v < SPARSE_VARIABLES; v++)
        parity ^= index->degrees[v] % 2 * (v < CLASS_BITS ? 1 << v : 37 * v);
    return parity & (classes - 1);
}

/* The right factor's ranks, chained by class: `first` of each class, and `next` of each rank. */
typedef struct {
    int count, first[1 << CLASS_BITS];
    int *next, *left;
} classes;

static void classes_init(classes *c, const multiplication *m, double pairs) {
    const int left_count = m->left.matrix->count, right_count = m->right.matrix->count;
    *c = (classes){.count = 1,
                   .next = allocate(right_count, sizeof(int)),
                   .left = allocate(left_count, sizeof(int))};
    while (c->count < 1 << CLASS_BITS && left_count > 1 && right_count > 1 &&
           pairs * m->result->size > (double)CLASS_DOUBLES * c->count)
        c->count *= 2;
    for (int parity = 0; parity < c->count; parity++)
        c->first[parity] = right_count;
    for (int j = right_count - 1; j >= 0; j--) {
        int *first = &c->first[class_of(&m->right, j, c->count)];
        c->next[j] = *first;
        *first = j;
    }
    for (int i = 0; i < left_count; i++)
        c->left[i] = class_of(&m->left, i, c->count);
}

/* This and the next are false if time ran out. */
static bool multiply_class(multiplication *m, const classes *c, int parity,
                           const sparse_effort *effort) {
    for (int i = 0; i < m->left.matrix->count && m->kept[i] > 0; i++)
        for (int j = c->first[parity ^ c->left[i]]; j < m->kept[i]; j = c->next[j]) {
            multiply_terms(m, m->left.ranked[i].term, m->right.ranked[j].term);
            if (m->added < m->looked + CLOCK_INTERVAL)
                continue;
            m->looked = m->added;
            if (sparse_effort_expired(effort))
                return false;
        }
    return true;
}

static bool multiply_pairs(multiplication *m, dropped_terms *dropped, double pairs,
                           allowance allowed, const sparse_effort *effort) {
    classes c;
    classes_init(&c, m, pairs);
    bool on_time = true;
    for (int parity = 0; on_time && parity < c.count; parity++) {
        m->part = sparse_new(m->result->rows, m->result->columns);
        on_time = multiply_class(m, &c, parity, effort);
        sparse_drop(m->part, dropped, allowed.sum / c.count, allowed.deviation / sqrt(c.count),
                    m->most_terms);
        for (int term = parity > 0; term < m->part->count; term++)
            doubles_copy(sparse_term(m->result, m->part->indices[term]),
                         sparse_coefficient(m->part, term), m->part->size);
        sparse_free(m->part);
        if (m->result->count > m->most_terms)
            sparse_drop(m->result, dropped, 0, 0, m->most_terms * 3 / 4);
    }
    free(c.next);
    free(c.left);
    return on_time;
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

static void absolute_sum(double *sum, const factor *f, int first, int end) {
    doubles_zero(sum, f->matrix->size);
    for (int rank = first; rank < end; rank++) {
        const double *entries = sparse_coefficient(f->matrix, f->ranked[rank].term);
        for (int k = 0; k < f->matrix->size; k++)
            sum[k] += fabs(entries[k]);
    }
}

/* Adds the deviation of the skipped pairs. Each of the first left terms skips a tail of the right
 * factor. Of the other left terms, each right term skips a tail. */
static void add_skipped_deviation(double *sum, const multiplication *m, const sparse_law *law) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    const int rows = left->rows, inner = left->columns, columns = right->columns;
    tail lefts = tail_new(&m->left, law), rights = tail_new(&m->right, law);
    double *absolute = doubles_new(FLINT_MAX(left->size, right->size));
    int pivot = 0;
    for (; pivot < left->count && m->kept[pivot] > pivot; pivot++) {
        tail_extend(&rights, m->kept[pivot]);
        absolute_sum(absolute, &m->left, pivot, pivot + 1);
        small_multiply_add(sum, absolute, rights.deviations, rows, inner, columns);
    }
    for (int i = left->count - 1; i >= pivot; i--) {
        const int end = i > pivot ? m->kept[i - 1] : right->count;
        if (end == m->kept[i])
            continue;
        tail_extend(&lefts, i);
        absolute_sum(absolute, &m->right, m->kept[i], end);
        small_multiply_add(sum, lefts.deviations, absolute, rows, inner, columns);
    }
    tail_clear(&lefts);
    tail_clear(&rights);
    free(absolute);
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
static void complete_error(double *skipped, const multiplication *m, const double *left_error,
                           const double *right_error, double pairs) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    const int rows = left->rows, inner = left->columns, columns = right->columns;
    const double summands = (inner + 1.0) * (m->added + left->count + 3) + right->count;
    double *whole = doubles_new(rows * columns);
    small_multiply(whole, m->left.bound, m->right.bound, rows, inner, columns);
    small_multiply_add(skipped, m->left.bound, right_error, rows, inner, columns);
    small_multiply_add(skipped, left_error, m->right.bound, rows, inner, columns);
    for (int k = 0; k < rows * columns; k++) {
        const double error = rounding_error(rounded_sum_up(whole[k], inner), inner + 1 + pairs);
        skipped[k] = sum_up(rounded_sum_up(skipped[k] + m->omitted[k], summands),
                            sum_up(error, 2 * summands * DBL_MIN));
    }
    free(whole);
}

static void bound_errors(multiplication *m, double pairs, const sparse_law *law) {
    const sparse_matrix *left = m->left.matrix, *right = m->right.matrix;
    complete_error(m->skipped, m, left->remainder, right->remainder, pairs);
    doubles_copy(m->result->remainder, m->skipped, m->result->size);
    if (!law)
        return;
    double *left_deviations = deviations_of(left), *right_deviations = deviations_of(right);
    doubles_zero(m->skipped, m->result->size);
    add_skipped_deviation(m->skipped, m, law);
    complete_error(m->skipped, m, left_deviations, right_deviations, pairs);
    for (int k = 0; k < m->result->size; k++)
        sparse_set_deviation(m->result, k, m->skipped[k]);
    free(left_deviations);
    free(right_deviations);
}

sparse_matrix *sparse_product(const sparse_matrix *left, const sparse_matrix *right,
                              double tolerance, sparse_effort *effort) {
    const int size = left->rows * right->columns;
    const double multiply = MULTIPLY_WORK * size * left->columns, add = LOOKUP_WORK + size / 3.0;
    multiplication m = {.result = sparse_new(left->rows, right->columns),
                        .most_terms = FLINT_MIN(MOST_DOUBLES / size, MOST_TERMS),
                        .pair = doubles_new(size),
                        .omitted = doubles_new(size),
                        .skipped = doubles_new(size),
                        .kept = allocate(left->count, sizeof(int))};
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        m.units[v].degrees[v] = 1;
    factor_init(&m.left, left);
    factor_init(&m.right, right);
    rank_balanced(&m.left, &m.right);
    /* A constant factor makes no new terms, so no limit on work need cut such a product short. */
    const double most_pairs = fmax(effort->most / (multiply + 3 * add), left->count + right->count);
    const allowance allowed = {(effort->law ? SPARSE_LEEWAY : 1) * tolerance / 2, tolerance / 2,
                               most_pairs};
    const double threshold = choose_threshold(&m.left, &m.right, allowed);
    const bool finite =
        dense_is_finite(m.left.bound, left->size) && dense_is_finite(m.right.bound, right->size);
    const double pairs = choose_pairs(&m, finite ? threshold : INFINITY);
    dropped_terms dropped = {effort->law, doubles_new(size), doubles_new(size), 0};
    const bool complete = multiply_pairs(&m, &dropped, pairs, allowed, effort);
    bound_errors(&m, pairs, effort->law);
    sparse_absorb(m.result, &dropped);
    for (int k = 0; !complete && k < size; k++)
        m.result->remainder[k] = INFINITY;
    const double terms = left->count + right->count + m.result->count + dropped.count;
    effort->spent += (pairs + left->count) * multiply + (m.added + 6 * (terms + 8)) * add;
    free(dropped.absolute);
    free(dropped.squares);
    factor_clear(&m.left);
    factor_clear(&m.right);
    free(m.pair);
    free(m.omitted);
    free(m.skipped);
    free(m.kept);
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
