#include "reports/table.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"

enum { GUTTER = 2 };

void table_add(table *rows, tone shade, const char *format, ...) {
    text words = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&words, format, arguments);
    va_end(arguments);
    rows->cells = reallocate(rows->cells, rows->count + 1, sizeof *rows->cells);
    rows->cells[rows->count++] = (table_cell){
        .words = text_take(&words), .shade = shade, .opens_group = rows->group_pending};
    rows->group_pending = false;
}

void table_put(table *rows, const char *words) {
    table_add(rows, TONE_PLAIN, "%s", words);
}

void table_put_title(table *rows, const char *title) {
    table_put(rows, title);
    rows->cells[rows->count - 1].kind = CELL_TITLE;
}

void table_put_name(table *rows, const char *name) {
    table_put(rows, name);
    rows->cells[rows->count - 1].kind = CELL_NAME;
}

/* The significant digits of an unsigned decimal other than 0, and the first one's power of ten. */
static long split_decimal(text *significant, const char *digits) {
    const char *end = digits + strcspn(digits, "e");
    long power = (*end ? strtol(end + 1, NULL, 10) : 0) + (long)strcspn(digits, ".e") - 1;
    for (const char *c = digits; c < end; c++) {
        if (*c == '0' && significant->length == 0)
            power--;
        else if (*c != '.')
            text_append(significant, c, 1);
    }
    while (significant->length > 0 && text_string(significant)[significant->length - 1] == '0')
        significant->data[--significant->length] = '\0';
    return power;
}

/* Zeros fill a plain number up to `least` digits, and any other up to TABLE_DIGITS. */
static decimal in_notation(decimal number, size_t least) {
    enum { LEAST_PLAIN = -3, MOST_PLAIN = 5 };
    if (!strpbrk(number.digits, "123456789"))
        return number;
    const int sign = number.digits[0] == '-';
    text digits = {0}, written = {0};
    const long power = split_decimal(&digits, number.digits + sign);
    const long shown = (long)FLINT_MAX(digits.length, TABLE_DIGITS);
    const bool plain = power >= LEAST_PLAIN && power <= MOST_PLAIN && power < shown;
    while (digits.length < (plain ? least : TABLE_DIGITS) ||
           (plain && (long)digits.length <= power))
        text_puts(&digits, "0");
    if (!plain)
        text_printf(&written, "%c.%se%ld", digits.data[0], digits.data + 1, power);
    else if (power < 0)
        text_printf(&written, "0.%.*s%s", (int)-power - 1, "00", digits.data);
    else
        text_printf(&written, "%.*s%s%s", (int)power + 1, digits.data,
                    digits.data[power + 1] ? "." : "", digits.data + power + 1);
    snprintf(number.digits + sign, sizeof number.digits - 1, "%s", written.data);
    text_clear(&digits);
    text_clear(&written);
    return number;
}

decimal table_notation(decimal number) {
    return in_notation(number, 1);
}

decimal table_round(const arf_t value, rounding direction) {
    const bool whole = arf_is_int(value);
    return in_notation(decimal_of(value, TABLE_DIGITS, direction), whole ? 1 : TABLE_DIGITS);
}

decimal table_round_double(double value, rounding direction) {
    const bool whole = value == floor(value);
    return in_notation(decimal_of_double(value, TABLE_DIGITS, direction), whole ? 1 : TABLE_DIGITS);
}

decimal table_shorten(decimal number, int digits, rounding direction) {
    enum { BITS = 8 * DECIMAL_MAX_DIGITS };
    if (!strpbrk(number.digits, "123456789"))
        return number;
    text significant = {0};
    split_decimal(&significant, number.digits + (number.digits[0] == '-'));
    arb_t value;
    arb_init(value);
    /* A decimal with more digits than are kept is far from any at which the rounding changes. */
    if ((int)significant.length > digits && arb_set_str(value, number.digits, BITS) == 0)
        number = in_notation(decimal_of(arb_midref(value), digits, direction), (size_t)digits);
    else
        number = table_notation(number);
    arb_clear(value);
    text_clear(&significant);
    return number;
}

void table_put_decimal(table *rows, decimal number) {
    table_put(rows, table_notation(number).digits);
}

void table_put_number(table *rows, const arf_t value, rounding direction) {
    table_put(rows, table_round(value, direction).digits);
}

void table_take(table *rows, text *words) {
    table_put(rows, text_string(words));
    text_clear(words);
}

void table_open_group(table *rows) {
    rows->group_pending = true;
}

void table_clear(table *rows) {
    for (int i = 0; i < rows->count; i++)
        free(rows->cells[i].words);
    free(rows->cells);
    *rows = (table){0};
}

static int column_width(const table *source, int column) {
    size_t widest = 0;
    for (int i = column; i < source->count; i += source->columns)
        widest = FLINT_MAX(widest, strlen(source->cells[i].words));
    return (int)widest + GUTTER;
}

/* Ends a line that already reaches `indent`, going on below if the words do not fit. */
static void append_wrapped(terminal *out, tone shade, int indent, const char *words) {
    terminal lines = {.colour = out->colour};
    terminal_paragraph(&lines, shade, indent, "%s", words);
    if (lines.text.length > 0)
        text_puts(&out->text, lines.text.data + indent);
    else
        terminal_newline(out);
    text_clear(&lines.text);
}

void table_append_terminal(terminal *out, const table *source) {
    int indent = 0;
    for (int i = 0; i < source->count; i++) {
        const int column = i % source->columns;
        const tone shade = i < source->columns ? TONE_HEADING : source->cells[i].shade;
        if (column == source->columns - 1) {
            append_wrapped(out, shade, indent, source->cells[i].words);
            indent = 0;
        } else {
            const int width = column_width(source, column);
            terminal_cell(out, shade, width, "%s", source->cells[i].words);
            indent += width;
        }
    }
}
