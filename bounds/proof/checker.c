/* The statements of a script. Each returns false unless it is well formed and, if checked, true. */
#include <string.h>

#include "bounds/proof/state.h"
#include "src/base/memory.h"

void proof_lines_add(proof_lines *lines, const char *line, bool once) {
    for (int i = 0; once && i < lines->count; i++)
        if (strcmp(lines->items[i], line) == 0)
            return;
    lines->items = reallocate(lines->items, lines->count + 1, sizeof *lines->items);
    lines->items[lines->count++] = string_copy(line);
}

void proof_lines_clear(proof_lines *lines) {
    for (int i = 0; i < lines->count; i++)
        free(lines->items[i]);
    free(lines->items);
    *lines = (proof_lines){0};
}

/* A name is given once, so that it means the same throughout. */
static binding *declare(checker *state, identifier name, term meaning) {
    if (script_find(state, name.text))
        checker_fail(state, "%s is defined twice", name.text);
    return script_bind(state, name, meaning);
}

static bool read_end(scalar *end, bool *open, checker *state) {
    *open = *state->at != '=';
    state->at += !*open;
    *end = form_number(&state->algebra, script_expression(state).value);
    return *end != SCALAR_NONE;
}

static bool run_scalar(checker *state) {
    const identifier name = script_name(state);
    scalar_range range = {SCALAR_NONE, SCALAR_NONE, false, false};
    if (script_accept(state, ">") && !read_end(&range.lower, &range.lower_open, state))
        return false;
    script_accept(state, ",");
    if (script_accept(state, "<") && !read_end(&range.upper, &range.upper_open, state))
        return false;
    const scalar value = scalar_free_variable(&state->algebra.field, range);
    return declare(state, name, (term){.value = form_scalar(&state->algebra, value)})
        ->meaning.value;
}

static char read_dimension(checker *state) {
    const identifier name = script_name(state);
    if (name.text[1])
        checker_fail(state, "a dimension is named by one letter");
    return name.text[0];
}

static bool run_matrix(checker *state, matrix_atom atom) {
    binding *entry = declare(state, script_name(state), (term){0});
    atom.name = entry->name.text;
    atom.rows = atom.columns = read_dimension(state);
    if (!atom.symmetric)
        atom.columns = read_dimension(state);
    return (entry->meaning.value = form_new_atom(&state->algebra, atom));
}

static bool run_let(checker *state) {
    const identifier name = script_name(state);
    if (script_accept(state, "(")) {
        declare(state, name, (term){0})->macro = state->at;
        state->at += strlen(state->at);
        return true;
    }
    return script_expect(state, "=") &&
           declare(state, name, script_expression(state))->meaning.value;
}

/* "a <= b" as b - a, nonnegative; "a >= b" and "a == b" as a - b. A strict relation is between
 * scalars; as a fact it is weakened. */
static term read_relation(checker *state, bool *strict) {
    const form *left = script_expression(state).value;
    const bool at_most = script_accept(state, "<"),
               equation = !at_most && script_accept(state, "==");
    if (!left || !(at_most || equation || script_expect(state, ">")))
        return (term){0};
    *strict = !equation && !script_accept(state, "=");
    const form *right = script_expression(state).value;
    return (term){form_sub(&state->algebra, at_most ? right : left, at_most ? left : right),
                  equation ? KNOWN_ZERO : KNOWN_NONNEGATIVE};
}

static term read_certificate(checker *state) {
    return script_accept(state, "by")
               ? script_expression(state)
               : (term){form_scalar(&state->algebra, SCALAR_ZERO), KNOWN_ZERO};
}

/* Taken on trust, and so entered in `list` unless it is a definition. */
static bool run_unchecked(checker *state, proof_lines *list) {
    const char *note = strstr(state->at, "-- ");
    state->at += strspn(state->at, " ");
    if (list)
        proof_lines_add(list, note ? note + 3 : state->at, true);
    if (state->at == note)
        return true;
    const identifier name = script_name(state);
    bool strict = false;
    return script_expect(state, ":") &&
           declare(state, name, read_relation(state, &strict))->meaning.value;
}

static bool run_use(checker *state) {
    const bool printed = script_accept(state, "printed");
    char *lemma = string_printf("%s%s", printed ? PRINTED_LEMMA : "", script_name(state).text);
    proof_lines_add(&state->report->lemmas, lemma, true);
    free(lemma);
    return run_unchecked(state, NULL);
}

static bool run_have(checker *state) {
    const identifier name = script_name(state);
    bool strict = false;
    const term claim = script_expect(state, ":") ? read_relation(state, &strict) : (term){0};
    if (!claim.value)
        return false;
    const bool holds = strict ? certifies_positive(state, claim.value)
                              : certifies(state, claim.value, claim.known, read_certificate(state));
    return holds && declare(state, name, claim);
}

static bool run_narrow(checker *state) {
    form_algebra *algebra = &state->algebra;
    const form *variable = script_expression(state).value;
    const form *lower = script_expect(state, ">=") ? script_expression(state).value : NULL;
    return certifies(state, form_sub(algebra, variable, lower), KNOWN_NONNEGATIVE,
                     read_certificate(state)) &&
           scalar_narrow(&algebra->field, form_number(algebra, variable),
                         form_number(algebra, lower));
}

static bool read_stability_proof(checker *state, const form *loop) {
    const term candidate = script_expression(state);
    const term decay = script_expect(state, ",") ? script_expression(state) : (term){0};
    const term margin = script_expect(state, ",") ? script_expression(state) : (term){0};
    return certifies_stable(state, loop, candidate, decay, margin);
}

static bool run_stable(checker *state, bool checked) {
    const form *loop = script_expression(state).value;
    if (!loop || !loop->rows || loop->rows != loop->columns || state->stable_count == MAX_STABLE)
        return false;
    if (checked && !(script_expect(state, "by") && read_stability_proof(state, loop)))
        return false;
    state->stable[state->stable_count++] = loop;
    return true;
}

static bool run_statement(checker *state, bool *checked) {
    proof_report *report = state->report;
    *checked = script_accept(state, "have");
    if (*checked)
        return script_accept(state, "stable") ? run_stable(state, true) : run_have(state);
    if (script_accept(state, "narrow"))
        return run_narrow(state);
    if (script_accept(state, "scalar"))
        return run_scalar(state);
    if (script_accept(state, "matrix"))
        return run_matrix(state, (matrix_atom){0});
    if (script_accept(state, "symmetric"))
        return run_matrix(state, (matrix_atom){.symmetric = true});
    if (script_accept(state, "block"))
        return run_matrix(state, (matrix_atom){.embedding = true});
    if (script_accept(state, "define"))
        return script_accept(state, "stable") ? run_stable(state, false)
                                              : run_unchecked(state, NULL);
    if (script_accept(state, "assume"))
        return run_unchecked(state, &report->premises);
    if (script_accept(state, "cite"))
        return run_unchecked(state, &report->facts);
    if (script_accept(state, "argue"))
        return run_unchecked(state, &report->argued);
    if (script_accept(state, "use"))
        return run_use(state);
    return script_expect(state, "let") && run_let(state);
}

/* The statement's note if it has one, else the statement, and the reason. */
static char *describe_failure(const checker *state, const char *statement) {
    const scalar_field *field = &state->algebra.field;
    const char *reason = field->work_left < 0  ? "the polynomials grow too large"
                         : state->error.length ? text_string(&state->error)
                         : field->obstacle     ? field->obstacle
                                               : "the statement is malformed";
    const char *note = strstr(statement, "-- ");
    return string_printf("%s: %s", note ? note + 3 : statement, reason);
}

bool checker_run(proof_report *report, const char *const *statements, const expr_pool *pool,
                 expr_id stated) {
    checker state = {.pool = pool, .stated = pool ? stated : EXPR_NONE, .report = report};
    bool checked = false;
    algebra_init(&state.algebra);
    free(report->missing);
    report->missing = NULL;
    for (; *statements && !report->missing; statements++) {
        state.at = *statements;
        state.algebra.field.obstacle = NULL;
        const bool holds = run_statement(&state, &checked);
        if (holds && !script_accept(&state, "--") && *state.at)
            checker_fail(&state, "cannot read \"%.20s\"", state.at);
        if (holds && state.error.length == 0)
            proof_lines_add(&report->steps, *statements, false);
        else
            report->missing = describe_failure(&state, *statements);
    }
    if (!report->missing && !checked)
        report->missing = string_copy("the script does not end with a checked statement");
    while (state.names) {
        binding *dead = state.names;
        state.names = dead->older;
        free(dead);
    }
    text_clear(&state.error);
    algebra_clear(&state.algebra);
    return report->proved = !report->missing;
}

void proof_report_clear(proof_report *report) {
    free(report->statement);
    free(report->dimensions);
    free(report->missing);
    proof_lines_clear(&report->steps);
    proof_lines_clear(&report->facts);
    proof_lines_clear(&report->premises);
    proof_lines_clear(&report->argued);
    proof_lines_clear(&report->lemmas);
    *report = (proof_report){0};
}
