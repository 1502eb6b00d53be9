/* The discrete-time systems of a box, as one sparse matrix. */
#ifndef DRLQR_PROBLEM_SPARSE_MODEL_H
#define DRLQR_PROBLEM_SPARSE_MODEL_H

#include "src/problem/sparse/box.h"

/* Coordinates z and v, in which the state is x = T z and the input is u = S v. Small terms are
 * judged in them, so they should make everything of interest about 1 in size. */
typedef struct {
    sparse_matrix *state, *state_inverse; /* T */
    sparse_matrix *input, *input_inverse; /* S */
    sparse_matrix *both;                  /* diag(T, S) */
} coordinates;

/* T and S are exact doubles, and NULL stands for the identity. An inverse is not finite unless its
 * matrix is proved invertible. */
void coordinates_init(coordinates *frame, const double *state, const double *input, int nx, int nu);
void coordinates_clear(coordinates *frame);

typedef struct {
    double entries; /* of each operation in the file's entries, relative to how much it varies */
    double system;  /* of the result, in the Frobenius norm */
} model_tolerance;

/* [A B] as the file gives it, before discretization and in the user's coordinates. It is finite
 * only if every entry is proved to be defined on the whole box. `troubled` gets a bit for each
 * parameter of an operation that was undefined or poorly fitted: halving those may help. */
sparse_matrix *sparse_entries(uint32_t *troubled, const drlqr_instance *instance,
                              const sparse_box *box, double tolerance, sparse_effort *effort);

/* From those entries, [A - I, B] of the discrete-time system in the given coordinates. Leaving out
 * I makes errors scale with the time step. */
sparse_matrix *sparse_step(const sparse_matrix *entries, const drlqr_instance *instance,
                           const coordinates *frame, double tolerance, sparse_effort *effort);

/* Both at once. */
sparse_matrix *sparse_model(const drlqr_instance *instance, const sparse_box *box,
                            const coordinates *frame, model_tolerance tolerance,
                            sparse_effort *effort);

#endif
