/* Matrices that depend on many variables, as sparse Chebyshev series with a proved remainder.
 *
 * A sparse matrix stands for every function f on [-1, 1]^SPARSE_VARIABLES with
 *
 *     |f(x) - sum of C_k T_k1(x_1) T_k2(x_2) ...|  <=  remainder,  entry by entry,
 *
 * where the T are Chebyshev polynomials and the doubles are exact. The result of an operation
 * stands for that operation on all that its operands stand for, rounding errors included. After an
 * overflow it is not finite, and stands for anything. A function that returns a matrix allocates
 * it; release it with sparse_free. No output may be an operand as well.
 *
 * Many small terms that are left out seldom add up, so under a law on the variables the error's
 * root mean square, its deviation, may be far below the remainder. Operations that are given a
 * sparse_law keep track of that. Their results then serve for means under that law alone. */
#ifndef DRLQR_ARITH_SPARSE_MATRIX_H
#define DRLQR_ARITH_SPARSE_MATRIX_H

#include <stddef.h>
#include <stdint.h>

#include "src/arith/interval.h"

/* The sum of two degrees fits a byte. */
enum { SPARSE_VARIABLES = 24, SPARSE_DEGREE = 127, SPARSE_WORDS = SPARSE_VARIABLES / 8 };

typedef union {
    uint64_t words[SPARSE_WORDS];
    uint8_t degrees[SPARSE_VARIABLES];
} sparse_index;

typedef struct {
    int rows, columns, size; /* size = rows * columns */
    int count, capacity;     /* of terms. Term 0 is always the constant. */
    sparse_index *indices;
    double *coefficients; /* `size` for each term, row-major */
    double *remainder;
    double *credit; /* the deviation is at most remainder - credit, so a remainder may be raised */
    int *slots;     /* a hash table of term numbers, each plus 1 */
} sparse_matrix;

/* Under a law by which the variables are independent, the mean square of any series is at most the
 * sum of its squared coefficients, each times the product of weights[variable][degree]. A higher
 * degree has an infinite weight. No weight is below 2^-20. */
enum { SPARSE_LAW_ORDER = 24, SPARSE_LEEWAY = 32 };
typedef struct {
    double weights[SPARSE_VARIABLES][SPARSE_LAW_ORDER];
} sparse_law;

/* That product, rounded up. */
double sparse_law_weight(const sparse_law *law, const sparse_index *index);

/* Zero. */
sparse_matrix *sparse_new(int rows, int columns);
sparse_matrix *sparse_copy(const sparse_matrix *matrix);
void sparse_free(sparse_matrix *matrix); /* takes NULL too */

/* Frees *matrix, and puts `replacement` there. */
void sparse_replace(sparse_matrix **matrix, sparse_matrix *replacement);

/* Constants: exact doubles, a matrix of balls, the identity, and one interval. */
sparse_matrix *sparse_constant(const double *values, int rows, int columns);
sparse_matrix *sparse_of_balls(const arb_mat_t balls);
sparse_matrix *sparse_identity(int rows, int columns);
sparse_matrix *sparse_of_interval(interval value);

static inline double *sparse_coefficient(const sparse_matrix *matrix, int term) {
    return matrix->coefficients + (ptrdiff_t)term * matrix->size;
}

/* The number of the term with this index, or -1. */
int sparse_find_at(const sparse_matrix *matrix, const sparse_index *index);

static inline int sparse_find(const sparse_matrix *matrix, sparse_index index) {
    return sparse_find_at(matrix, &index);
}

/* The coefficient of that term, made as zero if absent. It moves when the next term is made. */
double *sparse_term(sparse_matrix *matrix, sparse_index index);

bool sparse_is_finite(const sparse_matrix *matrix);

/* target += scale * source: into the whole of a target of the same shape, or into the block that
 * starts at (row, column). */
void sparse_add(sparse_matrix *target, double scale, const sparse_matrix *source);
void sparse_add_block(sparse_matrix *target, int row, int column, double scale,
                      const sparse_matrix *source);

sparse_matrix *sparse_scaled(const sparse_matrix *matrix, double scale);
sparse_matrix *sparse_block(const sparse_matrix *matrix, int row, int column, int rows,
                            int columns);
sparse_matrix *sparse_transposed(const sparse_matrix *matrix);

/* Replaces a square matrix by (matrix + matrix') / 2, which is then exactly symmetric. */
void sparse_symmetrize(sparse_matrix *matrix);

/* Entrywise upper bounds: on the sum of the absolute coefficients from term `first` on, plus the
 * remainder. From 0 that bounds |f|, and from 1 the distance of f from its constant term. */
void sparse_magnitude(double *bound, const sparse_matrix *matrix, int first);

/* The interval of one entry that those bounds give. */
interval sparse_entry_range(const sparse_matrix *matrix, int entry);

/* Moves small terms into the remainder: those whose Frobenius norms add up to about `tolerance`
 * at most, and then the smallest until `most` are left. The constant term stays. */
void sparse_truncate(sparse_matrix *matrix, double tolerance, int most);

/* The same for a NULL law. Under a law the tolerance is that of the deviation, and the remainder
 * may grow by SPARSE_LEEWAY times as much. */
void sparse_truncate_under(sparse_matrix *matrix, double tolerance, int most,
                           const sparse_law *law);

/* Truncation in two steps, so that terms from several matrices can be accounted for together. No
 * index may be dropped twice. Each list is shaped like a coefficient, and starts as zero. */
typedef struct {
    const sparse_law *law; /* may be NULL */
    double *absolute, *squares;
    int count;
} dropped_terms;

/* Takes out terms whose norms have at most this sum, and this root of the sum of their squares. */
void sparse_drop(sparse_matrix *matrix, dropped_terms *dropped, double sum, double deviation,
                 int most);
void sparse_absorb(sparse_matrix *matrix, const dropped_terms *dropped);

/* A bound on the deviation of one entry; and a way to record a new one, which may be NaN. */
double sparse_deviation(const sparse_matrix *matrix, int entry);
void sparse_set_deviation(sparse_matrix *matrix, int entry, double deviation);

/* The series at a point, without remainder and in floating point. Proves nothing. */
void sparse_evaluate(double *value, const sparse_matrix *matrix, const double *point);

/* The highest degree of each variable. */
sparse_index sparse_degrees(const sparse_matrix *matrix);

/* A term's number with a measure of its size, and a sort by falling size and then by number. */
typedef struct {
    double size;
    int term;
} ranked_term;

void ranked_terms_sort(ranked_term *terms, int count);

/* Two bounds for sums of products in floating point, in which no product meets more than
 * `roundings` roundings, and there are at most that many products; roundings < 2^50.
 *
 * With u = DBL_EPSILON / 2 and n u <= 1/2, both (1 + u)^n and (1 - u)^-n are at most 1 + 2 n u. A
 * product that underflows loses less than DBL_MIN.
 *
 * The exact value of a sum of nonnegative products, computed as `sum`, is at most rounded_sum_up.
 * Any sum whose exact absolute products add up to at most `absolute` errs by at most
 * rounding_error. */
static inline double rounded_sum_up(double sum, double roundings) {
    return product_up(sum_up(sum, roundings * DBL_MIN), 1 + roundings * DBL_EPSILON);
}

/* The same for the root of a sum of `count` products, each of a weight and a square. */
static inline double rounded_root_up(double sum, double count) {
    return above(sqrt(rounded_sum_up(sum, count + 2)));
}

static inline double rounding_error(double absolute, double roundings) {
    return sum_up(product_up(absolute, roundings * DBL_EPSILON), 2 * roundings * DBL_MIN);
}

#endif
