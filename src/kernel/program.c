#include "src/kernel/program.h"

#include <math.h>

#include "src/base/memory.h"

double program_apply(expr_op op, double left, double right) {
    static double (*const unary[])(double) = {
        [EXPR_SIN] = sin, [EXPR_COS] = cos,   [EXPR_TAN] = tan,  [EXPR_EXP] = exp,
        [EXPR_LOG] = log, [EXPR_SQRT] = sqrt, [EXPR_TANH] = tanh};
    switch (op) {
    case EXPR_ADD:
        return left + right;
    case EXPR_SUB:
        return left - right;
    case EXPR_MUL:
        return left * right;
    case EXPR_DIV:
        return left / right;
    case EXPR_POW:
        return pow(left, right);
    case EXPR_NEG:
        return -left;
    default:
        return (int)op < COUNT_OF(unary) && unary[op] ? unary[op](left) : NAN;
    }
}

static program_step number_step(double value) {
    return (program_step){.op = EXPR_NUMBER, .value = value};
}

static program_step variable_step(const drlqr_instance *instance, int variable) {
    program_step step = {.op = EXPR_VARIABLE, .left = variable, .slope = 1};
    if (instance->domain == DOMAIN_PARAMETERS) {
        step.value = expr_double(instance->pool, instance->parameters[variable].lower, NULL);
        step.slope =
            expr_double(instance->pool, instance->parameters[variable].upper, NULL) - step.value;
    }
    return step;
}

static program_step operation_step(const program_step *earlier, const expr_node *node) {
    const int right = node->right == EXPR_NONE ? node->left : node->right;
    const program_step *first = &earlier[node->left], *second = &earlier[right];
    if (first->op == EXPR_NUMBER && second->op == EXPR_NUMBER)
        return number_step(program_apply(node->op, first->value, second->value));
    if (node->op == EXPR_POW && second->op == EXPR_NUMBER && second->value == 2)
        return (program_step){.op = EXPR_MUL, .left = node->left, .right = node->left};
    return (program_step){.op = node->op, .left = node->left, .right = right};
}

void system_program_init(system_program *program, const drlqr_instance *instance) {
    const expr_program *source = &instance->system;
    program_step *steps = allocate(source->node_count, sizeof *steps);
    for (int i = 0; i < source->node_count; i++) {
        const expr_node *node = &source->nodes[i];
        if (node->op == EXPR_NUMBER)
            steps[i] = number_step(node->rounded);
        else if (node->op == EXPR_PI)
            steps[i] = number_step(M_PI);
        else if (node->op == EXPR_VARIABLE)
            steps[i] = variable_step(instance, node->variable);
        else
            steps[i] = operation_step(steps, node);
    }
    *program = (system_program){steps, source->node_count, source->roots, source->root_count};
}

void system_program_clear(system_program *program) {
    free(program->steps);
}
