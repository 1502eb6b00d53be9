#include "bounds/algebra/syntax.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>

#include "src/base/memory.h"

enum { MAX_NESTING = 64 };

void scan_fail(scanner *input, const char *format, ...) {
    if (input->error.length > 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&input->error, format, arguments);
    va_end(arguments);
}

static bool in_name(char letter) {
    return isalnum((unsigned char)letter) || letter == '_';
}

static bool looking_at(scanner *input, const char *token) {
    const size_t length = strlen(token);
    input->at += strspn(input->at, " ");
    return strncmp(input->at, token, length) == 0 &&
           !(in_name(token[0]) && in_name(input->at[length]));
}

bool scan_accept(scanner *input, const char *token) {
    const bool found = looking_at(input, token);
    input->at += found ? strlen(token) : 0;
    return found;
}

bool scan_expect(scanner *input, const char *token) {
    const bool found = scan_accept(input, token);
    if (!found)
        scan_fail(input, "expected \"%s\" at \"%.20s\"", token, input->at);
    return found;
}

identifier scan_name(scanner *input) {
    identifier name = {{0}};
    input->at += strspn(input->at, " ");
    for (int i = 0; i < NAME_SIZE - 1 && in_name(*input->at); i++)
        name.text[i] = *input->at++;
    if (!isalpha((unsigned char)name.text[0]) || in_name(*input->at))
        scan_fail(input, "expected a name at \"%.20s\"", input->at);
    return name;
}

bool scan_end(scanner *input) {
    const bool ended = looking_at(input, "--") || !*input->at;
    if (!ended)
        scan_fail(input, "cannot read \"%.20s\"", input->at);
    return ended;
}

void syntax_free(syntax *tree) {
    for (int i = 0; tree && i < tree->count; i++)
        syntax_free(tree->operands[i]);
    free(tree);
}

/* Takes over the operands, which may be NULL. */
static syntax *node(syntax_kind kind, syntax *left, syntax *right) {
    syntax *result = allocate(1, sizeof *result);
    *result = (syntax){.kind = kind, .operands = {left, right}, .count = right ? 2 : left != NULL};
    return result;
}

static syntax *read_number(scanner *input) {
    syntax *result = node(SYNTAX_NUMBER, NULL, NULL);
    for (; isdigit((unsigned char)*input->at); input->at++) {
        if (result->number >= INT_MAX / 10)
            scan_fail(input, "an integer is too long");
        else
            result->number = 10 * result->number + (*input->at - '0');
    }
    return result;
}

static syntax *read_name_or_call(scanner *input) {
    syntax *result = node(SYNTAX_NAME, NULL, NULL);
    result->name = scan_name(input);
    if (*input->at != '(')
        return result;
    input->at++;
    result->kind = SYNTAX_CALL;
    do
        result->operands[result->count++] = scan_expression(input);
    while (result->count < MAX_OPERANDS && scan_accept(input, ","));
    scan_expect(input, ")");
    return result;
}

static syntax *read_primary(scanner *input) {
    if (!scan_accept(input, "("))
        return isdigit((unsigned char)*input->at) ? read_number(input) : read_name_or_call(input);
    syntax *inner = scan_expression(input);
    scan_expect(input, ")");
    return inner;
}

static syntax *read_factor(scanner *input) {
    syntax *result = read_primary(input);
    while (scan_accept(input, "'"))
        result = node(SYNTAX_TRANSPOSE, result, NULL);
    return scan_accept(input, "^") ? node(SYNTAX_POWER, result, read_primary(input)) : result;
}

static syntax *read_product(scanner *input) {
    syntax *result = read_factor(input);
    while (input->error.length == 0 && !looking_at(input, "by")) {
        if (scan_accept(input, "/"))
            result = node(SYNTAX_DIVIDE, result, read_factor(input));
        else if (scan_accept(input, "*") || *input->at == '(' || in_name(*input->at))
            result = node(SYNTAX_MULTIPLY, result, read_factor(input));
        else
            break;
    }
    return result;
}

static syntax *read_sum(scanner *input) {
    syntax *result = scan_accept(input, "-") ? node(SYNTAX_NEGATE, read_product(input), NULL)
                                             : read_product(input);
    while (input->error.length == 0 && !looking_at(input, "--")) {
        if (scan_accept(input, "+"))
            result = node(SYNTAX_ADD, result, read_product(input));
        else if (scan_accept(input, "-"))
            result = node(SYNTAX_SUBTRACT, result, read_product(input));
        else
            break;
    }
    return result;
}

syntax *scan_expression(scanner *input) {
    if (input->nesting == MAX_NESTING)
        scan_fail(input, "the expression is nested too deeply");
    if (input->error.length > 0)
        return NULL;
    input->nesting++;
    syntax *result = read_sum(input);
    input->nesting--;
    if (input->error.length == 0)
        return result;
    syntax_free(result);
    return NULL;
}
