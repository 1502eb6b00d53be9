#include "bounds/certified/algebra.h"

#include <string.h>

#include "bounds/algebra/scalar.h"
#include "bounds/certified/formulas.h"
#include "bounds/proof/checker.h"
#include "src/base/memory.h"

enum { NEXT_WEIGHT = CERTIFIED_SYMBOL_COUNT, GRADIENT, NOISE, DISPLACEMENT, VARIABLE_COUNT };

static const char *const local_variables[] = {"A", "g", "xi", "D"};
static const char *const local_formulas[][2] = {{"t", "eta * gamma * A"},
                                                {"a", "A * (1 - m - c * A)"}};

/* The hypotheses. Each range mentions only the variables above it. */
static const struct {
    int variable;
    bool lower_open;
    const char *lower, *upper;
} ranges[] = {
    {CERTIFIED_MU, true, "0", NULL},
    {CERTIFIED_L, false, "mu", NULL},
    {CERTIFIED_GAMMA, false, "2 * mu", NULL},
    {CERTIFIED_ETA, true, "0", "1 / (L + gamma)"},
    {NEXT_WEIGHT, true, "0", "1"},
    {CERTIFIED_M, false, "1", NULL},
    {CERTIFIED_SIGMA2, true, "0", NULL},
    {CERTIFIED_G2, true, "sigma2", NULL},
    {CERTIFIED_PROXY, true, "0", NULL},
    {CERTIFIED_GROWTH, false, "1", NULL},
    {CERTIFIED_DECAY, true, "0", "1"},
    {CERTIFIED_GAP, false, "0", NULL},
    {GRADIENT, false, NULL, NULL},
    {NOISE, false, NULL, NULL},
    {DISPLACEMENT, false, NULL, NULL},
};

static const char *const steps[][2] = {
    {"one step of the potential",
     "-eta * g * (g + xi) + L / 2 * (eta * (g + xi))^2 + gamma / 2 * (D - eta * (g + xi))^2 = "
     "gamma / 2 * D^2 - eta * (1 - h / 2) * g^2 - eta * gamma * g * D "
     "- eta * xi * ((1 - h) * g + gamma * D) + eta * h * xi^2 / 2"},
    {"the linear noise, with exponent 5/4", "5 / 4 * lambda * eta^2 * s2 / (2 * M) = eta / 4"},
    {"the quadratic noise, with exponent 5", "5 * lambda * eta * h / 2 * G2 = x"},
    {"its mean", "eta * h / 2 * (sigma2 / M) * growth = nu"},
    {"descent absorbs the noise along the gradient", "A * (1 - h)^2 / 2 + 1 / 2 <= 1 - h / 2"},
    {"the comparison point moves by a share", "t <= 1"},
    {"the coefficient of the gap", "A * (1 - m) - t + t * (1 - A + t) = a"},
    {"the coefficient of the comparison point's gap", "(1 - t) * (1 - A + t) <= 1 - a"},
    {"the coefficient of the distance", "A * (1 - m + t) * (1 - t)^2 <= a"},
    {"the weights stay positive", "0 < a"},
    {"the weights fall", "a <= A"},
    {"a simpler recursion lies above them", "a * (1 + c * A) <= A * (1 - m)"},
    {"its solution", "weight * (1 - m) * (m + c * (1 - (1 - m) * decay)) = "
                     "m * (1 - m) * decay * (1 + c * weight)"},
    {"its terms telescope", "c * weight * (1 - m) * (m + c * (1 - decay)) = "
                            "(1 - m) * ((m + c * (1 - (1 - m) * decay)) - (m + c * (1 - decay)))"},
    {"the first potential", "weight * (gap + gamma / 2 * (2 * gap / mu)) = start"},
    {"the rate of the gap alone", "2 * m * (1 - eta * L / 2 - (1 - eta * L)^2 / 4) = rate"},
    {"that rate is positive", "0 < rate"},
    {"and at most 1", "rate <= 1"},
    {"its fixed point", "(1 - rate) * floor + nu * L / (L + gamma) = floor"},
};

static const char *const facts[] = {
    "the Tietze-Nakajima theorem: a closed, connected and locally convex set is convex",
    "Taylor's theorem, and the inequalities of strong convexity on a convex set",
    "the inequalities of Hoelder, Jensen and Markov, and |u + v|^2 <= 2 |u|^2 + 2 |v|^2",
    "Bennett's lemma: given a bound and a variance, two points have the largest exponential moment",
    "the Kearns-Saul inequality for a two-point law",
    "1 + y <= exp(y), and (exp(y) - 1) / y <= (1 + exp(y)) / 2 for y > 0",
    "the stopping argument that joins these steps, as written in docs/proofs/certified.md",
};

typedef struct {
    expr_pool *pool;
    expr_binding bindings[VARIABLE_COUNT + COUNT_OF(local_formulas)];
    int binding_count;
    scalar_field field;
    scalar variables[VARIABLE_COUNT];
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
                                                context->variables, VARIABLE_COUNT);
}

static void algebra_init(algebra *context) {
    context->pool = expr_pool_new();
    certified_bind(context->bindings, context->pool, true);
    for (int i = NEXT_WEIGHT; i < VARIABLE_COUNT; i++)
        context->bindings[i] =
            (expr_binding){local_variables[i - NEXT_WEIGHT], expr_variable(context->pool, i)};
    context->binding_count = VARIABLE_COUNT;
    for (int i = 0; i < COUNT_OF(local_formulas); i++) {
        const expr_id root = parse(context, local_formulas[i][1]);
        context->bindings[context->binding_count++] = (expr_binding){local_formulas[i][0], root};
    }
    field_init(&context->field);
    for (int i = 0; i < VARIABLE_COUNT; i++)
        context->variables[i] = SCALAR_NONE;
    for (int i = 0; i < COUNT_OF(ranges); i++) {
        const scalar_range range = {value_of(context, ranges[i].lower),
                                    value_of(context, ranges[i].upper), ranges[i].lower_open,
                                    false};
        context->variables[ranges[i].variable] = scalar_free_variable(&context->field, range);
    }
}

bool certified_algebra_proves(const char *statement) {
    const size_t split = strcspn(statement, "<=");
    const char *relation = statement + split;
    if (*relation == '\0')
        return false;
    const bool weak = strncmp(relation, "<=", 2) == 0;
    char *source = string_printf("(%s) - (%.*s)", relation + (weak ? 2 : 1), (int)split, statement);
    algebra context;
    algebra_init(&context);
    const scalar difference = value_of(&context, source);
    const bool proved = *relation == '=' ? scalar_prove_zero(&context.field, difference)
                                         : scalar_prove_sign(&context.field, difference) >=
                                               (weak ? SIGN_NONNEGATIVE : SIGN_POSITIVE);
    field_clear(&context.field);
    expr_pool_free(context.pool);
    free(source);
    return proved;
}

bool certified_algebra_check(proof_report *report) {
    report->statement = string_copy(
        "Minibatch SGD with eta (L + gamma) <= 1 and gamma >= 2 mu stays in the start's component "
        "of a sublevel set and ends within eps of its minimum, except with probability at most "
        "miss + leave.");
    report->dimensions = string_copy("all n_x and n_u, and any cost and noise");
    proof_lines_add(&report->premises,
                    "on that component, which is compact, mu I <= Hessian <= L I with mu > 0",
                    false);
    proof_lines_add(&report->premises,
                    "there, a sampled gradient's error is at most G_bar, with mean square at most "
                    "sigma2",
                    false);
    for (int i = 0; i < COUNT_OF(facts); i++)
        proof_lines_add(&report->facts, facts[i], false);
    for (int i = 0; i < COUNT_OF(steps) && !report->missing; i++) {
        char *line = string_printf("%s: %s", steps[i][0], steps[i][1]);
        if (certified_algebra_proves(steps[i][1]))
            proof_lines_add(&report->steps, line, false);
        else
            report->missing = string_copy(line);
        free(line);
    }
    report->proved = !report->missing;
    return report->proved;
}
