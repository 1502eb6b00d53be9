/* Text as people type it. */
#ifndef DRLQR_EXPR_SPELLING_H
#define DRLQR_EXPR_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

/* A copy, for the caller to free, in which typographic signs and spaces (the Unicode minus, a
 * no-break space, a multiplication cross, a superscript) are their ASCII counterparts. */
char *spelling_plain(const char *source);

/* Whether a number starts like 005. After a comma or a space, it is the tail of another number. */
bool spelling_is_padded(const char *number);

#define PADDED_NUMBER                                                                              \
    "'%.40s' is ambiguous, as it may be the decimals or thousands of the number before it; write " \
    "decimals with a point, and no thousands marks"

/* The length of the name at the start of `source`, or 0. A name is letters, digits and
 * underscores, and does not start with a digit. Greek and accented letters count. */
size_t spelling_name_length(const char *source);

/* The length of the unsigned decimal at the start of `source`, or 0. */
size_t decimal_length(const char *source);

/* Whether two words differ only in letter case and in spaces, hyphens and underscores. */
bool spelling_same(const char *left, const char *right);

/* Finds the known word that a misspelt one most resembles. Start with only `typed` set. */
typedef struct {
    const char *typed;
    const char *best; /* NULL while none is close */
    int distance;
} suggestion;

void suggestion_consider(suggestion *search, const char *known);

#endif
