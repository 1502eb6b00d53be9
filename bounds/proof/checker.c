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
        scan_fail(&state->input, "%s is defined twice", name.text);
    return script_bind(state, name, meaning);
}

static bool read_end(scalar *end, bool *open, checker *state) {
    *open = *state->input.at != '=';
    state->input.at += !*open;
    *end = form_number(&state->algebra, script_expression(state).value);
    return *end != SCALAR_NONE;
}

static bool run_scalar(checker *state) {
    const identifier name = scan_name(&state->input);
    scalar_range range = {SCALAR_NONE, SCALAR_NONE, false, false};
    if (scan_accept(&state->input, ">") && !read_end(&range.lower, &range.lower_open, state))
        return false;
    scan_accept(&state->input, ",");
    if (scan_accept(&state->input, "<") && !read_end(&range.upper, &range.upper_open, state))
        return false;
    const scalar value = scalar_free_variable(&state->algebra.field, range);
    return declare(state, name, (term){.value = form_scalar(&state->algebra, value)})
        ->meaning.value;
}

static char read_dimension(checker *state) {
    const identifier name = scan_name(&state->input);
    if (name.text[1])
        scan_fail(&state->input, "a dimension is named by one letter");
    return name.text[0];
}

static bool run_matrix(checker *state, matrix_atom atom) {
    binding *entry = declare(state, scan_name(&state->input), (term){0});
    atom.name = entry->name.text;
    atom.rows = atom.columns = read_dimension(state);
    if (!atom.symmetric)
        atom.columns = read_dimension(state);
    return (entry->meaning.value = form_new_atom(&state->algebra, atom));
}

static bool run_let(checker *state) {
    const identifier name = scan_name(&state->input);
    if (scan_accept(&state->input, "(")) {
        declare(state, name, (term){0})->macro = state->input.at;
        state->input.at += strlen(state->input.at);
        return true;
    }
    return scan_expect(&state->input, "=") &&
           declare(state, name, script_expression(state))->meaning.value;
}

/* "a <= b" as b - a, nonnegative; "a >= b" and "a == b" as a - b. A strict relation is between
 * scalars; as a fact it is weakened. */
static term read_relation(checker *state, bool *strict) {
    const form *left = script_expression(state).value;
    const bool at_most = scan_accept(&state->input, "<"),
               equation = !at_most && scan_accept(&state->input, "==");
    if (!left || !(at_most || equation || scan_expect(&state->input, ">")))
        return (term){0};
    *strict = !equation && !scan_accept(&state->input, "=");
    const form *right = script_expression(state).value;
    return (term){form_sub(&state->algebra, at_most ? right : left, at_most ? left : right),
                  equation ? KNOWN_ZERO : KNOWN_NONNEGATIVE};
}

static term read_certificate(checker *state) {
    return scan_accept(&state->input, "by")
               ? script_expression(state)
               : (term){form_scalar(&state->algebra, SCALAR_ZERO), KNOWN_ZERO};
}

/* Taken on trust, and so entered in `list` unless it is a definition. */
static bool run_unchecked(checker *state, proof_lines *list) {
    const char *note = strstr(state->input.at, "-- ");
    state->input.at += strspn(state->input.at, " ");
    if (list)
        proof_lines_add(list, note ? note + 3 : state->input.at, true);
    if (state->input.at == note)
        return true;
    const identifier name = scan_name(&state->input);
    bool strict = false;
    return scan_expect(&state->input, ":") &&
           declare(state, name, read_relation(state, &strict))->meaning.value;
}

static bool run_use(checker *state) {
    const bool printed = scan_accept(&state->input, "printed");
    char *lemma =
        string_printf("%s%s", printed ? PRINTED_LEMMA : "", scan_name(&state->input).text);
    proof_lines_add(&state->report->lemmas, lemma, true);
    free(lemma);
    return run_unchecked(state, NULL);
}

static bool run_have(checker *state) {
    const identifier name = scan_name(&state->input);
    bool strict = false;
    const term claim = scan_expect(&state->input, ":") ? read_relation(state, &strict) : (term){0};
    if (!claim.value)
        return false;
    const bool holds = strict ? certifies_positive(state, claim.value)
                              : certifies(state, claim.value, claim.known, read_certificate(state));
    return holds && declare(state, name, claim);
}

static bool run_narrow(checker *state) {
    form_algebra *algebra = &state->algebra;
    const form *variable = script_expression(state).value;
    const form *lower = scan_expect(&state->input, ">=") ? script_expression(state).value : NULL;
    return certifies(state, form_sub(algebra, variable, lower), KNOWN_NONNEGATIVE,
                     read_certificate(state)) &&
           scalar_narrow(&algebra->field, form_number(algebra, variable),
                         form_number(algebra, lower));
}

static bool read_stability_proof(checker *state, const form *loop) {
    const term candidate = script_expression(state);
    const term decay = scan_expect(&state->input, ",") ? script_expression(state) : (term){0};
    const term margin = scan_expect(&state->input, ",") ? script_expression(state) : (term){0};
    return certifies_stable(state, loop, candidate, decay, margin);
}

static bool run_stable(checker *state, bool checked) {
    const form *loop = script_expression(state).value;
    if (!loop || !loop->rows || loop->rows != loop->columns || state->stable_count == MAX_STABLE)
        return false;
    if (checked && !(scan_expect(&state->input, "by") && read_stability_proof(state, loop)))
        return false;
    state->stable[state->stable_count++] = loop;
    return true;
}

static bool run_statement(checker *state, bool *checked) {
    proof_report *report = state->report;
    *checked = scan_accept(&state->input, "have");
    if (*checked)
        return scan_accept(&state->input, "stable") ? run_stable(state, true) : run_have(state);
    if (scan_accept(&state->input, "narrow"))
        return run_narrow(state);
    if (scan_accept(&state->input, "scalar"))
        return run_scalar(state);
    if (scan_accept(&state->input, "matrix"))
        return run_matrix(state, (matrix_atom){0});
    if (scan_accept(&state->input, "symmetric"))
        return run_matrix(state, (matrix_atom){.symmetric = true});
    if (scan_accept(&state->input, "block"))
        return run_matrix(state, (matrix_atom){.embedding = true});
    if (scan_accept(&state->input, "define"))
        return scan_accept(&state->input, "stable") ? run_stable(state, false)
                                                    : run_unchecked(state, NULL);
    if (scan_accept(&state->input, "assume"))
        return run_unchecked(state, &report->premises);
    if (scan_accept(&state->input, "cite"))
        return run_unchecked(state, &report->facts);
    if (scan_accept(&state->input, "argue"))
        return run_unchecked(state, &report->argued);
    if (scan_accept(&state->input, "use"))
        return run_use(state);
    return scan_expect(&state->input, "let") && run_let(state);
}

/* The statement's note if it has one, else the statement, and the reason. */
static char *describe_failure(const checker *state, const char *statement) {
    const scalar_field *field = &state->algebra.field;
    const char *reason = field->work_left < 0        ? "the polynomials grow too large"
                         : state->input.error.length ? text_string(&state->input.error)
                         : field->obstacle           ? field->obstacle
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
        state.input.at = *statements;
        state.algebra.field.obstacle = NULL;
        const bool holds = run_statement(&state, &checked);
        if (holds && scan_end(&state.input) && state.input.error.length == 0)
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
    text_clear(&state.input.error);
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
