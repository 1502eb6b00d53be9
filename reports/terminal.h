/* Pieces of a terminal report. */
#ifndef DRLQR_REPORTS_TERMINAL_H
#define DRLQR_REPORTS_TERMINAL_H

#include <stdbool.h>

#include "src/base/enclosure.h"
#include "src/base/text.h"

enum { TERMINAL_WIDTH = 96 };

typedef struct {
    text text;
    bool colour;
} terminal;

typedef enum { TONE_PLAIN, TONE_HEADING, TONE_GOOD, TONE_BAD, TONE_UNSURE } tone;

tone verdict_tone(verdict value);

/* Appends text padded with spaces to `width` columns. Control characters become spaces, here and in
 * terminal_paragraph, so users' text cannot steer the terminal. */
void terminal_cell(terminal *out, tone shade, int width, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Ends the line, dropping the padding at its end. */
void terminal_newline(terminal *out);

/* Appends whole lines, wrapped at TERMINAL_WIDTH and each indented. */
void terminal_paragraph(terminal *out, tone shade, int indent, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* "[8155.76, 8155.77]", rounded outward, or one number when both ends print alike. */
typedef struct {
    char digits[160];
} enclosure_text;

enclosure_text terminal_enclosure(const enclosure *value, int digits);

/* Appends "[[1, 2], [3, 4]]", which an instance file or --gain reads back. */
void terminal_matrix(text *out, const double *values, int rows, int columns, int digits);

#endif
