/* Suppose that [A B] is defined all along a segment. Then each of its subexpressions is continuous
 * there, and one whose sign differs at the ends vanishes on the way. If that is a divisor, the
 * supposition was false. */
#include "verify/check/margin/failure.h"

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/variant.h"
#include "verify/check/system/ball_stability.h"

/* The value of every node at the two ends of the segment. */
typedef struct {
    const expr_program *program;
    arb_ptr centre, end;
    bool *vanishes; /* somewhere on it, under the supposition */
} segment;

static bool is_constant(const expr_program *program, expr_id node) {
    return program->nodes[node].last_variable < 0;
}

static bool is_partial(const expr_program *program, const expr_node *node) {
    const bool divides = node->op == EXPR_DIV && !is_constant(program, node->right);
    return node->last_variable >= 0 && (divides || node->op == EXPR_POW || node->op == EXPR_TAN ||
                                        node->op == EXPR_LOG || node->op == EXPR_SQRT);
}

static bool may_be_undefined(const drlqr_instance *instance) {
    for (int i = 0; instance->domain == DOMAIN_PARAMETERS && i < instance->system.node_count; i++)
        if (is_partial(&instance->system, &instance->system.nodes[i]))
            return true;
    return false;
}

/* The parameters at the centre and at the point. False unless the point lies in the box. */
static bool parameter_ends(arb_ptr centre, arb_ptr end, const drlqr_instance *instance,
                           const arb_t width, const double *point) {
    arb_t lower, offset;
    arb_init(lower);
    arb_init(offset);
    bool inside = true;
    for (int i = 0; i < instance->parameter_count; i++) {
        inside = inside && point[i] >= 0 && point[i] <= 1;
        expr_ball(lower, instance->pool, instance->parameters[i].lower, NULL, FINE_PRECISION);
        expr_ball(centre + i, instance->pool, instance->parameters[i].upper, NULL, FINE_PRECISION);
        arb_add(centre + i, centre + i, lower, FINE_PRECISION);
        arb_mul_2exp_si(centre + i, centre + i, -1);
        arb_set_d(offset, 2 * point[i]);
        arb_sub_ui(offset, offset, 1, FINE_PRECISION);
        arb_mul(offset, offset, width, FINE_PRECISION);
        arb_sub(end + i, centre + i, lower, FINE_PRECISION);
        arb_fma(end + i, end + i, offset, centre + i, FINE_PRECISION);
    }
    arb_clear(lower);
    arb_clear(offset);
    return inside;
}

static void evaluate_nodes(arb_ptr values, const expr_program *program, arb_srcptr variables) {
    expr_program whole = *program;
    whole.root_count = program->node_count;
    whole.roots = allocate(whole.root_count, sizeof *whole.roots);
    for (int i = 0; i < whole.root_count; i++)
        whole.roots[i] = i;
    expr_program_balls(values, &whole, variables, FINE_PRECISION);
    free(whole.roots);
}

static bool has_zero_between(const arb_t first, const arb_t last) {
    return (arb_is_nonnegative(first) && arb_is_nonpositive(last)) ||
           (arb_is_nonpositive(first) && arb_is_nonnegative(last));
}

/* A square vanishes without changing its sign, but its factor does change it. */
static bool node_vanishes(const segment *path, int index) {
    const expr_node *node = &path->program->nodes[index];
    if (has_zero_between(path->centre + index, path->end + index))
        return true;
    if (node->op == EXPR_MUL)
        return path->vanishes[node->left] || path->vanishes[node->right];
    if (node->op == EXPR_POW)
        return path->vanishes[node->left] && is_constant(path->program, node->right) &&
               arb_is_positive(path->end + node->right);
    return (node->op == EXPR_NEG || node->op == EXPR_DIV) && path->vanishes[node->left];
}

static bool passes_pole_of_tangent(const segment *path, expr_id angle) {
    arb_ptr cosines = _arb_vec_init(2);
    arb_cos(cosines, path->centre + angle, FINE_PRECISION);
    arb_cos(cosines + 1, path->end + angle, FINE_PRECISION);
    const bool passes = has_zero_between(cosines, cosines + 1);
    _arb_vec_clear(cosines, 2);
    return passes;
}

static bool power_is_undefined(const segment *path, const expr_node *node) {
    arb_srcptr exponent = path->end + node->right;
    return (arb_is_negative(path->end + node->left) && arb_is_finite(exponent) &&
            !arb_contains_int(exponent)) ||
           (path->vanishes[node->left] && is_constant(path->program, node->right) &&
            arb_is_negative(exponent));
}

static bool node_is_undefined(const segment *path, const expr_node *node) {
    switch (node->op) {
    case EXPR_DIV:
        return path->vanishes[node->right];
    case EXPR_POW:
        return power_is_undefined(path, node);
    case EXPR_TAN:
        return passes_pole_of_tangent(path, node->left);
    case EXPR_LOG:
        return path->vanishes[node->left] || arb_is_negative(path->end + node->left);
    case EXPR_SQRT:
        return arb_is_negative(path->end + node->left);
    default:
        return false;
    }
}

/* x^y jumps at x = y = 0, where it is defined. Nothing is concluded beyond such a node. */
static bool may_jump(const segment *path, const expr_node *node) {
    return node->op == EXPR_POW && !is_constant(path->program, node->right) &&
           !(is_constant(path->program, node->left) && arb_is_positive(path->end + node->left));
}

static bool meets_undefined_node(const segment *path) {
    for (int i = 0; i < path->program->node_count; i++) {
        const expr_node *node = &path->program->nodes[i];
        if (node_is_undefined(path, node))
            return true;
        if (may_jump(path, node))
            return false;
        path->vanishes[i] = node_vanishes(path, i);
    }
    return false;
}

bool is_undefined_toward(const drlqr_instance *instance, const arb_t width, const double *point) {
    if (!may_be_undefined(instance))
        return false;
    const slong count = instance->parameter_count, nodes = instance->system.node_count;
    arb_ptr values = _arb_vec_init(2 * nodes), variables = _arb_vec_init(2 * count);
    const segment path = {&instance->system, values, values + nodes, allocate(nodes, sizeof(bool))};
    const bool inside = parameter_ends(variables, variables + count, instance, width, point);
    evaluate_nodes(path.centre, path.program, variables);
    evaluate_nodes(path.end, path.program, variables + count);
    const bool undefined = inside && meets_undefined_node(&path);
    free(path.vanishes);
    _arb_vec_clear(values, 2 * nodes);
    _arb_vec_clear(variables, 2 * count);
    return undefined;
}

failure_kind failure_check(const drlqr_instance *instance, const fmpq_t width,
                           const double *point) {
    drlqr_instance *scaled =
        instance->gain ? instance_support_at_width(instance, width, NULL) : NULL;
    if (!scaled)
        return FAILURE_UNPROVED;
    arb_t factor;
    arb_init(factor);
    arb_set_fmpq(factor, width, FINE_PRECISION);
    failure_kind kind = FAILURE_UNPROVED;
    if (is_undefined_toward(instance, factor, point))
        kind = FAILURE_UNDEFINED;
    else if (point_stability(scaled, point, NULL, FINE_PRECISION) == VERDICT_REFUTED)
        kind = FAILURE_UNSTABLE;
    arb_clear(factor);
    drlqr_instance_free(scaled);
    return kind;
}
