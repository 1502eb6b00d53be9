/* The words of a report that stand for mathematical symbols, such as L_K or theta_bar. */
#ifndef DRLQR_REPORTS_SYMBOLS_H
#define DRLQR_REPORTS_SYMBOLS_H

#include <stdbool.h>

#include "src/base/text.h"

/* LaTeX math, or Unicode in which _{...} marks a subscript. */
typedef enum { SPELL_LATEX, SPELL_UNICODE } symbol_spelling;

/* These append the symbol that the first `length` bytes of `word` name. If they name none, the
 * result is false and nothing is appended. */

/* A Latin or Greek letter with an optional subscript, as users name parameters: m, k2, mu_c. */
bool symbol_append_letter(text *out, const char *word, size_t length, symbol_spelling spelling);

/* The same, and the names that the reports give to the paper's symbols. */
bool symbol_append(text *out, const char *word, size_t length, symbol_spelling spelling);

/* How many bytes at the start of the string are letters, digits or underscores. */
size_t symbol_word_length(const char *string);

#endif
