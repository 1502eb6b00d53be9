/* Pieces of a LaTeX document. All output is ASCII and compiles under plain pdflatex. */
#ifndef DRLQR_REPORTS_LATEX_H
#define DRLQR_REPORTS_LATEX_H

#include "drlqr/core.h"
#include "src/base/text.h"

/* Appends any bytes as text, in text mode: nothing in them can act as a command, an optional
 * argument or a ligature. Control characters become spaces, a character that the standard fonts
 * lack becomes its code, as "[U+4E2D]", and a byte that is not UTF-8 becomes "?". */
void latex_append_text(text *out, const char *string);

/* The same, ending with an ellipsis in place of all that follows the first `most` characters. */
void latex_append_clipped(text *out, const char *string, int most);

/* The same, for a narrow paragraph: a line may break within any ten letters or so. */
void latex_append_breakable(text *out, const char *string, int most);

/* A command line in the typewriter font, with straight quotes, so that it can be copied. */
void latex_append_command(text *out, const char *line);

/* `digits` is as decimal.h writes it, so "2.42e71" gives 2.42{\times}10^{71} and "inf" gives
 * \infty. The first is for math mode, and the second adds the dollar signs. */
void latex_append_digits(text *out, const char *digits);
void latex_append_decimal(text *out, const char *digits);

/* Flags for latex_begin_document. */
enum { LATEX_TWO_COLUMNS = 1, LATEX_FIGURES = 2 };

/* The preamble, through \begin{document}. It loads amsmath, amssymb, array and booktabs, and for
 * LATEX_FIGURES pgfplots. */
void latex_begin_document(text *out, int flags);
void latex_end_document(text *out);

/* A paragraph for each of the reader's warnings, which go before anything else in a document. */
void latex_append_warnings(text *out, const drlqr_instance *instance);

/* The paper's authors, title and number, with no full stop. */
void latex_append_citation(text *out);

#endif
