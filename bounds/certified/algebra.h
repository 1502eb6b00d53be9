/* The algebra in the proofs of the certified theorems, checked exactly on their own trees. */
#ifndef DRLQR_BOUNDS_CERTIFIED_ALGEBRA_H
#define DRLQR_BOUNDS_CERTIFIED_ALGEBRA_H

#include "bounds/proof/proof.h"
#include "src/expr/expr.h"

enum { AS_WRITTEN = -1 };

typedef struct {
    const char *name, *source;
    int derivative_in; /* a variable, or AS_WRITTEN */
} local_formula;

/* A hypothesis. Its ends may be NULL, and mention only the variables of the ranges before it. */
typedef struct {
    int variable;
    enum { CLOSED, OPEN_BELOW, OPEN_ABOVE } ends;
    const char *lower, *upper;
} variable_range;

typedef struct {
    const char *title, *statement;
} algebra_step;

/* A list without a count ends with zeros. */
typedef struct {
    const char *statement, *dimensions;
    const char *const *premises, *const *facts;
    const algebra_step *steps;
    void (*bind)(expr_binding *bindings, expr_pool *pool, bool rational);
    int symbol_count;
    const char *const *variables; /* of the proof alone, numbered from symbol_count on */
    const local_formula *formulas;
    const variable_range *ranges;
    int range_count;
} theorem_algebra;

/* For many small steps, and for few large ones. */
extern const theorem_algebra STAGE_ALGEBRA, CHAIN_ALGEBRA;

/* Fills in an empty report, and returns `report->proved`. The report's facts are what is taken on
 * trust. */
bool algebra_check(proof_report *report, const theorem_algebra *theorem);

/* Whether "left = right", "left <= right" or "left < right" is proved under the theorem's
 * hypotheses. False implies nothing. */
bool algebra_proves(const theorem_algebra *theorem, const char *statement);

#endif
