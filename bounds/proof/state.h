/* What the parts of the checker share. */
#ifndef DRLQR_BOUNDS_PROOF_STATE_H
#define DRLQR_BOUNDS_PROOF_STATE_H

#include "bounds/algebra/form.h"
#include "bounds/algebra/syntax.h"
#include "bounds/proof/checker.h"

enum { MAX_STABLE = 4 };

/* Nonnegative means positive semidefinite for a matrix. */
typedef enum { KNOWN_NOTHING, KNOWN_NONNEGATIVE, KNOWN_ZERO } knowledge;

typedef struct {
    const form *value; /* NULL after an error */
    knowledge known;
} term;

typedef struct binding {
    identifier name;
    term meaning;
    const char *macro; /* the text after the "(" of its parameters, or NULL */
    struct binding *older;
} binding;

typedef struct {
    form_algebra algebra;
    binding *names;
    const form *stable[MAX_STABLE];
    int stable_count;
    const expr_pool *pool;
    expr_id stated;
    proof_report *report;
    scanner input; /* the rest of the statement */
} checker;

/* evaluate.c */
binding *script_bind(checker *state, identifier name, term meaning);
const binding *script_find(const checker *state, const char *name);
term script_expression(checker *state);

/* rules.c: the only code that raises what is known of a term. */
term term_add(checker *state, term a, term b);
term term_negate(checker *state, term a);
term term_mul(checker *state, term a, term b);

/* False when there is no rule of that name. */
bool apply_rule(term *result, checker *state, const char *name, const term *arguments, int count);

/* Whether the certificate shows `claim` to be `wanted`. Fails the checker if not. */
bool certifies(checker *state, const form *claim, knowledge wanted, term certificate);

/* Whether the prover alone shows a scalar to be positive. Fails the checker if not. */
bool certifies_positive(checker *state, const form *claim);

/* Lyapunov's test: X >= 0 and X - F'XF >= margin I with margin > 0 make F stable. */
bool certifies_stable(checker *state, const form *loop, term candidate, term decay, term margin);

#endif
