/* Looking through Theta, by bisection, for a point where a function has a forbidden sign. */
#ifndef DRLQR_READ_SEARCH_H
#define DRLQR_READ_SEARCH_H

#include "src/read/range.h"
#include "src/read/reader.h"

typedef enum { MUST_BE_NONZERO, MUST_BE_POSITIVE, MUST_BE_NONNEGATIVE } requirement;

typedef enum {
    SEARCH_HOLDS,
    SEARCH_FAILS,     /* at a point, or within 2^-150 of the parameters' ranges of one */
    SEARCH_EXHAUSTED, /* neither was shown within the limit on work */
} search_outcome;

/* The function is the value of one root or, with `order` > 0, the determinant of order^2 roots.
 * It must be continuous on Theta. On failure, appends a place such as " at p = 0.3". */
search_outcome search_theta(text *place, reader *in, const expr_id *roots, int order,
                            requirement wanted);

#endif
