/* Substitution and differentiation. New nodes carry the line of the node they come from. */
#include "src/base/memory.h"
#include "src/expr/internal.h"

expr_id expr_rebuild(expr_pool *pool, const expr_node *node, const expr_id *images) {
    pool_set_line(pool, node->line);
    if (node->op == EXPR_NUMBER)
        return expr_number(pool, node->number);
    if (node->op == EXPR_PI)
        return expr_pi(pool);
    if (node->op == EXPR_VARIABLE)
        return expr_variable(pool, node->variable);
    if (node->right == EXPR_NONE)
        return expr_unary(pool, node->op, images[node->left]);
    return expr_binary(pool, node->op, images[node->left], images[node->right]);
}

void expr_substitute_all(expr_id *roots, int root_count, expr_pool *pool,
                         const expr_id *replacements, int count) {
    expr_program program;
    expr_program_init(&program, pool, roots, root_count);
    expr_id *images = allocate(program.node_count, sizeof *images);
    for (int i = 0; i < program.node_count; i++) {
        const expr_node *node = &program.nodes[i];
        const bool replaced = node->op == EXPR_VARIABLE && node->variable < count &&
                              replacements[node->variable] != EXPR_NONE;
        images[i] = replaced ? replacements[node->variable] : expr_rebuild(pool, node, images);
    }
    pool_set_line(pool, 0);
    for (int i = 0; i < root_count; i++)
        roots[i] = images[program.roots[i]];
    free(images);
    expr_program_clear(&program);
}

expr_id expr_substitute(expr_pool *pool, expr_id root, const expr_id *replacements, int count) {
    expr_substitute_all(&root, 1, pool, replacements, count);
    return root;
}

static expr_id times(expr_pool *pool, expr_id left, expr_id right) {
    return expr_binary(pool, EXPR_MUL, left, right);
}

static expr_id over(expr_pool *pool, expr_id left, expr_id right) {
    return expr_binary(pool, EXPR_DIV, left, right);
}

/* The slope of min or max in its `own` operand: 1 or 0, and undefined at a tie. */
static expr_id extreme_partial(expr_pool *pool, expr_id value, expr_id own, expr_id other) {
    const expr_id lead = expr_binary(pool, EXPR_SUB, value, other);
    return over(pool, lead, expr_binary(pool, EXPR_SUB, own, other));
}

/* The part of d(value) that comes from `slope`, the derivative of the left operand. */
static expr_id through_left(expr_pool *pool, expr_op op, expr_id value, expr_id left, expr_id right,
                            expr_id slope) {
    const expr_id one = expr_integer(pool, 1), two = expr_integer(pool, 2);
    switch (op) {
    case EXPR_MUL:
        return times(pool, slope, right);
    case EXPR_DIV:
        return over(pool, slope, right);
    case EXPR_POW: {
        const expr_id lowered = expr_binary(pool, EXPR_SUB, right, one);
        return times(pool, times(pool, right, expr_binary(pool, EXPR_POW, left, lowered)), slope);
    }
    case EXPR_MIN:
    case EXPR_MAX:
        return times(pool, extreme_partial(pool, value, left, right), slope);
    case EXPR_NEG:
        return expr_unary(pool, EXPR_NEG, slope);
    case EXPR_SIN:
        return times(pool, expr_unary(pool, EXPR_COS, left), slope);
    case EXPR_COS:
        return expr_unary(pool, EXPR_NEG, times(pool, expr_unary(pool, EXPR_SIN, left), slope));
    case EXPR_TAN:
    case EXPR_TANH: {
        const expr_id square = expr_binary(pool, EXPR_POW, value, two);
        return times(pool, expr_binary(pool, op == EXPR_TAN ? EXPR_ADD : EXPR_SUB, one, square),
                     slope);
    }
    case EXPR_EXP:
        return times(pool, value, slope);
    case EXPR_LOG:
        return over(pool, slope, left);
    case EXPR_SQRT:
        return over(pool, slope, times(pool, two, value));
    default:
        return slope;
    }
}

static expr_id through_right(expr_pool *pool, expr_op op, expr_id value, expr_id left,
                             expr_id right, expr_id slope) {
    switch (op) {
    case EXPR_ADD:
        return slope;
    case EXPR_SUB:
        return expr_unary(pool, EXPR_NEG, slope);
    case EXPR_MUL:
        return times(pool, left, slope);
    case EXPR_DIV:
        return expr_unary(pool, EXPR_NEG, over(pool, times(pool, value, slope), right));
    case EXPR_POW:
        return times(pool, times(pool, value, expr_unary(pool, EXPR_LOG, left)), slope);
    default:
        return times(pool, extreme_partial(pool, value, right, left), slope);
    }
}

/* An operand that does not vary adds no node, so sqrt(p) x stays differentiable in x at p = 0. */
static expr_id chain_rule(expr_pool *pool, const expr_node *node, expr_id value,
                          const expr_id *values, const expr_id *slopes) {
    const expr_id zero = expr_integer(pool, 0), left = values[node->left];
    const expr_id right = node->right == EXPR_NONE ? EXPR_NONE : values[node->right];
    expr_id first = zero;
    if (slopes[node->left] != zero)
        first = through_left(pool, node->op, value, left, right, slopes[node->left]);
    if (right == EXPR_NONE || slopes[node->right] == zero)
        return first;
    const expr_id second = through_right(pool, node->op, value, left, right, slopes[node->right]);
    if (expr_get(pool, second)->op == EXPR_NEG)
        return expr_binary(pool, EXPR_SUB, first, expr_get(pool, second)->left);
    return expr_binary(pool, EXPR_ADD, first, second);
}

void expr_derivatives(expr_id *roots, int root_count, expr_pool *pool, int variable) {
    expr_program program;
    expr_program_init(&program, pool, roots, root_count);
    expr_id *values = allocate(program.node_count, sizeof *values);
    expr_id *slopes = allocate(program.node_count, sizeof *slopes);
    for (int i = 0; i < program.node_count; i++) {
        const expr_node *node = &program.nodes[i];
        values[i] = expr_rebuild(pool, node, values);
        if (node->left == EXPR_NONE)
            slopes[i] = expr_integer(pool, node->op == EXPR_VARIABLE && node->variable == variable);
        else
            slopes[i] = chain_rule(pool, node, values[i], values, slopes);
    }
    pool_set_line(pool, 0);
    for (int i = 0; i < root_count; i++)
        roots[i] = slopes[program.roots[i]];
    free(values);
    free(slopes);
    expr_program_clear(&program);
}

expr_id expr_derivative(expr_pool *pool, expr_id root, int variable) {
    expr_derivatives(&root, 1, pool, variable);
    return root;
}
