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

static inline lanes magnitude(lanes value) {
    return (lanes)((lane_bits)value & (UINT64_MAX >> 1));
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

typedef enum {
    PRODUCT_SET,
    PRODUCT_ADD,
    PRODUCT_ADD_SYMMETRIC, /* the sum is known to be symmetric, so half of it is mirrored */
} product_kind;

enum { TILE_ROWS = LANE_COUNT == 8 ? 4 : 2, TILE_COLUMNS = 4 };

static inline int at_most(int value, int limit) {
    return value < limit ? value : limit;
}

/* A tile of the product, summed in registers. Past the edge it repeats the last row or column. */
SIZED void multiply_tile(lanes tile[TILE_ROWS][TILE_COLUMNS], lane_view left, lane_view right,
                         int row, int column, int rows, int inner, int columns) {
    for (int k = 0; k < inner; k++) {
        UNROLLED
        for (int i = 0; i < TILE_ROWS; i++) {
            UNROLLED
            for (int j = 0; j < TILE_COLUMNS; j++)
                tile[i][j] = fused(entry(left, at_most(row + i, rows - 1), k),
                                   entry(right, k, at_most(column + j, columns - 1)), tile[i][j]);
        }
    }
}

static void multiply_tiled(lanes *product, product_kind kind, lane_view left, lane_view right,
                           int rows, int inner, int columns) {
    const bool symmetric = kind == PRODUCT_ADD_SYMMETRIC;
    for (int row = 0; row < rows; row += TILE_ROWS)
        for (int column = symmetric ? row : 0; column < columns; column += TILE_COLUMNS) {
            lanes tile[TILE_ROWS][TILE_COLUMNS] = {0};
            multiply_tile(tile, left, right, row, column, rows, inner, columns);
            UNROLLED
            for (int i = 0; i < TILE_ROWS; i++) {
                UNROLLED
                for (int j = 0; j < TILE_COLUMNS; j++)
                    if (row + i < rows && column + j < columns) {
                        lanes *target = &product[(row + i) * columns + column + j];
                        if (kind != PRODUCT_SET)
                            tile[i][j] += *target;
                        *target = tile[i][j];
                    }
            }
        }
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
            if (kind == PRODUCT_ADD_SYMMETRIC && j < i)
                *target = product[j * columns + i];
            else if (kind == PRODUCT_SET)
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
