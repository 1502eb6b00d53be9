/* The textbook facts on which every derivation rests. */
#include <string.h>

#include "bounds/proof/state.h"
#include "src/base/memory.h"

static const char NO_CERTIFICATE[] = "no positivity certificate was found";

static void use_fact(checker *state, const char *fact) {
    proof_lines_add(&state->report->facts, fact, true);
}

static scalar_sign sign_of(checker *state, const form *value) {
    return scalar_prove_sign(&state->algebra.field, form_number(&state->algebra, value));
}

static bool nonnegative(checker *state, term a) {
    return a.known != KNOWN_NOTHING || sign_of(state, a.value) != SIGN_UNKNOWN;
}

/* Plain arithmetic does not trouble the prover: `certifies` asks it if need be. */
static knowledge both_nonnegative(checker *state, term a, term b) {
    const bool some_fact = a.known != KNOWN_NOTHING || b.known != KNOWN_NOTHING;
    return some_fact && nonnegative(state, a) && nonnegative(state, b) ? KNOWN_NONNEGATIVE
                                                                       : KNOWN_NOTHING;
}

term term_add(checker *state, term a, term b) {
    const bool zero = a.known == KNOWN_ZERO && b.known == KNOWN_ZERO;
    return (term){form_add(&state->algebra, a.value, b.value),
                  zero ? KNOWN_ZERO : both_nonnegative(state, a, b)};
}

term term_negate(checker *state, term a) {
    return (term){form_scale(&state->algebra, scalar_integer(&state->algebra.field, -1), a.value),
                  a.known == KNOWN_ZERO ? KNOWN_ZERO : KNOWN_NOTHING};
}

term term_mul(checker *state, term a, term b) {
    term product = {form_mul(&state->algebra, a.value, b.value), KNOWN_NOTHING};
    if (a.known == KNOWN_ZERO || b.known == KNOWN_ZERO)
        product.known = KNOWN_ZERO;
    else if (product.value && (!a.value->rows || !b.value->rows))
        product.known = both_nonnegative(state, a, b);
    return product;
}

static bool require(checker *state, bool condition, const char *complaint) {
    if (!condition)
        scan_fail(&state->input, "%s", complaint);
    return condition;
}

bool certifies(checker *state, const form *claim, knowledge wanted, term certificate) {
    form_algebra *algebra = &state->algebra;
    const form *rest = form_sub(algebra, claim, certificate.value);
    if (!rest)
        return false;
    const bool usable =
        wanted == KNOWN_ZERO ? certificate.known == KNOWN_ZERO : nonnegative(state, certificate);
    if (!require(state, usable, "the certificate is not built from facts with the right signs") ||
        !require(state, claim->rows == rest->rows, "the certificate has another shape"))
        return false;
    text leftover = {0};
    const scalar constant = form_constant(algebra, rest, &leftover);
    if (constant == SCALAR_NONE)
        scan_fail(&state->input, "claim and certificate differ in the term %s",
                  text_string(&leftover));
    text_clear(&leftover);
    if (wanted == KNOWN_ZERO)
        return require(state, scalar_prove_zero(&algebra->field, constant),
                       "the two sides differ by a scalar");
    return require(state, scalar_prove_nonnegative(&algebra->field, constant), NO_CERTIFICATE);
}

bool certifies_positive(checker *state, const form *claim) {
    return require(state, sign_of(state, claim) == SIGN_POSITIVE, NO_CERTIFICATE);
}

static const form *congruence(form_algebra *algebra, const form *outer, const form *inner) {
    return form_mul(algebra, form_mul(algebra, form_transpose(algebra, outer), inner), outer);
}

static term fact_if(bool valid, const form *value) {
    return (term){valid ? value : NULL, KNOWN_NONNEGATIVE};
}

/* gram(X) = X'X */
static term rule_gram(checker *state, const term *in) {
    use_fact(state, "Squares: X'X >= 0.");
    form_algebra *algebra = &state->algebra;
    return fact_if(true, form_mul(algebra, form_transpose(algebra, in[0].value), in[0].value));
}

/* on(X, C) = X'CX */
static term rule_on(checker *state, const term *in) {
    use_fact(state, "Congruence: if C >= 0 then X'CX >= 0.");
    return (term){congruence(&state->algebra, in[0].value, in[1].value), in[1].known};
}

static term rule_trace(checker *state, const term *in) {
    if (in[0].known == KNOWN_NONNEGATIVE)
        use_fact(state, "Trace: if C >= 0 then tr C >= 0.");
    return (term){form_trace(&state->algebra, in[0].value), in[0].known};
}

/* tr(C, D) = tr(C D) */
static term rule_trace_of_product(checker *state, const term *in) {
    use_fact(state, "The trace inequality: if C >= 0 and D >= 0 then tr(CD) >= 0.");
    form_algebra *algebra = &state->algebra;
    return (term){form_trace(algebra, form_mul(algebra, in[0].value, in[1].value)),
                  both_nonnegative(state, in[0], in[1])};
}

/* top(C, s - tr C) = s I - C */
static term rule_top(checker *state, const term *in) {
    use_fact(state, "Trace bounds norm: if C >= 0 and tr C <= s then C <= s I.");
    form_algebra *algebra = &state->algebra;
    const form *bound = form_add(algebra, in[1].value, form_trace(algebra, in[0].value));
    const bool valid = both_nonnegative(state, in[0], in[1]) != KNOWN_NOTHING &&
                       form_number(algebra, bound) != SCALAR_NONE;
    return fact_if(require(state, valid, "top needs C >= 0 and a bound on its trace"),
                   form_sub(algebra, bound, in[0].value));
}

static const form *lyapunov_difference(form_algebra *algebra, const form *loop, const form *x) {
    return form_sub(algebra, x, congruence(algebra, loop, x));
}

/* lyapunov(F, X, X - F'XF) = X */
static term rule_lyapunov(checker *state, const term *in) {
    use_fact(state, "Lyapunov monotonicity: if F is stable and X - F'XF >= 0 then X >= 0.");
    form_algebra *algebra = &state->algebra;
    bool stable = false;
    for (int i = 0; i < state->stable_count; i++)
        stable |= form_equal(algebra, state->stable[i], in[0].value) ||
                  form_equal(algebra, state->stable[i], form_transpose(algebra, in[0].value));
    return fact_if(require(state, stable, "the loop is not known to be stable") &&
                       certifies(state, lyapunov_difference(algebra, in[0].value, in[1].value),
                                 KNOWN_NONNEGATIVE, in[2]),
                   in[1].value);
}

bool certifies_stable(checker *state, const form *loop, term candidate, term decay, term margin) {
    use_fact(state, "Lyapunov's test: if X >= 0 and X - F'XF > 0 then F is stable.");
    form_algebra *algebra = &state->algebra;
    const form *room = lyapunov_difference(algebra, loop, candidate.value);
    return require(state, nonnegative(state, candidate), "X is not known to be semidefinite") &&
           certifies_positive(state, margin.value) &&
           certifies(state, form_sub(algebra, room, margin.value), KNOWN_NONNEGATIVE, decay);
}

static const form *apply_to_numbers(form_algebra *algebra, expr_op op, term a, term b) {
    return form_scalar(algebra, scalar_apply(&algebra->field, op, form_number(algebra, a.value),
                                             form_number(algebra, b.value)));
}

/* least(x, a, a - x, b, b - x) = min(a, b) - x */
static term rule_least(checker *state, const term *in) {
    use_fact(state, "Minimum: if x <= a and x <= b then x <= min(a, b).");
    form_algebra *algebra = &state->algebra;
    bool valid = true;
    for (int i = 1; i <= 3; i += 2)
        valid = valid && certifies(state, form_sub(algebra, in[i].value, in[0].value),
                                   KNOWN_NONNEGATIVE, in[i + 1]);
    return fact_if(
        valid, form_sub(algebra, apply_to_numbers(algebra, EXPR_MIN, in[1], in[3]), in[0].value));
}

/* unlog(a, b, log b - log a) = b - a */
static term rule_unlog(checker *state, const term *in) {
    use_fact(state, "The logarithm is strictly increasing, and 1 - 1/x <= log x <= x - 1.");
    form_algebra *algebra = &state->algebra;
    const form *lower = apply_to_numbers(algebra, EXPR_LOG, in[0], in[0]);
    const form *upper = apply_to_numbers(algebra, EXPR_LOG, in[1], in[1]);
    return fact_if(certifies(state, form_sub(algebra, upper, lower), KNOWN_NONNEGATIVE, in[2]),
                   form_sub(algebra, in[1].value, in[0].value));
}

bool apply_rule(term *result, checker *state, const char *name, const term *arguments, int count) {
    static const struct {
        const char *name;
        int count;
        term (*apply)(checker *, const term *);
    } rules[] = {
        {"gram", 1, rule_gram},           {"on", 2, rule_on},       {"tr", 1, rule_trace},
        {"tr", 2, rule_trace_of_product}, {"top", 2, rule_top},     {"lyapunov", 3, rule_lyapunov},
        {"least", 5, rule_least},         {"unlog", 3, rule_unlog},
    };
    for (int i = 0; i < COUNT_OF(rules); i++) {
        if (rules[i].count == count && strcmp(rules[i].name, name) == 0) {
            *result = rules[i].apply(state, arguments);
            return true;
        }
    }
    return false;
}
