#include "verify/jobs/claims/scaling.h"

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "verify/check/claims/witness_file.h"

enum { TEST_SCALE_BITS = 2 };

/* Scaling a weight leaves every closed loop alone, and each term of a sum scales alike. */
static slong node_degree(const matrix_tree *tree, int id, scale_axis axis) {
    const matrix_node *node = &tree->nodes[id];
    if (node->op == MATRIX_LETTER)
        return axis == SCALE_NOISE ? node->value == LETTER_NOISE
                                   : node->value >= LETTER_Q && node->value <= LETTER_S;
    if (node->left == MATRIX_NONE)
        return 0;
    const bool both = node->op == MATRIX_MUL || node->op == MATRIX_DLYAP;
    return node_degree(tree, node->left, axis) + (both ? node_degree(tree, node->right, axis) : 0);
}

static slong measure_degree(const measure *which, scale_axis axis) {
    if (!which->matrix)
        return 0;
    matrix_tree tree = {0};
    const int root = matrix_parse(&tree, which->matrix, NULL);
    return node_degree(&tree, root, axis) * (which->squared ? 2 : 1);
}

typedef struct {
    fmpq_t power;
    bool exact;    /* the node is multiplied by exactly s^power */
    bool positive; /* it is built from positive terms alone, so grows like s^power */
} degree;

static void combine_terms(degree *result, expr_op op, const degree *left, const degree *right) {
    const int order = fmpq_cmp(left->power, right->power);
    fmpq_set(result->power, (op == EXPR_MIN ? order < 0 : order > 0) ? left->power : right->power);
    result->exact &= order == 0;
    result->positive &= op != EXPR_SUB;
}

static void operation_degree(degree *result, const expr_node *node, const expr_program *program,
                             const degree *degrees) {
    const degree *left = &degrees[node->left];
    const degree *right = node->right == EXPR_NONE ? left : &degrees[node->right];
    result->exact = left->exact && right->exact;
    result->positive = left->positive && right->positive;
    if (node->op == EXPR_MUL) {
        fmpq_add(result->power, left->power, right->power);
    } else if (node->op == EXPR_DIV) {
        fmpq_sub(result->power, left->power, right->power);
    } else if (node->op == EXPR_SQRT) {
        fmpq_div_2exp(result->power, left->power, 1);
    } else if (node->op == EXPR_POW && program->nodes[node->right].op == EXPR_NUMBER) {
        fmpq_mul(result->power, left->power, program->nodes[node->right].number);
        result->positive = left->positive;
    } else if (node->op == EXPR_NEG) {
        fmpq_set(result->power, left->power);
        result->positive = false;
    } else if (node->op == EXPR_ADD || node->op == EXPR_SUB || node->op == EXPR_MIN ||
               node->op == EXPR_MAX) {
        combine_terms(result, node->op, left, right);
    } else {
        result->exact &= fmpq_is_zero(left->power) && fmpq_is_zero(right->power);
        result->positive = false;
    }
}

static void formula_degree(degree *result, const expr_program *program, const slong *symbols) {
    degree *degrees = allocate(program->node_count, sizeof *degrees);
    for (int i = 0; i < program->node_count; i++) {
        const expr_node *node = &program->nodes[i];
        fmpq_init(degrees[i].power);
        degrees[i].exact = true;
        degrees[i].positive = node->op != EXPR_NUMBER || fmpq_sgn(node->number) > 0;
        if (node->op == EXPR_VARIABLE)
            fmpq_set_si(degrees[i].power, symbols[node->variable], 1);
        else if (node->left != EXPR_NONE)
            operation_degree(&degrees[i], node, program, degrees);
    }
    fmpq_set(result->power, degrees[program->roots[0]].power);
    result->exact = degrees[program->roots[0]].exact;
    result->positive = degrees[program->roots[0]].positive;
    for (int i = 0; i < program->node_count; i++)
        fmpq_clear(degrees[i].power);
    free(degrees);
}

/* Compares f at scale 4 with 4^power f, where A = B = K = Q = R = Sigma_w = 1 and S = 0. */
static bool scales_otherwise(const expr_program *program, const slong *degrees, slong power) {
    static const ulong squares[SYSTEM_SYMBOL_COUNT] = {
        [SYMBOL_J] = 4,       [SYMBOL_Q] = 1,         [SYMBOL_Q_BAR] = 1,  [SYMBOL_W] = 1,
        [SYMBOL_B_BAR] = 1,   [SYMBOL_THETA_BAR] = 2, [SYMBOL_R_NORM] = 1, [SYMBOL_K_NORM] = 1,
        [SYMBOL_Q_STATE] = 1, [SYMBOL_W_TRACE] = 1,   [SYMBOL_P_NORM] = 4, [SYMBOL_SIGMA_NORM] = 1};
    arb_ptr symbols = _arb_vec_init(SYMBOL_COUNT), values = _arb_vec_init(2);
    for (int scaled = 0; scaled < 2; scaled++) {
        for (int i = 0; i < SYSTEM_SYMBOL_COUNT; i++) {
            arb_sqrt_ui(symbols + i, squares[i], FINE_PRECISION);
            arb_mul_2exp_si(symbols + i, symbols + i, scaled * TEST_SCALE_BITS * degrees[i]);
        }
        expr_program_balls(values + scaled, program, symbols, FINE_PRECISION);
    }
    arb_mul_2exp_si(values, values, TEST_SCALE_BITS * power);
    const bool differs =
        arb_is_finite(values) && arb_is_finite(values + 1) && !arb_overlaps(values, values + 1);
    _arb_vec_clear(symbols, SYMBOL_COUNT);
    _arb_vec_clear(values, 2);
    return differs;
}

static char *describe(scale_axis axis, slong truth, const degree *found, verdict agrees) {
    text out = {0};
    text_printf(&out, "%s times s: the true quantity scales by s^%ld; the formula ",
                axis == SCALE_NOISE ? "Sigma_w" : "Cost", truth);
    if (agrees == VERDICT_PROVED) {
        text_puts(&out, "does too");
    } else if (found->exact || found->positive) {
        text_puts(&out, found->exact ? "scales by s^" : "mixes powers, and grows like s^");
        append_rational(&out, found->power);
    } else {
        text_puts(&out, agrees == VERDICT_REFUTED ? "does not" : "has no evident power");
    }
    text_puts(&out, ".");
    return text_take(&out);
}

scaling_check scaling_decide(const inequality *shape, bool is_limit, const expr_pool *pool,
                             expr_id root, scale_axis axis) {
    slong symbols[SYMBOL_COUNT] = {0};
    for (int i = 0; i < SYSTEM_SYMBOL_COUNT; i++)
        symbols[i] = measure_degree(symbol_measure((formula_symbol)i), axis);
    const slong truth =
        is_limit ? 0 : measure_degree(&shape->quantity, axis) - measure_degree(&shape->unit, axis);
    expr_program program;
    degree found;
    expr_program_init(&program, pool, &root, 1);
    fmpq_init(found.power);
    formula_degree(&found, &program, symbols);

    const int order = fmpq_cmp_si(found.power, truth);
    scaling_check check = {0};
    if (found.exact && order == 0)
        check.agrees = VERDICT_PROVED;
    else if (scales_otherwise(&program, symbols, truth))
        check.agrees = VERDICT_REFUTED;
    check.too_weak = (found.exact || found.positive) && (is_limit ? order > 0 : order < 0);
    check.summary = describe(axis, truth, &found, check.agrees);
    fmpq_clear(found.power);
    expr_program_clear(&program);
    return check;
}
