#include "reports/terminal.h"

#include <string.h>

#include "src/base/decimal.h"

tone verdict_tone(verdict value) {
    return value == VERDICT_PROVED ? TONE_GOOD : value == VERDICT_REFUTED ? TONE_BAD : TONE_UNSURE;
}

static void blank_controls(text *words) {
    for (size_t i = 0; i < words->length; i++) {
        const unsigned char c = (unsigned char)words->data[i];
        if (c == 0xc2 && ((unsigned char)words->data[i + 1] & 0xe0) == 0x80) /* U+0080 to U+009F */
            words->data[i] = words->data[i + 1] = ' ';
        else if (c < 0x20 || c == 0x7f)
            words->data[i] = ' ';
    }
}

/* UTF-8 continuation bytes and the combining marks U+0300 to U+033F take no column. */
static int columns_of(const char *bytes, size_t length) {
    int columns = 0;
    for (size_t i = 0; i < length; i++) {
        const unsigned char c = (unsigned char)bytes[i];
        columns += (c & 0xc0) != 0x80 && c != 0xcc;
    }
    return columns;
}

static void append_toned(terminal *out, tone shade, const char *bytes, size_t length) {
    static const char *const codes[] = {"", "\033[1m", "\033[32m", "\033[31m", "\033[33m"};
    const bool coloured = out->colour && shade != TONE_PLAIN;
    text_puts(&out->text, coloured ? codes[shade] : "");
    text_append(&out->text, bytes, length);
    text_puts(&out->text, coloured ? "\033[0m" : "");
}

void terminal_cell(terminal *out, tone shade, int width, const char *format, ...) {
    text words = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&words, format, arguments);
    va_end(arguments);
    blank_controls(&words);
    append_toned(out, shade, text_string(&words), words.length);
    const int padding = width - columns_of(text_string(&words), words.length);
    text_printf(&out->text, "%*s", padding > 0 ? padding : width > 0, "");
    text_clear(&words);
}

void terminal_newline(terminal *out) {
    while (out->text.length > 0 && out->text.data[out->text.length - 1] == ' ')
        out->text.length--;
    text_puts(&out->text, "\n");
}

/* The bytes of as many whole words as fit in `room` columns, and of one at least. */
static size_t line_length(const char *words, int room) {
    size_t length = strcspn(words, " ");
    while (words[length]) {
        const size_t longer = length + 1 + strcspn(words + length + 1, " ");
        if (columns_of(words, longer) > room)
            break;
        length = longer;
    }
    return length;
}

void terminal_paragraph(terminal *out, tone shade, int indent, const char *format, ...) {
    text words = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&words, format, arguments);
    va_end(arguments);
    blank_controls(&words);
    for (const char *rest = text_string(&words); *rest; rest += strspn(rest, " ")) {
        const size_t length = line_length(rest, TERMINAL_WIDTH - indent);
        text_printf(&out->text, "%*s", indent, "");
        append_toned(out, shade, rest, length);
        terminal_newline(out);
        rest += length;
    }
    text_clear(&words);
}

enclosure_text terminal_enclosure(const enclosure *value, int digits) {
    const decimal lower = decimal_of(value->lower, digits, ROUND_DOWN);
    const decimal upper = decimal_of(value->upper, digits, ROUND_UP);
    enclosure_text result;
    if (strcmp(lower.digits, upper.digits) == 0)
        snprintf(result.digits, sizeof result.digits, "%s", lower.digits);
    else
        snprintf(result.digits, sizeof result.digits, "[%s, %s]", lower.digits, upper.digits);
    return result;
}

void terminal_matrix(text *out, const double *values, int rows, int columns, int digits) {
    for (int i = 0; i < rows; i++) {
        text_puts(out, i == 0 ? "[[" : "], [");
        for (int j = 0; j < columns; j++)
            text_printf(out, "%s%s", j == 0 ? "" : ", ",
                        decimal_of_double(values[i * columns + j], digits, ROUND_NEAREST).digits);
    }
    text_puts(out, "]]");
}
