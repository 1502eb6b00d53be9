#include "verify/check/claims/witness_file.h"

#include <string.h>

#include "src/base/memory.h"
#include "src/expr/expr.h"

enum { MAX_PLACES = 80, COMMENT_WIDTH = 88 };

void rational_of_decimal(fmpq_t value, decimal digits) {
    if (!expr_parse_decimal(value, digits.digits, NULL))
        fmpq_zero(value);
}

static void append_point(text *out, const char *digits, int places) {
    const int length = (int)strlen(digits), whole = FLINT_MAX(length - places, 0);
    text_printf(out, "%.*s%s", whole ? whole : 1, whole ? digits : "0", places ? "." : "");
    for (int i = length; i < places; i++)
        text_puts(out, "0");
    text_puts(out, digits + whole);
}

void append_rational(text *out, const fmpq_t value) {
    fmpq_t shifted;
    fmpq_init(shifted);
    fmpq_abs(shifted, value);
    int places = 0;
    for (; places < MAX_PLACES && !fmpz_is_one(fmpq_denref(shifted)); places++)
        fmpq_mul_ui(shifted, shifted, 10);
    const bool terminates = fmpz_is_one(fmpq_denref(shifted));
    char *digits = fmpq_get_str(NULL, 10, terminates ? shifted : value);
    text_puts(out, terminates && fmpq_sgn(value) < 0 ? "-" : "");
    append_point(out, digits, terminates ? places : 0);
    flint_free(digits);
    fmpq_clear(shifted);
}

void append_rational_matrix(text *out, const fmpq_mat_t matrix) {
    for (slong i = 0; i < matrix->r; i++)
        for (slong j = 0; j < matrix->c; j++) {
            text_puts(out, j > 0 ? ", " : i > 0 ? "], [" : "[[");
            append_rational(out, fmpq_mat_entry(matrix, i, j));
        }
    text_puts(out, "]]");
}

static bool has_letter(const matrix_tree *tree, letter which) {
    for (int i = 0; i < tree->count; i++) {
        const matrix_node *node = &tree->nodes[i];
        if (node->op == MATRIX_LETTER && node->value == (int)which)
            return true;
        for (int moved = 0; node->op == MATRIX_DERIVATIVE && moved < LETTER_COUNT; moved++)
            if (letter_velocity((letter)moved, (motion)node->value) == which)
                return true;
    }
    return false;
}

void append_directions(text *out, const exact_point *point, const matrix_tree *tree) {
    const char *separator = " Here ";
    for (letter which = LETTER_DA; which <= LETTER_G; which++)
        if (has_letter(tree, which)) {
            text_printf(out, "%s%s = ", separator, letter_describe(which)->name);
            if (which == LETTER_G)
                append_rational(out, fmpq_mat_entry(point->letters[which], 0, 0));
            else
                append_rational_matrix(out, point->letters[which]);
            separator = ", ";
        }
    text_puts(out, *separator == ',' ? "." : "");
}

static void append_comment(text *out, const char *comment) {
    while (*comment) {
        size_t length = strlen(comment);
        if (length > COMMENT_WIDTH)
            for (length = COMMENT_WIDTH; length > 1 && comment[length] != ' ';)
                length--;
        text_printf(out, "# %.*s\n", (int)length, comment);
        comment += length + (comment[length] == ' ');
    }
}

static void append_uniform(text *out, const fmpq_t first, const fmpq_t second) {
    const bool ordered = fmpq_cmp(first, second) < 0;
    text_puts(out, "parameters:\n  a: {uniform: [");
    append_rational(out, ordered ? first : second);
    text_puts(out, ", ");
    append_rational(out, ordered ? second : first);
    text_puts(out, "]}\nA: [[a]]\n");
}

char *witness_file(const exact_point *point, const fmpq *far_end, const char *id,
                   const char *comment) {
    text out = {0};
    append_comment(&out, comment);
    text_printf(&out, "name: Counterexample to %s\ntime: discrete\n", id);
    if (far_end)
        append_uniform(&out, fmpq_mat_entry(point->letters[LETTER_A], 0, 0), far_end);
    for (letter which = far_end ? LETTER_B : LETTER_A; which <= LETTER_K; which++) {
        text_printf(&out, "%s: ", which == LETTER_K ? "K0" : letter_describe(which)->name);
        append_rational_matrix(&out, point->letters[which]);
        text_puts(&out, "\n");
    }
    return text_take(&out);
}
