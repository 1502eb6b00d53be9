/* Branch and bound on the polynomial. A model lies below its affine part plus a diagonal matrix
 * that dominates the rest, and the largest eigenvalue is convex, so the corners bound it from
 * above. */
#include "src/arith/taylor/supremum.h"

#include <math.h>

#include "src/arith/ball_matrix.h"

enum { MAX_NODES = 4000, MAX_DEPTH = 60, EIGENVALUE_BITS = 44 };

/* Each lowering of the degree may cost this much of the tolerance. */
static const double TRUNCATION_SHARE = 1.0 / 64;

typedef struct {
    enclosure *supremum; /* the upper end covers the parts that are finished */
    double known, tolerance;
    const budget *limits;
    int nodes_left;
    slong bits, prec;
} search;

/* The constant term, with the remainder and the terms of degree 2 and above moved to its diagonal.
 */
static void dominating_constant(arb_mat_t constant, const taylor_model *model, slong prec) {
    const taylor_basis *basis = model->basis;
    mag_t excess, size;
    arb_t shift;
    mag_init(excess);
    mag_init(size);
    arb_init(shift);
    taylor_get_term(constant, model, 0);
    arb_mat_get_mid(constant, constant);
    for (int i = 0; i < model->rows; i++) {
        mag_zero(excess);
        for (int j = 0; j < model->rows; j++) {
            arb_srcptr terms = taylor_entry(model, FLINT_MAX(i, j), FLINT_MIN(i, j));
            mag_add(excess, excess, arb_radref(terms));
            for (int m = 1 + basis->dimension; m < basis->count; m++)
                if (i != j || arb_is_positive(terms + m) || !taylor_term_is_even(basis, m)) {
                    arb_get_mag(size, terms + m);
                    mag_add(excess, excess, size);
                }
        }
        arf_set_mag(arb_midref(shift), excess);
        arb_add(arb_mat_entry(constant, i, i), arb_mat_entry(constant, i, i), shift, prec);
    }
    mag_clear(excess);
    mag_clear(size);
    arb_clear(shift);
}

/* Sets `upper`, and returns the corner that decides it. */
static int bound_above(arf_t upper, const taylor_model *model, const search *state) {
    const int axes = model->basis->degree > 0 ? model->basis->dimension : 0;
    arb_mat_t constant, corner, slope;
    arb_t value;
    enclosure bounds;
    arb_mat_init(constant, model->rows, model->rows);
    arb_mat_init(corner, model->rows, model->rows);
    arb_mat_init(slope, model->rows, model->rows);
    arb_init(value);
    enclosure_init(&bounds);
    dominating_constant(constant, model, state->prec);
    arf_neg_inf(upper);
    int highest = 0;
    for (int k = 0; k < 1 << axes; k++) {
        arb_mat_set(corner, constant);
        for (int i = 0; i < axes; i++) {
            taylor_get_term(slope, model, 1 + i);
            (k >> i & 1 ? arb_mat_add : arb_mat_sub)(corner, corner, slope, state->prec);
        }
        ball_matrix_largest_eigenvalue(value, corner, state->bits);
        enclosure_set_ball(&bounds, value, state->prec);
        if (arf_cmp(bounds.upper, upper) > 0) {
            arf_set(upper, bounds.upper);
            highest = k;
        }
    }
    arb_mat_clear(constant);
    arb_mat_clear(corner);
    arb_mat_clear(slope);
    arb_clear(value);
    enclosure_clear(&bounds);
    return highest;
}

/* Raises the lower end by the value at a corner, and returns that value's width. */
static double sample_corner(search *state, const taylor_model *model, int corner) {
    double local[CELL_MAX_DIMENSION];
    arb_mat_t matrix;
    arb_t value;
    enclosure bounds;
    arb_mat_init(matrix, model->rows, model->rows);
    arb_init(value);
    enclosure_init(&bounds);
    for (int i = 0; i < CELL_MAX_DIMENSION; i++)
        local[i] = corner >> i & 1 ? 1 : -1;
    taylor_evaluate(matrix, model, local, state->prec);
    ball_matrix_largest_eigenvalue(value, matrix, state->bits);
    enclosure_set_ball(&bounds, value, state->prec);
    arf_max(state->supremum->lower, state->supremum->lower, bounds.lower);
    state->known = fmax(state->known, enclosure_lower(&bounds));
    const double width = 2 * mag_get_d(arb_radref(value));
    arb_mat_clear(matrix);
    arb_clear(value);
    enclosure_clear(&bounds);
    return width;
}

static int most_curved_axis(const taylor_model *model) {
    double scores[CELL_MAX_DIMENSION] = {0};
    const cell whole = cell_whole(model->basis->dimension);
    taylor_score_axes(scores, model, 2, 1);
    return cell_best_axis(&whole, scores);
}

/* The least degree, from 2 up, that loses little beside the tolerance. */
static int sufficient_degree(const taylor_model *model, const search *state) {
    const taylor_basis *basis = model->basis;
    const int entries = model->rows * model->rows;
    double room = TRUNCATION_SHARE * state->tolerance * fabs(state->known);
    int m = basis->count - 1;
    for (; basis->degrees[m] > 2; m--) {
        for (int e = 0; e < entries; e++)
            room -= fabs(arf_get_d(arb_midref(taylor_entry(model, 0, e) + m), ARF_RND_DOWN));
        if (!(room > 0))
            break;
    }
    return basis->degrees[m];
}

static void explore(search *state, const taylor_model *model, int depth) {
    arf_t upper;
    arf_init(upper);
    const int corner = bound_above(upper, model, state);
    const double ceiling = arf_get_d(upper, ARF_RND_CEIL);
    const double blur =
        depth == 0 || ceiling > state->known ? sample_corner(state, model, corner) : 0;
    const bool settled =
        !(ceiling > state->known + state->tolerance * fabs(state->known) + 2 * blur);
    const bool affordable =
        depth < MAX_DEPTH && state->nodes_left > 0 && !budget_spent(state->limits);
    const int axis = !settled && affordable ? most_curved_axis(model) : -1;
    if (axis < 0) {
        arf_max(state->supremum->upper, state->supremum->upper, upper);
    } else {
        const taylor_basis basis =
            taylor_basis_prefix(model->basis, sufficient_degree(model, state));
        taylor_model whole, half;
        taylor_init(&whole, &basis, model->rows, model->rows);
        taylor_init(&half, &basis, model->rows, model->rows);
        taylor_change_degree(&whole, model);
        state->nodes_left -= 2;
        for (int turn = 0; turn < 2; turn++) {
            taylor_restrict(&half, &whole, axis, (corner >> axis & 1) ^ turn, state->prec);
            explore(state, &half, depth + 1);
        }
        taylor_clear(&whole);
        taylor_clear(&half);
    }
    arf_clear(upper);
}

void taylor_supremum(enclosure *supremum, const taylor_model *model, const arf_t known,
                     double tolerance, const budget *limits, slong prec) {
    search state = {.supremum = supremum,
                    .known = arf_get_d(known, ARF_RND_FLOOR),
                    .tolerance = tolerance,
                    .limits = limits,
                    .nodes_left = MAX_NODES,
                    .bits = model->basis->dimension ? EIGENVALUE_BITS : prec,
                    .prec = prec};
    const bool finite = taylor_is_finite(model);
    enclosure_set_doubles(supremum, -INFINITY, finite ? -INFINITY : INFINITY);
    if (finite)
        explore(&state, model, 0);
}
