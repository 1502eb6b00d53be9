/* The derivation checker. A script is a list of statements, one a string:
 *
 *   scalar x > 0, <= y            a real number; either bound may be absent or strict
 *   matrix X m n                  also `symmetric X n`, and `block X m n` for an embedding
 *   let name = expression         also `let name(a, b) = expression`, expanded at each use
 *   define name: a <= b           a definition; the relations are <=, >= and ==
 *   assume name: a <= b -- text   a premise of the statement
 *   cite name: a <= b -- text     a textbook fact
 *   argue name: a <= b -- text    a step that the manual argues, as one over all of Theta
 *   use ID name: a <= b -- text   what the lemma ID, or `printed ID`, gives here
 *   have name: a <= b by c        checked: b - a is the certificate c plus a nonnegative scalar
 *   narrow x >= a by c            checked likewise; from here on the prover uses it
 *   define stable F               a hypothesis
 *   have stable F by X, c, margin checked, by Lyapunov's test
 *
 * Without `by`, the positivity prover alone must succeed; `have` then takes < and > as well.
 * Those four unchecked kinds may have the text alone. A certificate is a sum of named facts and
 * of the rules in rules.c, times nonnegative scalars; an equation may be multiplied by anything.
 * docs/proofs/inequalities.md has the details. */
#ifndef DRLQR_BOUNDS_PROOF_CHECKER_H
#define DRLQR_BOUNDS_PROOF_CHECKER_H

#include "bounds/proof/proof.h"

/* Replays the statements, which end with NULL, and appends to the lists of `report`. True when
 * every statement holds and the last is a checked one; otherwise sets `report->missing`. The name
 * `stated` in the script is the formula `stated` of `pool`; both may be absent. */
bool checker_run(proof_report *report, const char *const *statements, const expr_pool *pool,
                 expr_id stated);

/* Appends a copy of the line, unless `once` and it is there already. */
void proof_lines_add(proof_lines *lines, const char *line, bool once);
void proof_lines_clear(proof_lines *lines);

#endif
