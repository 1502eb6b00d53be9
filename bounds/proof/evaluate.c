/* Gives the expressions of a script their meaning. */
#include <string.h>

#include "bounds/proof/state.h"
#include "src/base/memory.h"

binding *script_bind(checker *state, identifier name, term meaning) {
    binding *entry = allocate(1, sizeof *entry);
    *entry = (binding){.name = name, .meaning = meaning, .older = state->names};
    return state->names = entry;
}

const binding *script_find(const checker *state, const char *name) {
    const binding *entry = state->names;
    while (entry && strcmp(entry->name.text, name) != 0)
        entry = entry->older;
    return entry;
}

static term number_term(checker *state, scalar value) {
    return (term){form_scalar(&state->algebra, value), KNOWN_NOTHING};
}

static term apply_function(checker *state, expr_op op, term a, term b) {
    form_algebra *algebra = &state->algebra;
    const scalar left = form_number(algebra, a.value), right = form_number(algebra, b.value);
    if (left == SCALAR_NONE || right == SCALAR_NONE)
        scan_fail(&state->input, "a matrix or a trace stands where a scalar must");
    return number_term(state, scalar_apply(&algebra->field, op, left, right));
}

/* A formula's symbols mean what the script has bound to their names. */
static term tree_term(checker *state, const expr_pool *pool, expr_id root) {
    scalar symbols[SYMBOL_COUNT];
    for (int i = 0; i < SYMBOL_COUNT; i++) {
        const binding *entry = script_find(state, symbol_names[i]);
        symbols[i] = entry ? form_number(&state->algebra, entry->meaning.value) : SCALAR_NONE;
    }
    return number_term(state,
                       scalar_from_tree(&state->algebra.field, pool, root, symbols, SYMBOL_COUNT));
}

/* printed(NAME) or repaired(NAME) */
static term formula_term(checker *state, edition version, const syntax *call) {
    const syntax *name = call->operands[0];
    formula which = 0;
    while (which < FORMULA_COUNT && strcmp(formula_name(which), name->name.text) != 0)
        which++;
    if (which == FORMULA_COUNT || name->kind != SYNTAX_NAME || call->count != 1) {
        scan_fail(&state->input, "%s needs the name of a formula", call->name.text);
        return (term){0};
    }
    expr_pool *pool = expr_pool_new();
    const term result = tree_term(state, pool, formula_tree(pool, which, version));
    expr_pool_free(pool);
    return result;
}

/* The body sees its parameters and the names that preceded the macro, so it cannot recur. */
static term expand_macro(checker *state, const binding *macro, const term *arguments, int count) {
    binding parameters[MAX_OPERANDS], *const names = state->names;
    scanner *input = &state->input;
    const char *const resume = input->at;
    input->at = macro->macro;
    state->names = macro->older;
    for (int i = 0; i < count; i++) {
        parameters[i] = (binding){scan_name(input), arguments[i], NULL, state->names};
        state->names = &parameters[i];
        scan_expect(input, i + 1 < count ? "," : ")");
    }
    scan_expect(input, "=");
    const term result = script_expression(state);
    scan_end(input);
    state->names = names;
    input->at = resume;
    return result;
}

static term apply_call(checker *state, const char *name, const term *arguments, int count) {
    static const struct {
        const char *name;
        int count;
        expr_op op;
    } functions[] = {
        {"sqrt", 1, EXPR_SQRT}, {"log", 1, EXPR_LOG}, {"min", 2, EXPR_MIN}, {"max", 2, EXPR_MAX}};
    for (int i = 0; i < COUNT_OF(functions); i++)
        if (functions[i].count == count && strcmp(functions[i].name, name) == 0)
            return apply_function(state, functions[i].op, arguments[0], arguments[count - 1]);
    term result = {0};
    if (apply_rule(&result, state, name, arguments, count))
        return result;
    const binding *entry = script_find(state, name);
    if (entry && entry->macro)
        return expand_macro(state, entry, arguments, count);
    scan_fail(&state->input, "there is no rule %s with %d arguments", name, count);
    return result;
}

static term name_term(checker *state, const char *name) {
    if (strcmp(name, "stated") == 0 && state->stated != EXPR_NONE)
        return tree_term(state, state->pool, state->stated);
    const binding *entry = script_find(state, name);
    if (entry && !entry->macro)
        return entry->meaning;
    scan_fail(&state->input, "%s is not defined", name);
    return (term){0};
}

static term apply_node(checker *state, const syntax *node, const term *in) {
    switch (node->kind) {
    case SYNTAX_NUMBER:
        return number_term(state, scalar_integer(&state->algebra.field, node->number));
    case SYNTAX_NAME:
        return name_term(state, node->name.text);
    case SYNTAX_CALL:
        return apply_call(state, node->name.text, in, node->count);
    case SYNTAX_ADD:
        return term_add(state, in[0], in[1]);
    case SYNTAX_SUBTRACT:
        return term_add(state, in[0], term_negate(state, in[1]));
    case SYNTAX_NEGATE:
        return term_negate(state, in[0]);
    case SYNTAX_MULTIPLY:
        return term_mul(state, in[0], in[1]);
    case SYNTAX_DIVIDE:
        return term_mul(state, in[0],
                        apply_function(state, EXPR_DIV, number_term(state, SCALAR_ONE), in[1]));
    case SYNTAX_POWER:
        return apply_function(state, EXPR_POW, in[0], in[1]);
    default:
        return (term){form_transpose(&state->algebra, in[0].value), in[0].known};
    }
}

static term evaluate(checker *state, const syntax *node) {
    for (edition version = 0; node->kind == SYNTAX_CALL && version < EDITION_COUNT; version++)
        if (strcmp(node->name.text, edition_name(version)) == 0)
            return formula_term(state, version, node);
    term operands[MAX_OPERANDS] = {{0}};
    for (int i = 0; i < node->count; i++) {
        operands[i] = evaluate(state, node->operands[i]);
        if (!operands[i].value)
            return (term){0};
    }
    return apply_node(state, node, operands);
}

term script_expression(checker *state) {
    syntax *tree = scan_expression(&state->input);
    const term result = tree ? evaluate(state, tree) : (term){0};
    syntax_free(tree);
    return result;
}
