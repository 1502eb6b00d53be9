/* Matrices written as in MATLAB or NumPy, by recursive descent on:
 *   sum = product {(+|-) product}     product = signed {(*|@|/|.*|./) signed}
 *   signed = (+|-) signed | operand {' | .' | .T | .transpose()}
 *   operand = literal | function ( arguments ) | name of a matrix | ( sum ) | scalar
 * A scalar, with any power of it, is left to the parser of expressions. */
#include <string.h>

#include "src/base/memory.h"
#include "src/expr/internal.h"
#include "src/expr/spelling.h"
#include "src/read/arithmetic.h"
#include "src/read/formats/literal.h"

typedef struct {
    reader *in;
    const item *source;
    const char *name;
    dependence allowed;
    const char *at;
    int line, nesting;
    bool in_python; /* inside the arguments of a function that only NumPy has */
    int free_nodes; /* each entry of a literal may be scaled once without counting */
} parser;

/* Reads the arguments, up to but not including a dtype and the closing parenthesis. */
typedef bool function_reader(written_matrix *value, parser *state, bool from_numpy);

#define reject(state, format, ...)                                                                 \
    fail_at((state)->in->error, (state)->in->path, (state)->line, "in %s, " format, (state)->name, \
            __VA_ARGS__)

static bool parse_sum(written_matrix *value, parser *state);

static void advance(parser *state, const char *end) {
    for (end += strspn(end, " \t\n"); state->at < end; state->at++)
        state->line += *state->at == '\n';
}

static bool accept(parser *state, const char *token) {
    const bool present = strncmp(state->at, token, strlen(token)) == 0;
    if (present)
        advance(state, state->at + strlen(token));
    return present;
}

static int power_sign_length(const char *at) {
    return *at == '^' ? 1 : strncmp(at, ".^", 2) == 0 || strncmp(at, "**", 2) == 0 ? 2 : 0;
}

static bool unexpected(parser *state, const char *wanted) {
    if (!*state->at)
        return reject(state, "the text ends where %s should follow", wanted);
    return power_sign_length(state->at)
               ? reject(state, "%s", "a matrix cannot be raised to a power; write out the product")
               : reject(state, "expected %s at '%.20s'", wanted, state->at);
}

static written_matrix empty_value(const parser *state) {
    return (written_matrix){.name = state->name, .source = state->source};
}

/* Past the parenthesis that closes the one at `at`, if there is one there. */
static const char *skip_group(const char *at) {
    if (*at != '(')
        return at;
    int depth = 0;
    do {
        depth += (*at == '(') - (*at == ')');
        at++;
    } while (*at && depth > 0);
    return at;
}

static const char *skip_atom(const char *at) {
    const char *end = at + FLINT_MAX(decimal_length(at), spelling_name_length(at));
    const char *group = end + strspn(end, " ");
    return *group == '(' ? skip_group(group) : end;
}

static const char *skip_scalar(const char *at) {
    for (;;) {
        at = skip_atom(at);
        const char *next = at + strspn(at, " ");
        const int sign = power_sign_length(next);
        if (sign == 0)
            return at;
        at = next + sign + strspn(next + sign, " +-");
    }
}

static bool read_scalar(written_matrix *value, parser *state, const char *string, size_t length) {
    reader *in = state->in;
    const item *scalar = document_add(&in->document, ITEM_SCALAR, state->line, string, length);
    value->shape = SHAPE_SCALAR;
    return matrix_allocate(value, in, 1, 1, 1) &&
           read_expression(value->entries, in, scalar, state->name, state->allowed);
}

static bool parse_literal(written_matrix *value, parser *state) {
    reader *in = state->in;
    const char *end = state->at;
    const item *rows =
        literal_scan(&in->document, &end, state->in_python, state->line, in->path, in->error);
    if (!rows || !read_rows(value, in, rows, state->allowed))
        return false;
    const bool nested = state->at[1 + strspn(state->at + 1, " \t\n")] == '[';
    if (state->in_python)
        value->rules = nested || value->rows > 1 ? RULES_OF_NUMPY : RULES_OF_NUMPY_VECTOR;
    state->free_nodes += value->rows * value->columns;
    advance(state, end);
    return true;
}

static bool parse_size(int *size, parser *state) {
    written_matrix value = empty_value(state);
    bool read = parse_sum(&value, state);
    *size = 0;
    for (int n = 1; read && matrix_is_number(&value) && n <= 2 * LIMIT_DIMENSION; n++)
        if (expr_is_integer(state->in->pool, value.entries[0], n))
            *size = n;
    free(value.entries);
    return read &&
           (*size > 0 || reject(state, "a size must be a whole number from 1 to the limit of %d",
                                2 * LIMIT_DIMENSION));
}

/* Whether a comma and another argument follow, which has no keyword. */
static bool accept_argument(parser *state) {
    if (*state->at != ',')
        return false;
    const char *next = state->at + 1 + strspn(state->at + 1, " \t\n");
    if (*next == ')')
        return false;
    next += spelling_name_length(next);
    return next[strspn(next, " ")] != '=' && accept(state, ",");
}

/* "n", "n, m" or "(n, m)". One size gives `columns` 0. */
static bool parse_sizes(int *rows, int *columns, parser *state) {
    const char *group = state->at;
    const bool tuple =
        memchr(group, ',', (size_t)(skip_group(group) - group)) && accept(state, "(");
    *columns = 0;
    if (!parse_size(rows, state) || (accept_argument(state) && !parse_size(columns, state)))
        return false;
    return !tuple || accept(state, ")") || (accept(state, ",") && accept(state, ")")) ||
           unexpected(state, "')'");
}

static bool make_constant(written_matrix *value, parser *state, int rows, int columns,
                          int on_diagonal, int elsewhere) {
    reader *in = state->in;
    if (!count_matrix_work(in, value, (double)rows * columns) ||
        !matrix_allocate(value, in, 1, rows, columns))
        return false;
    for (int k = 0; k < rows * columns; k++)
        value->entries[k] =
            expr_integer(in->pool, k / columns == k % columns ? on_diagonal : elsewhere);
    return true;
}

static bool parse_eye(written_matrix *value, parser *state, bool from_numpy) {
    int rows, columns;
    value->rules = from_numpy ? RULES_OF_NUMPY : RULES_OF_MATRICES;
    return parse_sizes(&rows, &columns, state) &&
           make_constant(value, state, rows, columns ? columns : rows, 1, 0);
}

/* One size makes a square in MATLAB, and a vector in NumPy. */
static bool parse_filled(written_matrix *value, parser *state, bool from_numpy, int entry) {
    int rows, columns;
    if (!parse_sizes(&rows, &columns, state))
        return false;
    const bool vector = from_numpy && columns == 0;
    value->shape = vector ? SHAPE_FLAT : SHAPE_GIVEN;
    value->rules = vector ? RULES_OF_NUMPY_VECTOR : from_numpy ? RULES_OF_NUMPY : RULES_OF_MATRICES;
    return make_constant(value, state, vector ? 1 : rows, columns ? columns : rows, entry, entry);
}

static bool parse_zeros(written_matrix *value, parser *state, bool from_numpy) {
    return parse_filled(value, state, from_numpy, 0);
}

static bool parse_ones(written_matrix *value, parser *state, bool from_numpy) {
    return parse_filled(value, state, from_numpy, 1);
}

static bool parse_in_python(written_matrix *value, parser *state, bool in_python) {
    const bool outer = state->in_python;
    state->in_python = in_python;
    const bool read = parse_sum(value, state);
    state->in_python = outer;
    return read;
}

static bool parse_diag(written_matrix *value, parser *state, bool from_numpy) {
    if (!parse_in_python(value, state, from_numpy))
        return false;
    value->rules = from_numpy ? RULES_OF_NUMPY : RULES_OF_MATRICES;
    const double side = value->rows * value->columns;
    return matrix_make_diagonal(value, state->in) &&
           count_matrix_work(state->in, value, side * side);
}

static bool parse_array(written_matrix *value, parser *state, bool from_numpy) {
    (void)from_numpy;
    if (!parse_in_python(value, state, true))
        return false;
    value->rules = value->rules == RULES_OF_MATRICES ? RULES_OF_NUMPY : value->rules;
    return true;
}

/* As in np.matrix('1 2; 3 4'), where a space always separates entries. */
static bool parse_quoted(written_matrix *value, parser *state) {
    const char *start = state->at + 1, *end = strchr(start, *state->at);
    if (!end)
        return reject(state, "%s", "the closing quote is missing");
    reader *in = state->in;
    const bool bracketed = start[strspn(start, " ")] == '[';
    char *literal = string_printf(bracketed ? "%.*s" : "[%.*s]", (int)(end - start), start);
    const item *rows = literal_parse(&in->document, literal, state->line, in->path, in->error);
    free(literal);
    advance(state, end + 1);
    return rows && read_rows(value, in, rows, state->allowed);
}

static bool parse_matrix(written_matrix *value, parser *state, bool from_numpy) {
    (void)from_numpy;
    const bool quoted = *state->at == '\'' || *state->at == '"';
    const bool read = quoted ? parse_quoted(value, state) : parse_in_python(value, state, true);
    value->rules = RULES_OF_MATRICES;
    return read;
}

static bool transpose(written_matrix *value, parser *state, bool from_numpy) {
    if (from_numpy && value->rules == RULES_OF_NUMPY_VECTOR)
        return true;
    value->rules = value->rules == RULES_OF_NUMPY_VECTOR ? RULES_OF_NUMPY : value->rules;
    if (value->shape != SHAPE_SCALAR)
        matrix_transpose(value);
    return count_matrix_work(state->in, value, (double)value->pages * value->rows * value->columns);
}

static bool parse_transpose(written_matrix *value, parser *state, bool from_numpy) {
    return parse_in_python(value, state, from_numpy) && transpose(value, state, true);
}

static const struct {
    const char *name;
    function_reader *read;
} functions[] = {
    {"eye", parse_eye},
    {"identity", parse_eye},
    {"zeros", parse_zeros},
    {"ones", parse_ones},
    {"diag", parse_diag},
    {"array", parse_array},
    {"Array", parse_array},
    {"asarray", parse_array},
    {"tensor", parse_array},
    {"matrix", parse_matrix},
    {"asmatrix", parse_matrix},
    {"mat", parse_matrix},
    {"transpose", parse_transpose},
};

/* The function whose name and opening parenthesis are at `at`, or NULL. */
static function_reader *function_at(const char *at) {
    const size_t length = spelling_name_length(at);
    for (int i = 0; at[length + strspn(at + length, " ")] == '(' && i < COUNT_OF(functions); i++)
        if (strncmp(at, functions[i].name, length) == 0 && !functions[i].name[length])
            return functions[i].read;
    return NULL;
}

static bool has_matrix(const reader *in, const char *string, size_t length) {
    for (const char *at = string; at < string + length;) {
        const size_t name = spelling_name_length(at);
        if (*at == '[' || (name > 0 && (function_at(at) || named_matrix(in, at, name))))
            return true;
        at += name > 0 ? name : FLINT_MAX(decimal_length(at), 1);
    }
    return false;
}

bool mentions_matrix(const reader *in, const char *string) {
    char *plain = spelling_plain(string);
    const bool found = has_matrix(in, plain, strlen(plain));
    free(plain);
    return found;
}

/* Past a prefix such as "np." or "jax.numpy.". */
static const char *skip_modules(const char *at) {
    for (size_t length; (length = spelling_name_length(at)) > 0 && at[length] == '.';)
        at += length + 1;
    return at;
}

static bool all_whole(const written_matrix *value, const parser *state) {
    for (int k = 0; k < value->pages * value->rows * value->columns; k++) {
        const expr_node *node = expr_get(state->in->pool, value->entries[k]);
        if (node->op != EXPR_NUMBER || !fmpz_is_one(fmpq_denref(node->number)))
            return false;
    }
    return true;
}

/* A type is accepted only where it leaves the entries as they are written, to within rounding. */
static bool parse_type(const written_matrix *value, parser *state) {
    if (!accept(state, ",") || *state->at == ')')
        return true;
    if (accept(state, "dtype") && !accept(state, "="))
        return unexpected(state, "'='");
    const char *type = skip_modules(state->at + strspn(state->at, "'\"<"));
    const size_t length = spelling_name_length(type);
    char word[16];
    snprintf(word, sizeof word, "%.*s", (int)FLINT_MIN(length, 15), type);
    const bool whole = is_word(word, "int|int32|int64|i4|i8");
    if (!whole && !is_word(word, "float|float32|float64|double|single|longdouble|f4|f8|d"))
        return reject(state, "the only further argument is a real dtype, not '%.20s'", state->at);
    if (whole && !all_whole(value, state))
        return reject(state, "the dtype %s would cut the decimals off the entries; remove it",
                      word);
    advance(state, type + length + strspn(type + length, "'\""));
    accept(state, ",");
    return true;
}

static bool parse_call(written_matrix *value, parser *state) {
    const char *name = skip_modules(state->at);
    const bool from_numpy = name > state->at;
    advance(state, strchr(name, '(') + 1);
    return function_at(name)(value, state, from_numpy) && parse_type(value, state) &&
           (accept(state, ")") || unexpected(state, "')'"));
}

static bool copy_named(written_matrix *value, parser *state, const written_matrix *named) {
    reader *in = state->in;
    const int count = named->pages * named->rows * named->columns;
    value->shape = named->shape;
    value->rules = named->rules;
    bool copied = count_matrix_work(in, value, count) &&
                  matrix_allocate(value, in, named->pages, named->rows, named->columns);
    for (int k = 0; copied && k < count; k++) {
        value->entries[k] = named->entries[k];
        copied =
            check_dependence(in, named->entries[k], state->source, state->name, state->allowed);
    }
    advance(state, state->at + strlen(named->name));
    return copied;
}

static bool parse_operand(written_matrix *value, parser *state) {
    const char *start = state->at, *called = skip_modules(start);
    const written_matrix *named = named_matrix(state->in, start, spelling_name_length(start));
    if (*start == '[')
        return parse_literal(value, state);
    if (named)
        return copy_named(value, state, named);
    if (function_at(called))
        return parse_call(value, state);
    const char *end = skip_scalar(start);
    if (end == start)
        return unexpected(state, "a matrix or a number");
    const char *atom_end = skip_atom(called);
    if (*start == '(' && has_matrix(state->in, start, (size_t)(atom_end - start)))
        return accept(state, "(") && parse_sum(value, state) &&
               (accept(state, ")") || unexpected(state, "')'"));
    if (atom_end > called && atom_end[-1] == ')' &&
        has_matrix(state->in, called, (size_t)(atom_end - called)))
        return reject(state,
                      "'%.*s' cannot be applied to a matrix; there are eye, identity, zeros, ones, "
                      "diag, array, matrix and transpose",
                      (int)FLINT_MIN(strcspn(start, " ("), 60), start);
    const bool read = read_scalar(value, state, start, (size_t)(end - start));
    advance(state, end);
    return read;
}

static bool parse_transposes(written_matrix *value, parser *state) {
    for (;;) {
        const bool matlab = accept(state, "'") || accept(state, ".'");
        const bool numpy = !matlab && (accept(state, ".transpose()") || accept(state, ".T"));
        if (!matlab && !numpy)
            return true;
        if (!transpose(value, state, numpy))
            return false;
    }
}

static bool combine(written_matrix *left, written_matrix *right, matrix_op op, parser *state) {
    reader *in = state->in;
    const int before = expr_count(in->pool);
    pool_set_line(in->pool, state->line);
    const bool made = matrix_combine(left, right, op, in);
    pool_set_line(in->pool, 0);
    const int spared = FLINT_MIN(expr_count(in->pool) - before, state->free_nodes);
    state->free_nodes -= spared;
    return made && count_operations(in, state->source, before + spared);
}

static bool parse_signed(written_matrix *value, parser *state) {
    bool negated = false;
    while (*state->at == '-' || *state->at == '+') {
        negated ^= *state->at == '-';
        advance(state, state->at + 1);
    }
    if (!parse_operand(value, state) || !parse_transposes(value, state))
        return false;
    written_matrix sign = empty_value(state);
    const bool read = !negated || (read_scalar(&sign, state, "-1", 2) &&
                                   combine(value, &sign, MATRIX_STAR, state));
    free(sign.entries);
    return read;
}

static bool accept_factor(matrix_op *op, parser *state) {
    static const struct {
        const char *sign;
        matrix_op op;
    } signs[] = {{"*", MATRIX_STAR},
                 {"@", MATRIX_AT},
                 {".*", MATRIX_DOT_STAR},
                 {"/", MATRIX_SLASH},
                 {"./", MATRIX_SLASH}};
    for (int i = 0; !power_sign_length(state->at) && i < COUNT_OF(signs); i++)
        if (accept(state, signs[i].sign)) {
            *op = signs[i].op;
            return true;
        }
    return false;
}

static bool parse_product(written_matrix *value, parser *state) {
    bool read = parse_signed(value, state);
    for (matrix_op op; read && accept_factor(&op, state);) {
        written_matrix factor = empty_value(state);
        read = parse_signed(&factor, state) && combine(value, &factor, op, state);
        free(factor.entries);
    }
    return read;
}

static bool parse_sum(written_matrix *value, parser *state) {
    if (state->nesting == LIMIT_NESTING)
        return reject(state, "parentheses are nested past the limit of %d", LIMIT_NESTING);
    state->nesting++;
    bool read = parse_product(value, state);
    while (read && (*state->at == '+' || *state->at == '-')) {
        const matrix_op op = *state->at == '+' ? MATRIX_PLUS : MATRIX_MINUS;
        advance(state, state->at + 1);
        written_matrix term = empty_value(state);
        read = parse_product(&term, state) && combine(value, &term, op, state);
        free(term.entries);
    }
    state->nesting--;
    return read;
}

bool read_algebra(written_matrix *matrix, reader *in, const item *scalar, dependence allowed) {
    char *plain = spelling_plain(scalar->string);
    parser state = {in, scalar, matrix->name, allowed, plain, .line = scalar->line};
    written_matrix value = empty_value(&state);
    advance(&state, plain);
    const bool read =
        parse_sum(&value, &state) &&
        (!state.at[strspn(state.at, "; \t\n")] || unexpected(&state, "an operator such as * or +"));
    free(plain);
    free(matrix->entries);
    value.source = matrix->source;
    value.doubts = matrix->doubts;
    *matrix = value;
    return read;
}
