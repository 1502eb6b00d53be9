/* What a bound on one system asserts, in terms that can be evaluated at any instance. */
#ifndef DRLQR_VERIFY_CHECK_CLAIMS_INEQUALITY_H
#define DRLQR_VERIFY_CHECK_CLAIMS_INEQUALITY_H

#include "bounds/formulas.h"
#include "bounds/identity/matrix_tree.h"

typedef enum { SIZE_SPECTRAL, SIZE_FROBENIUS, SIZE_LEAST_EIGENVALUE } size_kind;

/* The size of a matrix expression (see matrix_tree.h), squared if asked. */
typedef struct {
    const char *matrix;
    size_kind size;
    bool squared;
} measure;

typedef enum {
    STEP_NONE,
    STEP_GAIN,     /* for every dK of spectral norm at most the limit */
    STEP_DISCOUNT, /* for every g at most the limit */
} step_kind;

/* quantity <= bound * unit, on every system and stabilizing gain with cost >= I and Sigma_w >= I.
 * With a step, the loop must also stay stable. */
typedef struct {
    measure quantity; /* no matrix: nothing but stability is asserted */
    measure unit;     /* no matrix: 1 */
    step_kind step;
} inequality;

/* The formulas may have the symbols that describe one system, those before SYSTEM_SYMBOL_COUNT. */
enum { SYSTEM_SYMBOL_COUNT = SYMBOL_SIGMA_NORM + 1 };

typedef struct {
    int root; /* MATRIX_NONE when absent or not needed */
    size_kind size;
    bool squared;
} compiled_measure;

compiled_measure measure_compile(matrix_tree *tree, const measure *source);

/* An inequality with its formulas filled in. */
typedef struct {
    matrix_tree tree;
    compiled_measure symbols[SYSTEM_SYMBOL_COUNT], quantity, unit;
    step_kind step;
    int stepped_loop;
    expr_program formulas; /* its roots are as below */
    /* Scalar systems with A uniform on an interval and cost a multiple of I: then J is the mean
     * cost and theta_bar a supremum, while the quantity is that of the system at one end. */
    bool uniform;
} conjecture;

enum { ROOT_BOUND, ROOT_LIMIT, ROOT_COUNT };

void conjecture_init(conjecture *claim, const inequality *shape, const expr_pool *pool,
                     expr_id bound, expr_id limit);
void conjecture_clear(conjecture *claim);

const measure *symbol_measure(formula_symbol symbol);

#endif
