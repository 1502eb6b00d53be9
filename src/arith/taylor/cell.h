/* A box of positions (see domain.h), and the monomials in its local coordinates.
 *
 * On a cell, position i is centre[i] + radius[i] u_i with u in [-1, 1]^dimension. */
#ifndef DRLQR_ARITH_TAYLOR_CELL_H
#define DRLQR_ARITH_TAYLOR_CELL_H

#include <stdbool.h>

#include "src/base/flint.h"

enum { CELL_MAX_DIMENSION = 8, CELL_MAX_LEVEL = 52 };

/* Made by halving [0, 1], so its centre and corners are exact doubles. */
typedef struct {
    int dimension;
    double centre[CELL_MAX_DIMENSION], radius[CELL_MAX_DIMENSION];
} cell;

cell cell_whole(int dimension);

/* False once the axis has been halved CELL_MAX_LEVEL times. */
bool cell_can_split(const cell *box, int axis);

/* The lower (side 0) or upper (side 1) half along an axis that can be split. */
cell cell_half(const cell *box, int axis, int side);

/* Bit i of `corner` picks the upper end of axis i. */
void cell_corner(double *point, const cell *box, int corner);

/* The axis of highest positive score among those that can be split, or -1. */
int cell_best_axis(const cell *box, const double *scores);

typedef struct {
    int left, right;
} term_pair;

/* The monomials of total degree at most `degree`, by rising degree. Term 0 is 1, and term 1 + i is
 * u_i unless the degree is 0. Read-only once made. */
typedef struct {
    int dimension, degree, count;
    int (*exponents)[CELL_MAX_DIMENSION];
    int *degrees;
    /* The pairs whose product is term m are pairs[pair_start[m]] to pairs[pair_start[m + 1] - 1],
     * by rising `left`: the first is (0, m) and the last is (m, 0). */
    term_pair *pairs;
    int *pair_start;
} taylor_basis;

void taylor_basis_init(taylor_basis *basis, int dimension, int degree);
void taylor_basis_clear(taylor_basis *basis);

/* The basis of a degree no higher. It borrows from `basis`, and is not to be cleared. */
taylor_basis taylor_basis_prefix(const taylor_basis *basis, int degree);

/* The `count` that a basis would have. */
int taylor_term_count(int dimension, int degree);

/* Whether the monomial is a square, and so lies in [0, 1]. */
bool taylor_term_is_even(const taylor_basis *basis, int term);

#endif
