/* Vectors of LANE_COUNT doubles, and matrices of them. */
#ifndef DRLQR_KERNEL_LANES_LANES_H
#define DRLQR_KERNEL_LANES_LANES_H

#include "src/kernel/backend.h"

#if LANE_COUNT > 2
#include <immintrin.h>
#endif

typedef double lanes __attribute__((vector_size(8 * LANE_COUNT), may_alias));
typedef uint64_t lane_bits __attribute__((vector_size(8 * LANE_COUNT), may_alias));
/* All ones or all zeros in each lane, as a comparison gives. */
typedef int64_t lane_mask __attribute__((vector_size(8 * LANE_COUNT)));

/* Functions marked SIZED are copied for each small nx, where their loops unroll completely. */
#ifdef LANES_UNROLL
#define SIZED static inline __attribute__((always_inline))
#else
#define SIZED static inline
#endif

/* Given a count, Clang would unroll before it knows the sizes, at great cost. */
#if defined(LANES_UNROLL) && defined(__clang__)
#pragma clang diagnostic ignored "-Wpass-failed" /* the same loops also serve unknown sizes */
#define UNROLLED _Pragma("clang loop unroll(full)")
#elif defined(LANES_UNROLL)
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define UNROLLED
#endif

/* For short bodies whose count is never known. */
#ifdef LANES_UNROLL
#define PARTLY_UNROLLED _Pragma("GCC unroll 4")
#else
#define PARTLY_UNROLLED
#endif

static inline lanes splat(double value) {
    return value - (lanes){0};
}

/* a b + c */
static inline lanes fused(lanes a, lanes b, lanes c) {
#if LANE_COUNT == 8
    return _mm512_fmadd_pd(a, b, c);
#elif LANE_COUNT == 4
    return _mm256_fmadd_pd(a, b, c);
#else
    return a * b + c;
#endif
}

/* c - a b */
static inline lanes fused_minus(lanes a, lanes b, lanes c) {
#if LANE_COUNT == 8
    return _mm512_fnmadd_pd(a, b, c);
#elif LANE_COUNT == 4
    return _mm256_fnmadd_pd(a, b, c);
#else
    return c - a * b;
#endif
}

/* Keeps GCC from loading a value anew for each use, which would leave the multipliers waiting. */
static inline lanes in_register(lanes value) {
#if LANE_COUNT > 2
    __asm__("" : "+v"(value));
#endif
    return value;
}

static inline lanes magnitude(lanes value) {
    return (lanes)((lane_bits)value & (UINT64_MAX >> 1));
}

static inline lanes square_root(lanes value) {
#if LANE_COUNT == 8
    return _mm512_sqrt_pd(value);
#elif LANE_COUNT == 4
    return _mm256_sqrt_pd(value);
#else
    return (lanes){__builtin_sqrt(value[0]), __builtin_sqrt(value[1])};
#endif
}

static inline lanes choose(lane_mask mask, lanes if_set, lanes if_clear) {
    return (lanes)((mask & (lane_mask)if_set) | (~mask & (lane_mask)if_clear));
}

static inline lane_set lanes_where(lane_mask mask) {
#if LANE_COUNT == 8
    return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask);
#elif LANE_COUNT == 4
    return (lane_set)_mm256_movemask_pd((__m256d)mask);
#else
    return (lane_set)((mask[0] & 1) | (mask[1] & 2));
#endif
}

typedef struct {
    const lanes *entries;
    int row_step, column_step;
} lane_view;

static inline lane_view rows_of(const lanes *entries, int row_length) {
    return (lane_view){entries, row_length, 1};
}

static inline lane_view transposed(const lanes *entries, int row_length) {
    return (lane_view){entries, 1, row_length};
}

static inline lanes entry(lane_view matrix, int row, int column) {
    return matrix.entries[row * matrix.row_step + column * matrix.column_step];
}

/* sum + (left right)[row][column] */
SIZED lanes add_dot(lanes sum, lane_view left, int row, lane_view right, int column, int inner) {
    UNROLLED
    for (int k = 0; k < inner; k++)
        sum = fused(entry(left, row, k), entry(right, k, column), sum);
    return sum;
}

/* Of a result that is known to be symmetric, half is mirrored. */
typedef enum { PRODUCT_SET, PRODUCT_SET_SYMMETRIC, PRODUCT_ADD_SYMMETRIC } product_kind;

static inline bool product_adds(product_kind kind) {
    return kind == PRODUCT_ADD_SYMMETRIC;
}

static inline bool product_is_symmetric(product_kind kind) {
    return kind != PRODUCT_SET;
}

enum { TILE_ROWS = LANE_COUNT == 8 ? 4 : 2, TILE_COLUMNS = 4 };

static inline lane_view block_at(lane_view matrix, int row, int column) {
    matrix.entries += row * matrix.row_step + column * matrix.column_step;
    return matrix;
}

/* The corner of left right that has these rows and columns, summed in registers. */
SIZED void multiply_tile(lanes *corner, ptrdiff_t row_length, bool adds, lane_view left,
                         lane_view right, int rows, int inner, int columns) {
    lanes tile[TILE_ROWS][TILE_COLUMNS];
    UNROLLED
    for (int e = 0; e < rows * columns; e++)
        tile[e / columns][e % columns] =
            adds ? corner[e / columns * row_length + e % columns] : splat(0);
    const lanes *down = left.entries, *across = right.entries;
    for (int k = 0; k < inner; k++, down += left.column_step, across += right.row_step) {
        UNROLLED
        for (ptrdiff_t j = 0; j < columns; j++) {
            const lanes factor = in_register(across[j * right.column_step]);
            UNROLLED
            for (ptrdiff_t i = 0; i < rows; i++)
                tile[i][j] = fused(down[i * left.row_step], factor, tile[i][j]);
        }
    }
    UNROLLED
    for (int e = 0; e < rows * columns; e++)
        corner[e / columns * row_length + e % columns] = tile[e / columns][e % columns];
}

/* The first rows of left right, from column `column` on. */
SIZED void multiply_strip(lanes *strip, bool adds, lane_view left, lane_view right, int rows,
                          int inner, int column, int columns) {
    for (; column + TILE_COLUMNS <= columns; column += TILE_COLUMNS)
        multiply_tile(strip + column, columns, adds, left, block_at(right, 0, column), rows, inner,
                      TILE_COLUMNS);
    const lane_view rest = block_at(right, 0, column < columns ? column : 0);
    if (columns - column == 3)
        multiply_tile(strip + column, columns, adds, left, rest, rows, inner, 3);
    else if (columns - column == 2)
        multiply_tile(strip + column, columns, adds, left, rest, rows, inner, 2);
    else if (columns - column == 1)
        multiply_tile(strip + column, columns, adds, left, rest, rows, inner, 1);
}

static void multiply_tiled(lanes *product, product_kind kind, lane_view left, lane_view right,
                           int rows, int inner, int columns) {
    const bool symmetric = product_is_symmetric(kind), adds = product_adds(kind);
    int row = 0;
    for (; row + TILE_ROWS <= rows; row += TILE_ROWS)
        multiply_strip(product + row * columns, adds, block_at(left, row, 0), right, TILE_ROWS,
                       inner, symmetric ? row : 0, columns);
    for (; row < rows; row++)
        multiply_strip(product + row * columns, adds, block_at(left, row, 0), right, 1, inner,
                       symmetric ? row : 0, columns);
    for (int i = 0; i < rows && symmetric; i++)
        for (int j = 0; j < i; j++)
            product[i * columns + j] = product[j * columns + i];
}

/* product = left right, or product += left right. `product` is neither operand. */
SIZED void multiply(lanes *restrict product, product_kind kind, lane_view left, lane_view right,
                    int rows, int inner, int columns) {
    if (!__builtin_constant_p(rows * inner * columns)) {
        multiply_tiled(product, kind, left, right, rows, inner, columns);
        return;
    }
    UNROLLED
    for (int i = 0; i < rows; i++) {
        UNROLLED
        for (int j = 0; j < columns; j++) {
            lanes *target = &product[i * columns + j];
            if (product_is_symmetric(kind) && j < i)
                *target = product[j * columns + i];
            else if (!product_adds(kind))
                *target = add_dot(splat(0), left, i, right, j, inner);
            else
                *target = add_dot(*target, left, i, right, j, inner);
        }
    }
}

SIZED void copy_lanes(lanes *restrict target, const lanes *restrict source, int count) {
    UNROLLED
    for (int i = 0; i < count; i++)
        target[i] = source[i];
}

#endif
