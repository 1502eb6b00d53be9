/* Pieces of a LaTeX document. All output is ASCII and compiles under plain pdflatex. */
#ifndef DRLQR_REPORTS_LATEX_H
#define DRLQR_REPORTS_LATEX_H

#include "src/base/decimal.h"
#include "src/base/enclosure.h"

/* Appends any bytes as text, in text mode: nothing in them can act as a command, an optional
 * argument or a ligature. Control characters become spaces, a character that the standard fonts
 * lack becomes its code, as "[U+4E2D]", and a byte that is not UTF-8 becomes "?". */
void latex_append_text(text *out, const char *string);

/* The same, ending with an ellipsis in place of all that follows the first `most` characters. */
void latex_append_clipped(text *out, const char *string, int most);

/* These append inline math, dollar signs included. `digits` is as decimal.h writes it, so
 * "2.42e71" gives $2.42{\times}10^{71}$ and "inf" gives $\infty$. */
void latex_append_decimal(text *out, const char *digits);
void latex_append_number(text *out, const arf_t value, int digits, rounding direction);
void latex_append_double(text *out, double value, int digits, rounding direction);

/* An interval rounded outward, or one number when both ends print alike. */
void latex_append_enclosure(text *out, const enclosure *value, int digits);

/* Flags for latex_begin_document. */
enum { LATEX_LANDSCAPE = 1, LATEX_FIGURES = 2 };

/* The preamble, through \begin{document}. It loads amsmath, amssymb, array, booktabs, graphicx and
 * longtable, and for LATEX_FIGURES pgfplots. */
void latex_begin_document(text *out, int flags);
void latex_end_document(text *out);

#endif
