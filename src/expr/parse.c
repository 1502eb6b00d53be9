/* Recursive descent on:
 *   sum = product {(+|-) product}     product = signed {(*|/) signed}
 *   signed = (+|-) signed | power     power = atom [^ signed]
 *   atom = number | name | name ( sum {, sum} ) | ( sum ) */
#include <math.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/internal.h"
#include "src/expr/spelling.h"

typedef struct {
    expr_pool *pool;
    const expr_scope *scope;
    const char *at;
    int nesting;
    drlqr_error *error;
} parser;

#define reject(state, ...) (error_set((state)->error, NULL, 0, __VA_ARGS__), EXPR_NONE)

static expr_id parse_sum(parser *state);
static expr_id parse_signed(parser *state);

const char *function_name(expr_op op) {
    static const char *const names[] = {
        [EXPR_MIN] = "min", [EXPR_MAX] = "max",   [EXPR_SIN] = "sin",
        [EXPR_COS] = "cos", [EXPR_TAN] = "tan",   [EXPR_EXP] = "exp",
        [EXPR_LOG] = "log", [EXPR_SQRT] = "sqrt", [EXPR_TANH] = "tanh"};
    return names[op];
}

static void skip_spaces(parser *state) {
    state->at += strspn(state->at, " \t\r\n");
}

static bool accept(parser *state, const char *token) {
    skip_spaces(state);
    if (strncmp(state->at, token, strlen(token)) != 0)
        return false;
    state->at += strlen(token);
    return true;
}

static expr_id unexpected(parser *state, const char *wanted) {
    if (!*state->at)
        return reject(state, "the expression ends where %s should follow", wanted);
    if (*state->at == ',' && decimal_length(state->at + 1) > 0)
        return reject(state, "unexpected comma at '%.20s'; write decimals with a point", state->at);
    return reject(state, "expected %s at '%.20s'", wanted, state->at);
}

static expr_id combine(parser *state, expr_op op, expr_id left, expr_id right) {
    if (right == EXPR_NONE)
        return EXPR_NONE;
    const expr_node *second = expr_get(state->pool, right);
    if (op == EXPR_DIV && expr_is_integer(state->pool, right, 0))
        return reject(state, "division by zero");
    if (op == EXPR_POW && second->op == EXPR_NUMBER && fabs(second->rounded) > EXPR_MAX_POWER)
        return reject(state, "the exponent of a power is past the limit of %d", EXPR_MAX_POWER);
    return expr_binary(state->pool, op, left, right);
}

static expr_id parse_number(parser *state, size_t length) {
    fmpq_t value;
    fmpq_init(value);
    const bool read = decimal_value(value, state->at, length, state->error);
    const expr_id id = read ? expr_number(state->pool, value) : EXPR_NONE;
    fmpq_clear(value);
    state->at += length;
    return id;
}

static expr_id parse_arguments(parser *state, expr_op op) {
    expr_id value = parse_sum(state);
    if (value != EXPR_NONE && op >= EXPR_NEG)
        value = expr_unary(state->pool, op, value);
    while (value != EXPR_NONE && op < EXPR_NEG && accept(state, ","))
        value = combine(state, op, value, parse_sum(state));
    return value == EXPR_NONE || accept(state, ")") ? value : unexpected(state, "')'");
}

static expr_id parse_call(parser *state, const char *name) {
    suggestion search = {.typed = name};
    for (expr_op op = state->scope->allow_min_max ? EXPR_MIN : EXPR_SIN; op <= EXPR_TANH; op++) {
        if (!function_name(op))
            continue;
        if (spelling_same(name, function_name(op)) || (op == EXPR_LOG && spelling_same(name, "ln")))
            return parse_arguments(state, op);
        suggestion_consider(&search, function_name(op));
    }
    if (search.best)
        return reject(state, "unknown function '%.60s'; did you mean '%s'?", name, search.best);
    return reject(state, "unknown function '%.60s'; there are sin, cos, tan, exp, log, sqrt%s",
                  name, state->scope->allow_min_max ? ", tanh, min and max" : " and tanh");
}

static expr_id look_up(parser *state, const char *name) {
    const expr_scope *scope = state->scope;
    for (int i = 0; i < scope->binding_count; i++)
        if (strcmp(name, scope->bindings[i].name) == 0)
            return scope->bindings[i].value;
    if (spelling_same(name, "pi") || strcmp(name, "\u03C0") == 0)
        return expr_pi(state->pool);
    if (spelling_same(name, "nan") || spelling_same(name, "inf") || spelling_same(name, "infinity"))
        return reject(state, "'%.60s' is not a finite number", name);
    suggestion search = {.typed = name};
    for (int i = 0; i < scope->binding_count; i++)
        suggestion_consider(&search, scope->bindings[i].name);
    if (search.best)
        return reject(state, "unknown name '%.60s'; did you mean '%s'?", name, search.best);
    return reject(state, "unknown name '%.60s'", name);
}

static expr_id parse_atom(parser *state) {
    if (accept(state, "(")) {
        const expr_id inner = parse_sum(state);
        return inner == EXPR_NONE || accept(state, ")") ? inner : unexpected(state, "')'");
    }
    if (decimal_length(state->at) > 0)
        return parse_number(state, decimal_length(state->at));
    if (*state->at == '.' && (spelling_same(state->at, ".inf") || spelling_same(state->at, ".nan")))
        return reject(state, "'%.60s' is not a finite number", state->at);
    text name = {0};
    text_append(&name, state->at, spelling_name_length(state->at));
    state->at += name.length;
    const expr_id value = name.length == 0     ? unexpected(state, "a number or a name")
                          : accept(state, "(") ? parse_call(state, name.data)
                                               : look_up(state, name.data);
    text_clear(&name);
    return value;
}

static expr_id parse_power(parser *state) {
    const expr_id base = parse_atom(state);
    if (base != EXPR_NONE && (accept(state, "^") || accept(state, "**") || accept(state, ".^")))
        return combine(state, EXPR_POW, base, parse_signed(state));
    return base;
}

static expr_id parse_signed(parser *state) {
    if (state->nesting > EXPR_MAX_NESTING)
        return reject(state, "the expression is nested past the limit of %d", EXPR_MAX_NESTING);
    state->nesting++;
    const bool negated = accept(state, "-");
    const expr_id value = negated || accept(state, "+") ? parse_signed(state) : parse_power(state);
    state->nesting--;
    return negated && value != EXPR_NONE ? expr_unary(state->pool, EXPR_NEG, value) : value;
}

static expr_id parse_product(parser *state) {
    expr_id value = parse_signed(state);
    while (value != EXPR_NONE) {
        const bool multiplied = accept(state, "*") || accept(state, ".*");
        if (!multiplied && !accept(state, "/") && !accept(state, "./"))
            break;
        value = combine(state, multiplied ? EXPR_MUL : EXPR_DIV, value, parse_signed(state));
    }
    return value;
}

static expr_id parse_sum(parser *state) {
    expr_id value = parse_product(state);
    while (value != EXPR_NONE) {
        const bool added = accept(state, "+");
        if (!added && !accept(state, "-"))
            break;
        value = combine(state, added ? EXPR_ADD : EXPR_SUB, value, parse_product(state));
    }
    return value;
}

expr_id expr_parse(expr_pool *pool, const char *source, const expr_scope *scope,
                   drlqr_error *error) {
    const expr_scope empty = {0};
    parser state = {.pool = pool, .scope = scope ? scope : &empty, .error = error};
    if (strlen(source) > EXPR_MAX_LENGTH)
        return reject(&state, "the expression is longer than the limit of %d bytes",
                      EXPR_MAX_LENGTH);
    char *plain = spelling_plain(source);
    state.at = plain;
    pool_set_line(pool, state.scope->line);
    expr_id value = parse_sum(&state);
    pool_set_line(pool, 0);
    skip_spaces(&state);
    if (value != EXPR_NONE && *state.at)
        value = unexpected(&state, "an operator such as * or +");
    free(plain);
    return value;
}
