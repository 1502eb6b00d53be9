/* Proving that a matrix expression vanishes, by expanding it into the words of form.h. */
#ifndef DRLQR_IDENTITY_NORMAL_FORM_H
#define DRLQR_IDENTITY_NORMAL_FORM_H

#include "bounds/identity/matrix_tree.h"

typedef struct {
    int words;     /* in the longest expansion met on the way */
    int remaining; /* words that did not cancel */
} normal_form_size;

/* True when the expression is zero for all n_x and n_u at which its shapes agree, and all values
 * of the letters that make its closed loops stable. False does not imply that it is nonzero. */
bool normal_form_vanishes(normal_form_size *size, const matrix_tree *tree, int root);

#endif
