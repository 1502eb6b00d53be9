#include "reports/plant.h"

#include <float.h>
#include <string.h>

#include "reports/latex.h"
#include "reports/symbols.h"
#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/problem/law.h"

enum { ROUNDED_DIGITS = 6, MOST_EXACT_DIGITS = 12, LONGEST_NAME = 24 };
enum { MOST_LISTED = 300, MOST_PARAMETERS = 40, MOST_MEMBERS = 6, TALLEST = 24 };

/* A formula stands in its matrix up to the first length, and below it up to the second. */
enum { INLINE_CHARACTERS = 8, FORMULA_CHARACTERS = 70 };

typedef struct {
    text *out;
    const drlqr_instance *instance;
    int room;
    char **latex_names, **plain_names; /* of the parameters */
    double *centre;                    /* their values */
} typesetter;

/* Part of a larger row-major array. */
typedef struct {
    const char *name;
    const expr_id *entries;
    int rows, columns, stride;
    bool transposed; /* then `rows` and `columns` are those of the transpose */
} matrix;

/* As in A_1_2, which names an entry of a box. */
static bool names_an_entry(const char *name) {
    static const char digits[] = "0123456789";
    if ((name[0] != 'A' && name[0] != 'B') || name[1] != '_')
        return false;
    const char *rest = name + 2 + strspn(name + 2, digits);
    return *rest == '_' && !rest[1 + strspn(rest + 1, digits)] && strlen(name) <= LONGEST_NAME;
}

static char *math_name(const char *name) {
    if (names_an_entry(name)) {
        const char *mark = strrchr(name, '_');
        return string_printf("%c_{%.*s,%s}", name[0], (int)(mark - name) - 2, name + 2, mark + 1);
    }
    text math = {0};
    if (!symbol_append_letter(&math, name, strlen(name), SPELL_LATEX)) {
        text_puts(&math, "\\textnormal{");
        latex_append_clipped(&math, name, LONGEST_NAME);
        text_puts(&math, "}");
    }
    return text_take(&math);
}

static typesetter typesetter_new(text *out, const drlqr_instance *instance, int room) {
    const int count = instance->parameter_count;
    const typesetter to = {out,
                           instance,
                           room,
                           allocate(count, sizeof(char *)),
                           allocate(count, sizeof(char *)),
                           doubles_new(count)};
    for (int i = 0; i < count; i++) {
        const parameter *each = &instance->parameters[i];
        to.latex_names[i] = math_name(each->name);
        to.plain_names[i] = each->name;
        to.centre[i] = expr_double(instance->pool, each->lower, NULL) / 2 +
                       expr_double(instance->pool, each->upper, NULL) / 2;
    }
    return to;
}

static void typesetter_clear(typesetter *to) {
    for (int i = 0; i < to->instance->parameter_count; i++)
        free(to->latex_names[i]);
    free(to->latex_names);
    free(to->plain_names);
    free(to->centre);
}

/* A short decimal stays exact. */
static decimal value_of(const typesetter *to, expr_id id) {
    const double value = expr_double(to->instance->pool, id, to->centre);
    const decimal nearly = decimal_of_double(value, DBL_DIG, ROUND_NEAREST);
    const decimal shorter = decimal_of_double(value, MOST_EXACT_DIGITS, ROUND_NEAREST);
    return strcmp(nearly.digits, shorter.digits) == 0
               ? shorter
               : decimal_of_double(value, ROUNDED_DIGITS, ROUND_NEAREST);
}

static void append_value(const typesetter *to, const char *before, expr_id id, const char *after) {
    text_puts(to->out, before);
    latex_append_digits(to->out, value_of(to, id).digits);
    text_puts(to->out, after);
}

static bool varies(const typesetter *to, expr_id id) {
    return expr_get(to->instance->pool, id)->last_variable >= 0;
}

/* What is left of `allowed` after the nodes of the tree; it stops counting below 0. */
static int nodes_left(const expr_pool *pool, expr_id id, int allowed) {
    if (id == EXPR_NONE || allowed < 0)
        return allowed;
    const expr_node *node = expr_get(pool, id);
    return nodes_left(pool, node->right, nodes_left(pool, node->left, allowed - 1));
}

static bool is_within(const typesetter *to, expr_id id, int characters) {
    if (nodes_left(to->instance->pool, id, characters) < 0)
        return false;
    text plain = {0};
    expr_append_plain(&plain, to->instance->pool, id, (const char *const *)to->plain_names);
    const bool within = (int)plain.length <= characters;
    text_clear(&plain);
    return within;
}

static void append_formula(const typesetter *to, expr_id id) {
    expr_append_latex(to->out, to->instance->pool, id, (const char *const *)to->latex_names);
}

static bool is_marked(const typesetter *to, expr_id id) {
    return varies(to, id) && !is_within(to, id, INLINE_CHARACTERS);
}

static void append_entry(const typesetter *to, expr_id id) {
    if (is_marked(to, id))
        append_value(to, "{", id, "}^\\dagger");
    else if (varies(to, id))
        append_formula(to, id);
    else
        append_value(to, "", id, "");
}

/* How deeply its fractions are nested. */
static int fraction_depth(const expr_pool *pool, expr_id id) {
    if (id == EXPR_NONE)
        return 0;
    const expr_node *node = expr_get(pool, id);
    const int left = fraction_depth(pool, node->left), right = fraction_depth(pool, node->right);
    return FLINT_MAX(left, right) + (node->op == EXPR_DIV);
}

static expr_id entry_at(matrix shown, int k) {
    const int row = k / shown.columns, column = k % shown.columns;
    return shown
        .entries[shown.transposed ? column * shown.stride + row : row * shown.stride + column];
}

static void append_entry_name(const typesetter *to, matrix shown, int k) {
    text_printf(to->out, strchr(shown.name, '_') ? "(%s)_{%d,%d}" : "%s_{%d,%d}", shown.name,
                k / shown.columns + 1, k % shown.columns + 1);
}

static bool fits(const typesetter *to, matrix shown) {
    enum { GUTTER = 2, POWER_OF_TEN = 2 };
    int width = 0;
    for (int column = 0; column < shown.columns; column++) {
        size_t widest = 0;
        for (int k = column; k < shown.rows * shown.columns; k += shown.columns) {
            const decimal value = value_of(to, entry_at(shown, k));
            const size_t length =
                strlen(value.digits) + (strchr(value.digits, 'e') ? POWER_OF_TEN : 0);
            widest = FLINT_MAX(widest, varies(to, entry_at(shown, k))
                                           ? FLINT_MAX(length + 1, INLINE_CHARACTERS)
                                           : length);
        }
        width += (int)widest + GUTTER;
    }
    return width <= to->room && shown.rows <= TALLEST;
}

static void append_array(const typesetter *to, matrix shown) {
    const int count = shown.rows * shown.columns;
    if (count > 1)
        text_printf(to->out, "\\left[\\begin{array}{@{}*{%d}{r}@{}}\n", shown.columns);
    for (int k = 0; k < count; k++) {
        const expr_id entry = entry_at(shown, k);
        text_puts(to->out, k == 0 ? "" : k % shown.columns ? " & " : " \\\\\n");
        append_entry(to, entry);
    }
    text_puts(to->out, count > 1 ? "\\end{array}\\right]" : "");
}

static bool is_diagonal(const typesetter *to, matrix shown) {
    for (int k = 0; k < shown.rows * shown.columns; k++) {
        const bool on = shown.rows == shown.columns && k % (shown.columns + 1) == 0;
        if (on ? varies(to, entry_at(shown, k))
               : !expr_is_integer(to->instance->pool, entry_at(shown, k), 0))
            return false;
    }
    return true;
}

static void append_diagonal(const typesetter *to, matrix shown) {
    bool even = true;
    for (int i = 1; i < shown.rows && shown.rows == shown.columns; i++)
        even &= entry_at(shown, i * (shown.columns + 1)) == shown.entries[0];
    if (shown.rows * shown.columns == 1 ||
        (even && expr_is_integer(to->instance->pool, shown.entries[0], 0)))
        append_value(to, "", shown.entries[0], "");
    else if (even && expr_is_integer(to->instance->pool, shown.entries[0], 1))
        text_puts(to->out, "I");
    else if (even)
        append_value(to, "", shown.entries[0], "\\,I");
    for (int i = 0; !even && i < shown.rows; i++)
        append_value(to, i == 0 ? "\\mathrm{diag}(" : ",\\allowbreak ",
                     entry_at(shown, i * (shown.columns + 1)), i + 1 == shown.rows ? ")" : "");
}

static void append_nonzero_entries(const typesetter *to, matrix shown) {
    int count = 0;
    for (int k = 0; k < shown.rows * shown.columns; k++) {
        if (expr_is_integer(to->instance->pool, entry_at(shown, k), 0) || count++ >= MOST_LISTED)
            continue;
        text_puts(to->out, count == 1 ? "\\mbox{$" : ",\n\\mbox{$");
        append_entry_name(to, shown, k);
        text_puts(to->out, " = ");
        append_entry(to, entry_at(shown, k));
        text_puts(to->out, "$}");
    }
    if (count > MOST_LISTED)
        text_printf(to->out, ", and %d more that \\texttt{drlqr-verify show} prints",
                    count - MOST_LISTED);
}

static void append_matrix(const typesetter *to, matrix shown, const char *after) {
    const bool diagonal = is_diagonal(to, shown);
    const bool whole = diagonal || fits(to, shown);
    if (whole) {
        text_printf(to->out, "$%s =\\nobreak ", shown.name);
        (diagonal ? append_diagonal : append_array)(to, shown);
        text_puts(to->out, "$");
    } else {
        text_printf(to->out, "$%s$ is zero except for ", shown.name);
        append_nonzero_entries(to, shown);
    }
    text_printf(to->out, "%s\n%s", after, whole ? "" : "\n");
}

/* Explains the marks, and gives those formulas that are easy to read. */
static void append_marked_entries(const typesetter *to, const matrix halves[2]) {
    int marked = 0, given = 0;
    for (const matrix *half = halves; half < halves + 2; half++) {
        for (int k = 0; k < half->rows * half->columns; k++) {
            const expr_id entry = entry_at(*half, k);
            if (!is_marked(to, entry))
                continue;
            if (marked++ == 0)
                text_puts(to->out, "\nAn entry marked $\\dagger$ varies over $\\Theta$, and is "
                                   "shown at its centre");
            if (given == MOST_PARAMETERS || !is_within(to, entry, FORMULA_CHARACTERS) ||
                fraction_depth(to->instance->pool, entry) > 1)
                continue;
            text_puts(to->out, given++ == 0 ? ". Among those,\n\\mbox{$" : ",\n\\mbox{$");
            append_entry_name(to, *half, k);
            text_puts(to->out, " = ");
            append_formula(to, entry);
            text_puts(to->out, "$}");
        }
    }
    text_puts(to->out, marked > 0 ? ".\n\n" : "");
}

static void append_system(const typesetter *to, int member, const char *between,
                          const char *after) {
    const int nx = to->instance->nx, n = nx + to->instance->nu;
    expr_id *entries = allocate(nx * n, sizeof *entries);
    for (int k = 0; k < nx * n; k++)
        entries[k] = member > 0 ? to->instance->entries[member * nx * n + k]
                                : instance_nominal_entry(to->instance, k);
    const matrix halves[] = {{"A", entries, nx, nx, n, false},
                             {"B", entries + nx, nx, n - nx, n, false}};
    append_matrix(to, halves[0], between);
    append_matrix(to, halves[1], after);
    append_marked_entries(to, halves);
    free(entries);
}

static void append_weights(const typesetter *to, const char *after) {
    const drlqr_instance *instance = to->instance;
    const int nx = instance->nx, nu = instance->nu, n = nx + nu;
    append_matrix(to, (matrix){"Q", instance->cost, nx, nx, n, false}, ",");
    append_matrix(to, (matrix){"R", instance->cost + nx * n + nx, nu, nu, n, false}, ",");
    append_matrix(to, (matrix){"S", instance->cost + nx, nx, nu, n, false}, ",");
    append_matrix(to, (matrix){"\\Sigma_w", instance->noise, nx, nx, nx, false}, after);
}

/* A gain is often too wide for the page, and seldom too tall. */
static void append_gain(const typesetter *to, const char *name) {
    const int nx = to->instance->nx, nu = to->instance->nu;
    char *transposed_name = string_printf("%s^\\top", name);
    const matrix gain = {name, to->instance->gain, nu, nx, nx, false};
    const matrix transpose = {transposed_name, gain.entries, nx, nu, nx, true};
    append_matrix(to, !fits(to, gain) && fits(to, transpose) ? transpose : gain, ".");
    free(transposed_name);
}

static void append_parameters(const typesetter *to) {
    const int count = to->instance->parameter_count;
    for (int i = 0; i < count && i < MOST_PARAMETERS; i++) {
        const parameter *each = &to->instance->parameters[i];
        const law_definition *law = law_definition_of(each->law);
        text_printf(to->out, "%s$%s$ is ", i > 0 ? ";\n" : "", to->latex_names[i]);
        for (const char *c = law_name(each->law); *c; c++)
            text_append(to->out, *c == '_' ? " " : c, 1);
        append_value(to, " on $[", each->lower, ", ");
        append_value(to, "", each->upper, "]$");
        if (each->centre != EXPR_NONE) {
            text_printf(to->out, " with %s", law->centre_name);
            append_value(to, " $", each->centre, "$");
        }
        if (each->spread != EXPR_NONE)
            append_value(to, " and standard deviation $", each->spread, "$");
    }
    if (count > MOST_PARAMETERS)
        text_printf(to->out, "; and there are %d more", count - MOST_PARAMETERS);
}

static void append_members(const typesetter *to) {
    const drlqr_instance *instance = to->instance;
    const int count = instance->system_count;
    text_printf(to->out, "is finite, and those matrices are the first of its %d members", count);
    for (int i = 0; count <= MOST_MEMBERS && i < count; i++) {
        text_puts(to->out, i == 0 ? ", with the probability " : "The next has ");
        if (i > 0)
            append_system(to, i, ",", ", and the probability");
        latex_append_decimal(to->out, decimal_of_double(fmpq_get_d(instance->weights + i),
                                                        ROUNDED_DIGITS, ROUND_NEAREST)
                                          .digits);
        text_puts(to->out, i + 1 < count ? ".\n\n" : "");
    }
}

static void append_domain(const typesetter *to) {
    const drlqr_instance *instance = to->instance;
    text_puts(to->out, "The set of systems $\\Theta$ ");
    if (instance->domain == DOMAIN_SET) {
        append_members(to);
    } else if (instance->domain != DOMAIN_PARAMETERS) {
        text_printf(to->out, "is a ball about that $[A\\;B]$, in the %s norm, with a uniform law",
                    instance->domain == DOMAIN_SPECTRAL_BALL ? "spectral" : "Frobenius");
        append_value(to, " and the radius $", instance->radius, "$");
    } else if (instance->parameter_count == 0) {
        text_puts(to->out, "holds that one system");
    } else {
        text_puts(to->out, instance->parameter_count == 1 ? "comes from one parameter: "
                                                          : "comes from independent parameters: ");
        append_parameters(to);
    }
    text_puts(to->out, ".\n\n");
}

static void append_dynamics(const typesetter *to) {
    static const char *const methods[] = {[TIME_ZOH] = "a zero-order hold",
                                          [TIME_EULER] = "Euler's method",
                                          [TIME_TUSTIN] = "Tustin's method"};
    const drlqr_instance *instance = to->instance;
    text_printf(to->out, "The plant has $n_x = %d$ states and $n_u = %d$ input%s. It is ",
                instance->nx, instance->nu, instance->nu == 1 ? "" : "s");
    if (instance->time == TIME_DISCRETE) {
        text_puts(to->out, "$x_{t+1} = A x_t + B u_t + w_t$");
    } else {
        text_printf(to->out, "$\\dot{x} = A x + B u$, discretized by %s", methods[instance->time]);
        append_value(to, " with $\\Delta t = ", instance->dt, "$");
    }
    text_puts(to->out, ", where\n\n");
    append_system(to, 0, ", and", ".\n");
}

void latex_append_plant(text *out, const drlqr_instance *instance, int room) {
    typesetter to = typesetter_new(out, instance, room);
    text_puts(out, "{\\small\\raggedright\\lineskiplimit=2pt \\lineskip=3pt \\arraycolsep=4pt\n");
    append_dynamics(&to);
    append_domain(&to);
    text_puts(out, "A step costs $x^\\top Q x + u^\\top R u + 2 x^\\top S u$, and the noise has "
                   "the covariance $\\Sigma_w$:\n");
    append_weights(&to, ".\n");
    if (instance->gain) {
        text_printf(out, "The control is $u = -Kx$, and the starting gain was %s:\n",
                    instance->gain_origin == GAIN_GIVEN ? "given" : "found by the program");
        append_gain(&to, "K_0");
    } else {
        text_puts(out, "No starting gain $K_0$ was given or found.");
    }
    text_puts(out, "\\par}\n");
    typesetter_clear(&to);
}

void latex_append_small_plant(text *out, const drlqr_instance *instance, int room) {
    typesetter to = typesetter_new(out, instance, room);
    append_system(&to, 0, ",", ",");
    append_weights(&to, instance->gain ? "," : ".");
    if (instance->gain)
        append_gain(&to, "K");
    if (instance->parameter_count > 0) {
        text_puts(out, "The parameter ");
        append_parameters(&to);
        text_puts(out, ".\n");
    }
    typesetter_clear(&to);
}
