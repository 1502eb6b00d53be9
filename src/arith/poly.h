/* Matrices of polynomials in doubles, with one bound on all errors: Taylor models for inner loops.
 *
 * A poly encloses a matrix function on [-1, 1]^dimension when, at each point, the two differ by at
 * most `error` in the Frobenius norm. Operations preserve enclosure, rounding included. After an
 * overflow the bounds are infinite or NaN, and so are those of everything computed from them. */
#ifndef DRLQR_ARITH_POLY_H
#define DRLQR_ARITH_POLY_H

#include "src/arith/interval.h"
#include "src/arith/taylor/model.h"

enum { POLY_MAX_DEGREE = 10 };

typedef struct {
    int rows, columns, degree;
    double error;
    double sizes[POLY_MAX_DEGREE + 1]; /* bounds on the summed norms of the terms of each degree */
    double terms[];                    /* a row-major matrix for each monomial, in basis order */
} poly;

/* Holds one thread's results, until poly_pool_reset. */
typedef struct {
    const taylor_basis *basis;
    int counts[POLY_MAX_DEGREE + 1]; /* monomials of at most each degree */
    struct poly_block *blocks, *current;
    double operations; /* a running measure of the arithmetic done */
} poly_pool;

void poly_pool_init(poly_pool *pool, const taylor_basis *basis);
void poly_pool_reset(poly_pool *pool);
void poly_pool_clear(poly_pool *pool);

/* `count` zeros. */
double *poly_pool_doubles(poly_pool *pool, int count);

/* A zero matrix to fill in. poly_seal then bounds its terms, and returns it. */
poly *poly_new(poly_pool *pool, int rows, int columns, int degree);
const poly *poly_seal(const poly_pool *pool, poly *matrix);

/* A copy that outlives the pool; release it with free(). */
poly *poly_keep(const poly_pool *pool, const poly *matrix);

const poly *poly_constant(poly_pool *pool, const double *values, int rows, int columns);
const poly *poly_identity(poly_pool *pool, int n);
const poly *poly_of_balls(poly_pool *pool, const arb_mat_t balls);
const poly *poly_of_taylor(poly_pool *pool, const taylor_model *model);

const poly *poly_block(poly_pool *pool, const poly *matrix, int row, int column, int rows,
                       int columns);
const poly *poly_transpose(poly_pool *pool, const poly *matrix);

/* Moves the terms above `degree` into the error. */
const poly *poly_truncate(poly_pool *pool, const poly *matrix, int degree);

/* a left + b right. */
const poly *poly_combine(poly_pool *pool, double a, const poly *left, double b, const poly *right);

/* left right; outer inner outer'; and the 1 by 1 tr(left' right). Each is truncated to `degree`. */
const poly *poly_mul(poly_pool *pool, const poly *left, const poly *right, int degree);
const poly *poly_sandwich(poly_pool *pool, const poly *outer, const poly *inner, int degree);
const poly *poly_dot(poly_pool *pool, const poly *left, const poly *right, int degree);

/* An exactly symmetric polynomial near a square matrix, with no error: it encloses only itself. */
const poly *poly_symmetrized(poly_pool *pool, const poly *matrix);

/* The constant integral under a measure, given the integrals of the monomials. */
const poly *poly_integral(poly_pool *pool, const poly *matrix, const interval *moments);

/* Upper bounds, over the whole cube, on the Frobenius norm of the function, of its difference from
 * the constant term, and of its difference from the identity. */
double poly_norm(const poly *matrix);
double poly_variation(const poly *matrix);
double poly_distance_to_identity(poly_pool *pool, const poly *matrix);

/* The range of one entry, counted row by row. */
interval poly_entry(const poly *matrix, int index);

#endif
