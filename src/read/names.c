/* Expressions, and the names that they may use. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/expr/spelling.h"
#include "src/read/readings.h"

bool count_operations(reader *in, const item *source, int before) {
    in->operations += expr_count(in->pool) - before;
    return in->operations <= LIMIT_OPERATIONS ||
           refuse(in, source, "the expressions grow past the limit of %d operations",
                  LIMIT_OPERATIONS);
}

static bool parse_scalar(expr_id *value, reader *in, const item *source, const char *what) {
    if (source->kind != ITEM_SCALAR || !source->string[0])
        return refuse(in, source, "%s must be a number or an expression", what);
    const expr_scope scope = {in->names, in->name_count, false, source->line};
    const int before = expr_count(in->pool);
    drlqr_error cause;
    *value = expr_parse(in->pool, source->string, &scope, &cause);
    if (*value == EXPR_NONE && mentions_matrix(in, source->string))
        return refuse(in, source, "%s must be one number, but '%.60s' has a matrix in it", what,
                      source->string);
    if (*value == EXPR_NONE)
        return refuse(in, source, "in %s: %s", what, cause.message);
    /* A plain number makes a node, and another for its sign; other limits bound those. */
    const bool plain = expr_get(in->pool, *value)->op == EXPR_NUMBER;
    return (plain && expr_count(in->pool) <= before + 2) || count_operations(in, source, before);
}

bool check_dependence(reader *in, expr_id value, const item *source, const char *what,
                      dependence allowed) {
    const drlqr_instance *instance = in->instance;
    const expr_node *node = expr_get(in->pool, value);
    if (node->op == EXPR_NUMBER && !isfinite(node->rounded))
        return refuse(in, source, "in %s: a number is past the limit of 1.8e308", what);
    if (allowed == USES_ANYTHING || node->last_variable < 0)
        return true;
    if (node->last_variable >= instance->parameter_count)
        return refuse(in, source, "%s cannot depend on a state or an input", what);
    return allowed == USES_PARAMETERS ||
           refuse(in, source, "%s must be constant, but depends on the parameter '%s'", what,
                  instance->parameters[node->last_variable].name);
}

bool read_expression(expr_id *value, reader *in, const item *source, const char *what,
                     dependence allowed) {
    return parse_scalar(value, in, source, what) &&
           check_dependence(in, *value, source, what, allowed);
}

int constant_sign(const reader *in, expr_id value) {
    if (expr_get(in->pool, value)->op == EXPR_NUMBER)
        return fmpq_sgn(expr_get(in->pool, value)->number);
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, in->pool, value, NULL, CONSTANT_PRECISION);
    const int sign = arb_is_finite(ball) ? arb_sgn_nonzero(ball) : 0;
    arb_clear(ball);
    return sign;
}

bool read_positive(expr_id *value, reader *in, const item *source, const char *what) {
    if (!read_expression(value, in, source, what, USES_CONSTANTS))
        return false;
    if (constant_sign(in, *value) <= 0)
        return refuse(in, source, "%s must be positive", what);
    return isnormal(expr_double(in->pool, *value, NULL)) ||
           refuse(in, source, "%s is outside the limits of 2.3e-308 to 1.8e308", what);
}

const written_matrix *named_matrix(const reader *in, const char *name, size_t length) {
    for (int i = 0; i < in->matrix_count; i++)
        if (strncmp(in->matrices[i].name, name, length) == 0 && !in->matrices[i].name[length])
            return &in->matrices[i];
    return NULL;
}

static bool check_new_name(reader *in, const item *name) {
    const char *word = name->string;
    if (!*word || word[spelling_name_length(word)])
        return refuse(in, name, "'%.60s' is not a name: %s", word,
                      strchr(word, ':') ? "put a space after the colon"
                                        : "use letters, digits and _, with no digit first");
    if (strcmp(word, "pi") == 0)
        return refuse(in, name, "'pi' is built in and cannot be redefined");
    bool known = named_matrix(in, word, strlen(word)) != NULL;
    for (int i = 0; i < in->name_count; i++)
        known = known || strcmp(in->names[i].name, word) == 0;
    if (known)
        return refuse(in, name, "the name '%.60s' is defined twice", word);
    return in->name_count + in->matrix_count < LIMIT_NAMES ||
           refuse(in, name, "more names than the limit of %d", LIMIT_NAMES);
}

bool bind_name(reader *in, const item *name, expr_id value) {
    if (!check_new_name(in, name))
        return false;
    if (in->name_count % 256 == 0)
        in->names = reallocate(in->names, in->name_count + 256, sizeof *in->names);
    in->names[in->name_count++] = (expr_binding){name->string, value};
    return true;
}

/* Takes over the entries, if it succeeds. No shape is known that could settle a doubt. */
static bool bind_matrix(reader *in, const item *name, written_matrix *matrix) {
    if (!check_new_name(in, name) ||
        !count_matrix_work(in, matrix, (double)matrix->pages * matrix->rows * matrix->columns))
        return false;
    if (matrix->upright)
        matrix_transpose(matrix);
    warn_of_doubts(matrix, in);
    in->matrices = reallocate(in->matrices, in->matrix_count + 1, sizeof *in->matrices);
    in->matrices[in->matrix_count++] = *matrix;
    matrix->entries = NULL;
    return true;
}

static bool read_named(reader *in, const item *name, const item *source, const char *what,
                       dependence allowed) {
    expr_id value;
    if (!may_be_matrix(in, source))
        return read_expression(&value, in, source, what, allowed) && bind_name(in, name, value);
    written_matrix matrix;
    bool read = read_matrix(&matrix, in, source, name->string, allowed);
    if (read && matrix.pages * matrix.rows * matrix.columns == 1)
        read = bind_name(in, name, matrix.entries[0]);
    else if (read)
        read = bind_matrix(in, name, &matrix);
    free(matrix.entries);
    return read;
}

/* The VALUE of "NAME=VALUE" if it has this name, else NULL. */
static const char *override_value(const char *override, const char *name) {
    override += strspn(override, " ");
    if (strncmp(override, name, strlen(name)) != 0)
        return NULL;
    override += strlen(name);
    override += strspn(override, " ");
    return *override == '=' ? override + 1 : NULL;
}

static bool check_override(reader *in, const char *override) {
    const item *constants = in->top[KEY_CONSTANTS], *parameters = in->top[KEY_PARAMETERS];
    if (!strchr(override, '='))
        return fail(in->error, "--set takes NAME=VALUE, not '%.60s'", override);
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(override, "="), override);
    suggestion search = {.typed = name};
    for (int i = 0; constants && i < constants->count; i += 2) {
        if (override_value(override, constants->children[i]->string))
            return true;
        suggestion_consider(&search, constants->children[i]->string);
    }
    for (int i = 0; parameters && i < parameters->count; i += 2)
        if (override_value(override, parameters->children[i]->string))
            return refuse(in, parameters->children[i],
                          "--set changes constants, and '%s' is a parameter", name);
    if (search.best)
        return fail_at(in->error, in->path, 0, "--set: unknown constant '%s'; did you mean '%s'?",
                       name, search.best);
    return fail_at(in->error, in->path, 0, "--set: unknown constant '%s'", name);
}

static bool read_constant(reader *in, const item *name, const item *source) {
    char what[96];
    snprintf(what, sizeof what, "the constant %.60s", name->string);
    for (size_t i = 0, given = 0; i < in->override_count; i++) {
        const char *typed = override_value(in->overrides[i], name->string);
        if (!typed)
            continue;
        if (given++ > 0)
            add_warning(in,
                        "--set gives %.60s more than once, and only the last value counts. To "
                        "compare values, use the command sweep with --over %.60s=VALUE,VALUE.",
                        name->string, name->string);
        source = document_add(&in->document, ITEM_SCALAR, name->line, typed, strlen(typed));
        snprintf(what, sizeof what, "--set %.60s", name->string);
    }
    const expr_id first = expr_count(in->pool);
    return read_named(in, name, source, what, USES_CONSTANTS) && check_defined(in, first);
}

bool read_constants(reader *in) {
    const item *constants = in->top[KEY_CONSTANTS];
    if (constants && constants->kind != ITEM_MAPPING)
        return refuse(in, constants, "constants must be a mapping of 'name: value' pairs");
    for (size_t i = 0; i < in->override_count; i++)
        if (!check_override(in, in->overrides[i]))
            return false;
    for (int i = 0; constants && i < constants->count; i += 2)
        if (!read_constant(in, constants->children[i], constants->children[i + 1]))
            return false;
    return true;
}

static bool bind_signals(const item **list, reader *in, top_key key, const char *what, int first) {
    if (!in->top[key])
        return true;
    *list = read_list(in, in->top[key], what);
    if (!*list)
        return false;
    if ((*list)->count < 1 || (*list)->count > LIMIT_DIMENSION)
        return refuse(in, *list, "the number of %s must be from 1 to the limit of %d", what,
                      LIMIT_DIMENSION);
    for (int i = 0; i < (*list)->count; i++)
        if (!bind_name(in, (*list)->children[i], expr_variable(in->pool, first + i)))
            return false;
    return true;
}

bool read_signals(reader *in) {
    const int first = in->instance->parameter_count;
    return bind_signals(&in->states, in, KEY_STATES, "states", first) &&
           bind_signals(&in->inputs, in, KEY_INPUTS, "inputs",
                        first + (in->states ? in->states->count : 0));
}

bool read_definitions(reader *in) {
    const item *definitions = in->top[KEY_DEFINITIONS];
    if (definitions && definitions->kind != ITEM_MAPPING)
        return refuse(in, definitions, "definitions must be a mapping of 'name: value' pairs");
    for (int i = 0; definitions && i < definitions->count; i += 2) {
        const item *name = definitions->children[i];
        char what[96];
        snprintf(what, sizeof what, "the definition of %.60s", name->string);
        if (!read_named(in, name, definitions->children[i + 1], what, USES_ANYTHING))
            return false;
    }
    return true;
}
