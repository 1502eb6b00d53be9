/* Parts of a Theta with many parameters, and the law on each.
 *
 * On a box, the position (domain.h) of parameter i is centre[i] + radius[i] x_i, where x_i in
 * [-1, 1] is variable i of a sparse matrix. */
#ifndef DRLQR_PROBLEM_SPARSE_BOX_H
#define DRLQR_PROBLEM_SPARSE_BOX_H

#include "src/arith/sparse/product.h"
#include "src/arith/sparse/spectrum.h"
#include "src/problem/instance.h"

/* Made by halving [0, 1], so its centre and corners are exact doubles. */
typedef struct {
    int dimension;
    double centre[SPARSE_VARIABLES], radius[SPARSE_VARIABLES];
} sparse_box;

/* Whether Theta is given by parameters, and by no more than a sparse matrix has variables. All
 * else in this folder needs that. */
bool sparse_applies(const drlqr_instance *instance);

sparse_box sparse_box_whole(const drlqr_instance *instance);
bool sparse_box_can_split(const sparse_box *box, int axis);

/* The widest of the axes whose bits are in the mask, or of all if none is. */
int sparse_box_widest(const sparse_box *box, uint32_t mask);

/* The lower (side 0) or upper (side 1) half along an axis that can be split. */
sparse_box sparse_box_half(const sparse_box *box, int axis, int side);

/* The point of Theta at x, in floating point. */
void sparse_box_point(double *point, const sparse_box *box, const double *x);

/* A partition of Theta is written as its tree, parents first and lower halves next: an axis for
 * each split, and SPARSE_LEAF for each box that is kept. Returns a new list of those boxes, in that
 * order, or NULL unless the `length` numbers are exactly one such tree. */
enum { SPARSE_LEAF = -1 };
sparse_box *sparse_partition(int *count, const drlqr_instance *instance, const int *tree,
                             int length);

/* The probability of a box. */
interval sparse_box_mass(const sparse_box *box, const drlqr_instance *instance);

/* The instance's law, given that the system is in the box. It learns each variable's orthonormal
 * polynomials as they are needed, so it serves one thread. */
typedef struct {
    const drlqr_instance *instance;
    sparse_box box;
    basis_change changes[SPARSE_VARIABLES];
} box_law;

void box_law_init(box_law *law, const drlqr_instance *instance, const sparse_box *box);
void box_law_clear(box_law *law);

/* That law's weights, for a sparse_effort. */
void box_law_weigh(sparse_law *weights, const box_law *law);

/* Takes over the matrix. Release the result with sparse_free(result.series). */
spectrum box_spectrum(box_law *law, sparse_matrix *matrix, sparse_effort *effort);

#endif
