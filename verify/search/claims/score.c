#include "verify/search/claims/score.h"

#include <math.h>
#include <string.h>

#include "src/arith/dense.h"
#include "src/lqr/spectrum.h"

enum { MAX_DOUBLINGS = 40, MEMORY_QUANTITY = SYSTEM_SYMBOL_COUNT, MEMORY_UNIT };

/* The score of a violation whose ratio is infinite or has no meaning. */
static const double FLAGRANT = 1e3;

static bool needs_letter(const matrix_tree *tree, letter which) {
    for (int i = 0; i < tree->count; i++)
        if (tree->nodes[i].op == MATRIX_LETTER && tree->nodes[i].value == (int)which)
            return true;
    return false;
}

unsigned score_active_parts(const conjecture *claim) {
    unsigned active = (1U << PART_DA) - 1;
    if (needs_letter(&claim->tree, LETTER_DA))
        active |= 1U << PART_DA | 1U << PART_DB;
    if (needs_letter(&claim->tree, LETTER_DK))
        active |= 1U << PART_DK;
    if (claim->step != STEP_NONE)
        active |= 1U << PART_REACH;
    if (claim->uniform)
        active = (active | 1U << PART_FAR_LOOP) & ~(1U << PART_COST_FACTOR);
    return active;
}

/* At these sizes a call to BLAS costs more than the product. */
static void multiply(double *product, const double *left, const double *right, int rows, int inner,
                     int columns) {
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            double sum = 0;
            for (int k = 0; k < inner; k++)
                sum += left[i * inner + k] * right[k * columns + j];
            product[i * columns + j] = sum;
        }
}

/* Sums the series by repeated squaring, which converges just when the loop is stable. */
static void solve_lyapunov(double *solution, const double *loop, const double *source, int n) {
    double power[SPECIMEN_MAX_ENTRIES], half[SPECIMEN_MAX_ENTRIES], next[SPECIMEN_MAX_ENTRIES];
    memcpy(power, loop, sizeof power);
    memcpy(solution, source, sizeof power);
    for (int doubling = 0; doubling < MAX_DOUBLINGS; doubling++) {
        double size = 0;
        multiply(half, power, solution, n, n, n);
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) {
                size += fabs(power[i * n + j]);
                for (int k = 0; k < n; k++)
                    solution[i * n + j] += half[i * n + k] * power[j * n + k];
            }
        if (size < 1e-5)
            return;
        multiply(next, power, power, n, n, n);
        memcpy(power, next, sizeof power);
    }
    for (int k = 0; k < n * n; k++)
        solution[k] = NAN;
}

static int size_of(const scorer *work, extent which) {
    return extent_size(which, work->nx, work->nu);
}

static void apply(double *value, const scorer *work, const matrix_node *node, const double *left,
                  const double *right) {
    const int rows = size_of(work, node->rows), columns = size_of(work, node->columns);
    const extent inner = work->claim->tree.nodes[node->left].columns;
    if (node->op == MATRIX_TRANSPOSE) {
        dense_transpose(value, left, columns, rows);
    } else if (node->op == MATRIX_DLYAP) {
        solve_lyapunov(value, left, right, rows);
    } else if (node->op == MATRIX_TRACE) {
        *value = 0;
        for (int i = 0, n = size_of(work, inner); i < n; i++)
            *value += left[i * n + i];
    } else if (node->op == MATRIX_MUL && inner != EXTENT_SCALAR) {
        multiply(value, left, right, rows, size_of(work, inner), columns);
    } else {
        for (int k = 0; k < rows * columns; k++)
            value[k] = node->op == MATRIX_MUL   ? *left * right[k]
                       : node->op == MATRIX_ADD ? left[k] + right[k]
                       : node->op == MATRIX_SUB ? left[k] - right[k]
                                                : NAN;
    }
}

static const double *evaluate(scorer *work, int id) {
    const matrix_node *node = &work->claim->tree.nodes[id];
    double *value = work->values[id];
    if (node->op == MATRIX_LETTER)
        return work->letters[node->value];
    if (work->known[id])
        return value;
    work->known[id] = true;
    if (node->op == MATRIX_INTEGER) {
        *value = node->value;
    } else if (node->op == MATRIX_IDENTITY) {
        dense_identity(value, work->nx);
    } else {
        const double *left = evaluate(work, node->left);
        apply(value, work, node, left,
              node->right == MATRIX_NONE ? left : evaluate(work, node->right));
    }
    return value;
}

static double matrix_size(const double *matrix, int rows, int columns, size_kind kind) {
    double eigenvalues[SPECIMEN_MAX_ORDER];
    if (kind == SIZE_FROBENIUS || rows == 1 || columns == 1)
        return dense_frobenius(matrix, rows * columns);
    if (kind == SIZE_SPECTRAL)
        return dense_spectral_norm(matrix, rows, columns);
    return dense_symmetric_eigen(eigenvalues, NULL, matrix, rows) ? eigenvalues[0] : NAN;
}

/* Most moves leave most matrices as they were, so each slot remembers its last. */
static double measure_size(scorer *work, compiled_measure which, int slot) {
    if (which.root == MATRIX_NONE)
        return NAN;
    const matrix_node *node = &work->claim->tree.nodes[which.root];
    const int rows = size_of(work, node->rows), columns = size_of(work, node->columns);
    const double *matrix = evaluate(work, which.root);
    struct remembered_size *last = &work->memory[slot];
    bool same = last->rows == rows && last->columns == columns;
    for (int k = 0; k < rows * columns; k++) {
        same &= last->matrix[k] == matrix[k];
        last->matrix[k] = matrix[k];
    }
    if (!same) {
        last->rows = rows;
        last->columns = columns;
        last->size = matrix_size(matrix, rows, columns, which.size);
    }
    return which.squared ? last->size * last->size : last->size;
}

/* As widen_symbols in confirm.c. */
static void widen(double *symbols, const specimen *instance) {
    const double near = *instance->parts[PART_LOOP], far = *instance->parts[PART_FAR_LOOP];
    const double input = *instance->parts[PART_INPUT], gain = *instance->parts[PART_GAIN];
    symbols[SYMBOL_J] *= (1 - near * near) * (atanh(near) - atanh(far)) / (near - far);
    symbols[SYMBOL_THETA_BAR] = fmax(symbols[SYMBOL_THETA_BAR], hypot(far + input * gain, input));
}

/* False when the limit allows no step. */
static bool size_step(scorer *work, const specimen *instance, double limit) {
    const double reach = *instance->parts[PART_REACH];
    if (work->claim->step == STEP_DISCOUNT) {
        *work->letters[LETTER_G] = 1 + reach * (limit - 1);
        return limit > 1;
    }
    double *step = work->letters[LETTER_DK];
    const double factor = reach * limit / matrix_size(step, work->nu, work->nx, SIZE_SPECTRAL);
    for (int k = 0; k < work->nx * work->nu; k++)
        step[k] *= factor;
    return factor > 0 && isfinite(factor);
}

static double radius_of(const double *loop, int n) {
    return n == 1 ? fabs(*loop) : dense_spectral_radius(loop, n);
}

static double margin_used(scorer *work, const specimen *instance) {
    const double before = radius_of(instance->parts[PART_LOOP], work->nx);
    const double after = radius_of(evaluate(work, work->claim->stepped_loop), work->nx);
    return (after - before) / (1 - before);
}

static double ratio_to_bound(scorer *work, const specimen *instance, double bound) {
    const conjecture *claim = work->claim;
    if (claim->quantity.root == MATRIX_NONE)
        return margin_used(work, instance);
    double quantity = measure_size(work, claim->quantity, MEMORY_QUANTITY);
    if (!isfinite(quantity))
        return claim->step != STEP_NONE && margin_used(work, instance) > 1 ? FLAGRANT : NAN;
    /* A change in cost this small is rounding noise. */
    if (claim->step == STEP_GAIN && quantity < 1e-7 * score_last_cost(work))
        return NAN;
    if (claim->unit.root != MATRIX_NONE)
        quantity /= measure_size(work, claim->unit, MEMORY_UNIT);
    return bound > 0 ? quantity / bound : quantity > bound ? FLAGRANT : 0;
}

double score_specimen(scorer *work, const specimen *instance) {
    const conjecture *claim = work->claim;
    double symbols[SYMBOL_COUNT] = {0}, formulas[ROOT_COUNT];
    if (!specimen_is_tame(instance))
        return -INFINITY;
    work->nx = instance->nx;
    work->nu = instance->nu;
    memset(work->known, 0, sizeof work->known);
    specimen_letters(work->letters, instance);
    for (int i = 0; i < SYSTEM_SYMBOL_COUNT; i++)
        symbols[i] = measure_size(work, claim->symbols[i], i);
    if (claim->uniform)
        widen(symbols, instance);
    if (!isfinite(symbols[SYMBOL_J]))
        return -INFINITY;
    expr_program_doubles(formulas, &claim->formulas, symbols);
    const double both = formulas[ROOT_BOUND] + formulas[ROOT_LIMIT];
    work->trials++;
    work->finite += isfinite(both) != 0;
    work->undefined += isnan(both) != 0;
    if (!isfinite(both) ||
        (claim->step != STEP_NONE && !size_step(work, instance, formulas[ROOT_LIMIT])))
        return -INFINITY;
    const double score = ratio_to_bound(work, instance, formulas[ROOT_BOUND]);
    return isfinite(score) ? score : -INFINITY;
}
