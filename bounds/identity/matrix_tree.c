#include "bounds/identity/matrix_tree.h"

#include <string.h>

#include "bounds/algebra/syntax.h"
#include "src/base/error.h"
#include "src/base/memory.h"

static const letter_info LETTERS[LETTER_COUNT] = {
    [LETTER_A] = {"A", EXTENT_STATES, EXTENT_STATES, false},
    [LETTER_B] = {"B", EXTENT_STATES, EXTENT_INPUTS, false},
    [LETTER_Q] = {"Q", EXTENT_STATES, EXTENT_STATES, true},
    [LETTER_R] = {"R", EXTENT_INPUTS, EXTENT_INPUTS, true},
    [LETTER_S] = {"S", EXTENT_STATES, EXTENT_INPUTS, false},
    [LETTER_NOISE] = {"Sigma_w", EXTENT_STATES, EXTENT_STATES, true},
    [LETTER_K] = {"K", EXTENT_INPUTS, EXTENT_STATES, false},
    [LETTER_DA] = {"dA", EXTENT_STATES, EXTENT_STATES, false},
    [LETTER_DB] = {"dB", EXTENT_STATES, EXTENT_INPUTS, false},
    [LETTER_DK] = {"dK", EXTENT_INPUTS, EXTENT_STATES, false},
    [LETTER_G] = {"g", EXTENT_SCALAR, EXTENT_SCALAR, true},
    [LETTER_EX] = {"Ex", EXTENT_BOTH, EXTENT_STATES, false},
    [LETTER_EU] = {"Eu", EXTENT_BOTH, EXTENT_INPUTS, false},
};

static const struct {
    const char *name, *definition;
} GLOSSARY[] = {
    {"theta", "A Ex' + B Eu'"},
    {"dtheta", "dA Ex' + dB Eu'"},
    {"cost", "Ex Q Ex' + Ex S Eu' + Eu S' Ex' + Eu R Eu'"},
    {"Z", "Ex - Eu K"},
    {"F", "A - B K"},
    {"Q_K", "Z' cost Z"},
    {"P", "dlyap(F', Q_K)"},
    {"J", "tr(P Sigma_w)"},
    {"Sigma", "dlyap(F, Sigma_w)"},
    {"H", "R + B' P B"},
    {"E", "H K - B' P A - S'"},
    /* Closed forms of derivatives. The ledger proves each of them equal to its derivative. */
    {"gradient", "2 E Sigma"},
    {"hessian", "2 tr(dK' H dK Sigma) - 4 tr(dK' B' dlyap(F', dK' E + E' dK) F Sigma)"},
    {"dF", "dA - dB K"},
    {"dP", "dlyap(F', F' P dF + dF' P F)"},
    {"dSigma", "dlyap(F, F Sigma dF' + dF Sigma F')"},
    {"dgradient", "2 E dSigma - 2 (dB' P F + B' dP F + B' P dF) Sigma"},
    /* At the second gain K + dK. */
    {"F2", "F - B dK"},
    {"P2", "dlyap(F2', (Z - Eu dK)' cost (Z - Eu dK))"},
    {"J2", "tr(P2 Sigma_w)"},
    {"Sigma2", "dlyap(F2, Sigma_w)"},
    /* For the discounted system g theta. */
    {"P_g", "dlyap(g F', Q_K)"},
};

const letter_info *letter_describe(letter which) {
    return &LETTERS[which];
}

int extent_size(extent which, int nx, int nu) {
    const int sizes[] = {1, nx, nu, nx + nu};
    return sizes[which];
}

letter letter_velocity(letter which, motion moving) {
    if (moving == MOVING_GAIN && which == LETTER_K)
        return LETTER_DK;
    if (moving == MOVING_SYSTEM && (which == LETTER_A || which == LETTER_B))
        return which == LETTER_A ? LETTER_DA : LETTER_DB;
    return LETTER_COUNT;
}

void matrix_mark(bool *needed, const matrix_tree *tree, int root) {
    if (root == MATRIX_NONE || needed[root])
        return;
    needed[root] = true;
    if (tree->nodes[root].op != MATRIX_DERIVATIVE) {
        matrix_mark(needed, tree, tree->nodes[root].left);
        matrix_mark(needed, tree, tree->nodes[root].right);
    }
}

static bool extents_agree(matrix_tree *tree, extent first, extent second) {
    if (first == second)
        return true;
    const bool states_with_inputs = (first == EXTENT_STATES && second == EXTENT_INPUTS) ||
                                    (first == EXTENT_INPUTS && second == EXTENT_STATES);
    tree->square_only |= states_with_inputs;
    return states_with_inputs;
}

/* Gives an operation its shape. False when its operands do not fit. */
static bool infer_shape(matrix_node *node, matrix_tree *tree) {
    const matrix_node *left = &tree->nodes[node->left];
    const matrix_node *right = node->right == MATRIX_NONE ? left : &tree->nodes[node->right];
    node->rows = left->rows;
    node->columns = left->columns;
    switch (node->op) {
    case MATRIX_TRANSPOSE:
        node->rows = left->columns;
        node->columns = left->rows;
        return true;
    case MATRIX_TRACE:
        node->rows = node->columns = EXTENT_SCALAR;
        return extents_agree(tree, left->rows, left->columns);
    case MATRIX_MUL:
        node->columns = right->columns;
        if (left->rows != EXTENT_SCALAR)
            return extents_agree(tree, left->columns, right->rows);
        node->rows = right->rows;
        return true;
    default:
        return (node->op != MATRIX_DLYAP || extents_agree(tree, left->rows, left->columns)) &&
               extents_agree(tree, left->rows, right->rows) &&
               extents_agree(tree, left->columns, right->columns);
    }
}

typedef struct {
    matrix_tree *tree;
    scanner text;
} builder;

static int reject(builder *input, const char *fault) {
    scan_fail(&input->text, "%s", fault);
    return MATRIX_NONE;
}

static int intern(builder *input, matrix_node node) {
    matrix_tree *tree = input->tree;
    if (input->text.error.length > 0)
        return MATRIX_NONE;
    if (node.left != MATRIX_NONE && !infer_shape(&node, tree))
        return reject(input, "the shapes do not agree");
    for (int i = 0; i < tree->count; i++) {
        const matrix_node *known = &tree->nodes[i];
        if (known->op == node.op && known->left == node.left && known->right == node.right &&
            known->value == node.value)
            return i;
    }
    if (tree->count == MATRIX_MAX_NODES)
        return reject(input, "too many operations");
    tree->nodes[tree->count] = node;
    return tree->count++;
}

static int leaf(builder *input, matrix_op op, int value, extent rows, extent columns) {
    return intern(input, (matrix_node){op, MATRIX_NONE, MATRIX_NONE, value, rows, columns});
}

static int operation(builder *input, matrix_op op, int left, int right) {
    return intern(input, (matrix_node){.op = op, .left = left, .right = right});
}

static int read_expression(builder *input);

static int build_name(builder *input, const char *name) {
    if (strcmp(name, "I") == 0)
        return leaf(input, MATRIX_IDENTITY, 0, EXTENT_STATES, EXTENT_STATES);
    for (int i = 0; i < LETTER_COUNT; i++)
        if (strcmp(name, LETTERS[i].name) == 0)
            return leaf(input, MATRIX_LETTER, i, LETTERS[i].rows, LETTERS[i].columns);
    for (int i = 0; i < COUNT_OF(GLOSSARY); i++) {
        if (strcmp(name, GLOSSARY[i].name) != 0)
            continue;
        const char *resume = input->text.at;
        input->text.at = GLOSSARY[i].definition;
        const int root = read_expression(input);
        input->text.at = resume;
        return root;
    }
    return reject(input, "a name is not defined");
}

static int build_call(builder *input, const syntax *call, int left, int right) {
    static const struct {
        const char *name;
        int count;
        matrix_op op;
        motion moving;
    } functions[] = {{"tr", 1, MATRIX_TRACE, MOVING_NOTHING},
                     {"dlyap", 2, MATRIX_DLYAP, MOVING_NOTHING},
                     {"D_K", 1, MATRIX_DERIVATIVE, MOVING_GAIN},
                     {"D_theta", 1, MATRIX_DERIVATIVE, MOVING_SYSTEM}};
    for (int i = 0; i < COUNT_OF(functions); i++)
        if (functions[i].count == call->count && strcmp(functions[i].name, call->name.text) == 0)
            return intern(input, (matrix_node){.op = functions[i].op,
                                               .left = left,
                                               .right = right,
                                               .value = (int)functions[i].moving});
    return reject(input, "a function is not defined");
}

static int integer(builder *input, int value) {
    return leaf(input, MATRIX_INTEGER, value, EXTENT_SCALAR, EXTENT_SCALAR);
}

/* A scalar factor must come before the matrices. */
static int build(builder *input, const syntax *node) {
    const int left = node->count > 0 ? build(input, node->operands[0]) : MATRIX_NONE;
    const int right = node->count > 1 ? build(input, node->operands[1]) : MATRIX_NONE;
    switch (node->kind) {
    case SYNTAX_NUMBER:
        return integer(input, node->number);
    case SYNTAX_NAME:
        return build_name(input, node->name.text);
    case SYNTAX_CALL:
        return build_call(input, node, left, right);
    case SYNTAX_ADD:
        return operation(input, MATRIX_ADD, left, right);
    case SYNTAX_SUBTRACT:
        return operation(input, MATRIX_SUB, left, right);
    case SYNTAX_NEGATE:
        return operation(input, MATRIX_MUL, integer(input, -1), left);
    case SYNTAX_MULTIPLY:
        return operation(input, MATRIX_MUL, left, right);
    case SYNTAX_TRANSPOSE:
        return operation(input, MATRIX_TRANSPOSE, left, MATRIX_NONE);
    default:
        return reject(input, "an identity has no quotients or powers");
    }
}

static int read_expression(builder *input) {
    syntax *parsed = scan_expression(&input->text);
    const int root = parsed ? build(input, parsed) : MATRIX_NONE;
    syntax_free(parsed);
    return root;
}

int matrix_parse(matrix_tree *tree, const char *source, drlqr_error *error) {
    builder input = {tree, {.at = source}};
    int root = read_expression(&input);
    if (scan_accept(&input.text, "="))
        root = operation(&input, MATRIX_SUB, root, read_expression(&input));
    if (*input.text.at)
        reject(&input, "unexpected text");
    if (input.text.error.length > 0) {
        error_set(error, NULL, 0, "%s in \"%s\"", text_string(&input.text.error), source);
        root = MATRIX_NONE;
    }
    text_clear(&input.text.error);
    return root;
}
