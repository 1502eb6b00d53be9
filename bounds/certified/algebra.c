#include "bounds/certified/algebra.h"

#include <string.h>

#include "bounds/algebra/scalar.h"
#include "bounds/proof/checker.h"
#include "src/base/memory.h"

enum { MOST_NAMES = 64 };

typedef struct {
    expr_pool *pool;
    expr_binding bindings[MOST_NAMES];
    int binding_count, variable_count;
    scalar_field field;
    scalar variables[MOST_NAMES];
} algebra;

static expr_id parse(algebra *context, const char *source) {
    const expr_scope scope = {.bindings = context->bindings,
                              .binding_count = context->binding_count};
    return expr_parse(context->pool, source, &scope, NULL);
}

static scalar value_of(algebra *context, const char *source) {
    const expr_id root = source ? parse(context, source) : EXPR_NONE;
    return root == EXPR_NONE ? SCALAR_NONE
                             : scalar_from_tree(&context->field, context->pool, root,
                                                context->variables, context->variable_count);
}

static void bind_names(algebra *context, const theorem_algebra *theorem) {
    int count = theorem->symbol_count;
    theorem->bind(context->bindings, context->pool, true);
    for (const char *const *name = theorem->variables; *name; name++, count++)
        context->bindings[count] = (expr_binding){*name, expr_variable(context->pool, count)};
    context->binding_count = context->variable_count = count;
    for (const local_formula *local = theorem->formulas; local->name; local++) {
        expr_id root = parse(context, local->source);
        if (local->derivative_in != AS_WRITTEN)
            root = expr_derivative(context->pool, root, local->derivative_in);
        context->bindings[context->binding_count++] = (expr_binding){local->name, root};
    }
}

static void algebra_init(algebra *context, const theorem_algebra *theorem) {
    context->pool = expr_pool_new();
    bind_names(context, theorem);
    field_init(&context->field);
    for (int i = 0; i < context->variable_count; i++)
        context->variables[i] = SCALAR_NONE;
    for (int i = 0; i < theorem->range_count; i++) {
        const variable_range *given = &theorem->ranges[i];
        const scalar_range range = {value_of(context, given->lower),
                                    value_of(context, given->upper), given->ends == OPEN_BELOW,
                                    given->ends == OPEN_ABOVE};
        context->variables[given->variable] = scalar_free_variable(&context->field, range);
    }
}

bool algebra_proves(const theorem_algebra *theorem, const char *statement) {
    const size_t split = strcspn(statement, "<=");
    const char *relation = statement + split;
    if (*relation == '\0')
        return false;
    const bool weak = strncmp(relation, "<=", 2) == 0;
    char *source = string_printf("(%s) - (%.*s)", relation + (weak ? 2 : 1), (int)split, statement);
    algebra context;
    algebra_init(&context, theorem);
    const scalar difference = value_of(&context, source);
    const bool proved = *relation == '=' ? scalar_prove_zero(&context.field, difference)
                                         : scalar_prove_sign(&context.field, difference) >=
                                               (weak ? SIGN_NONNEGATIVE : SIGN_POSITIVE);
    field_clear(&context.field);
    expr_pool_free(context.pool);
    free(source);
    return proved;
}

bool algebra_check(proof_report *report, const theorem_algebra *theorem) {
    report->statement = string_copy(theorem->statement);
    report->dimensions = string_copy(theorem->dimensions);
    for (const char *const *premise = theorem->premises; *premise; premise++)
        proof_lines_add(&report->premises, *premise, false);
    for (const char *const *fact = theorem->facts; *fact; fact++)
        proof_lines_add(&report->facts, *fact, false);
    for (const algebra_step *step = theorem->steps; step->title && !report->missing; step++) {
        char *line = string_printf("%s: %s", step->title, step->statement);
        if (algebra_proves(theorem, step->statement))
            proof_lines_add(&report->steps, line, false);
        else
            report->missing = string_copy(line);
        free(line);
    }
    report->proved = !report->missing;
    return report->proved;
}
