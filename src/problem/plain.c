#include "src/problem/plain.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/expr/spelling.h"
#include "src/problem/laws/laws.h"
#include "src/problem/limits.h"
#include "src/problem/weights.h"

/* Relative to its largest entry: how far below zero rounding may have put an eigenvalue of a
 * weight. */
static const double ROUNDING = 1e-6;

typedef struct {
    const char *start, *at;
    drlqr_instance *instance;
    expr_binding *names; /* it owns their strings */
    int name_count;
    drlqr_error cause;
} plain_reader;

typedef enum { CONSTANT, VARYING } variation;

static bool skip(plain_reader *in, const char *literal) {
    const bool there = strncmp(in->at, literal, strlen(literal)) == 0;
    in->at += there ? strlen(literal) : 0;
    return there;
}

static bool expect(plain_reader *in, const char *literal) {
    return skip(in, literal) ||
           fail(&in->cause, "'%.*s' was expected", (int)strcspn(literal, "\n"), literal);
}

/* The text up to one of `stops`, for the caller to free. */
static char *take_until(plain_reader *in, const char *stops) {
    text word = {0};
    text_append(&word, in->at, strcspn(in->at, stops));
    in->at += word.length;
    return text_take(&word);
}

static bool is_finite_constant(const expr_pool *pool, expr_id value) {
    if (expr_get(pool, value)->op == EXPR_NUMBER || expr_get(pool, value)->last_variable >= 0)
        return expr_get(pool, value)->op == EXPR_NUMBER;
    arb_t ball;
    arb_init(ball);
    expr_ball(ball, pool, value, NULL, CONSTANT_PRECISION);
    const bool finite = arb_is_finite(ball);
    arb_clear(ball);
    return finite;
}

static bool read_value(expr_id *value, plain_reader *in, variation kind) {
    char *source = take_until(in, ",]}\n");
    const expr_scope scope = {.bindings = in->names, .binding_count = in->name_count};
    *value = expr_parse(in->instance->pool, source, &scope, &in->cause);
    free(source);
    return *value != EXPR_NONE &&
           (kind == VARYING || is_finite_constant(in->instance->pool, *value) ||
            fail(&in->cause, "a finite constant was expected"));
}

static bool read_positive(expr_id *value, plain_reader *in) {
    return read_value(value, in, CONSTANT) &&
           (law_compare(in->instance->pool, *value, EXPR_NONE) > 0 ||
            fail(&in->cause, "a positive number was expected"));
}

/* Takes over the name. */
static bool bind_name(plain_reader *in, char *name, expr_id value) {
    bool fresh = strcmp(name, "pi") != 0;
    for (int i = 0; fresh && i < in->name_count; i++)
        fresh = strcmp(in->names[i].name, name) != 0;
    in->names = reallocate(in->names, in->name_count + 1, sizeof *in->names);
    const expr_scope scope = {.bindings = in->names + in->name_count, .binding_count = 1};
    in->names[in->name_count++] = (expr_binding){name, value};
    if (in->name_count > LIMIT_NAMES)
        return fail(&in->cause, "there are more than %d names", LIMIT_NAMES);
    return (fresh && spelling_name_length(name) == strlen(name) &&
            expr_parse(in->instance->pool, name, &scope, NULL) == value) ||
           fail(&in->cause, "a name is used twice, or is not a name");
}

static bool read_definitions(plain_reader *in, const char *heading, variation kind) {
    if (!skip(in, heading))
        return true;
    while (skip(in, "  ")) {
        char *name = take_until(in, ":\n");
        expr_id value = EXPR_NONE;
        if (!expect(in, ": ") || !read_value(&value, in, kind)) {
            free(name);
            return false;
        }
        if (!bind_name(in, name, value) || !expect(in, "\n"))
            return false;
    }
    return true;
}

static bool read_law(parameter *fresh, plain_reader *in) {
    char *name = take_until(in, ":\n");
    while (fresh->law < LAW_COUNT && strcmp(name, law_name(fresh->law)) != 0)
        fresh->law++;
    free(name);
    if (fresh->law == LAW_COUNT)
        return fail(&in->cause, "the law is not known");
    const law_definition *law = law_definition_of(fresh->law);
    if (!expect(in, ": {lower: ") || !read_value(&fresh->lower, in, CONSTANT))
        return false;
    if (law->centre_name && !(expect(in, ", ") && expect(in, law->centre_name) &&
                              expect(in, ": ") && read_value(&fresh->centre, in, CONSTANT)))
        return false;
    if (law->spread_name && !(expect(in, ", ") && expect(in, law->spread_name) &&
                              expect(in, ": ") && read_positive(&fresh->spread, in)))
        return false;
    return expect(in, ", upper: ") && read_value(&fresh->upper, in, CONSTANT);
}

static bool read_parameter(plain_reader *in) {
    drlqr_instance *instance = in->instance;
    const int index = instance->parameter_count++;
    instance->parameters = reallocate(instance->parameters, index + 1, sizeof(parameter));
    parameter *fresh = &instance->parameters[index];
    *fresh = (parameter){.name = take_until(in, ":\n"), .centre = EXPR_NONE, .spread = EXPR_NONE};
    if (!expect(in, ": {") || !read_law(fresh, in))
        return false;
    if (index == LIMIT_PARAMETERS || law_compare(instance->pool, fresh->lower, fresh->upper) >= 0 ||
        law_objection(fresh, instance->pool))
        return fail(&in->cause, "these numbers do not make a law, or there are too many");
    return bind_name(in, string_copy(fresh->name), expr_variable(instance->pool, index)) &&
           expect(in, "}}\n");
}

/* The constants are written after the parameters, whose laws may use them. */
static bool read_names(plain_reader *in) {
    const char *parameters = in->at, *constants = strstr(in->at - 1, "\nconstants:\n");
    in->at = constants ? constants + 1 : parameters;
    if (!read_definitions(in, "constants:\n", CONSTANT))
        return false;
    const char *after_constants = in->at;
    in->at = parameters;
    for (bool more = skip(in, "parameters:\n"); more && skip(in, "  ");)
        if (!read_parameter(in))
            return false;
    if (constants && in->at != constants + 1)
        return expect(in, "constants:\n");
    in->at = constants ? after_constants : in->at;
    return read_definitions(in, "definitions:\n", VARYING);
}

/* As UTF-8. The name serves only to be shown, so a control character becomes '?'. */
static void append_character(text *out, unsigned long code) {
    if (code < ' ' || (code > '~' && code < 0xA0) || (code >= 0xD800 && code < 0xE000) ||
        code > 0x10FFFF)
        code = '?';
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    text_printf(out, "%c", (int)((more ? 0xFF80U >> more & 0xFF : 0) | code >> 6 * more));
    for (int k = more - 1; k >= 0; k--)
        text_printf(out, "%c", (int)(0x80 | (code >> 6 * k & 0x3F)));
}

static bool read_title(plain_reader *in) {
    text title = {0};
    bool read = skip(in, "format: 1\nname: \"");
    while (read && *in->at >= ' ' && *in->at <= '~' && *in->at != '"') {
        const size_t digits = skip(in, "\\u") ? 4 : skip(in, "\\U") ? 8 : 0;
        read = strspn(in->at, "0123456789ABCDEF") >= digits;
        unsigned long code = (unsigned char)*in->at;
        if (read && digits > 0) {
            char hexadecimal[9] = {0};
            code = strtoul(memcpy(hexadecimal, in->at, digits), NULL, 16);
        }
        in->at += !read ? 0 : digits > 0 ? digits : 1;
        append_character(&title, code);
    }
    in->instance->name = text_take(&title);
    return (read || fail(&in->cause, "a format and a name were expected")) && expect(in, "\"\n");
}

static bool read_time(plain_reader *in) {
    drlqr_instance *instance = in->instance;
    if (skip(in, "time: discrete\n"))
        return true;
    if (!expect(in, "time: continuous\ndt: ") || !read_positive(&instance->dt, in) ||
        !expect(in, "\ndiscretization: "))
        return false;
    for (instance->time = TIME_ZOH; instance->time < TIME_TUSTIN; instance->time++)
        if (skip(in, discretization_name(instance->time)))
            return expect(in, "\n");
    return expect(in, discretization_name(TIME_TUSTIN)) && expect(in, "\n");
}

/* A block of a row-major matrix. */
typedef struct {
    expr_id *entries;
    int stride, rows, columns;
} block;

static bool read_matrix(block part, plain_reader *in, const char *key, variation kind) {
    bool read = expect(in, key) && expect(in, ": [[");
    for (int i = 0; read && i < part.rows; i++)
        for (int j = 0; read && j < part.columns; j++)
            read = read_value(&part.entries[i * part.stride + j], in, kind) &&
                   expect(in, j + 1 < part.columns ? ", "
                              : i + 1 < part.rows  ? "], ["
                                                   : "]]\n");
    return read;
}

/* The entries in the first row of the matrix on this line, or 0 when there are too many. */
static int count_columns(const char *line) {
    int count = 1;
    for (; *line && *line != ']' && *line != '\n' && count <= LIMIT_DIMENSION; line++)
        count += *line == ',';
    return count <= LIMIT_DIMENSION ? count : 0;
}

static bool read_shape(plain_reader *in) {
    const char *second_line = strchr(in->at, '\n');
    in->instance->nx = count_columns(in->at);
    in->instance->nu = second_line ? count_columns(second_line + 1) : 0;
    return (in->instance->nx > 0 && in->instance->nu > 0) ||
           fail(&in->cause, "A and B were expected, with at most %d columns", LIMIT_DIMENSION);
}

static bool read_system(expr_id *theta, plain_reader *in, const char *first_key,
                        const char *second_key, variation kind) {
    const int nx = in->instance->nx, nu = in->instance->nu;
    return read_matrix((block){theta, nx + nu, nx, nx}, in, first_key, kind) &&
           read_matrix((block){theta + nx, nx + nu, nx, nu}, in, second_key, kind);
}

static bool read_weight(fmpq_t weight, plain_reader *in) {
    expr_id value;
    return expect(in, "  weight: ") && read_positive(&value, in) &&
           (expr_rational(weight, in->instance->pool, value, NULL) ||
            fail(&in->cause, "a weight must be rational")) &&
           expect(in, "\n");
}

static bool read_set(plain_reader *in) {
    drlqr_instance *instance = in->instance;
    const int size = instance_theta_size(instance);
    int count = 0;
    for (const char *at = in->at; *at; at++)
        count += at[-1] == '\n' && *at == '-';
    if (instance->parameter_count > 0 || count == 0 || count > LIMIT_SYSTEMS ||
        count > LIMIT_ENTRIES / size)
        return fail(&in->cause, "a set has no parameters, and a limited number of systems");
    instance->domain = DOMAIN_SET;
    instance->system_count = count;
    instance->weights = _fmpq_vec_init(count);
    instance->entries = allocate(count * size, sizeof(expr_id));
    fmpq_t total;
    fmpq_init(total);
    bool read = true;
    for (int i = 0; read && i < count; i++) {
        read = read_system(instance->entries + i * size, in, "- A", "  B", CONSTANT) &&
               read_weight(instance->weights + i, in);
        fmpq_add(total, total, instance->weights + i);
    }
    read = read && (fmpq_is_one(total) || fail(&in->cause, "the weights do not sum to 1"));
    fmpq_clear(total);
    return read;
}

static bool read_ball(plain_reader *in) {
    drlqr_instance *instance = in->instance;
    expr_pool *pool = instance->pool;
    if (instance->parameter_count > 0)
        return fail(&in->cause, "a ball has no parameters");
    if (!read_positive(&instance->radius, in) || !expect(in, ", norm: "))
        return false;
    for (int k = 0; k < instance_theta_size(instance); k++)
        instance->entries[k] =
            expr_binary(pool, EXPR_ADD, instance->entries[k],
                        expr_binary(pool, EXPR_MUL, instance->radius, expr_variable(pool, k)));
    instance->domain = skip(in, "spectral}\n") ? DOMAIN_SPECTRAL_BALL : DOMAIN_FROBENIUS_BALL;
    return instance->domain == DOMAIN_SPECTRAL_BALL || expect(in, "frobenius}\n");
}

static bool read_domain(plain_reader *in) {
    drlqr_instance *instance = in->instance;
    if (skip(in, "systems:\n"))
        return read_shape(in) && read_set(in);
    if (!read_shape(in))
        return false;
    const int size = instance_theta_size(instance);
    instance->entries = allocate(size, sizeof(expr_id));
    if (!read_system(instance->entries, in, "A", "B",
                     instance->parameter_count > 0 ? VARYING : CONSTANT) ||
        (skip(in, "ball: {radius: ") && !read_ball(in)))
        return false;
    expr_program_init(&instance->system, instance->pool, instance->entries, size);
    return true;
}

static bool classify(weight_kind *kind, plain_reader *in, const expr_id *entries, int n) {
    double largest = 0;
    for (int i = 0; i < n; i++) {
        largest = fmax(largest, expr_double(in->instance->pool, entries[i * n + i], NULL));
        for (int j = 0; j < i; j++)
            if (entries[i * n + j] != entries[j * n + i])
                return fail(&in->cause, "the cost or Sigma_w is not symmetric");
    }
    double slack[2 * LIMIT_DIMENSION];
    for (int i = 0; i < n; i++)
        slack[i] = ROUNDING * largest + DBL_MIN;
    return weight_classify(kind, in->instance, entries, slack, n) ||
           fail(&in->cause, "the cost or Sigma_w is indefinite");
}

static bool read_weights(plain_reader *in) {
    drlqr_instance *instance = in->instance;
    const int nx = instance->nx, nu = instance->nu, n = nx + nu;
    expr_id *cost = instance->cost = allocate(n * n, sizeof(expr_id));
    instance->noise = allocate(nx * nx, sizeof(expr_id));
    if (!read_matrix((block){cost, n, nx, nx}, in, "Q", CONSTANT) ||
        !read_matrix((block){cost + nx * n + nx, n, nu, nu}, in, "R", CONSTANT) ||
        !read_matrix((block){cost + nx, n, nx, nu}, in, "S", CONSTANT) ||
        !read_matrix((block){instance->noise, nx, nx, nx}, in, "Sigma_w", CONSTANT))
        return false;
    for (int i = nx; i < n; i++)
        for (int j = 0; j < nx; j++)
            cost[i * n + j] = cost[j * n + i];
    return classify(&instance->cost_kind, in, cost, n) &&
           classify(&instance->noise_kind, in, instance->noise, nx);
}

static bool read_gain(plain_reader *in) {
    drlqr_instance *instance = in->instance;
    if (!*in->at)
        return true;
    instance->gain = allocate(instance_gain_size(instance), sizeof(expr_id));
    instance->gain_origin = GAIN_GIVEN;
    const block whole = {instance->gain, instance->nx, instance->nu, instance->nx};
    return read_matrix(whole, in, "K0", CONSTANT) &&
           (!*in->at || fail(&in->cause, "nothing may follow K0"));
}

/* A control character could make a terminal show another instance than the one that is read. */
static bool is_printable(plain_reader *in) {
    const char *at = in->start;
    while (*at == '\n' || ((unsigned char)*at >= ' ' && *at != '\x7F'))
        at++;
    if (*at)
        in->at = at;
    return !*at || fail(&in->cause, "there is a control character");
}

static int line_number(const plain_reader *in) {
    int line = 1;
    for (const char *at = in->start; at < in->at; at++)
        line += *at == '\n';
    return line;
}

drlqr_instance *instance_from_plain(const char *source, const char *origin, drlqr_error *error) {
    drlqr_instance *instance = allocate(1, sizeof *instance);
    *instance = (drlqr_instance){.path = string_copy(origin),
                                 .pool = expr_pool_new(),
                                 .system_count = 1,
                                 .radius = EXPR_NONE,
                                 .dt = EXPR_NONE};
    plain_reader in = {.start = source, .at = source, .instance = instance};
    const bool read = is_printable(&in) && read_title(&in) && read_names(&in) && read_time(&in) &&
                      read_domain(&in) && read_weights(&in) && read_gain(&in);
    for (int i = 0; i < in.name_count; i++)
        free((char *)in.names[i].name);
    free(in.names);
    if (read)
        return instance;
    error_set(error, origin, line_number(&in), "%s", in.cause.message);
    drlqr_instance_free(instance);
    return NULL;
}
