/* Reads and evaluates the expressions of a script. Products are written by juxtaposition or with
 * `*`, X' is a transpose, and a name directly followed by "(" is a call. */
#include <ctype.h>
#include <string.h>

#include "bounds/proof/state.h"
#include "src/base/memory.h"

term checker_fail(checker *state, const char *format, ...) {
    if (state->error.length == 0) {
        va_list arguments;
        va_start(arguments, format);
        text_vprintf(&state->error, format, arguments);
        va_end(arguments);
    }
    return (term){0};
}

static bool in_name(char letter) {
    return isalnum((unsigned char)letter) || letter == '_';
}

static bool looking_at(checker *state, const char *token) {
    const size_t length = strlen(token);
    state->at += strspn(state->at, " ");
    return strncmp(state->at, token, length) == 0 &&
           !(in_name(token[0]) && in_name(state->at[length]));
}

bool script_accept(checker *state, const char *token) {
    const bool found = looking_at(state, token);
    state->at += found ? strlen(token) : 0;
    return found;
}

bool script_expect(checker *state, const char *token) {
    const bool found = script_accept(state, token);
    if (!found)
        checker_fail(state, "expected \"%s\" at \"%.20s\"", token, state->at);
    return found;
}

identifier script_name(checker *state) {
    identifier name = {{0}};
    state->at += strspn(state->at, " ");
    for (int i = 0; i < NAME_SIZE - 1 && in_name(*state->at); i++)
        name.text[i] = *state->at++;
    if (!isalpha((unsigned char)name.text[0]) || in_name(*state->at))
        checker_fail(state, "expected a name at \"%.20s\"", state->at);
    return name;
}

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
    if (a.value && b.value && (left == SCALAR_NONE || right == SCALAR_NONE))
        return checker_fail(state, "a matrix or a trace stands where a scalar must");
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
static term read_formula(checker *state, edition version) {
    const identifier name = script_name(state);
    formula which = 0;
    while (which < FORMULA_COUNT && strcmp(formula_name(which), name.text) != 0)
        which++;
    if (which == FORMULA_COUNT || !script_expect(state, ")"))
        return checker_fail(state, "there is no formula %s", name.text);
    expr_pool *pool = expr_pool_new();
    const term result = tree_term(state, pool, formula_tree(pool, which, version));
    expr_pool_free(pool);
    return result;
}

/* The body sees its parameters and the names that preceded the macro. */
static term expand_macro(checker *state, const binding *macro, const term *arguments, int count) {
    binding parameters[MAX_ARGUMENTS], *const names = state->names;
    const char *const resume = state->at;
    state->at = macro->macro;
    state->names = macro->older;
    for (int i = 0; i < count; i++) {
        parameters[i] = (binding){script_name(state), arguments[i], NULL, state->names};
        state->names = &parameters[i];
        script_expect(state, i + 1 < count ? "," : ")");
    }
    script_expect(state, "=");
    const term result = script_expression(state);
    if (*state->at && !looking_at(state, "--"))
        checker_fail(state, "cannot read \"%.20s\"", state->at);
    state->names = names;
    state->at = resume;
    return result;
}

static term read_call(checker *state, const char *name) {
    static const struct {
        const char *name;
        int count;
        expr_op op;
    } functions[] = {
        {"sqrt", 1, EXPR_SQRT}, {"log", 1, EXPR_LOG}, {"min", 2, EXPR_MIN}, {"max", 2, EXPR_MAX}};
    for (edition version = 0; version < EDITION_COUNT; version++)
        if (strcmp(name, edition_name(version)) == 0)
            return read_formula(state, version);
    term arguments[MAX_ARGUMENTS], result;
    int count = 0;
    do {
        arguments[count] = script_expression(state);
        if (!arguments[count++].value)
            return (term){0};
    } while (count < MAX_ARGUMENTS && script_accept(state, ","));
    if (!script_expect(state, ")"))
        return (term){0};
    for (int i = 0; i < COUNT_OF(functions); i++)
        if (functions[i].count == count && strcmp(functions[i].name, name) == 0)
            return apply_function(state, functions[i].op, arguments[0], arguments[count - 1]);
    if (apply_rule(&result, state, name, arguments, count))
        return result;
    const binding *entry = script_find(state, name);
    if (!entry || !entry->macro)
        return checker_fail(state, "there is no rule %s with %d arguments", name, count);
    return expand_macro(state, entry, arguments, count);
}

static term read_primary(checker *state) {
    if (script_accept(state, "(")) {
        const term inner = script_expression(state);
        return script_expect(state, ")") ? inner : (term){0};
    }
    if (isdigit((unsigned char)*state->at)) {
        slong value = 0;
        for (; isdigit((unsigned char)*state->at); state->at++) {
            if (value >= WORD_MAX / 10)
                return checker_fail(state, "an integer is too long");
            value = 10 * value + (*state->at - '0');
        }
        return number_term(state, scalar_integer(&state->algebra.field, value));
    }
    const identifier name = script_name(state);
    if (*state->at == '(') {
        state->at++;
        return read_call(state, name.text);
    }
    if (strcmp(name.text, "stated") == 0 && state->stated != EXPR_NONE)
        return tree_term(state, state->pool, state->stated);
    const binding *entry = script_find(state, name.text);
    return entry && !entry->macro ? entry->meaning
                                  : checker_fail(state, "%s is not defined", name.text);
}

static term read_factor(checker *state) {
    term result = read_primary(state);
    if (script_accept(state, "'"))
        result.value = form_transpose(&state->algebra, result.value);
    if (script_accept(state, "^"))
        result = apply_function(state, EXPR_POW, result, read_primary(state));
    return result;
}

/* From the left: a/b c is (a/b) c. */
static term read_product(checker *state) {
    term result = read_factor(state);
    while (result.value && !looking_at(state, "by")) {
        if (script_accept(state, "/")) {
            const term one = number_term(state, SCALAR_ONE);
            result =
                term_mul(state, result, apply_function(state, EXPR_DIV, one, read_factor(state)));
        } else if (script_accept(state, "*") || *state->at == '(' || in_name(*state->at)) {
            result = term_mul(state, result, read_factor(state));
        } else {
            break;
        }
    }
    return result;
}

term script_expression(checker *state) {
    if (state->nesting == MAX_NESTING)
        return checker_fail(state, "the expression is nested too deeply");
    state->nesting++;
    term result =
        script_accept(state, "-") ? term_negate(state, read_product(state)) : read_product(state);
    while (result.value && !looking_at(state, "--")) {
        if (script_accept(state, "+"))
            result = term_add(state, result, read_product(state));
        else if (script_accept(state, "-"))
            result = term_add(state, result, term_negate(state, read_product(state)));
        else
            break;
    }
    state->nesting--;
    return result;
}
