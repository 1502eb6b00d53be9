#include "src/arith/sparse/matrix.h"

#include <string.h>

#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/base/memory.h"

enum { FIRST_CAPACITY = 4, SLOTS_PER_TERM = 4 }; /* capacities are powers of two */

static bool same_index(const sparse_index *one, const sparse_index *other) {
    uint64_t difference = 0;
    for (int w = 0; w < SPARSE_WORDS; w++)
        difference |= one->words[w] ^ other->words[w];
    return difference == 0;
}

/* The slot that holds the index, or the empty one where it would go. */
static inline int *slot_of(const sparse_matrix *matrix, const sparse_index *index) {
    static const uint64_t MIXERS[SPARSE_WORDS] = {0x9e3779b97f4a7c15U, 0xc2b2ae3d27d4eb4fU,
                                                  0xd6e8feb86659fd93U};
    uint64_t hash = 0;
    for (int w = 0; w < SPARSE_WORDS; w++)
        hash += index->words[w] * MIXERS[w];
    hash = (hash ^ hash >> 32) * MIXERS[0];
    const uint64_t mask = SLOTS_PER_TERM * (uint64_t)matrix->capacity - 1;
    for (uint64_t at = (hash >> 40) & mask;; at = (at + 1) & mask)
        if (!matrix->slots[at] || same_index(&matrix->indices[matrix->slots[at] - 1], index))
            return &matrix->slots[at];
}

/* Makes room for at least `terms`, and hashes the terms anew. */
static void reserve(sparse_matrix *matrix, int terms) {
    matrix->capacity = FIRST_CAPACITY;
    while (matrix->capacity < terms)
        matrix->capacity *= 2;
    matrix->indices = reallocate(matrix->indices, matrix->capacity, sizeof *matrix->indices);
    matrix->coefficients = reallocate(matrix->coefficients,
                                      (ptrdiff_t)matrix->capacity * matrix->size, sizeof(double));
    free(matrix->slots);
    matrix->slots = allocate(SLOTS_PER_TERM * (ptrdiff_t)matrix->capacity, sizeof *matrix->slots);
    for (int term = 0; term < matrix->count; term++)
        *slot_of(matrix, &matrix->indices[term]) = term + 1;
}

int sparse_find_at(const sparse_matrix *matrix, const sparse_index *index) {
    return *slot_of(matrix, index) - 1;
}

double *sparse_term(sparse_matrix *matrix, sparse_index index) {
    int *slot = slot_of(matrix, &index);
    if (*slot)
        return sparse_coefficient(matrix, *slot - 1);
    if (matrix->count == matrix->capacity) {
        reserve(matrix, 2 * matrix->capacity);
        slot = slot_of(matrix, &index);
    }
    double *coefficient = sparse_coefficient(matrix, matrix->count);
    matrix->indices[matrix->count] = index;
    *slot = ++matrix->count;
    doubles_zero(coefficient, matrix->size);
    return coefficient;
}

sparse_matrix *sparse_new(int rows, int columns) {
    sparse_matrix *matrix = allocate(1, sizeof *matrix);
    *matrix = (sparse_matrix){.rows = rows, .columns = columns, .size = rows * columns};
    matrix->remainder = doubles_new(2 * matrix->size);
    matrix->credit = matrix->remainder + matrix->size;
    reserve(matrix, FIRST_CAPACITY);
    sparse_term(matrix, (sparse_index){{0}});
    return matrix;
}

/* The terms of `matrix` in another shape, with coefficients for the caller to set. */
static sparse_matrix *with_same_terms(const sparse_matrix *matrix, int rows, int columns) {
    sparse_matrix *shaped = sparse_new(rows, columns);
    reserve(shaped, matrix->capacity);
    shaped->count = matrix->count;
    memcpy(shaped->indices, matrix->indices, (size_t)matrix->count * sizeof *matrix->indices);
    memcpy(shaped->slots, matrix->slots,
           SLOTS_PER_TERM * (size_t)matrix->capacity * sizeof *matrix->slots);
    return shaped;
}

sparse_matrix *sparse_copy(const sparse_matrix *matrix) {
    return sparse_block(matrix, 0, 0, matrix->rows, matrix->columns);
}

void sparse_free(sparse_matrix *matrix) {
    if (!matrix)
        return;
    free(matrix->indices);
    free(matrix->coefficients);
    free(matrix->remainder);
    free(matrix->slots);
    free(matrix);
}

void sparse_replace(sparse_matrix **matrix, sparse_matrix *replacement) {
    sparse_free(*matrix);
    *matrix = replacement;
}

sparse_matrix *sparse_constant(const double *values, int rows, int columns) {
    sparse_matrix *matrix = sparse_new(rows, columns);
    doubles_copy(matrix->coefficients, values, matrix->size);
    return matrix;
}

static void set_entry(sparse_matrix *matrix, int entry, interval value) {
    matrix->coefficients[entry] = interval_middle(value);
    matrix->remainder[entry] = interval_radius(value);
}

sparse_matrix *sparse_of_balls(const arb_mat_t balls) {
    sparse_matrix *matrix = sparse_new((int)arb_mat_nrows(balls), (int)arb_mat_ncols(balls));
    for (int i = 0; i < matrix->rows; i++)
        for (int j = 0; j < matrix->columns; j++)
            set_entry(matrix, i * matrix->columns + j,
                      interval_of_ball(arb_mat_entry(balls, i, j)));
    return matrix;
}

sparse_matrix *sparse_identity(int rows, int columns) {
    sparse_matrix *matrix = sparse_new(rows, columns);
    for (int i = 0; i < rows && i < columns; i++)
        matrix->coefficients[i * columns + i] = 1;
    return matrix;
}

sparse_matrix *sparse_of_interval(interval value) {
    sparse_matrix *matrix = sparse_new(1, 1);
    set_entry(matrix, 0, value);
    return matrix;
}

bool sparse_is_finite(const sparse_matrix *matrix) {
    double *bound = doubles_new(matrix->size);
    sparse_magnitude(bound, matrix, 0);
    const bool finite = dense_is_finite(bound, matrix->size);
    free(bound);
    return finite;
}

/* Each new coefficient comes of one product and one sum, and errs by at most u times their
 * absolute values, which `touched` adds up. */
void sparse_add_block(sparse_matrix *target, int row, int column, double scale,
                      const sparse_matrix *source) {
    const int corner = row * target->columns + column, columns = source->columns;
    double *touched = doubles_new(source->size);
    for (int term = 0; term < source->count; term++) {
        double *sum = sparse_term(target, source->indices[term]) + corner;
        const double *part = sparse_coefficient(source, term);
        for (int i = 0; i < source->rows; i++, sum += target->columns)
            for (int j = 0; j < columns; j++) {
                const double added = scale * part[i * columns + j];
                sum[j] += added;
                touched[i * columns + j] += fabs(added) + fabs(sum[j]);
            }
    }
    for (int k = 0; k < source->size; k++) {
        const int entry = corner + k / columns * target->columns + k % columns;
        double *remainder = target->remainder + entry;
        const double error = rounding_error(rounded_sum_up(touched[k], 2.0 * source->count), 1);
        *remainder = sum_up(sum_up(*remainder, product_up(fabs(scale), source->remainder[k])),
                            sum_up(error, source->count * DBL_MIN));
        if (source->credit[k] > 0)
            target->credit[entry] =
                below(target->credit[entry] + below(fabs(scale) * source->credit[k]));
    }
    free(touched);
}

void sparse_add(sparse_matrix *target, double scale, const sparse_matrix *source) {
    sparse_add_block(target, 0, 0, scale, source);
}

sparse_matrix *sparse_scaled(const sparse_matrix *matrix, double scale) {
    sparse_matrix *scaled = sparse_new(matrix->rows, matrix->columns);
    reserve(scaled, matrix->count);
    sparse_add(scaled, scale, matrix);
    return scaled;
}

sparse_matrix *sparse_block(const sparse_matrix *matrix, int row, int column, int rows,
                            int columns) {
    const int corner = row * matrix->columns + column;
    sparse_matrix *block = with_same_terms(matrix, rows, columns);
    for (int term = 0; term < matrix->count; term++)
        dense_block(sparse_coefficient(block, term), sparse_coefficient(matrix, term) + corner,
                    matrix->columns, rows, columns);
    dense_block(block->remainder, matrix->remainder + corner, matrix->columns, rows, columns);
    dense_block(block->credit, matrix->credit + corner, matrix->columns, rows, columns);
    return block;
}

sparse_matrix *sparse_transposed(const sparse_matrix *matrix) {
    sparse_matrix *transposed = with_same_terms(matrix, matrix->columns, matrix->rows);
    for (int term = 0; term < matrix->count; term++)
        dense_transpose(sparse_coefficient(transposed, term), sparse_coefficient(matrix, term),
                        matrix->rows, matrix->columns);
    dense_transpose(transposed->remainder, matrix->remainder, matrix->rows, matrix->columns);
    dense_transpose(transposed->credit, matrix->credit, matrix->rows, matrix->columns);
    return transposed;
}

/* A new coefficient errs by at most 2 u times its absolute value, and by underflow. */
void sparse_symmetrize(sparse_matrix *matrix) {
    const int n = matrix->rows;
    double *bound = doubles_new(matrix->size), *remainder = matrix->remainder,
           *credit = matrix->credit;
    for (int term = 0; term < matrix->count; term++) {
        double *entries = sparse_coefficient(matrix, term);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < i; j++)
                entries[i * n + j] = entries[j * n + i] =
                    (entries[i * n + j] + entries[j * n + i]) / 2;
    }
    sparse_magnitude(bound, matrix, 0);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++) {
            credit[i * n + j] = credit[j * n + i] =
                fmax(below(below(credit[i * n + j] + credit[j * n + i]) / 2), 0);
            remainder[i * n + j] = remainder[j * n + i] =
                sum_up(product_up(sum_up(remainder[i * n + j], remainder[j * n + i]), 0.5),
                       sum_up(rounding_error(bound[i * n + j], 1), matrix->count * DBL_MIN));
        }
    free(bound);
}

static void add_absolute(double *restrict sum, const double *restrict values, int count) {
    for (int k = 0; k < count; k++)
        sum[k] += fabs(values[k]);
}

void sparse_magnitude(double *bound, const sparse_matrix *matrix, int first) {
    doubles_copy(bound, matrix->remainder, matrix->size);
    for (int term = first; term < matrix->count; term++)
        add_absolute(bound, sparse_coefficient(matrix, term), matrix->size);
    for (int k = 0; k < matrix->size; k++)
        bound[k] = rounded_sum_up(bound[k], matrix->count);
}

interval sparse_entry_range(const sparse_matrix *matrix, int entry) {
    double spread = matrix->remainder[entry];
    for (int term = 1; term < matrix->count; term++)
        spread += fabs(sparse_coefficient(matrix, term)[entry]);
    return interval_about(matrix->coefficients[entry], rounded_sum_up(spread, matrix->count));
}

static int by_falling_size(const void *one, const void *other) {
    const ranked_term *a = one, *b = other;
    return a->size > b->size ? -1 : a->size < b->size ? 1 : a->term - b->term;
}

void ranked_terms_sort(ranked_term *terms, int count) {
    for (int k = 0; k < count; k++)
        if (isnan(terms[k].size))
            terms[k].size = INFINITY;
    qsort(terms, (size_t)count, sizeof *terms, by_falling_size);
}

/* A new list that marks the terms to drop. Only those within the tolerance need sorting. */
static bool *small_terms(const sparse_matrix *matrix, double sum, double tolerance, int most) {
    ranked_term *ranked = allocate(matrix->count, sizeof *ranked);
    bool *dropped = allocate(matrix->count, sizeof *dropped);
    int candidates = 0, left = matrix->count;
    for (int term = 1; term < matrix->count; term++) {
        const double size = dense_frobenius(sparse_coefficient(matrix, term), matrix->size);
        if (size <= tolerance || matrix->count > most)
            ranked[candidates++] = (ranked_term){size, term};
    }
    ranked_terms_sort(ranked, candidates);
    double total = 0, deviation = 0;
    for (int k = candidates - 1; k >= 0; k--, left--) {
        total += ranked[k].size;
        deviation = hypot(deviation, ranked[k].size);
        if (!(total <= sum && deviation <= tolerance) && left <= most)
            break;
        dropped[ranked[k].term] = true;
    }
    free(ranked);
    return dropped;
}

double sparse_law_weight(const sparse_law *law, const sparse_index *index) {
    double weight = 1 + 2 * SPARSE_VARIABLES * DBL_EPSILON;
    for (int v = 0; v < SPARSE_VARIABLES; v++)
        weight *=
            index->degrees[v] < SPARSE_LAW_ORDER ? law->weights[v][index->degrees[v]] : INFINITY;
    return weight;
}

double sparse_deviation(const sparse_matrix *matrix, int entry) {
    const double remainder = matrix->remainder[entry], credit = matrix->credit[entry];
    return credit > 0 && remainder <= DBL_MAX ? above(remainder - credit) : remainder;
}

void sparse_set_deviation(sparse_matrix *matrix, int entry, double deviation) {
    const double remainder = matrix->remainder[entry];
    matrix->credit[entry] =
        deviation < remainder && remainder <= DBL_MAX ? below(remainder - deviation) : 0;
}

static void tally_term(dropped_terms *dropped, const sparse_matrix *matrix, int term) {
    const double *entries = sparse_coefficient(matrix, term);
    add_absolute(dropped->absolute, entries, matrix->size);
    dropped->count++;
    if (!dropped->law)
        return;
    const double weight = sparse_law_weight(dropped->law, &matrix->indices[term]);
    for (int k = 0; k < matrix->size; k++)
        dropped->squares[k] += weight * entries[k] * entries[k];
}

void sparse_drop(sparse_matrix *matrix, dropped_terms *dropped, double sum, double deviation,
                 int most) {
    bool *small = small_terms(matrix, sum, deviation, most);
    const int count = matrix->count;
    matrix->count = 0;
    for (int term = 0; term < count; term++) {
        if (small[term]) {
            tally_term(dropped, matrix, term);
        } else if (matrix->count++ < term) {
            matrix->indices[matrix->count - 1] = matrix->indices[term];
            doubles_copy(sparse_coefficient(matrix, matrix->count - 1),
                         sparse_coefficient(matrix, term), matrix->size);
        }
    }
    free(small);
    if (matrix->count < count)
        reserve(matrix, matrix->count);
}

void sparse_absorb(sparse_matrix *matrix, const dropped_terms *dropped) {
    for (int k = 0; dropped->count > 0 && k < matrix->size; k++) {
        const double deviation = sum_up(sparse_deviation(matrix, k),
                                        rounded_root_up(dropped->squares[k], dropped->count));
        matrix->remainder[k] =
            sum_up(matrix->remainder[k], rounded_sum_up(dropped->absolute[k], dropped->count));
        if (dropped->law && deviation < sparse_deviation(matrix, k))
            sparse_set_deviation(matrix, k, deviation);
    }
}

void sparse_truncate_under(sparse_matrix *matrix, double tolerance, int most,
                           const sparse_law *law) {
    dropped_terms dropped = {law, doubles_new(matrix->size), doubles_new(matrix->size), 0};
    sparse_drop(matrix, &dropped, (law ? SPARSE_LEEWAY : 1) * tolerance, tolerance, most);
    sparse_absorb(matrix, &dropped);
    free(dropped.absolute);
    free(dropped.squares);
}

void sparse_truncate(sparse_matrix *matrix, double tolerance, int most) {
    sparse_truncate_under(matrix, tolerance, most, NULL);
}

sparse_index sparse_degrees(const sparse_matrix *matrix) {
    sparse_index highest = {{0}};
    for (int term = 1; term < matrix->count; term++)
        for (int v = 0; v < SPARSE_VARIABLES; v++) {
            const uint8_t degree = matrix->indices[term].degrees[v];
            highest.degrees[v] = degree > highest.degrees[v] ? degree : highest.degrees[v];
        }
    return highest;
}

void sparse_evaluate(double *value, const sparse_matrix *matrix, const double *point) {
    const sparse_index highest = sparse_degrees(matrix);
    double chebyshev[SPARSE_VARIABLES][SPARSE_DEGREE + 1];
    int used = 0;
    for (int v = 0; v < SPARSE_VARIABLES; v++) {
        double *t = chebyshev[v];
        t[0] = 1;
        for (int k = 1; k <= highest.degrees[v]; k++)
            t[k] = k == 1 ? point[v] : 2 * point[v] * t[k - 1] - t[k - 2];
        used = highest.degrees[v] ? v + 1 : used;
    }
    doubles_zero(value, matrix->size);
    for (int term = 0; term < matrix->count; term++) {
        double factor = 1;
        for (int v = 0; v < used; v++)
            factor *= chebyshev[v][matrix->indices[term].degrees[v]];
        small_add(value, factor, sparse_coefficient(matrix, term), matrix->size);
    }
}
