/* Refusing an instance that is undefined somewhere in Theta. This is for the user's sake: no proof
 * rests on it, since a ball that meets a singularity is not finite. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"
#include "src/read/search.h"

static bool require(reader *in, const expr_id *roots, int order, requirement wanted, int line,
                    const char *fault) {
    text place = {0};
    const search_outcome outcome = search_theta(&place, in, roots, order, wanted);
    const bool linearized = in->top[KEY_DYNAMICS] && in->instance->entries && order == 0;
    if (outcome == SEARCH_FAILS)
        error_set(in->error, in->path, line, "%s%s%s", fault, text_string(&place),
                  linearized && !in->instance->cost
                      ? ", in the dynamics or their derivative at the equilibrium"
                      : "");
    if (outcome == SEARCH_EXHAUSTED && !in->search_noted)
        add_note(in, "On line %d, this was neither found nor ruled out: %s.", line, fault);
    in->search_noted |= outcome == SEARCH_EXHAUSTED;
    text_clear(&place);
    return outcome != SEARCH_FAILS;
}

static bool check_power(reader *in, expr_id base, expr_id exponent, int line) {
    const expr_node *power = expr_get(in->pool, exponent);
    if (power->op == EXPR_NUMBER && fmpz_is_one(fmpq_denref(power->number)))
        return fmpq_sgn(power->number) > 0 ||
               require(in, &base, 0, MUST_BE_NONZERO, line, "division by zero in a negative power");
    text unused = {0};
    const bool positive = search_theta(&unused, in, &exponent, 0, MUST_BE_POSITIVE) != SEARCH_FAILS;
    text_clear(&unused);
    return require(in, &base, 0, positive ? MUST_BE_NONNEGATIVE : MUST_BE_POSITIVE, line,
                   positive ? "a fractional power of a negative number"
                            : "a power of zero or of a negative number is undefined");
}

static bool check_node(reader *in, expr_op op, expr_id left, expr_id right, int line) {
    switch (op) {
    case EXPR_DIV:
        return require(in, &right, 0, MUST_BE_NONZERO, line, "division by zero");
    case EXPR_LOG:
        return require(in, &left, 0, MUST_BE_POSITIVE, line, "log of zero or a negative number");
    case EXPR_SQRT:
        return require(in, &left, 0, MUST_BE_NONNEGATIVE, line, "sqrt of a negative number");
    case EXPR_TAN: {
        const expr_id cosine = expr_unary(in->pool, EXPR_COS, left);
        return require(in, &cosine, 0, MUST_BE_NONZERO, line, "a pole of tan, a division by zero");
    }
    case EXPR_POW:
        return check_power(in, left, right, line);
    default:
        return true;
    }
}

/* In order of id, so that each operand is known to be continuous when its turn comes. */
bool check_defined(reader *in, expr_id first) {
    const expr_id end = expr_count(in->pool);
    for (expr_id id = first; id < end; id++) {
        const expr_node *node = expr_get(in->pool, id);
        if (node->last_variable < in->instance->parameter_count &&
            !check_node(in, node->op, node->left, node->right, node->line))
            return false;
    }
    return true;
}

/* A perturbation of rank one is the smallest that makes a matrix singular, in either norm. */
static bool ball_is_invertible(const reader *in, const expr_id *pivot, expr_id half_step) {
    const int n = in->instance->nx;
    double *matrix = doubles_new(2 * n * n), *inverse = matrix + n * n;
    instance_doubles(matrix, in->instance, pivot, n * n);
    dense_identity(inverse, n);
    const double reach =
        expr_double(in->pool, half_step, NULL) * expr_double(in->pool, in->instance->radius, NULL);
    const bool invertible =
        dense_solve(inverse, matrix, n, n) && dense_spectral_norm(inverse, n, n) * reach < 1;
    free(matrix);
    return invertible;
}

static bool check_tustin(reader *in) {
    const drlqr_instance *instance = in->instance;
    const char *const fault = "the Tustin discretization is singular (A has the eigenvalue 2/dt)";
    const int n = instance->nx, columns = n + instance->nu;
    const expr_id half_step =
        expr_binary(in->pool, EXPR_DIV, instance->dt, expr_integer(in->pool, 2));
    expr_id *pivot = allocate(n * n, sizeof *pivot);
    for (int k = 0; k < n * n; k++) {
        const expr_id entry = instance_nominal_entry(instance, k / n * columns + k % n);
        pivot[k] = expr_binary(in->pool, EXPR_SUB, expr_integer(in->pool, k / n == k % n),
                               expr_binary(in->pool, EXPR_MUL, half_step, entry));
    }
    const int line = in->top[KEY_DISCRETIZATION] ? in->top[KEY_DISCRETIZATION]->line : 0;
    const bool regular = instance->domain == DOMAIN_PARAMETERS
                             ? require(in, pivot, n, MUST_BE_NONZERO, line, fault)
                             : ball_is_invertible(in, pivot, half_step) ||
                                   fail_at(in->error, in->path, line, "%s inside the ball", fault);
    free(pivot);
    return regular;
}

/* Doubles alone may fail by rounding, as for a square root at the very end of its domain. */
static bool overflows(arb_mat_t ball, const drlqr_instance *instance, const double *point) {
    if (!domain_system_ball(ball, instance, point, FINE_PRECISION))
        return false;
    for (slong i = 0; i < arb_mat_nrows(ball); i++)
        for (slong j = 0; j < arb_mat_ncols(ball); j++)
            if (arb_is_nonzero(arb_mat_entry(ball, i, j)) &&
                arf_cmpabs_2exp_si(arb_midref(arb_mat_entry(ball, i, j)), 1024) >= 0)
                return true;
    return false;
}

/* Tries every system of a set; otherwise the centre, and the parameters' two extreme corners. */
static bool check_finite(reader *in) {
    const drlqr_instance *instance = in->instance;
    const bool set = instance->domain == DOMAIN_SET, tustin = instance->time == TIME_TUSTIN;
    domain_sampler *sampler = domain_sampler_new(instance);
    double *theta = doubles_new(instance_theta_size(instance) + domain_dimension(instance));
    double *point = theta + instance_theta_size(instance);
    arb_mat_t ball;
    arb_mat_init(ball, instance->nx, instance->nx + instance->nu);
    domain_centre(point, instance);
    bool finite = true;
    for (int i = 0; finite && i < instance->system_count; i++) {
        if (set)
            point[0] = i;
        finite = domain_system(theta, sampler, point) &&
                 (!set || !tustin || domain_system_ball(ball, instance, point, FINE_PRECISION));
    }
    for (int end = 0; finite && end < 2 && instance->parameter_count > 0; end++) {
        for (int i = 0; i < instance->parameter_count; i++)
            point[i] = end;
        finite = domain_system(theta, sampler, point) || !overflows(ball, instance, point);
    }
    if (!finite) {
        text place = {0};
        domain_append_point(&place, instance, point);
        const item *source = in->top[KEY_DT] ? in->top[KEY_DT] : in->top[KEY_A];
        error_set(in->error, in->path, source ? source->line : 0,
                  "the discrete [A B] is %spast the limit of 1.8e308 at %s",
                  tustin ? "undefined (the Tustin discretization is singular) or " : "",
                  text_string(&place));
        text_clear(&place);
    }
    arb_mat_clear(ball);
    free(theta);
    domain_sampler_free(sampler);
    return finite;
}

bool check_discretization(reader *in) {
    const bool searched = in->instance->time == TIME_TUSTIN && in->instance->domain != DOMAIN_SET;
    return (!searched || check_tustin(in)) && check_finite(in);
}

bool check_system(reader *in) {
    const expr_program *system = &in->instance->system;
    expr_id *images = allocate(system->node_count, sizeof *images);
    bool defined = true;
    for (int i = 0; defined && i < system->node_count && in->instance->parameter_count > 0; i++) {
        const expr_node *node = &system->nodes[i];
        images[i] = expr_rebuild(in->pool, node, images);
        if (node->left != EXPR_NONE)
            defined =
                check_node(in, node->op, images[node->left],
                           node->right == EXPR_NONE ? EXPR_NONE : images[node->right], node->line);
    }
    free(images);
    return defined && check_discretization(in);
}
