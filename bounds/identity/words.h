/* Integer combinations of matrix words. Every rewriting here holds for matrices of any size.
 *
 * A word is a string: first one '*' for each power of the scalar g, then its factors. A factor is
 * a letter ('A' + letter, in lower case when transposed), "(" LOOP WORD ")" for dlyap of a word
 * under the numbered closed loop, or "[" WORD "]" for a trace. The empty word is the identity. */
#ifndef DRLQR_IDENTITY_WORDS_H
#define DRLQR_IDENTITY_WORDS_H

#include "bounds/identity/matrix_tree.h"
#include "src/base/flint.h"

typedef struct {
    fmpz coefficient; /* never zero */
    char *word;
} word_term;

/* `word_sum sum = {0}` is zero. The words are distinct and sorted, so equal sums look alike. */
typedef struct {
    word_term *terms;
    int count;
} word_sum;

void words_clear(word_sum *sum);
bool words_equal(const word_sum *left, const word_sum *right);

/* These add their result to `sum`, which must not be an operand. */
void words_add_word(word_sum *sum, const fmpz_t coefficient, const char *word);
void words_add(word_sum *sum, slong scale, const word_sum *operand);
void words_add_letter(word_sum *sum, letter which);
void words_add_product(word_sum *sum, const word_sum *left, const word_sum *right);
void words_add_transpose(word_sum *sum, const word_sum *operand);

/* Adds left middle right'. */
void words_add_sandwich(word_sum *sum, const word_sum *left, const word_sum *middle,
                        const word_sum *right);

/* Writes each trace as the least of its forms under tr(X Y) = tr(Y X), tr X = tr X' and
 * tr(dlyap(F, X) Y) = tr(X dlyap(F', Y)). Loops 2k and 2k + 1 are transposes of each other. */
void words_add_trace(word_sum *sum, const word_sum *operand);

/* The word that is the first `length` bytes of `word`, as a sum. */
word_sum words_of(const char *word, size_t length);

size_t word_scalar_power(const char *word);
size_t word_factor_length(const char *factor);

#endif
