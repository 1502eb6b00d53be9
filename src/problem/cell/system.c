#include "src/problem/cell/system.h"

#include <math.h>

#include "src/arith/taylor/function.h"
#include "src/arith/taylor/range.h"
#include "src/base/memory.h"
#include "src/problem/cell/discretize.h"
#include "src/problem/cell/exact_sign.h"

/* The share of a remainder of unknown origin that is put down to each axis in use. */
static const double UNEXPLAINED_SHARE = 1e-3;

typedef struct {
    taylor_value value;
    unsigned axes; /* a bit for each axis that it depends on */
} node_model;

static void set_parameter(taylor_value *value, const drlqr_instance *instance, const cell *box,
                          int axis, slong prec) {
    arb_ptr work = _arb_vec_init(4), lower = work, width = work + 1, half = work + 2,
            end = work + 3;
    arb_ptr terms = value->model.coefficients;
    expr_ball(lower, instance->pool, instance->parameters[axis].lower, NULL, prec);
    expr_ball(width, instance->pool, instance->parameters[axis].upper, NULL, prec);
    arb_sub(width, width, lower, prec);
    arb_set_d(half, box->radius[axis]);
    arb_mul(half, half, width, prec);
    arb_set_d(terms, box->centre[axis]);
    arb_mul(terms, terms, width, prec);
    arb_add(terms, terms, lower, prec);
    arb_sub(end, terms, half, prec);
    arb_get_lbound_arf(value->range.lower, end, prec);
    arb_add(end, terms, half, prec);
    arb_get_ubound_arf(value->range.upper, end, prec);
    if (value->model.basis->degree > 0)
        arb_set(terms + 1 + axis, half);
    else
        arb_add_error(terms, half);
    taylor_sweep(&value->model);
    _arb_vec_clear(work, 4);
}

static bool is_root(const expr_node *node, const node_model *models) {
    slong power = 0;
    return node->op == EXPR_SQRT ||
           (node->op == EXPR_POW && !range_is_integer(&power, &models[node->right].value.range));
}

/* Cuts an interval off at zero, if fractions show that the node never goes below. */
static void trim_negative_part(node_model *models, int index, const drlqr_instance *instance,
                               const cell *box, slong prec) {
    enclosure *range = &models[index].value.range;
    if (!enclosure_is_finite(range) || arf_sgn(range->lower) >= 0 || arf_sgn(range->upper) < 0)
        return;
    const enclosure **ranges = allocate(index + 1, sizeof(const enclosure *));
    for (int i = 0; i <= index; i++)
        ranges[i] = &models[i].value.range;
    if (node_is_nonnegative(instance, box, index, ranges, prec))
        arf_zero(range->lower);
    free(ranges);
}

static void evaluate_node(node_model *models, int index, const drlqr_instance *instance,
                          const cell *box, slong prec) {
    const expr_node *node = &instance->system.nodes[index];
    node_model *result = &models[index];
    if (node->op == EXPR_NUMBER) {
        arb_set_fmpq(result->value.model.coefficients, node->number, prec);
    } else if (node->op == EXPR_PI) {
        arb_const_pi(result->value.model.coefficients, prec);
    } else if (node->op == EXPR_VARIABLE) {
        set_parameter(&result->value, instance, box, node->variable, prec);
        result->axes = 1U << node->variable;
    } else {
        const bool binary = node->right != EXPR_NONE;
        if (is_root(node, models))
            trim_negative_part(models, node->left, instance, box, prec);
        taylor_value_apply(&result->value, node->op, &models[node->left].value,
                           binary ? &models[node->right].value : NULL, prec);
        result->axes = models[node->left].axes | (binary ? models[node->right].axes : 0);
    }
}

/* Charges `amount` to the widest of some axes, and to the others in proportion. */
static void blame(double *scores, const cell *box, unsigned axes, double amount) {
    double widest = 0;
    for (int i = 0; i < box->dimension; i++)
        if (axes >> i & 1)
            widest = fmax(widest, box->radius[i]);
    for (int i = 0; i < box->dimension; i++)
        if (axes >> i & 1)
            scores[i] = fmax(scores[i], amount * box->radius[i] / widest);
}

static bool has_infinite_operand(const bool *infinite, const expr_node *node) {
    return node->left != EXPR_NONE &&
           (infinite[node->left] || (node->right != EXPR_NONE && infinite[node->right]));
}

/* Returns the axes in use. `roughness` gets, for each axis, the width of the plain intervals that
 * first stood in for a model. */
static unsigned evaluate_entries(taylor_model *theta, double *roughness,
                                 const drlqr_instance *instance, const cell *box, slong prec) {
    const expr_program *program = &instance->system;
    node_model *models = allocate(program->node_count, sizeof *models);
    bool *infinite = allocate(program->node_count, sizeof *infinite);
    unsigned axes = 0;
    for (int i = 0; i < program->node_count; i++) {
        taylor_value *value = &models[i].value;
        taylor_value_init(value, theta->basis);
        evaluate_node(models, i, instance, box, prec);
        const bool kept = taylor_value_reconcile(value, prec);
        const double width = mag_get_d(arb_radref(value->model.coefficients));
        const bool inherited = has_infinite_operand(infinite, &program->nodes[i]);
        infinite[i] = inherited || !isfinite(width);
        if (!kept && !inherited)
            blame(roughness, box, models[i].axes, fmin(width, 1));
        axes |= models[i].axes;
    }
    for (int k = 0; k < program->root_count; k++)
        taylor_set_block(theta, &models[program->roots[k]].value.model, k / theta->columns,
                         k % theta->columns);
    for (int i = 0; i < program->node_count; i++)
        taylor_value_clear(&models[i].value);
    free(models);
    free(infinite);
    return axes;
}

static void score_model(double *scores, const taylor_model *theta, const double *roughness,
                        const cell *box, unsigned axes) {
    double size = 0x1p-1000, remainder = 0, roughest = 0x1p-1000;
    for (int e = 0; e < theta->rows * theta->columns; e++) {
        arb_srcptr constant = taylor_entry(theta, 0, e);
        size += fabs(arf_get_d(arb_midref(constant), ARF_RND_DOWN));
        remainder += mag_get_d(arb_radref(constant));
    }
    size = fmin(size + remainder, 1e300);
    remainder = fmin(remainder, size);
    blame(scores, box, axes, UNEXPLAINED_SHARE * remainder / size);
    for (int i = 0; i < box->dimension; i++)
        roughest = fmax(roughest, roughness[i]);
    for (int i = 0; i < box->dimension; i++)
        scores[i] += roughness[i] / roughest * fmin(roughest, remainder) / size;

    /* The highest terms show who is to blame, and the remainder by how much. */
    double tails[CELL_MAX_DIMENSION] = {0}, total = 0x1p-1000;
    taylor_score_axes(tails, theta, theta->basis->degree - 1, 1);
    for (int i = 0; i < box->dimension; i++)
        total += tails[i];
    for (int i = 0; i < box->dimension; i++)
        scores[i] += tails[i] / total * fmin(total, remainder) / size;
}

bool taylor_system(taylor_model *theta, double *scores, const drlqr_instance *instance,
                   const cell *box, slong prec) {
    double roughness[CELL_MAX_DIMENSION] = {0};
    const unsigned axes = evaluate_entries(theta, roughness, instance, box, prec);
    const bool finite = taylor_discretize(theta, instance, prec);
    if (scores) {
        doubles_zero(scores, box->dimension);
        if (finite) {
            score_model(scores, theta, roughness, box, axes);
        } else {
            doubles_copy(scores, roughness, box->dimension);
            blame(scores, box, axes, UNEXPLAINED_SHARE);
        }
    }
    return finite;
}
