#include "bounds/identity/matrix_tree.h"

#include <ctype.h>
#include <string.h>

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
    const char *at;
    const char *fault; /* the first one */
} parser;

static int reject(parser *input, const char *fault) {
    if (!input->fault)
        input->fault = fault;
    return MATRIX_NONE;
}

static int intern(parser *input, matrix_node node) {
    matrix_tree *tree = input->tree;
    if (input->fault)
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

static int leaf(parser *input, matrix_op op, int value, extent rows, extent columns) {
    return intern(input, (matrix_node){op, MATRIX_NONE, MATRIX_NONE, value, rows, columns});
}

static int operation(parser *input, matrix_op op, int left, int right) {
    return intern(input, (matrix_node){.op = op, .left = left, .right = right});
}

static char peek(parser *input) {
    input->at += strspn(input->at, " ");
    return *input->at;
}

static bool take(parser *input, char expected) {
    const bool found = peek(input) == expected;
    input->at += found;
    return found;
}

static bool take_name(parser *input, const char *name) {
    const size_t length = strlen(name);
    const bool found = strncmp(input->at, name, length) == 0 &&
                       !isalnum((unsigned char)input->at[length]) && input->at[length] != '_';
    input->at += found ? length : 0;
    return found;
}

static int parse_sum(parser *input);

static int parse_after(parser *input, char opening) {
    return take(input, opening) ? parse_sum(input) : reject(input, "expected a name or a bracket");
}

static int close_bracket(parser *input, int root) {
    return take(input, ')') ? root : reject(input, "expected )");
}

static int parse_bracketed(parser *input) {
    return close_bracket(input, parse_after(input, '('));
}

static int parse_derivative(parser *input, motion moving) {
    const int operand = parse_bracketed(input);
    return intern(input, (matrix_node){MATRIX_DERIVATIVE, operand, MATRIX_NONE, (int)moving,
                                       EXTENT_SCALAR, EXTENT_SCALAR});
}

static int parse_definition(parser *input, const char *definition) {
    const char *resume = input->at;
    input->at = definition;
    const int root = parse_sum(input);
    input->at = resume;
    return root;
}

static int parse_primary(parser *input) {
    if (isdigit((unsigned char)peek(input)))
        return leaf(input, MATRIX_INTEGER, *input->at++ - '0', EXTENT_SCALAR, EXTENT_SCALAR);
    if (take_name(input, "I"))
        return leaf(input, MATRIX_IDENTITY, 0, EXTENT_STATES, EXTENT_STATES);
    if (take_name(input, "tr"))
        return operation(input, MATRIX_TRACE, parse_bracketed(input), MATRIX_NONE);
    if (take_name(input, "D_K"))
        return parse_derivative(input, MOVING_GAIN);
    if (take_name(input, "D_theta"))
        return parse_derivative(input, MOVING_SYSTEM);
    if (take_name(input, "dlyap")) {
        const int loop = parse_after(input, '(');
        const int source = close_bracket(input, parse_after(input, ','));
        return operation(input, MATRIX_DLYAP, loop, source);
    }
    for (int i = 0; i < LETTER_COUNT; i++)
        if (take_name(input, LETTERS[i].name))
            return leaf(input, MATRIX_LETTER, i, LETTERS[i].rows, LETTERS[i].columns);
    for (int i = 0; i < COUNT_OF(GLOSSARY); i++)
        if (take_name(input, GLOSSARY[i].name))
            return parse_definition(input, GLOSSARY[i].definition);
    return parse_bracketed(input);
}

static int parse_factor(parser *input) {
    int root = parse_primary(input);
    while (take(input, '\''))
        root = operation(input, MATRIX_TRANSPOSE, root, MATRIX_NONE);
    return root;
}

/* Integers are single digits, and a scalar factor comes before the matrices. */
static int parse_product(parser *input) {
    int root = parse_factor(input);
    while (!input->fault && (isalpha((unsigned char)peek(input)) || peek(input) == '('))
        root = operation(input, MATRIX_MUL, root, parse_factor(input));
    return root;
}

static int parse_sum(parser *input) {
    const bool negated = take(input, '-');
    int root = parse_product(input);
    if (negated)
        root = operation(input, MATRIX_MUL,
                         leaf(input, MATRIX_INTEGER, -1, EXTENT_SCALAR, EXTENT_SCALAR), root);
    while (!input->fault && (peek(input) == '+' || peek(input) == '-')) {
        const matrix_op op = *input->at++ == '+' ? MATRIX_ADD : MATRIX_SUB;
        root = operation(input, op, root, parse_product(input));
    }
    return root;
}

int matrix_parse(matrix_tree *tree, const char *source, drlqr_error *error) {
    parser input = {tree, source, NULL};
    int root = parse_sum(&input);
    if (take(&input, '='))
        root = operation(&input, MATRIX_SUB, root, parse_sum(&input));
    if (peek(&input) != '\0')
        reject(&input, "unexpected text");
    if (!input.fault)
        return root;
    error_set(error, NULL, 0, "%s in \"%s\"", input.fault, source);
    return MATRIX_NONE;
}
