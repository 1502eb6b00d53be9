#include "src/arith/taylor/model.h"

#include <math.h>

static int entry_count(const taylor_model *model) {
    return model->rows * model->columns;
}

static slong coefficient_count(const taylor_model *model) {
    return (slong)entry_count(model) * model->basis->count;
}

static arb_ptr polynomial(const taylor_model *model, int entry) {
    return taylor_entry(model, 0, entry);
}

static arb_ptr matrix_entry(const arb_mat_t matrix, int entry) {
    return arb_mat_entry(matrix, entry / matrix->c, entry % matrix->c);
}

void taylor_init(taylor_model *model, const taylor_basis *basis, int rows, int columns) {
    *model = (taylor_model){.basis = basis, .rows = rows, .columns = columns};
    model->coefficients = _arb_vec_init(coefficient_count(model));
}

void taylor_clear(taylor_model *model) {
    _arb_vec_clear(model->coefficients, coefficient_count(model));
}

void taylor_set(taylor_model *model, const taylor_model *source) {
    _arb_vec_set(model->coefficients, source->coefficients, coefficient_count(model));
}

void taylor_set_constant(taylor_model *model, const arb_mat_t constant) {
    _arb_vec_zero(model->coefficients, coefficient_count(model));
    taylor_set_term(model, 0, constant);
}

bool taylor_is_finite(const taylor_model *model) {
    return _arb_vec_is_finite(model->coefficients, coefficient_count(model));
}

void taylor_get_term(arb_mat_t matrix, const taylor_model *model, int term) {
    for (int e = 0; e < entry_count(model); e++)
        arb_set(matrix_entry(matrix, e), polynomial(model, e) + term);
}

void taylor_set_term(taylor_model *model, int term, const arb_mat_t matrix) {
    for (int e = 0; e < entry_count(model); e++)
        arb_set(polynomial(model, e) + term, matrix_entry(matrix, e));
}

void taylor_sweep(taylor_model *model) {
    for (int e = 0; e < entry_count(model); e++) {
        arb_ptr terms = polynomial(model, e);
        for (int m = 1; m < model->basis->count; m++)
            if (!arb_is_exact(terms + m)) {
                arb_add_error_mag(terms, arb_radref(terms + m));
                mag_zero(arb_radref(terms + m));
            }
    }
}

void taylor_drop_remainder(taylor_model *model) {
    for (int e = 0; e < entry_count(model); e++)
        mag_zero(arb_radref(polynomial(model, e)));
}

void taylor_change_degree(taylor_model *model, const taylor_model *source) {
    const int shared = FLINT_MIN(model->basis->count, source->basis->count);
    for (int e = 0; e < entry_count(model); e++) {
        _arb_vec_set(polynomial(model, e), polynomial(source, e), shared);
        _arb_vec_zero(polynomial(model, e) + shared, model->basis->count - shared);
        for (int m = shared; m < source->basis->count; m++)
            arb_add_error(polynomial(model, e), polynomial(source, e) + m);
    }
}

void taylor_get_block(taylor_model *block, const taylor_model *source, int row, int column) {
    for (int i = 0; i < block->rows; i++)
        _arb_vec_set(taylor_entry(block, i, 0), taylor_entry(source, row + i, column),
                     block->columns * block->basis->count);
}

void taylor_set_block(taylor_model *target, const taylor_model *block, int row, int column) {
    for (int i = 0; i < block->rows; i++)
        _arb_vec_set(taylor_entry(target, row + i, column), taylor_entry(block, i, 0),
                     block->columns * block->basis->count);
}

void taylor_transpose(taylor_model *transposed, const taylor_model *model) {
    for (int i = 0; i < model->rows; i++)
        for (int j = 0; j < model->columns; j++)
            _arb_vec_set(taylor_entry(transposed, j, i), taylor_entry(model, i, j),
                         model->basis->count);
}

void taylor_add(taylor_model *sum, const taylor_model *left, const taylor_model *right,
                slong prec) {
    _arb_vec_add(sum->coefficients, left->coefficients, right->coefficients, coefficient_count(sum),
                 prec);
    taylor_sweep(sum);
}

void taylor_sub(taylor_model *difference, const taylor_model *left, const taylor_model *right,
                slong prec) {
    _arb_vec_sub(difference->coefficients, left->coefficients, right->coefficients,
                 coefficient_count(difference), prec);
    taylor_sweep(difference);
}

void taylor_scale(taylor_model *scaled, const taylor_model *model, const arb_t factor, slong prec) {
    _arb_vec_scalar_mul(scaled->coefficients, model->coefficients, coefficient_count(model), factor,
                        prec);
    taylor_sweep(scaled);
}

void taylor_add_identity(taylor_model *model, slong prec) {
    for (int i = 0; i < FLINT_MIN(model->rows, model->columns); i++)
        arb_add_ui(taylor_entry(model, i, i), taylor_entry(model, i, i), 1, prec);
}

void taylor_dot(taylor_model *dot, const taylor_model *model, const arb_mat_t weight, slong prec) {
    const int count = model->basis->count;
    arb_t sum;
    arb_init(sum);
    for (int m = 0; m < count; m++) {
        arb_zero(sum);
        for (int i = 0; i < model->rows; i++)
            arb_dot(sum, sum, 0, taylor_entry(model, i, 0) + m, count, arb_mat_entry(weight, i, 0),
                    1, model->columns, prec);
        arb_swap(dot->coefficients + m, sum);
    }
    taylor_sweep(dot);
    arb_clear(sum);
}

void taylor_range(arb_mat_t range, const taylor_model *model, slong prec) {
    for (int e = 0; e < entry_count(model); e++) {
        arb_srcptr terms = polynomial(model, e);
        arb_ptr value = matrix_entry(range, e);
        arb_set_round(value, terms, prec);
        for (int m = 1; m < model->basis->count; m++)
            arb_add_error(value, terms + m);
    }
    if (!taylor_is_finite(model))
        arb_mat_indeterminate(range);
}

/* Any positive linear functional, given its values on the monomials. */
void taylor_integrate(arb_mat_t integral, const taylor_model *model, arb_srcptr moments,
                      slong prec) {
    for (int e = 0; e < entry_count(model); e++)
        arb_dot(matrix_entry(integral, e), NULL, 0, polynomial(model, e), 1, moments, 1,
                model->basis->count, prec);
}

void taylor_evaluate(arb_mat_t value, const taylor_model *model, const double *local, slong prec) {
    const taylor_basis *basis = model->basis;
    arb_ptr monomials = _arb_vec_init(basis->count);
    arb_one(monomials);
    for (int m = 1; m < basis->count; m++) {
        const term_pair factors = basis->pairs[basis->pair_start[m] + 1];
        if (basis->degrees[m] == 1)
            arb_set_d(monomials + m, local[m - 1]);
        else
            arb_mul(monomials + m, monomials + factors.left, monomials + factors.right, prec);
    }
    taylor_integrate(value, model, monomials, prec);
    _arb_vec_clear(monomials, basis->count);
}

/* Substitutes u = (v + 1) / 2 or (v - 1) / 2: a scaling, then Horner's shift along the axis. */
void taylor_restrict(taylor_model *half, const taylor_model *model, int axis, int side,
                     slong prec) {
    const taylor_basis *basis = model->basis;
    taylor_set(half, model);
    for (int e = 0; e < entry_count(half); e++)
        for (int m = 1; m < basis->count; m++)
            arb_mul_2exp_si(polynomial(half, e) + m, polynomial(half, e) + m,
                            -basis->exponents[m][axis]);
    for (int pass = 1; pass <= basis->degree; pass++)
        for (int m = basis->count - 1; m > 0; m--) {
            if (basis->exponents[m][axis] < pass)
                continue;
            const term_pair *pair = basis->pairs + basis->pair_start[m];
            while (pair->left != 1 + axis)
                pair++;
            for (int e = 0; e < entry_count(half); e++) {
                arb_ptr terms = polynomial(half, e);
                (side ? arb_add : arb_sub)(terms + pair->right, terms + pair->right, terms + m,
                                           prec);
            }
        }
    taylor_sweep(half);
}

void taylor_score_axes(double *scores, const taylor_model *model, int from, double weight) {
    const taylor_basis *basis = model->basis;
    for (int m = 1; m < basis->count; m++) {
        if (basis->degrees[m] < from)
            continue;
        double size = 0;
        for (int e = 0; e < entry_count(model); e++)
            size += fabs(arf_get_d(arb_midref(polynomial(model, e) + m), ARF_RND_DOWN));
        size *= weight / basis->degrees[m];
        for (int i = 0; i < basis->dimension && !isnan(size); i++)
            scores[i] += fmin(size, 1e300) * basis->exponents[m][i];
    }
}
