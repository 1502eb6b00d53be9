#include "src/arith/poly.h"

#include <string.h>

#include "src/arith/small.h"
#include "src/base/memory.h"

struct poly_block {
    struct poly_block *next;
    int used, capacity;
    double values[];
};

enum { BLOCK_DOUBLES = 1 << 13, CALL_OPERATIONS = 150 };

/* Bounds here are sums of products of nonnegative numbers, computed to nearest. After at most
 * PADDED_ROUNDINGS roundings they are short by a share of at most 2^-33, which this makes up. It
 * also covers any underflow, and keeps them clear of the subnormal range. The long sums run over a
 * poly's entries and terms, and poly_seal gives infinite sizes to a poly that has too many. */
enum { PADDED_ROUNDINGS = 1 << 20, SHORT_FORMULAS = 1000 };

static double padded(double bound) {
    return bound * (1 + 0x1p-30) + 0x1p-400;
}

void poly_pool_init(poly_pool *pool, const taylor_basis *basis) {
    *pool = (poly_pool){.basis = basis};
    for (int m = 0; m < basis->count; m++)
        for (int degree = basis->degrees[m]; degree <= POLY_MAX_DEGREE; degree++)
            pool->counts[degree]++;
}

void poly_pool_reset(poly_pool *pool) {
    for (struct poly_block *block = pool->blocks; block; block = block->next)
        block->used = 0;
    pool->current = pool->blocks;
}

void poly_pool_clear(poly_pool *pool) {
    while (pool->blocks) {
        struct poly_block *next = pool->blocks->next;
        free(pool->blocks);
        pool->blocks = next;
    }
}

double *poly_pool_doubles(poly_pool *pool, int count) {
    struct poly_block **link = pool->current ? &pool->current : &pool->blocks;
    while (*link && (*link)->capacity - (*link)->used < count)
        link = &(*link)->next;
    if (!*link) {
        const int capacity = count > BLOCK_DOUBLES ? count : BLOCK_DOUBLES;
        *link = reallocate(NULL, 1, sizeof **link + (size_t)capacity * sizeof(double));
        **link = (struct poly_block){.capacity = capacity};
    }
    struct poly_block *block = pool->current = *link;
    double *values = block->values + block->used;
    block->used += count;
    pool->operations += CALL_OPERATIONS + 4 * count;
    return memset(values, 0, (size_t)count * sizeof *values);
}

static int value_count(const poly_pool *pool, const poly *matrix) {
    return pool->counts[matrix->degree] * matrix->rows * matrix->columns;
}

poly *poly_new(poly_pool *pool, int rows, int columns, int degree) {
    const int header = sizeof(poly) / sizeof(double);
    poly *matrix = (poly *)poly_pool_doubles(pool, header + pool->counts[degree] * rows * columns);
    matrix->rows = rows;
    matrix->columns = columns;
    matrix->degree = degree;
    return matrix;
}

const poly *poly_seal(const poly_pool *pool, poly *matrix) {
    const int area = matrix->rows * matrix->columns;
    const bool covered = area + pool->counts[matrix->degree] <= PADDED_ROUNDINGS - SHORT_FORMULAS;
    for (int degree = 0, m = 0; degree <= matrix->degree; degree++) {
        double size = covered ? 0 : INFINITY;
        for (; m < pool->counts[degree]; m++) {
            double squares = 0x1p-800; /* more than all that underflow can lose */
            for (int i = m * area; i < (m + 1) * area; i++)
                squares += matrix->terms[i] * matrix->terms[i];
            size += sqrt(squares);
        }
        matrix->sizes[degree] = padded(size);
    }
    return matrix;
}

static size_t byte_count(const poly_pool *pool, const poly *matrix) {
    return sizeof *matrix + (size_t)value_count(pool, matrix) * sizeof(double);
}

poly *poly_keep(const poly_pool *pool, const poly *matrix) {
    return memcpy(allocate(1, byte_count(pool, matrix)), matrix, byte_count(pool, matrix));
}

static double size_from(const poly *matrix, int lowest) {
    double size = 0;
    for (int degree = lowest; degree <= matrix->degree; degree++)
        size += matrix->sizes[degree];
    return size;
}

double poly_norm(const poly *matrix) {
    return padded(size_from(matrix, 0) + matrix->error);
}

double poly_variation(const poly *matrix) {
    return padded(size_from(matrix, 1) + matrix->error);
}

double poly_distance_to_identity(poly_pool *pool, const poly *matrix) {
    return poly_norm(poly_combine(pool, 1, matrix, -1, poly_identity(pool, matrix->rows)));
}

interval poly_entry(const poly *matrix, int index) {
    return interval_about(matrix->terms[index], poly_variation(matrix));
}

const poly *poly_constant(poly_pool *pool, const double *values, int rows, int columns) {
    poly *matrix = poly_new(pool, rows, columns, 0);
    doubles_copy(matrix->terms, values, rows * columns);
    return poly_seal(pool, matrix);
}

const poly *poly_identity(poly_pool *pool, int n) {
    poly *matrix = poly_new(pool, n, n, 0);
    for (int i = 0; i < n; i++)
        matrix->terms[i * n + i] = 1;
    return poly_seal(pool, matrix);
}

static void set_value(poly *matrix, int index, const arb_t ball) {
    const interval value = interval_of_ball(ball);
    matrix->terms[index] = interval_middle(value);
    matrix->error = padded(matrix->error + interval_radius(value));
}

const poly *poly_of_balls(poly_pool *pool, const arb_mat_t balls) {
    const int rows = (int)arb_mat_nrows(balls), columns = (int)arb_mat_ncols(balls);
    poly *matrix = poly_new(pool, rows, columns, 0);
    for (int i = 0; i < rows * columns; i++)
        set_value(matrix, i, arb_mat_entry(balls, i / columns, i % columns));
    return poly_seal(pool, matrix);
}

const poly *poly_of_taylor(poly_pool *pool, const taylor_model *model) {
    const int area = model->rows * model->columns, count = pool->basis->count;
    poly *matrix = poly_new(pool, model->rows, model->columns, pool->basis->degree);
    for (int i = 0; i < area; i++)
        for (int m = 0; m < count; m++)
            set_value(matrix, m * area + i, model->coefficients + i * count + m);
    return poly_seal(pool, matrix);
}

const poly *poly_block(poly_pool *pool, const poly *matrix, int row, int column, int rows,
                       int columns) {
    poly *block = poly_new(pool, rows, columns, matrix->degree);
    for (int m = 0; m < pool->counts[matrix->degree]; m++)
        for (int i = 0; i < rows; i++)
            doubles_copy(block->terms + (m * rows + i) * columns,
                         matrix->terms + (m * matrix->rows + row + i) * matrix->columns + column,
                         columns);
    block->error = matrix->error;
    return poly_seal(pool, block);
}

/* A matrix of another shape that will hold the same entries, and so has the same bounds. */
static poly *rearranged(poly_pool *pool, const poly *matrix, int rows, int columns) {
    poly *result = poly_new(pool, rows, columns, matrix->degree);
    memcpy(result->sizes, matrix->sizes, sizeof result->sizes);
    result->error = matrix->error;
    return result;
}

const poly *poly_transpose(poly_pool *pool, const poly *matrix) {
    const int rows = matrix->rows, columns = matrix->columns;
    poly *result = rearranged(pool, matrix, columns, rows);
    for (int start = 0; start < value_count(pool, matrix); start += rows * columns)
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < columns; j++)
                result->terms[start + j * rows + i] = matrix->terms[start + i * columns + j];
    return result;
}

static const poly *reshaped(poly_pool *pool, const poly *matrix, int rows, int columns) {
    poly *result = rearranged(pool, matrix, rows, columns);
    doubles_copy(result->terms, matrix->terms, value_count(pool, matrix));
    return result;
}

const poly *poly_truncate(poly_pool *pool, const poly *matrix, int degree) {
    if (matrix->degree <= degree)
        return matrix;
    poly *result = poly_new(pool, matrix->rows, matrix->columns, degree);
    doubles_copy(result->terms, matrix->terms, value_count(pool, result));
    doubles_copy(result->sizes, matrix->sizes, degree + 1);
    result->error = padded(matrix->error + size_from(matrix, degree + 1));
    return result;
}

const poly *poly_combine(poly_pool *pool, double a, const poly *left, double b, const poly *right) {
    poly *sum = poly_new(pool, left->rows, left->columns,
                         left->degree > right->degree ? left->degree : right->degree);
    for (int i = 0, count = value_count(pool, left); i < count; i++)
        sum->terms[i] = a * left->terms[i];
    for (int i = 0, count = value_count(pool, right); i < count; i++)
        sum->terms[i] += b * right->terms[i];
    sum->error = padded(fabs(a) * (left->error + 2 * DBL_EPSILON * size_from(left, 0)) +
                        fabs(b) * (right->error + 2 * DBL_EPSILON * size_from(right, 0)));
    return poly_seal(pool, sum);
}

/* The operands' errors, the terms dropped, and the rounding: an entry of the product is a sum of at
 * most `summands` products, each of which meets at most that many roundings. */
static double product_error(const poly *left, const poly *right, int degree, int summands) {
    const double left_size = size_from(left, 0), right_size = size_from(right, 0);
    double error = left->error * (right_size + right->error) + left_size * right->error +
                   (summands + 1) * DBL_EPSILON * left_size * right_size;
    for (int i = 0; i <= left->degree; i++)
        error += left->sizes[i] * size_from(right, i > degree ? 0 : degree - i + 1);
    return padded(error);
}

const poly *poly_mul(poly_pool *pool, const poly *left, const poly *right, int degree) {
    const taylor_basis *basis = pool->basis;
    const int rows = left->rows, inner = left->columns, columns = right->columns;
    const int left_count = pool->counts[left->degree], right_count = pool->counts[right->degree];
    if (degree > left->degree + right->degree)
        degree = left->degree + right->degree;
    if (degree > basis->degree)
        degree = basis->degree;
    poly *product = poly_new(pool, rows, columns, degree);
    int products = 0;
    if (right_count == 1) {
        /* The terms of `left`, one above another, are a single tall matrix. */
        products = pool->counts[degree < left->degree ? degree : left->degree];
        small_multiply_add(product->terms, left->terms, right->terms, products * rows, inner,
                           columns);
    }
    for (int m = 0; right_count > 1 && m < pool->counts[degree]; m++)
        for (int p = basis->pair_start[m]; p < basis->pair_start[m + 1]; p++) {
            const term_pair pair = basis->pairs[p];
            if (pair.left >= left_count)
                break;
            if (pair.right >= right_count)
                continue;
            small_multiply_add(product->terms + m * rows * columns,
                               left->terms + pair.left * rows * inner,
                               right->terms + pair.right * inner * columns, rows, inner, columns);
            products++;
        }
    pool->operations += products * (30.0 + rows * inner * columns);
    product->error = product_error(left, right, degree, inner * left_count);
    return poly_seal(pool, product);
}

const poly *poly_sandwich(poly_pool *pool, const poly *outer, const poly *inner, int degree) {
    return poly_mul(pool, poly_mul(pool, outer, inner, degree), poly_transpose(pool, outer),
                    degree);
}

const poly *poly_dot(poly_pool *pool, const poly *left, const poly *right, int degree) {
    const int area = left->rows * left->columns;
    return poly_mul(pool, reshaped(pool, left, 1, area), reshaped(pool, right, area, 1), degree);
}

const poly *poly_symmetrized(poly_pool *pool, const poly *matrix) {
    const int n = matrix->rows;
    poly *result = poly_new(pool, n, n, matrix->degree);
    for (int start = 0; start < value_count(pool, matrix); start += n * n)
        for (int i = 0; i < n; i++)
            for (int j = 0; j <= i; j++)
                result->terms[start + i * n + j] = result->terms[start + j * n + i] =
                    (matrix->terms[start + i * n + j] + matrix->terms[start + j * n + i]) / 2;
    return poly_seal(pool, result);
}

const poly *poly_integral(poly_pool *pool, const poly *matrix, const interval *moments) {
    const int area = matrix->rows * matrix->columns, count = pool->counts[matrix->degree];
    poly *integral = poly_new(pool, matrix->rows, matrix->columns, 0);
    double error = matrix->error * interval_magnitude(moments[0]);
    for (int m = 0; m < count; m++) {
        const double moment = interval_middle(moments[m]);
        for (int i = 0; i < area; i++)
            integral->terms[i] += moment * matrix->terms[m * area + i];
        error += matrix->sizes[pool->basis->degrees[m]] *
                 padded(interval_radius(moments[m]) + (count + 1) * DBL_EPSILON * fabs(moment));
    }
    integral->error = padded(error);
    return poly_seal(pool, integral);
}
