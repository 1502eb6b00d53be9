/* The entries of an instance file on a box, node by node. */
#include "src/arith/sparse/function.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/sparse/model.h"

/* An operation is poorly fitted if its remainder is this part of its radius, and no operand is. */
static const double POOR_FIT = 0.02;

typedef struct {
    sparse_scalar value;
    uint32_t axes; /* a bit for each parameter that it depends on */
    bool poor;     /* it, or something that it is made of */
} node_model;

/* The value at a position, written so that each end of the range is met as exactly as it is known:
 * a root of a parameter that starts at 0 must see no negative number. */
static void value_at(arb_t value, const drlqr_instance *instance, int axis, double position) {
    arb_t end, share;
    arb_init(end);
    arb_init(share);
    arb_set_d(share, position);
    expr_ball(end, instance->pool, instance->parameters[axis].upper, NULL, FINE_PRECISION);
    arb_mul(value, end, share, FINE_PRECISION);
    arb_sub_si(share, share, 1, FINE_PRECISION);
    expr_ball(end, instance->pool, instance->parameters[axis].lower, NULL, FINE_PRECISION);
    arb_submul(value, end, share, FINE_PRECISION);
    arb_clear(end);
    arb_clear(share);
}

static void init_parameter(sparse_scalar *value, const drlqr_instance *instance,
                           const sparse_box *box, int axis) {
    arb_ptr work = _arb_vec_init(4), low = work, high = work + 1, middle = work + 2,
            half = work + 3;
    enclosure range;
    enclosure_init(&range);
    value_at(low, instance, axis, box->centre[axis] - box->radius[axis]);
    value_at(high, instance, axis, box->centre[axis] + box->radius[axis]);
    if (_arb_vec_is_finite(work, 2)) {
        arb_get_lbound_arf(range.lower, low, FINE_PRECISION);
        arb_get_ubound_arf(range.upper, high, FINE_PRECISION);
    }
    arb_add(middle, high, low, FINE_PRECISION);
    arb_sub(half, high, low, FINE_PRECISION);
    _arb_vec_scalar_mul_2exp_si(middle, middle, 2, -1);
    sparse_scalar_init_variable(value, axis, middle, half, &range);
    enclosure_clear(&range);
    _arb_vec_clear(work, 4);
}

static void init_leaf(node_model *model, const expr_node *node, const drlqr_instance *instance,
                      const sparse_box *box) {
    if (node->op == EXPR_VARIABLE) {
        init_parameter(&model->value, instance, box, node->variable);
        model->axes = 1U << node->variable;
        return;
    }
    arb_t constant;
    arb_init(constant);
    if (node->op == EXPR_PI)
        arb_const_pi(constant, FINE_PRECISION);
    else
        arb_set_fmpq(constant, node->number, FINE_PRECISION);
    sparse_scalar_init_ball(&model->value, constant);
    arb_clear(constant);
}

static bool is_poorly_fitted(const sparse_scalar *value) {
    const interval range = sparse_entry_range(value->series, 0);
    return !(value->series->remainder[0] <=
             POOR_FIT * interval_radius(range) + 1e-12 * interval_magnitude(range));
}

/* Returns the parameters to blame, if the trouble starts here. */
static uint32_t init_operation(node_model *models, int index, const expr_node *node,
                               double tolerance, sparse_effort *effort) {
    const bool unary = node->right == EXPR_NONE;
    node_model *model = &models[index], *left = &models[node->left];
    node_model *right = &models[unary ? node->left : node->right];
    sparse_scalar_init_applied(&model->value, node->op, &left->value, unary ? NULL : &right->value,
                               tolerance, effort);
    const bool inherited = left->poor || right->poor;
    model->axes = left->axes | right->axes;
    model->poor = inherited || (model->axes && is_poorly_fitted(&model->value));
    return model->poor && !inherited ? model->axes : 0;
}

sparse_matrix *sparse_entries(uint32_t *troubled, const drlqr_instance *instance,
                              const sparse_box *box, double tolerance, sparse_effort *effort) {
    const expr_program *program = &instance->system;
    const int columns = instance->nx + instance->nu;
    node_model *models = allocate(program->node_count, sizeof *models);
    *troubled = 0;
    for (int i = 0; i < program->node_count; i++) {
        if (program->nodes[i].left == EXPR_NONE)
            init_leaf(&models[i], &program->nodes[i], instance, box);
        else
            *troubled |= init_operation(models, i, &program->nodes[i], tolerance, effort);
    }
    sparse_matrix *entries = sparse_new(instance->nx, columns);
    for (int k = 0; k < entries->size; k++)
        sparse_add_block(entries, k / columns, k % columns, 1,
                         models[program->roots[k]].value.series);
    for (int i = 0; i < program->node_count; i++)
        sparse_scalar_clear(&models[i].value);
    free(models);
    return entries;
}
