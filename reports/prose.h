/* Typesetting the reports' plain sentences, whose mathematics is written as in "||P|| <= J/w",
 * with ">>" for the semidefinite order.
 * Whatever the input, the output compiles and holds no command that came from it. */
#ifndef DRLQR_REPORTS_PROSE_H
#define DRLQR_REPORTS_PROSE_H

#include "src/base/text.h"

/* As latex_append_text, but each stretch of symbols, numbers and operators becomes math. */
void latex_append_prose(text *out, const char *words);

/* The same for sentences about matrices, in which a prime is a transpose. */
void latex_append_algebra(text *out, const char *words);

/* An equation between matrices, all of it as math. A word that is no symbol is set upright. */
void latex_append_equation(text *out, const char *equation);

/* A name that the user gave to a parameter or a constant: as math if it is like mu_c, and
 * otherwise as text, clipped. */
void latex_append_name(text *out, const char *name);

#endif
