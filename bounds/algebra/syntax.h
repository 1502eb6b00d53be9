/* The one parser of matrix expressions, for identities and for derivations.
 *
 * Products are written by juxtaposition or with `*`, and group from the left with `/`. X' is a
 * transpose, x^y a power, and a name directly followed by "(" is a call. Numbers are whole. An
 * expression ends before the word `by` and before "--". Names get their meaning elsewhere. */
#ifndef DRLQR_BOUNDS_ALGEBRA_SYNTAX_H
#define DRLQR_BOUNDS_ALGEBRA_SYNTAX_H

#include <stdbool.h>

#include "src/base/text.h"

enum { NAME_SIZE = 32, MAX_OPERANDS = 10 };

typedef struct {
    char text[NAME_SIZE];
} identifier;

typedef enum {
    SYNTAX_NUMBER,
    SYNTAX_NAME,
    SYNTAX_CALL,
    SYNTAX_ADD,
    SYNTAX_SUBTRACT,
    SYNTAX_NEGATE,
    SYNTAX_MULTIPLY,
    SYNTAX_DIVIDE,
    SYNTAX_POWER,
    SYNTAX_TRANSPOSE,
} syntax_kind;

typedef struct syntax {
    syntax_kind kind;
    int number;
    identifier name; /* of a name or a call */
    struct syntax *operands[MAX_OPERANDS];
    int count;
} syntax;

/* `scanner s = {source}` starts at the beginning. The caller clears `error`. */
typedef struct {
    const char *at; /* the text that is left */
    int nesting;
    text error; /* the first one */
} scanner;

void scan_fail(scanner *input, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Each skips spaces first. A token that is a name must be a whole one. */
bool scan_accept(scanner *input, const char *token);
bool scan_expect(scanner *input, const char *token);
identifier scan_name(scanner *input);

/* Fails unless nothing is left, or only a note that starts with "--". */
bool scan_end(scanner *input);

/* NULL once there is an error. */
syntax *scan_expression(scanner *input);
void syntax_free(syntax *tree);

#endif
