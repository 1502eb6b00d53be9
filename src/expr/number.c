/* Decimal text to exact rationals and back. */
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/internal.h"
#include "src/expr/spelling.h"

static size_t digit_count(const char *source) {
    size_t count = 0;
    while (source[count] >= '0' && source[count] <= '9')
        count++;
    return count;
}

size_t decimal_length(const char *source) {
    size_t length = digit_count(source);
    if (source[length] == '.' && (length > 0 || digit_count(source + 1) > 0))
        length += 1 + digit_count(source + length + 1);
    if (length == 0 || !source[length] || !strchr("eEdD", source[length]))
        return length;
    const size_t start = length + 1 + (source[length + 1] == '+' || source[length + 1] == '-');
    return digit_count(source + start) > 0 ? start + digit_count(source + start) : length;
}

bool decimal_value(fmpq_t value, const char *source, size_t length, drlqr_error *error) {
    if (length > EXPR_MAX_DIGITS)
        return fail(error, "a number is longer than the limit of %d digits", EXPR_MAX_DIGITS);
    char digits[EXPR_MAX_DIGITS + 1];
    size_t used = 0, at = 0;
    long decimals = 0;
    for (bool fraction = false; at < length && source[at] <= '9'; at++) {
        decimals += fraction;
        fraction = fraction || source[at] == '.';
        if (source[at] != '.')
            digits[used++] = source[at];
    }
    digits[used] = '\0';
    const long exponent = at < length ? strtol(source + at + 1, NULL, 10) : 0;
    if (exponent > EXPR_MAX_DECIMAL_EXPONENT || exponent < -EXPR_MAX_DECIMAL_EXPONENT)
        return fail(error, "the exponent of %.*s is past the limit of %d",
                    (int)FLINT_MIN(length, 40), source, EXPR_MAX_DECIMAL_EXPONENT);
    fmpz *top = fmpq_numref(value), *bottom = fmpq_denref(value);
    if (used <= 18)
        fmpz_set_si(top, strtol(digits, NULL, 10));
    else
        fmpz_set_str(top, digits, 10);
    fmpz_set_ui(bottom, 10);
    fmpz_pow_ui(bottom, bottom, (ulong)labs(exponent - decimals));
    if (exponent > decimals) {
        fmpz_mul(top, top, bottom);
        fmpz_one(bottom);
    }
    fmpq_canonicalise(value);
    return true;
}

bool expr_parse_decimal(fmpq_t value, const char *source, drlqr_error *error) {
    char *plain = spelling_plain(source);
    const char *sign = plain + strspn(plain, " \t");
    const char *start = sign + (*sign == '-' || *sign == '+');
    const size_t length = decimal_length(start);
    const bool whole = length > 0 && !start[length + strspn(start + length, " \t\r\n")];
    const bool read = whole ? decimal_value(value, start, length, error)
                            : fail(error, "'%.60s' is not a decimal number", source);
    if (read && *sign == '-')
        fmpq_neg(value, value);
    free(plain);
    return read;
}

static void append_integer(text *out, const fmpz_t value) {
    char *digits = fmpz_get_str(NULL, 10, value);
    text_puts(out, digits);
    flint_free(digits);
}

/* Appends mantissa * 10^exponent, for a positive mantissa. */
static void append_scaled(text *out, const fmpz_t mantissa, slong exponent) {
    char *digits = fmpz_get_str(NULL, 10, mantissa);
    int length = (int)strlen(digits);
    const int point = length + (int)exponent;
    while (length > 1 && digits[length - 1] == '0')
        length--;
    if (point < -4 || point > length + 6)
        text_printf(out, "%c%s%.*se%d", digits[0], length > 1 ? "." : "", length - 1, digits + 1,
                    point - 1);
    else if (point <= 0)
        text_printf(out, "0.%.*s%.*s", -point, "0000", length, digits);
    else if (point < length)
        text_printf(out, "%.*s.%.*s", point, digits, length - point, digits + point);
    else
        text_printf(out, "%.*s%.*s", length, digits, point - length, "000000");
    flint_free(digits);
}

void expr_append_number(text *out, const fmpq_t value) {
    enum { LONGEST_DECIMAL = 60 };
    fmpz_t scaled;
    fmpz_init_set_ui(scaled, 5);
    fmpz_t rest;
    fmpz_init(rest);
    const slong fives = fmpz_remove(rest, fmpq_denref(value), scaled);
    const slong twos = (slong)fmpz_val2(rest), places = FLINT_MAX(twos, fives);
    const bool ends = (slong)fmpz_bits(rest) == twos + 1 &&
                      FLINT_ABS(twos - fives) <= LONGEST_DECIMAL && !fmpq_is_zero(value);
    if (ends) {
        fmpz_pow_ui(scaled, scaled, (ulong)(places - fives));
        fmpz_mul_2exp(scaled, scaled, (ulong)(places - twos));
        fmpz_mul(scaled, scaled, fmpq_numref(value));
        fmpz_abs(scaled, scaled);
        text_puts(out, fmpq_sgn(value) < 0 ? "-" : "");
        append_scaled(out, scaled, -places);
    } else {
        append_integer(out, fmpq_numref(value));
        if (!fmpq_is_zero(value)) {
            text_puts(out, "/");
            append_integer(out, fmpq_denref(value));
        }
    }
    fmpz_clear(scaled);
    fmpz_clear(rest);
}
