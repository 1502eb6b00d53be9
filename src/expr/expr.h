/* Expression trees, for instance files and for the paper's formulas alike.
 *
 * Nodes live in a pool and share subtrees. A node's operands precede it, so evaluation is one pass
 * in order of id and never recurses. A decimal is the exact rational it spells. */
#ifndef DRLQR_EXPR_EXPR_H
#define DRLQR_EXPR_EXPR_H

#include "drlqr/core.h"
#include "src/base/flint.h"
#include "src/base/text.h"

typedef int32_t expr_id;
enum { EXPR_NONE = -1 };

/* What the parser accepts. */
enum {
    EXPR_MAX_NESTING = 200,
    EXPR_MAX_LENGTH = 100000, /* bytes of one expression */
    EXPR_MAX_DIGITS = 5000,
    EXPR_MAX_DECIMAL_EXPONENT = 5000,
    EXPR_MAX_POWER = 1000000,
};

typedef enum {
    EXPR_NUMBER,
    EXPR_PI,
    EXPR_VARIABLE,
    EXPR_ADD,
    EXPR_SUB,
    EXPR_MUL,
    EXPR_DIV,
    EXPR_POW,
    EXPR_MIN, /* min and max are for formulas; instance files do not have them */
    EXPR_MAX,
    EXPR_NEG,
    EXPR_SIN,
    EXPR_COS,
    EXPR_TAN,
    EXPR_EXP,
    EXPR_LOG,
    EXPR_SQRT,
    EXPR_TANH,
} expr_op;

typedef struct {
    expr_op op;
    expr_id left, right; /* EXPR_NONE where absent; a unary operation uses `left` */
    int variable;        /* for EXPR_VARIABLE */
    int line;            /* where it was first written, or 0 */
    fmpq_t number;       /* for EXPR_NUMBER */
    double rounded;      /* the double nearest to `number` */
    int last_variable;   /* the highest variable in the tree, or -1 for a constant */
} expr_node;

typedef struct expr_pool expr_pool;

expr_pool *expr_pool_new(void);
void expr_pool_free(expr_pool *pool);

/* Every id means in the copy what it means in `pool`. */
expr_pool *expr_pool_copy(const expr_pool *pool);

/* Valid until the pool next grows. */
const expr_node *expr_get(const expr_pool *pool, expr_id id);

/* Ids run from 0 to this count. */
int expr_count(const expr_pool *pool);

bool expr_is_integer(const expr_pool *pool, expr_id id, slong value);

/* Equal trees get equal ids, and arithmetic on rational numbers is folded, as are x + 0, 1 x, 0 x
 * and the like. A division, power or function that folding drops from a tree stays in the pool, so
 * a pass over the pool finds every way in which the text as written can be undefined. */
expr_id expr_number(expr_pool *pool, const fmpq_t value);
expr_id expr_integer(expr_pool *pool, slong value);
expr_id expr_pi(expr_pool *pool);
expr_id expr_variable(expr_pool *pool, int variable);
expr_id expr_unary(expr_pool *pool, expr_op op, expr_id operand);
expr_id expr_binary(expr_pool *pool, expr_op op, expr_id left, expr_id right);

typedef struct {
    const char *name;
    expr_id value;
} expr_binding;

typedef struct {
    const expr_binding *bindings;
    int binding_count;
    bool allow_min_max;
    int line; /* stamped on new nodes */
} expr_scope;

/* EXPR_NONE on failure. The message gives the cause; the caller adds file and line. */
expr_id expr_parse(expr_pool *pool, const char *source, const expr_scope *scope,
                   drlqr_error *error);

/* Reads one signed decimal such as "0.05" or "1e-8", exactly. */
bool expr_parse_decimal(fmpq_t value, const char *source, drlqr_error *error);

expr_id expr_derivative(expr_pool *pool, expr_id root, int variable);

/* Replaces variable i by replacements[i], unless that is EXPR_NONE or i >= count. */
expr_id expr_substitute(expr_pool *pool, expr_id root, const expr_id *replacements, int count);

/* The same for many roots at once, in place. */
void expr_derivatives(expr_id *roots, int root_count, expr_pool *pool, int variable);
void expr_substitute_all(expr_id *roots, int root_count, expr_pool *pool,
                         const expr_id *replacements, int count);

/* The nodes that some roots need, renumbered: `left`, `right` and `roots` index `nodes`. It does
 * not refer to the pool. Walk `nodes` in order to evaluate in any other arithmetic. */
typedef struct {
    expr_node *nodes;
    int node_count;
    expr_id *roots;
    int root_count;
} expr_program;

void expr_program_init(expr_program *program, const expr_pool *pool, const expr_id *roots,
                       int root_count);
void expr_program_clear(expr_program *program);

/* A node of a program, made in `pool`; images[i] stands for its operand i. */
expr_id expr_rebuild(expr_pool *pool, const expr_node *node, const expr_id *images);

/* One value per root. Where a root is undefined its double is not finite, nor is its ball. */
void expr_program_doubles(double *values, const expr_program *program, const double *variables);
void expr_program_balls(arb_ptr values, const expr_program *program, arb_srcptr variables,
                        slong prec);

/* One operation other than a leaf, given the values of its operands. `right` is ignored for a
 * unary one. The ball is not finite unless the operation is defined on all of its operands. */
void expr_apply_ball(arb_t value, expr_op op, const arb_t left, const arb_t right, slong prec);

/* One root. `variables` may be NULL for a constant. */
double expr_double(const expr_pool *pool, expr_id root, const double *variables);
void expr_ball(arb_t value, const expr_pool *pool, expr_id root, arb_srcptr variables, slong prec);

/* False when the value is undefined or not known to be rational. */
bool expr_rational(fmpq_t value, const expr_pool *pool, expr_id root, const fmpq *variables);

/* Exactly: as a decimal where one ends, else as a fraction. */
void expr_append_number(text *out, const fmpq_t value);

/* `names[i]` stands for variable i. The plain form parses back to the same value. */
void expr_append_plain(text *out, const expr_pool *pool, expr_id root, const char *const *names);
void expr_append_latex(text *out, const expr_pool *pool, expr_id root, const char *const *names);

#endif
