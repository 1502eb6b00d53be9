#include "src/arith/perturbation.h"

#include <math.h>
#include <string.h>

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"

static const double EXTREME_SCALE = 1e100;

static int width_of(const factor_stack *stack) {
    return (int)arb_mat_ncols(stack->rows);
}

static int height_of(const factor_stack *stack, int group) {
    return stack->start[group + 1] - stack->start[group];
}

/* Takes over `start`. */
static void stack_init_at(factor_stack *stack, int groups, int *start, int width) {
    stack->start = start;
    arb_mat_init(stack->rows, start[groups], width);
    stack->midpoints = doubles_new((ptrdiff_t)start[groups] * width);
}

static void stack_init(factor_stack *stack, int groups, int first_height, int width) {
    int *start = allocate(groups + 1, sizeof *start);
    for (int g = 1; g <= groups; g++)
        start[g] = first_height + g - 1;
    stack_init_at(stack, groups, start, width);
}

static void stack_clear(factor_stack *stack) {
    arb_mat_clear(stack->rows);
    free(stack->midpoints);
    free(stack->start);
}

void perturbation_init(perturbation *set, int groups, int rows, int columns, bool block) {
    set->groups = groups;
    set->frobenius = false;
    stack_init(&set->left, groups, block ? rows : 1, rows);
    stack_init(&set->right, groups, block ? columns : 1, columns);
}

void perturbation_clear(perturbation *set) {
    stack_clear(&set->left);
    stack_clear(&set->right);
}

static void stack_init_product(factor_stack *image, const factor_stack *stack, int groups,
                               const arb_mat_t factor, slong prec) {
    int *start = allocate(groups + 1, sizeof *start);
    memcpy(start, stack->start, (size_t)(groups + 1) * sizeof *start);
    stack_init_at(image, groups, start, factor ? (int)arb_mat_ncols(factor) : width_of(stack));
    if (factor)
        arb_mat_mul(image->rows, stack->rows, factor, prec);
    else
        arb_mat_set(image->rows, stack->rows);
    ball_matrix_get_doubles(image->midpoints, image->rows);
}

void perturbation_init_product(perturbation *image, const arb_mat_t left, const perturbation *set,
                               const arb_mat_t right, slong prec) {
    arb_mat_t transposed;
    arb_mat_init(transposed, left ? arb_mat_ncols(left) : 0, left ? arb_mat_nrows(left) : 0);
    if (left)
        arb_mat_transpose(transposed, left);
    image->groups = set->groups;
    image->frobenius = set->frobenius;
    stack_init_product(&image->left, &set->left, set->groups, left ? transposed : NULL, prec);
    stack_init_product(&image->right, &set->right, set->groups, right, prec);
    arb_mat_clear(transposed);
}

static void stack_append(factor_stack *stack, int groups, const factor_stack *more, int added) {
    factor_stack old = *stack;
    int *start = allocate(groups + added + 1, sizeof *start);
    for (int g = 0; g <= groups + added; g++)
        start[g] = g < groups ? old.start[g] : old.start[groups] + more->start[g - groups];
    stack_init_at(stack, groups + added, start, width_of(&old));
    for (slong i = 0, kept = old.start[groups]; i < arb_mat_nrows(stack->rows); i++)
        for (slong j = 0; j < width_of(stack); j++)
            arb_set(arb_mat_entry(stack->rows, i, j), i < kept
                                                          ? arb_mat_entry(old.rows, i, j)
                                                          : arb_mat_entry(more->rows, i - kept, j));
    ball_matrix_get_doubles(stack->midpoints, stack->rows);
    stack_clear(&old);
}

void perturbation_add(perturbation *set, const perturbation *more) {
    stack_append(&set->left, set->groups, &more->left, more->groups);
    stack_append(&set->right, set->groups, &more->right, more->groups);
    set->groups += more->groups;
}

perturbation perturbation_transposed(const perturbation *set) {
    return (perturbation){set->groups, set->right, set->left, set->frobenius};
}

/* tr(U_g weight U_g'), skipping the zeros that most rows are made of. */
static double weighted_size(const factor_stack *stack, int group, const double *weight) {
    const int n = width_of(stack);
    double size = 0;
    for (ptrdiff_t r = stack->start[group]; r < stack->start[group + 1]; r++) {
        const double *row = stack->midpoints + r * n;
        for (int i = 0; i < n; i++)
            if (row[i] != 0)
                size += row[i] * dense_dot(weight + i * n, row, n);
    }
    return size;
}

void perturbation_scales(double *scales, const perturbation *set, const double *left_weight,
                         const double *right_weight) {
    for (int g = 0; g < set->groups; g++) {
        const double scale = sqrt(weighted_size(&set->right, g, right_weight) /
                                  weighted_size(&set->left, g, left_weight));
        scales[g] = isnan(scale) ? 1 : fmin(fmax(scale, 1 / EXTREME_SCALE), EXTREME_SCALE);
    }
}

static void gram(arb_mat_t sum, const factor_stack *stack, int groups, const double *scales,
                 bool divide, slong prec) {
    arb_mat_t scaled;
    arb_t scale;
    arb_mat_init(scaled, width_of(stack), stack->start[groups]);
    arb_init(scale);
    for (int g = 0; g < groups; g++) {
        arb_set_d(scale, scales[g] > 0 ? scales[g] : NAN);
        if (divide)
            arb_inv(scale, scale, prec);
        for (int r = stack->start[g]; r < stack->start[g + 1]; r++)
            for (int i = 0; i < width_of(stack); i++)
                arb_mul(arb_mat_entry(scaled, i, r), arb_mat_entry(stack->rows, r, i), scale, prec);
    }
    arb_mat_mul(sum, scaled, stack->rows, prec);
    arb_mat_clear(scaled);
    arb_clear(scale);
}

void perturbation_cover(arb_mat_t left, arb_mat_t right, const perturbation *set,
                        const double *scales, slong prec) {
    gram(left, &set->left, set->groups, scales, false, prec);
    gram(right, &set->right, set->groups, scales, true, prec);
}

static void gram_doubles(double *sum, const factor_stack *stack, int groups, const double *scales,
                         bool divide) {
    const int n = width_of(stack);
    doubles_zero(sum, n * n);
    for (int g = 0; g < groups; g++)
        for (ptrdiff_t r = stack->start[g]; r < stack->start[g + 1]; r++) {
            const double *row = stack->midpoints + r * n;
            for (int i = 0; i < n; i++)
                if (row[i] != 0)
                    dense_add(sum + i * n, divide ? row[i] / scales[g] : row[i] * scales[g], row,
                              n);
        }
}

void perturbation_cover_doubles(double *left, double *right, const perturbation *set,
                                const double *scales) {
    gram_doubles(left, &set->left, set->groups, scales, false);
    gram_doubles(right, &set->right, set->groups, scales, true);
}

void symmetric_from_blocks(arb_mat_t whole, const arb_mat_t left, const arb_mat_t corner,
                           const arb_mat_t right) {
    const slong split = arb_mat_nrows(left);
    for (slong i = 0; i < arb_mat_nrows(whole); i++)
        for (slong j = 0; j <= i; j++) {
            arb_srcptr entry = i < split   ? arb_mat_entry(left, i, j)
                               : j < split ? arb_mat_entry(corner, j, i - split)
                                           : arb_mat_entry(right, i - split, j - split);
            arb_set(arb_mat_entry(whole, i, j), entry);
            arb_set(arb_mat_entry(whole, j, i), entry);
        }
}

/* The Euclidean norms of the columns of one group. */
static void column_norms(mag_ptr norms, const factor_stack *stack, int group) {
    mag_t entry;
    mag_init(entry);
    for (int i = 0; i < width_of(stack); i++) {
        mag_zero(norms + i);
        for (int r = stack->start[group]; r < stack->start[group + 1]; r++) {
            arb_get_mag(entry, arb_mat_entry(stack->rows, r, i));
            mag_hypot(norms + i, norms + i, entry);
        }
    }
    mag_clear(entry);
}

static bool is_block(const perturbation *set, int group) {
    return height_of(&set->left, group) * height_of(&set->right, group) > 1;
}

static void widen(arb_mat_t matrix, const perturbation *set, bool with_blocks) {
    const int rows = width_of(&set->left), columns = width_of(&set->right);
    mag_ptr left = _mag_vec_init(rows), right = _mag_vec_init(columns);
    for (int g = 0; g < set->groups; g++) {
        if (!with_blocks && is_block(set, g))
            continue;
        column_norms(left, &set->left, g);
        column_norms(right, &set->right, g);
        for (int i = 0; i < rows; i++)
            for (int j = 0; j < columns && !mag_is_zero(left + i); j++)
                mag_addmul(arb_radref(arb_mat_entry(matrix, i, j)), left + i, right + j);
    }
    _mag_vec_clear(left, rows);
    _mag_vec_clear(right, columns);
}

void perturbation_widen(arb_mat_t matrix, const perturbation *set) {
    widen(matrix, set, true);
}

/* Multiplies by the largest Frobenius norm of X_g. */
static void scale_by_block(mag_t bound, const perturbation *set, int group) {
    if (set->frobenius)
        return;
    mag_t root;
    mag_init(root);
    mag_set_ui(root, (ulong)FLINT_MIN(height_of(&set->left, group), height_of(&set->right, group)));
    mag_sqrt(root, root);
    mag_mul(bound, bound, root);
    mag_clear(root);
}

void perturbation_dot_bound(mag_t bound, const perturbation *set, const arb_mat_t weight,
                            slong prec) {
    const int columns = width_of(&set->right);
    arb_mat_t weighted;
    arb_t entry;
    mag_t size, norm;
    arb_mat_init(weighted, set->left.start[set->groups], columns);
    arb_init(entry);
    mag_init(size);
    mag_init(norm);
    arb_mat_mul(weighted, set->left.rows, weight, prec);
    mag_zero(bound);
    for (int g = 0; g < set->groups; g++) {
        mag_zero(norm); /* of U_g weight V_g' */
        for (int i = set->left.start[g]; i < set->left.start[g + 1]; i++)
            for (int j = set->right.start[g]; j < set->right.start[g + 1]; j++) {
                arb_dot(entry, NULL, 0, arb_mat_entry(weighted, i, 0), 1,
                        arb_mat_entry(set->right.rows, j, 0), 1, columns, prec);
                arb_get_mag(size, entry);
                mag_hypot(norm, norm, size);
            }
        scale_by_block(norm, set, g);
        mag_add(bound, bound, norm);
    }
    arb_mat_clear(weighted);
    arb_clear(entry);
    mag_clear(size);
    mag_clear(norm);
}

static void scale_by_factor(mag_t bound, const factor_stack *stack, int group, slong prec) {
    arb_mat_t factor;
    arb_t norm;
    mag_t size;
    arb_mat_init(factor, height_of(stack, group), width_of(stack));
    arb_init(norm);
    mag_init(size);
    ball_matrix_get_block(factor, stack->rows, stack->start[group], 0);
    ball_matrix_spectral_norm(norm, factor, prec);
    arb_get_mag(size, norm);
    mag_mul(bound, bound, size);
    arb_mat_clear(factor);
    arb_clear(norm);
    mag_clear(size);
}

/* Entry by entry, except that a block is bounded by its norms. */
void perturbation_frobenius_bound(mag_t bound, const perturbation *set, slong prec) {
    arb_mat_t hull;
    mag_t term;
    arb_mat_init(hull, width_of(&set->left), width_of(&set->right));
    mag_init(term);
    widen(hull, set, false);
    arb_mat_bound_frobenius_norm(bound, hull);
    for (int g = 0; g < set->groups; g++) {
        if (!is_block(set, g))
            continue;
        mag_one(term);
        scale_by_factor(term, &set->left, g, prec);
        scale_by_factor(term, &set->right, g, prec);
        scale_by_block(term, set, g);
        mag_add(bound, bound, term);
    }
    arb_mat_clear(hull);
    mag_clear(term);
}
