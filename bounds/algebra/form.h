/* Forms: exact polynomials in matrices that do not commute, for all dimensions at once.
 *
 * A matrix form is a sum of words with scalar coefficients; the empty word is I. A scalar form is
 * a scalar plus multiples of traces of words. Forms live as long as their algebra. An operation
 * that makes no sense returns NULL and sets `field.obstacle`; any operation on NULL gives NULL. */
#ifndef DRLQR_BOUNDS_ALGEBRA_FORM_H
#define DRLQR_BOUNDS_ALGEBRA_FORM_H

#include "bounds/algebra/scalar.h"

enum { WORD_MAX_LENGTH = 32, ALGEBRA_MAX_ATOMS = 30000 };

typedef struct {
    const char *name; /* not owned */
    char rows, columns;
    bool symmetric;
    /* An embedding of one block into the space `rows`: X'X = I, and X'Y = 0 for another block. */
    bool embedding;
} matrix_atom;

typedef struct {
    /* Twice the atom's position from 1, plus one if transposed. Padded with zeros. */
    uint16_t letters[WORD_MAX_LENGTH];
    int length;
} word;

typedef struct {
    word product;
    scalar coefficient;
} form_term;

typedef struct form {
    char rows, columns; /* names of dimensions; 0 for a scalar form */
    form_term *terms;
    int count;
    struct form *older;
} form;

typedef struct {
    scalar_field field;
    matrix_atom *atoms;
    int atom_count;
    form *newest;
} form_algebra;

void algebra_init(form_algebra *algebra);
void algebra_clear(form_algebra *algebra);

/* An order on words, which means nothing but is total. */
int word_compare(const word *a, const word *b);
word word_transposed(const form_algebra *algebra, const word *source);

/* Of the letter at `at`: its atom, counted from 0 in the order of making, and its orientation. */
int word_atom(const word *product, int at);
bool word_is_transposed(const word *product, int at);

const form *form_zero(form_algebra *algebra, char rows, char columns);
const form *form_scalar(form_algebra *algebra, scalar value);
const form *form_new_atom(form_algebra *algebra, matrix_atom atom);

/* The product of the letters from `from` up to `to`; if there are none, I of dimension `order`. */
const form *form_of_letters(form_algebra *algebra, const word *source, int from, int to,
                            char order);

/* The word with `middle`, a matrix, in place of those letters. */
const form *form_splice(form_algebra *algebra, const word *source, int from, int to,
                        const form *middle);

/* The linear map that takes each word of `a` to its image, which has the shape of `a`. */
typedef const form *word_image(const void *context, const word *product);
const form *form_map(form_algebra *algebra, const form *a, word_image *image, const void *context);

/* A scalar without traces, added to a square matrix, is that multiple of I. */
const form *form_add(form_algebra *algebra, const form *a, const form *b);
const form *form_sub(form_algebra *algebra, const form *a, const form *b);
const form *form_scale(form_algebra *algebra, scalar factor, const form *a);

/* Of two matrices, or of a scalar without traces and anything. */
const form *form_mul(form_algebra *algebra, const form *a, const form *b);
const form *form_transpose(form_algebra *algebra, const form *a);

/* Refused where it would be the trace of I. */
const form *form_trace(form_algebra *algebra, const form *a);

/* The c for which `a` is proved to be c or c I. Otherwise SCALAR_NONE, and a word that is left
 * over goes to `leftover`, which may be NULL. */
scalar form_constant(form_algebra *algebra, const form *a, text *leftover);

/* form_constant for a scalar form; SCALAR_NONE for a matrix. */
scalar form_number(form_algebra *algebra, const form *a);

/* False claims nothing. */
bool form_equal(form_algebra *algebra, const form *a, const form *b);

#endif
