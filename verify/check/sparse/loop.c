#include "verify/check/sparse/loop.h"

#include "src/arith/sparse/hull.h"
#include "src/arith/sparse/least.h"
#include "src/base/precision.h"

/* In units of work, for one operation. */
static const double FULL_EFFORT = 2e9, HULL_EFFORT = 1e10, LONG_EFFORT = 2e8, BRIEF_EFFORT = 2e7;

static sparse_matrix *constant_of(const drlqr_instance *instance, const expr_id *entries, int n) {
    arb_mat_t balls;
    arb_mat_init(balls, n, n);
    instance_balls(balls, instance, entries, FINE_PRECISION);
    sparse_matrix *constant = sparse_of_balls(balls);
    arb_mat_clear(balls);
    return constant;
}

static void set_weights(box_loop *loop, const drlqr_instance *instance) {
    sparse_matrix *inverse = sparse_transposed(loop->frame.state_inverse);
    loop->cost = constant_of(instance, instance->cost, loop->nx + loop->nu);
    loop->noise = constant_of(instance, instance->noise, loop->nx);
    sparse_replace(&loop->cost, sparse_congruence(loop->cost, loop->frame.both, 0, &loop->effort));
    sparse_replace(&loop->noise, sparse_congruence(loop->noise, inverse, 0, &loop->effort));
    sparse_free(inverse);
}

static void set_lift(box_loop *loop, const arb_mat_struct *fixed) {
    sparse_matrix *gain = fixed ? sparse_of_balls(fixed) : sparse_copy(loop->witness->gain);
    if (fixed)
        sparse_replace(&gain, sparse_triple_product(loop->frame.input_inverse, gain,
                                                    loop->frame.state, 0, &loop->effort));
    loop->lift = sparse_identity(loop->nx + loop->nu, loop->nx);
    sparse_add_block(loop->lift, loop->nx, 0, -1, gain);
    sparse_free(gain);
}

void box_loop_init(box_loop *loop, const box_question *question, const sparse_box *box,
                   const box_witness *witness) {
    const drlqr_instance *instance = question->instance;
    *loop = (box_loop){.witness = witness,
                       .nx = instance->nx,
                       .nu = instance->nu,
                       .effort = {.most = FULL_EFFORT, .limits = question->limits},
                       .brief = {.most = BRIEF_EFFORT, .limits = question->limits}};
    loop->uniform = loop->effort;
    box_law_init(&loop->law, instance, box);
    if (witness->covariance) {
        box_law_weigh(&loop->weights, &loop->law);
        loop->effort.law = &loop->weights;
    }
    coordinates_init(&loop->frame, witness->state, witness->input, loop->nx, loop->nu);
    set_weights(loop, instance);
    set_lift(loop, question->gain);
    loop->system = sparse_model(instance, box, &loop->frame, witness->model, &loop->effort);
    loop->step = sparse_product(loop->system, loop->lift, witness->model.system, &loop->effort);
}

void box_loop_clear(box_loop *loop) {
    box_law_clear(&loop->law);
    coordinates_clear(&loop->frame);
    sparse_free(loop->system);
    sparse_free(loop->lift);
    sparse_free(loop->step);
    sparse_free(loop->cost);
    sparse_free(loop->noise);
}

double box_loop_positive_level(box_loop *loop, const sparse_matrix *form, double trial,
                               double tolerance) {
    const sparse_aim sharp = {.relative = 0.2, .must_be_positive = true};
    const sparse_aim positive = {.relative = 0.9, .must_be_positive = true};
    double level = sparse_least(form, sharp, &loop->brief);
    sparse_effort longer = {.most = HULL_EFFORT, .limits = loop->brief.limits};
    if (level < trial)
        level = fmax(level, sparse_hull_level(form, trial, tolerance, &longer));
    longer.most = LONG_EFFORT; /* high degrees spoil a hull, but few variables allow this */
    if (level <= 0)
        level = sparse_least(form, positive, &longer);
    loop->brief.spent += longer.spent;
    return level;
}

/* At the corner where every variable is 1, so is every Chebyshev polynomial. */
static bool is_definite_at_corner(const sparse_matrix *form, sparse_effort *effort) {
    sparse_matrix *sum = sparse_new(form->rows, form->rows);
    for (int term = 0; term < form->count; term++) {
        sparse_matrix *part =
            sparse_constant(sparse_coefficient(form, term), form->rows, form->rows);
        sparse_add(sum, 1, part);
        sparse_free(part);
    }
    const bool definite = sparse_least(sum, (sparse_aim){0}, effort) > 0;
    sparse_free(sum);
    return definite;
}

/* U is continuous, and definite at one point. Where it first ceased to be, it would be semidefinite
 * with a null vector z, and z' (U - F' U F) z could not be positive. So U is definite everywhere.
 */
bool box_loop_prove_stable(box_loop *loop) {
    const box_witness *witness = loop->witness;
    if (!is_definite_at_corner(witness->lyapunov, &loop->brief))
        return false;
    sparse_matrix *growth =
        sparse_growth(witness->lyapunov, loop->step, witness->stability_tolerance, &loop->uniform);
    sparse_replace(&growth, sparse_scaled(growth, -1));
    loop->level = box_loop_positive_level(loop, growth, witness->trial_level,
                                          witness->stability_tolerance / 2);
    sparse_free(growth);
    return loop->level > 0;
}

/* Of a form whose mean has a diagonal of about 1. */
static double loosely_greatest(box_loop *loop, const sparse_matrix *form) {
    const double greatest = sparse_greatest(form, (sparse_aim){.relative = 0.25}, &loop->brief);
    if (greatest < 2.5)
        return greatest;
    sparse_matrix *negative = sparse_scaled(form, -1);
    sparse_effort longer = {.most = LONG_EFFORT, .limits = loop->brief.limits};
    const double level = sparse_hull_level(negative, -0.7 * greatest, 0.02, &longer);
    loop->brief.spent += longer.spent;
    sparse_free(negative);
    return fmin(greatest, -level);
}

/* With D U D <= m I for a positive diagonal D, U is at most m D^-2. */
void box_loop_reach(double *diagonal, box_loop *loop) {
    const sparse_matrix *form = loop->witness->lyapunov;
    const int n = loop->nx;
    sparse_matrix *scales = sparse_new(n, n);
    for (int i = 0; i < n; i++)
        scales->coefficients[i * n + i] =
            1 / sqrt(fmin(fmax(form->coefficients[i * n + i], 1e-100), 1e100));
    sparse_matrix *scaled = sparse_congruence(form, scales, 0.05, &loop->brief);
    const double greatest = loosely_greatest(loop, scaled);
    for (int i = 0; i < n; i++) {
        const double scale = scales->coefficients[i * n + i];
        diagonal[i] = above(above(greatest / loop->level) / below(scale * scale));
    }
    sparse_free(scales);
    sparse_free(scaled);
}
