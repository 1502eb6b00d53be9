/* Numbers as decimal text, rounded in a chosen direction. */
#ifndef DRLQR_BASE_DECIMAL_H
#define DRLQR_BASE_DECIMAL_H

#include "src/base/flint.h"
#include "src/base/text.h"

typedef enum { ROUND_DOWN, ROUND_NEAREST, ROUND_UP } rounding; /* down is toward -inf */

/* Appends at most `digits` significant digits, as "8155.77", "2.42e71", "5e-8" or "inf". */
void decimal_append(text *out, const arf_t value, int digits, rounding direction);

/* The same by value, for use as an argument: `decimal_of(x, 3, ROUND_UP).digits`. */
enum { DECIMAL_MAX_DIGITS = 40 };
typedef struct {
    char digits[DECIMAL_MAX_DIGITS + 32];
} decimal;

decimal decimal_of(const arf_t value, int digits, rounding direction);
decimal decimal_of_double(double value, int digits, rounding direction);

/* A count in full below 1e15; above, rounded up to `digits` digits. */
decimal decimal_of_count(const fmpz_t count, int digits);

#endif
