#include "bounds/identity/identity.h"

#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/random.h"

enum { POINTS_PER_SIZE = 3, DRAWS_PER_SIZE = 40 };

typedef struct {
    int nx, nu;
} dimensions;

/* Smallest first, so that a counterexample is small. */
static const dimensions GENERAL_SIZES[] = {{2, 1}, {2, 3}, {3, 2}},
                        SQUARE_SIZES[] = {{2, 2}, {3, 3}};

bool identity_prove(const char *statement) {
    matrix_tree tree = {0};
    normal_form_size size;
    const int root = matrix_parse(&tree, statement, NULL);
    return root != MATRIX_NONE && !tree.square_only && normal_form_vanishes(&size, &tree, root);
}

/* Entries are nonzero tenths up to 0.4. Diagonal dominance then gives cost >= I, Sigma_w >= I. */
static void draw_point(exact_point *point, random_stream *stream) {
    for (int which = 0; which < LETTER_EX; which++) {
        const bool symmetric = letter_describe((letter)which)->symmetric && which != LETTER_G;
        fmpq_mat_struct *matrix = point->letters[which];
        for (slong i = 0; i < matrix->r; i++)
            for (slong j = 0; j < matrix->c; j++) {
                const int tenths = random_between(stream, -4, 3);
                fmpq *entry = fmpq_mat_entry(matrix, i, j);
                fmpq_set_si(entry, tenths + (tenths >= 0), 10);
                if (symmetric && j == i)
                    fmpq_set_si(entry, point->nx + point->nu + abs(tenths), 1);
                else if (symmetric && j < i)
                    fmpq_set(entry, fmpq_mat_entry(matrix, j, i));
            }
    }
    /* A discount is positive. */
    fmpq *discount = fmpq_mat_entry(point->letters[LETTER_G], 0, 0);
    fmpq_abs(discount, discount);
}

static bool find_difference(identity_check *result, const fmpq_mat_t left, const fmpq_mat_t right) {
    for (int i = 0; i < left->r; i++)
        for (int j = 0; j < left->c; j++)
            if (!fmpq_equal(fmpq_mat_entry(left, i, j), fmpq_mat_entry(right, i, j))) {
                result->row = i;
                result->column = j;
                fmpq_set(result->left, fmpq_mat_entry(left, i, j));
                fmpq_set(result->right, fmpq_mat_entry(right, i, j));
                return true;
            }
    return false;
}

static void compare_at_size(identity_check *result, const matrix_tree *tree, int root,
                            dimensions size, random_stream *stream) {
    exact_point *point = allocate(1, sizeof *point);
    fmpq_mat_t left, right;
    exact_point_init(point, size.nx, size.nu);
    fmpq_mat_init(left, 0, 0);
    fmpq_mat_init(right, 0, 0);
    const int wanted = result->agreements + POINTS_PER_SIZE;
    for (int draw = 0; draw < DRAWS_PER_SIZE && result->agreements < wanted; draw++) {
        draw_point(point, stream);
        if (!exact_evaluate(left, tree, tree->nodes[root].left, point) ||
            !exact_evaluate(right, tree, tree->nodes[root].right, point))
            continue;
        if (find_difference(result, left, right)) {
            result->counterexample = point;
            break;
        }
        result->agreements++;
    }
    fmpq_mat_clear(left);
    fmpq_mat_clear(right);
    if (!result->counterexample) {
        exact_point_clear(point);
        free(point);
    }
}

bool identity_decide(identity_check *result, const char *statement, uint64_t seed,
                     drlqr_error *error) {
    *result = (identity_check){0};
    fmpq_init(result->left);
    fmpq_init(result->right);
    if (!strchr(statement, '='))
        return fail(error, "expected = in \"%s\"", statement);
    matrix_tree tree = {0};
    const int root = matrix_parse(&tree, statement, error);
    if (root == MATRIX_NONE)
        return false;
    result->square_only = tree.square_only;
    result->proved = normal_form_vanishes(&result->size, &tree, root) && !tree.square_only;
    const dimensions *sizes = tree.square_only ? SQUARE_SIZES : GENERAL_SIZES;
    const int size_count = tree.square_only ? COUNT_OF(SQUARE_SIZES) : COUNT_OF(GENERAL_SIZES);
    random_stream stream = random_open(seed, RANDOM_WITNESSES, 0, 0, 0);
    for (int i = 0; i < size_count && !result->counterexample; i++)
        compare_at_size(result, &tree, root, sizes[i], &stream);
    return true;
}

void identity_check_clear(identity_check *result) {
    if (result->counterexample)
        exact_point_clear(result->counterexample);
    free(result->counterexample);
    fmpq_clear(result->left);
    fmpq_clear(result->right);
}
