/* Values of expressions in doubles, balls and rationals. */
#include <math.h>

#include "src/base/memory.h"
#include "src/expr/internal.h"

enum { STACK_NODES = 512, RATIONAL_MAX_BITS = 1 << 20 };

/* An undefined value is NaN, since a later operation could turn an infinity into a number. */
static double apply_double(expr_op op, double left, double right) {
    switch (op) {
    case EXPR_ADD:
        return left + right;
    case EXPR_SUB:
        return left - right;
    case EXPR_MUL:
        return left * right;
    case EXPR_DIV:
        return right == 0 ? NAN : left / right;
    case EXPR_POW:
        if (right == 2)
            return left * left;
        return isunordered(left, right) || (left == 0 && right < 0) ? NAN : pow(left, right);
    case EXPR_MIN:
        return isunordered(left, right) ? NAN : fmin(left, right);
    case EXPR_MAX:
        return isunordered(left, right) ? NAN : fmax(left, right);
    case EXPR_NEG:
        return -left;
    case EXPR_SIN:
        return sin(left);
    case EXPR_COS:
        return cos(left);
    case EXPR_TAN:
        return tan(left);
    case EXPR_EXP:
        return exp(left);
    case EXPR_LOG:
        return left > 0 ? log(left) : NAN;
    case EXPR_SQRT:
        return sqrt(left);
    default:
        return tanh(left);
    }
}

static expr_id second_operand(const expr_node *node) {
    return node->right == EXPR_NONE ? node->left : node->right;
}

void expr_program_doubles(double *values, const expr_program *program, const double *variables) {
    double small[STACK_NODES];
    double *work = program->node_count <= STACK_NODES ? small : doubles_new(program->node_count);
    for (int i = 0; i < program->node_count; i++) {
        const expr_node *node = &program->nodes[i];
        if (node->op == EXPR_NUMBER)
            work[i] = node->rounded;
        else if (node->op == EXPR_PI)
            work[i] = M_PI;
        else if (node->op == EXPR_VARIABLE)
            work[i] = variables ? variables[node->variable] : NAN;
        else
            work[i] = apply_double(node->op, work[node->left], work[second_operand(node)]);
    }
    for (int i = 0; i < program->root_count; i++)
        values[i] = work[program->roots[i]];
    if (work != small)
        free(work);
}

void expr_apply_ball(arb_t value, expr_op op, const arb_t left, const arb_t right, slong prec) {
    static void (*const binary[])(arb_t, const arb_t, const arb_t, slong) = {
        [EXPR_ADD] = arb_add, [EXPR_SUB] = arb_sub, [EXPR_MUL] = arb_mul, [EXPR_DIV] = arb_div,
        [EXPR_POW] = arb_pow, [EXPR_MIN] = arb_min, [EXPR_MAX] = arb_max};
    static void (*const unary[])(arb_t, const arb_t, slong) = {
        [EXPR_NEG] = arb_neg_round, [EXPR_SIN] = arb_sin,  [EXPR_COS] = arb_cos,
        [EXPR_TAN] = arb_tan,       [EXPR_EXP] = arb_exp,  [EXPR_LOG] = arb_log,
        [EXPR_SQRT] = arb_sqrt,     [EXPR_TANH] = arb_tanh};
    const bool is_unary = op >= EXPR_NEG;
    if (!arb_is_finite(left) || (!is_unary && !arb_is_finite(right)))
        arb_indeterminate(value);
    else if (is_unary)
        unary[op](value, left, prec);
    else
        binary[op](value, left, right, prec);
}

void expr_program_balls(arb_ptr values, const expr_program *program, arb_srcptr variables,
                        slong prec) {
    arb_ptr work = _arb_vec_init(program->node_count + 1);
    for (int i = 0; i < program->node_count; i++) {
        const expr_node *node = &program->nodes[i];
        if (node->op == EXPR_NUMBER)
            arb_set_fmpq(work + i, node->number, prec);
        else if (node->op == EXPR_PI)
            arb_const_pi(work + i, prec);
        else if (node->op == EXPR_VARIABLE && variables)
            arb_set(work + i, variables + node->variable);
        else if (node->op == EXPR_VARIABLE)
            arb_indeterminate(work + i);
        else
            expr_apply_ball(work + i, node->op, work + node->left, work + second_operand(node),
                            prec);
    }
    for (int i = 0; i < program->root_count; i++)
        arb_set(values + i, work + program->roots[i]);
    _arb_vec_clear(work, program->node_count + 1);
}

double expr_double(const expr_pool *pool, expr_id root, const double *variables) {
    if (expr_get(pool, root)->op == EXPR_NUMBER)
        return expr_get(pool, root)->rounded;
    expr_program program;
    expr_program_init(&program, pool, &root, 1);
    double value = NAN;
    expr_program_doubles(&value, &program, variables);
    expr_program_clear(&program);
    return value;
}

void expr_ball(arb_t value, const expr_pool *pool, expr_id root, arb_srcptr variables, slong prec) {
    if (expr_get(pool, root)->op == EXPR_NUMBER) {
        arb_set_fmpq(value, expr_get(pool, root)->number, prec);
        return;
    }
    expr_program program;
    expr_program_init(&program, pool, &root, 1);
    expr_program_balls(value, &program, variables, prec);
    expr_program_clear(&program);
}

bool expr_rational(fmpq_t value, const expr_pool *pool, expr_id root, const fmpq *variables) {
    if (expr_get(pool, root)->op == EXPR_NUMBER) {
        fmpq_set(value, expr_get(pool, root)->number);
        return true;
    }
    expr_program program;
    expr_program_init(&program, pool, &root, 1);
    bool known = true;
    /* The program is a private copy, so each node can hold its own value. */
    expr_node *nodes = program.nodes;
    for (expr_node *node = nodes; known && node < nodes + program.node_count; node++) {
        if (node->op == EXPR_VARIABLE && variables)
            fmpq_set(node->number, variables + node->variable);
        else if (node->left == EXPR_NONE)
            known = node->op == EXPR_NUMBER;
        else
            known = rational_apply(node->number, node->op, nodes[node->left].number,
                                   nodes[second_operand(node)].number, RATIONAL_MAX_BITS);
    }
    if (known)
        fmpq_set(value, nodes[program.roots[0]].number);
    expr_program_clear(&program);
    return known;
}
