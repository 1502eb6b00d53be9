/* Matrix expressions about one system under one gain, read from text such as
 * "2 tr(dK' E Sigma)". The syntax is that of bounds/algebra/syntax.h.
 *
 *   dlyap(F, X)  the Y with Y = X + F Y F', defined when F is stable
 *   tr(X)        the trace
 *   D_K(X)       the derivative of X as K moves along dK
 *   D_theta(X)   the derivative of X as [A B] moves along [dA dB]
 *
 * A name is a letter, I (of order n_x), or a definition from the glossary in matrix_tree.c. */
#ifndef DRLQR_IDENTITY_MATRIX_TREE_H
#define DRLQR_IDENTITY_MATRIX_TREE_H

#include "drlqr/core.h"

typedef enum {
    LETTER_A,
    LETTER_B,
    LETTER_Q,
    LETTER_R,
    LETTER_S,
    LETTER_NOISE,
    LETTER_K,
    LETTER_DA,
    LETTER_DB,
    LETTER_DK,
    LETTER_G,  /* a scalar: the square root of a discount factor */
    LETTER_EX, /* [I; 0] and [0; I], from which block matrices are built */
    LETTER_EU,
    LETTER_COUNT,
} letter;

typedef enum { EXTENT_SCALAR, EXTENT_STATES, EXTENT_INPUTS, EXTENT_BOTH } extent;

typedef struct {
    const char *name;
    extent rows, columns;
    bool symmetric;
} letter_info;

const letter_info *letter_describe(letter which);
int extent_size(extent which, int nx, int nu);

typedef enum { MOVING_NOTHING, MOVING_GAIN, MOVING_SYSTEM } motion;

/* The letter that is the derivative of `which`, or LETTER_COUNT when that is zero. */
letter letter_velocity(letter which, motion moving);

typedef enum {
    MATRIX_LETTER,
    MATRIX_INTEGER,
    MATRIX_IDENTITY,
    MATRIX_ADD,
    MATRIX_SUB,
    MATRIX_MUL,
    MATRIX_TRANSPOSE,
    MATRIX_TRACE,
    MATRIX_DLYAP,
    MATRIX_DERIVATIVE,
} matrix_op;

enum { MATRIX_NONE = -1, MATRIX_MAX_NODES = 256 };

typedef struct {
    matrix_op op;
    int left, right; /* earlier nodes, or MATRIX_NONE */
    int value;       /* the letter, the integer or the motion */
    extent rows, columns;
} matrix_node;

/* `matrix_tree tree = {0}` is empty. Equal subtrees are shared. */
typedef struct {
    matrix_node nodes[MATRIX_MAX_NODES];
    int count;
    bool square_only; /* some shapes agree only when n_x = n_u */
} matrix_tree;

/* The root, or MATRIX_NONE for bad syntax or shapes. "X = Y" gives the difference X - Y. */
int matrix_parse(matrix_tree *tree, const char *source, drlqr_error *error);

/* Sets needed[i] for the root and the nodes below it, not descending into derivatives. */
void matrix_mark(bool *needed, const matrix_tree *tree, int root);

#endif
