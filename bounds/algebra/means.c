/* The second positivity prover, for sums of monomials.
 *
 * By the comparisons between the variables, each negative term is at most a weighted geometric mean
 * of the positive terms, each taken at several scales, and so at most their arithmetic mean. The
 * polynomial is nonnegative if no positive term is drawn on beyond its coefficient. All of that is
 * linear in the weights. */
#include <math.h>

#include "bounds/algebra/feasible.h"
#include "bounds/algebra/monomials.h"
#include "src/base/memory.h"

/* Base-2 logarithms. */
static const int SCALES[] = {0, 1, -1, 2, -2, 3, -3, 5, -5, 8, -8, 13, -13};

/* Far from underflow, so that a share is scaled exactly. */
static const double LEAST_SHARE = 0x1p-100;

enum { MOST_ENTRIES = 1000000, ENTRIES_PER_UNIT_OF_WORK = 4 };

/* One block of rows and columns for each negative term, then a row and a slack for each positive
 * one. A block has a row for each variable, one for the scales and one that sums the weights. Its
 * columns weigh the positive terms at each scale, then the comparisons; the last is a slack. */
typedef struct {
    const signed_terms *terms;
    const comparisons *known;
    int variables, block_rows, block_columns, blocks, unknowns;
    double *entries;
} program;

static double *entry(const program *work, int row, int column) {
    return &work->entries[(ptrdiff_t)row * (work->unknowns + 1) + column];
}

/* The size of a coefficient, in units of the power of two just above that of `unit`. */
static double scaled_size(const fmpz_t coefficient, const fmpz_t unit, arf_rnd_t direction) {
    arf_t size;
    arf_init(size);
    arf_set_fmpz(size, coefficient);
    arf_abs(size, size);
    arf_mul_2exp_si(size, size, -(slong)fmpz_bits(unit));
    const double rounded = arf_get_d(size, direction);
    arf_clear(size);
    return rounded;
}

static void fill_weights(const program *work, int block, const monomial *negative) {
    const int top = block * work->block_rows, scale_row = top + work->variables;
    int column = block * work->block_columns;
    for (int j = 0; j < work->terms->positive_count; j++) {
        const monomial *positive = &work->terms->positive[j];
        const double share = fmax(
            scaled_size(negative->coefficient, positive->coefficient, ARF_RND_UP), LEAST_SHARE);
        for (int k = 0; k < COUNT_OF(SCALES); k++, column++) {
            for (int v = 0; v < work->variables; v++)
                *entry(work, top + v, column) = (double)positive->exponents[v];
            *entry(work, scale_row, column) = SCALES[k];
            *entry(work, scale_row + 1, column) = 1;
            *entry(work, work->blocks * work->block_rows + j, column) = ldexp(share, SCALES[k]);
        }
    }
}

static void fill_block(const program *work, int block, const monomial *negative) {
    const int top = block * work->block_rows, scale_row = top + work->variables;
    const int slack = (block + 1) * work->block_columns - 1;
    fill_weights(work, block, negative);
    for (int f = 0; f < work->known->count; f++) {
        const comparison *fact = &work->known->items[f];
        for (int v = 0; v < work->variables; v++)
            *entry(work, top + v, slack - 1 - f) = -fact->exponents[v];
        *entry(work, scale_row, slack - 1 - f) = -fact->bits;
    }
    *entry(work, scale_row, slack) = -1;
    for (int v = 0; v < work->variables; v++)
        *entry(work, top + v, work->unknowns) = (double)negative->exponents[v];
    *entry(work, scale_row + 1, work->unknowns) = 1;
}

/* Whether the positive terms outweigh `count` of the negative ones, from `first` on. */
static bool outweigh(scalar_field *field, const comparisons *known, const signed_terms *terms,
                     int first, int count) {
    program work = {terms, known, .variables = field->variable_count, .blocks = count};
    work.block_rows = work.variables + 2;
    work.block_columns = terms->positive_count * COUNT_OF(SCALES) + known->count + 1;
    work.unknowns = count * work.block_columns + terms->positive_count;
    const int rows = count * work.block_rows + terms->positive_count;
    const double size = (double)rows * (work.unknowns + 1);
    if (size > MOST_ENTRIES || (field->work_left -= size / ENTRIES_PER_UNIT_OF_WORK) < 0)
        return false;
    work.entries = doubles_new((ptrdiff_t)size);
    for (int block = 0; block < count; block++)
        fill_block(&work, block, &terms->negative[first + block]);
    for (int j = 0; j < terms->positive_count; j++) {
        const fmpz *available = terms->positive[j].coefficient;
        const int row = count * work.block_rows + j;
        *entry(&work, row, count * work.block_columns + j) = 1;
        *entry(&work, row, work.unknowns) = scaled_size(available, available, ARF_RND_DOWN);
    }
    const bool proved = has_nonnegative_solution(work.entries, rows, work.unknowns);
    free(work.entries);
    return proved;
}

/* One term at a time first, since a small program fails sooner. */
static bool terms_balance(scalar_field *field, const comparisons *known, scalar polynomial) {
    signed_terms terms;
    bool balance = split_terms(&terms, field, polynomial);
    for (int i = 0; balance && i < terms.negative_count; i++)
        balance = outweigh(field, known, &terms, i, 1);
    return balance &&
           (terms.negative_count < 2 || outweigh(field, known, &terms, 0, terms.negative_count));
}

/* A polynomial as even + odd root, where neither part has the root. */
typedef struct {
    scalar even, odd;
} root_parts;

static root_parts split_at_root(scalar_field *field, scalar polynomial, int index) {
    const scalar radicand = field->variables[index].left;
    return (root_parts){scalar_substitute(field, polynomial, index, 0, 2, radicand),
                        scalar_substitute(field, polynomial, index, 1, 2, radicand)};
}

static scalar combine(scalar_field *field, root_parts parts, scalar for_even, scalar for_odd) {
    return scalar_add(field, scalar_mul(field, parts.even, for_even),
                      scalar_mul(field, parts.odd, for_odd));
}

static bool prove(scalar_field *field, const comparisons *known, scalar a, int end);

/* Multiplies by the root, or shows that one part is nonnegative and outweighs the other. */
static bool prove_at_root(scalar_field *field, const comparisons *known, scalar polynomial,
                          int index) {
    const field_variable *root = &field->variables[index];
    const root_parts parts = split_at_root(field, polynomial, index);
    if (prove(field, known, combine(field, parts, root->self, root->left), index))
        return true;
    const scalar excess = combine(field, parts, parts.even,
                                  scalar_neg(field, scalar_mul(field, parts.odd, root->left)));
    return prove(field, known, parts.even, index)
               ? prove(field, known, excess, index)
               : prove(field, known, parts.odd, index) &&
                     prove(field, known, scalar_neg(field, excess), index);
}

static bool prove_each_choice(scalar_field *field, const comparisons *known, scalar polynomial,
                              int index) {
    const field_variable *choice = &field->variables[index];
    const scalar left = scalar_substitute(field, polynomial, index, 0, 1, choice->left);
    const scalar right = scalar_substitute(field, polynomial, index, 0, 1, choice->right);
    return prove(field, known, left, index) && prove(field, known, right, index);
}

/* No monomial bounds a maximum, or the root of a sum, from above, or a minimum from below. So where
 * the terms do not balance, such a variable before `end` is removed. */
static bool prove(scalar_field *field, const comparisons *known, scalar a, int end) {
    scalar polynomial = signed_numerator(field, a);
    for (int v = end - 1; v >= 0; v--)
        if (is_root_of_sum(field, &field->variables[v]))
            polynomial = signed_numerator(field, combine(field, split_at_root(field, polynomial, v),
                                                         SCALAR_ONE, field->variables[v].self));
    if (polynomial == SCALAR_NONE)
        return false;
    bool proved = terms_balance(field, known, polynomial);
    for (int v = end - 1; v >= 0 && !proved; v--) {
        const field_variable *variable = &field->variables[v];
        if (fmpz_mpoly_degree_si(field->values[polynomial]->top, v, field->ring) <= 0)
            continue;
        if (is_root_of_sum(field, variable))
            proved = prove_at_root(field, known, polynomial, v);
        else if (variable->kind == VARIABLE_MIN || variable->kind == VARIABLE_MAX)
            proved = prove_each_choice(field, known, polynomial, v);
    }
    return proved;
}

bool scalar_prove_nonnegative(scalar_field *field, scalar a) {
    const double work = field->work_left;
    if (scalar_prove_sign(field, a) != SIGN_UNKNOWN)
        return true;
    const int mark = field->count;
    comparisons *known = allocate(1, sizeof *known);
    field->work_left = work;
    gather_comparisons(known, field);
    const bool proved = prove(field, known, a, field->variable_count);
    field->work_left = work;
    free(known);
    field_release(field, mark);
    return proved;
}
