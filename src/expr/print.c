/* Expressions as plain text and as LaTeX. */
#include <string.h>

#include "src/expr/internal.h"

typedef enum { LEVEL_SUM, LEVEL_PRODUCT, LEVEL_SIGNED, LEVEL_POWER, LEVEL_ATOM } level;

typedef struct {
    text *out;
    const expr_pool *pool;
    const char *const *names;
    bool latex;
} printer;

static void print_node(const printer *to, expr_id id);

static level number_level(const printer *to, const fmpq_t value) {
    text digits = {0};
    expr_append_number(&digits, value);
    const bool compound = strpbrk(digits.data, to->latex ? "/e" : "/") != NULL;
    text_clear(&digits);
    return compound ? LEVEL_PRODUCT : fmpq_sgn(value) < 0 ? LEVEL_SIGNED : LEVEL_ATOM;
}

static level node_level(const printer *to, expr_id id) {
    const expr_node *node = expr_get(to->pool, id);
    switch (node->op) {
    case EXPR_NUMBER:
        return number_level(to, node->number);
    case EXPR_ADD:
    case EXPR_SUB:
        return LEVEL_SUM;
    case EXPR_MUL:
        return LEVEL_PRODUCT;
    case EXPR_DIV:
        return to->latex ? LEVEL_POWER : LEVEL_PRODUCT;
    case EXPR_NEG:
        return LEVEL_SIGNED;
    case EXPR_POW:
        return LEVEL_POWER;
    default:
        return LEVEL_ATOM;
    }
}

static void print_between(const printer *to, const char *before, expr_id id, const char *after) {
    text_puts(to->out, before);
    print_node(to, id);
    text_puts(to->out, after);
}

static void print_bracketed(const printer *to, expr_id id, bool bracketed) {
    if (bracketed)
        print_between(to, to->latex ? "\\left(" : "(", id, to->latex ? "\\right)" : ")");
    else
        print_node(to, id);
}

static void print_operand(const printer *to, expr_id id, level least) {
    print_bracketed(to, id, node_level(to, id) < least);
}

static void print_number(const printer *to, const fmpq_t value) {
    text digits = {0};
    expr_append_number(&digits, value);
    const char *start = digits.data + (fmpq_sgn(value) < 0), *mark = strpbrk(start, "/e");
    const int head = mark ? (int)(mark - start) : 0;
    text_puts(to->out, fmpq_sgn(value) < 0 ? "-" : "");
    if (!to->latex || !mark)
        text_puts(to->out, start);
    else if (*mark == '/')
        text_printf(to->out, "\\frac{%.*s}{%s}", head, start, mark + 1);
    else
        text_printf(to->out, "%.*s \\cdot 10^{%s}", head, start, mark + 1);
    text_clear(&digits);
}

/* The factor that the text of a product opens with. */
static const expr_node *leading_node(const printer *to, expr_id id) {
    const expr_node *node = expr_get(to->pool, id);
    while ((node->op == EXPR_MUL || node->op == EXPR_POW) &&
           node_level(to, node->left) != LEVEL_SUM)
        node = expr_get(to->pool, node->left);
    return node;
}

/* Plain text keeps the shape of the tree; LaTeX drops brackets that a reader does not need. */
static void print_right_operand(const printer *to, const expr_node *node) {
    const expr_node *leading = leading_node(to, node->right);
    const bool negative =
        leading->op == EXPR_NEG || (leading->op == EXPR_NUMBER && fmpq_sgn(leading->number) < 0);
    level least = node->op == EXPR_ADD || node->op == EXPR_SUB ? LEVEL_PRODUCT : LEVEL_POWER;
    if (to->latex && node->op != EXPR_SUB)
        least = node->op == EXPR_ADD ? LEVEL_SUM : LEVEL_PRODUCT;
    print_bracketed(to, node->right, negative || node_level(to, node->right) < least);
}

static void print_product(const printer *to, const expr_node *node) {
    if (to->latex && node->op == EXPR_DIV) {
        print_between(to, "\\frac{", node->left, "}");
        print_between(to, "{", node->right, "}");
        return;
    }
    print_operand(to, node->left, LEVEL_PRODUCT);
    const expr_op next = leading_node(to, node->right)->op;
    if (to->latex)
        text_puts(to->out, next == EXPR_NUMBER || next == EXPR_DIV ? " \\cdot " : "\\, ");
    else
        text_puts(to->out, node->op == EXPR_MUL ? "*" : "/");
    print_right_operand(to, node);
}

static void print_power(const printer *to, const expr_node *node) {
    const expr_node *base = expr_get(to->pool, node->left);
    /* Braces keep a name's own superscript apart from the exponent. */
    const bool braced =
        to->latex && base->op == EXPR_VARIABLE && strpbrk(to->names[base->variable], "^'");
    text_puts(to->out, braced ? "{" : "");
    print_operand(to, node->left, LEVEL_ATOM);
    text_puts(to->out, braced ? "}^" : "^");
    if (to->latex)
        print_between(to, "{", node->right, "}");
    else
        print_operand(to, node->right, LEVEL_ATOM);
}

static void print_call(const printer *to, const expr_node *node) {
    if (to->latex && node->op == EXPR_SQRT) {
        print_between(to, "\\sqrt{", node->left, "}");
        return;
    }
    text_printf(to->out, to->latex ? "\\%s\\left(" : "%s(", function_name(node->op));
    print_node(to, node->left);
    if (node->right != EXPR_NONE)
        print_between(to, ", ", node->right, "");
    text_puts(to->out, to->latex ? "\\right)" : ")");
}

static void print_node(const printer *to, expr_id id) {
    const expr_node *node = expr_get(to->pool, id);
    switch (node->op) {
    case EXPR_NUMBER:
        print_number(to, node->number);
        break;
    case EXPR_PI:
        text_puts(to->out, to->latex ? "\\pi" : "pi");
        break;
    case EXPR_VARIABLE:
        text_puts(to->out, to->names[node->variable]);
        break;
    case EXPR_ADD:
    case EXPR_SUB:
        print_between(to, "", node->left, node->op == EXPR_ADD ? " + " : " - ");
        print_right_operand(to, node);
        break;
    case EXPR_MUL:
    case EXPR_DIV:
        print_product(to, node);
        break;
    case EXPR_POW:
        print_power(to, node);
        break;
    case EXPR_NEG:
        text_puts(to->out, "-");
        print_operand(to, node->left, LEVEL_POWER);
        break;
    default:
        print_call(to, node);
    }
}

void expr_append_plain(text *out, const expr_pool *pool, expr_id root, const char *const *names) {
    print_node(&(printer){out, pool, names, false}, root);
}

void expr_append_latex(text *out, const expr_pool *pool, expr_id root, const char *const *names) {
    print_node(&(printer){out, pool, names, true}, root);
}
