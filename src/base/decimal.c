#include "src/base/decimal.h"

#include <stdbool.h>
#include <string.h>

/* Lays out 0.MANTISSA * 10^exponent. */
static void append_digits(text *out, const char *mantissa, long exponent, int digits) {
    long length = (long)strlen(mantissa);
    while (length > 1 && mantissa[length - 1] == '0')
        length--;
    const bool plain = exponent > -4 && (exponent <= 6 || (exponent <= digits && exponent <= 15));
    if (!plain) {
        text_printf(out, "%c%s%.*se%ld", mantissa[0], length > 1 ? "." : "", (int)length - 1,
                    mantissa + 1, exponent - 1);
        return;
    }
    if (exponent <= 0)
        text_printf(out, "0.%.*s", (int)-exponent, "000");
    for (long i = 0; i < length || i < exponent; i++) {
        if (i == exponent && exponent > 0)
            text_puts(out, ".");
        text_append(out, i < length ? mantissa + i : "0", 1);
    }
}

void decimal_append(text *out, const arf_t value, int digits, rounding direction) {
    const mpfr_rnd_t mode = direction == ROUND_DOWN ? MPFR_RNDD
                            : direction == ROUND_UP ? MPFR_RNDU
                                                    : MPFR_RNDN;
    mpfr_t number;
    mpfr_init2(number, FLINT_MAX(arf_bits(value), 2));
    arf_get_mpfr(number, value, mode);
    if (mpfr_nan_p(number)) {
        text_puts(out, "nan");
    } else if (mpfr_zero_p(number)) {
        text_puts(out, "0");
    } else if (mpfr_inf_p(number)) {
        text_puts(out, mpfr_sgn(number) < 0 ? "-inf" : "inf");
    } else {
        mpfr_exp_t exponent;
        char *mantissa = mpfr_get_str(NULL, &exponent, 10, (size_t)digits, number, mode);
        const bool negative = mantissa[0] == '-';
        text_puts(out, negative ? "-" : "");
        append_digits(out, mantissa + negative, exponent, digits);
        mpfr_free_str(mantissa);
    }
    mpfr_clear(number);
}

decimal decimal_of(const arf_t value, int digits, rounding direction) {
    text out = {0};
    decimal_append(&out, value, FLINT_MIN(digits, DECIMAL_MAX_DIGITS), direction);
    decimal result;
    snprintf(result.digits, sizeof result.digits, "%s", text_string(&out));
    text_clear(&out);
    return result;
}

decimal decimal_of_double(double value, int digits, rounding direction) {
    arf_t exact;
    arf_init(exact);
    arf_set_d(exact, value);
    const decimal result = decimal_of(exact, digits, direction);
    arf_clear(exact);
    return result;
}

decimal decimal_of_count(const fmpz_t count, int digits) {
    arf_t exact;
    arf_init(exact);
    arf_set_fmpz(exact, count);
    const decimal result = decimal_of(exact, arf_cmp_d(exact, 1e15) < 0 ? 15 : digits, ROUND_UP);
    arf_clear(exact);
    return result;
}
