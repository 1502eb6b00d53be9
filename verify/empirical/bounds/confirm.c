#include "verify/empirical/bounds/confirm.h"

#include <math.h>

#include "src/arith/ball_matrix.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"
#include "verify/check/system/ball_loop.h"
#include "verify/empirical/bounds/cell_deviation.h"

/* What the enclosures over Theta aim at. Soundness depends on neither. */
static const double THIN_TOLERANCE = 1e-10, LOOSE_TOLERANCE = 1e-5;

typedef struct {
    const claims_to_check *claims;
    const drlqr_instance *instance;
    ball_weights weights;
    ball_loop loop;
    arb_mat_t gain, theta;
    arb_mat_t change, other, sum; /* shaped like the gain */
    arb_t value, scalar;
} examiner;

static void examiner_init(examiner *self, const claims_to_check *claims) {
    const int nx = claims->instance->nx, nu = claims->instance->nu;
    self->claims = claims;
    self->instance = claims->instance;
    ball_weights_init(&self->weights, claims->instance, FINE_PRECISION);
    ball_loop_init(&self->loop, &self->weights);
    arb_mat_init(self->gain, nu, nx);
    arb_mat_init(self->theta, nx, nx + nu);
    arb_mat_init(self->change, nu, nx);
    arb_mat_init(self->other, nu, nx);
    arb_mat_init(self->sum, nu, nx);
    arb_init(self->value);
    arb_init(self->scalar);
    instance_balls(self->gain, claims->instance, claims->instance->gain, FINE_PRECISION);
}

static void examiner_clear(examiner *self) {
    ball_loop_clear(&self->loop);
    ball_weights_clear(&self->weights);
    arb_mat_clear(self->gain);
    arb_mat_clear(self->theta);
    arb_mat_clear(self->change);
    arb_mat_clear(self->other);
    arb_mat_clear(self->sum);
    arb_clear(self->value);
    arb_clear(self->scalar);
}

/* False unless every gain in the ball is proved to stabilize. */
static bool cost_of(arb_t cost, const examiner *self, const arb_mat_t gain, double tolerance) {
    enclosure found;
    enclosure_init(&found);
    stability status = {0};
    enclose_cost(&found, &status, self->instance, gain, tolerance, self->claims->limits,
                 FINE_PRECISION);
    enclosure_get_ball(cost, &found, FINE_PRECISION);
    free(status.witness);
    enclosure_clear(&found);
    return status.stable == VERDICT_PROVED && arb_is_finite(cost);
}

static bool gradient_of(arb_mat_t gradient, const examiner *self, const arb_mat_t gain,
                        double tolerance) {
    return enclose_gradient(gradient, self->instance, gain, tolerance, self->claims->limits,
                            FINE_PRECISION);
}

static bool ball_at_most(const arb_t value, const arf_t limit) {
    arb_t exact;
    arb_init(exact);
    arb_set_arf(exact, limit);
    const bool below = arb_is_finite(value) && arb_le(value, exact);
    arb_clear(exact);
    return below;
}

static bool in_sublevel_set(examiner *self, const arb_mat_t gains, double tolerance) {
    return cost_of(self->scalar, self, gains, tolerance) &&
           ball_at_most(self->scalar, self->claims->initial_cost->lower);
}

static bool solve_at(examiner *self, const double *point) {
    return domain_system_ball(self->theta, self->instance, point, FINE_PRECISION) &&
           ball_loop_solve(&self->loop, self->theta, self->gain, FINE_PRECISION) == VERDICT_PROVED;
}

static bool is_finite_domain(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_SET || domain_dimension(instance) == 0;
}

/* Solves system `index` of a finite Theta, and leaves its mass in `scalar`. */
static bool solve_member(examiner *self, int index) {
    const double point = index;
    if (self->instance->domain == DOMAIN_SET)
        arb_set_fmpq(self->scalar, self->instance->weights + index, FINE_PRECISION);
    else
        arb_one(self->scalar);
    return !budget_spent(self->claims->limits) && solve_at(self, &point);
}

/* value = ||image||_F / ||change||_F */
static void set_stretch(examiner *self, const arb_mat_t image, const arb_mat_t change) {
    ball_matrix_frobenius_norm(self->value, image, FINE_PRECISION);
    ball_matrix_frobenius_norm(self->scalar, change, FINE_PRECISION);
    arb_div(self->value, self->value, self->scalar, FINE_PRECISION);
}

static bool hessian_on_finite_domain(examiner *self) {
    for (int i = 0; i < self->instance->system_count; i++) {
        if (!solve_member(self, i))
            return false;
        ball_loop_hessian_apply(self->other, &self->loop, self->change, FINE_PRECISION);
        arb_mat_scalar_addmul_arb(self->sum, self->other, self->scalar, FINE_PRECISION);
    }
    set_stretch(self, self->sum, self->change);
    return true;
}

/* By the mean value theorem, the Hessian is at least as large as a secant of the gradient somewhere
 * on its segment. So all of the segment has to lie in the sublevel set. */
static bool hessian_by_secant(examiner *self, const probe *witness) {
    const double cost = enclosure_lower(self->claims->initial_cost);
    arb_set_d(self->scalar, 1e-8 * sqrt(cost / witness->value));
    arb_mat_scalar_mul_arb(self->change, self->change, self->scalar, FINE_PRECISION);
    arb_mat_add(self->other, self->gain, self->change, FINE_PRECISION);
    for (int i = 0; i < instance_gain_size(self->instance); i++)
        arb_union(self->sum->entries + i, self->gain->entries + i, self->other->entries + i,
                  FINE_PRECISION);
    if (!in_sublevel_set(self, self->sum, LOOSE_TOLERANCE) ||
        !gradient_of(self->sum, self, self->other, THIN_TOLERANCE) ||
        !gradient_of(self->other, self, self->gain, THIN_TOLERANCE))
        return false;
    arb_mat_sub(self->sum, self->sum, self->other, FINE_PRECISION);
    set_stretch(self, self->sum, self->change);
    return true;
}

/* Sets other = K' and value = ||K' - K||_2, and tells whether that is within c_g. */
static bool step_within_radius(examiner *self) {
    arb_mat_add(self->other, self->gain, self->change, FINE_PRECISION);
    ball_matrix_spectral_norm(self->value, self->change, FINE_PRECISION);
    return ball_at_most(self->value, self->claims->bounds[CHECK_C_G].lower);
}

static bool destabilizes(examiner *self, const double *point) {
    return step_within_radius(self) &&
           point_stability(self->instance, point, self->other, FINE_PRECISION) == VERDICT_REFUTED;
}

static bool cost_slope(examiner *self) {
    arb_t far;
    arb_init(far);
    const bool found = step_within_radius(self) &&
                       cost_of(far, self, self->other, THIN_TOLERANCE) &&
                       cost_of(self->scalar, self, self->gain, THIN_TOLERANCE);
    arb_sub(far, far, self->scalar, FINE_PRECISION);
    arb_abs(far, far);
    arb_div(self->value, far, self->value, FINE_PRECISION);
    arb_clear(far);
    return found;
}

/* Solves the equation with the right side half + half'. */
static void solve_symmetrized(arb_mat_t half, const ball_lyapunov *equation) {
    arb_mat_t mirror;
    arb_mat_init(mirror, arb_mat_nrows(half), arb_mat_ncols(half));
    arb_mat_transpose(mirror, half);
    arb_mat_add(half, half, mirror, FINE_PRECISION);
    ball_lyapunov_solve(half, equation, half, FINE_PRECISION);
    arb_mat_clear(mirror);
}

/* Along [dA dB], with dF = dA - dB K, the gradient changes by 2 (dE Sigma + E dSigma), where
 * dE = -dB' P F - B' (dP F + P dF). */
static void set_system_sensitivity(examiner *self, const double *direction) {
    const int nx = self->instance->nx, nu = self->instance->nu;
    const ball_loop *loop = &self->loop;
    arb_mat_t db, df, pf, dp, dsigma;
    arb_mat_init(db, nx, nu);
    arb_mat_struct *squares[] = {df, pf, dp, dsigma};
    for (int i = 0; i < 4; i++)
        arb_mat_init(squares[i], nx, nx);
    ball_matrix_set_doubles(self->theta, direction);
    ball_matrix_get_block(db, self->theta, 0, nx);
    ball_closed_loop(df, self->theta, self->gain, FINE_PRECISION);
    arb_mat_mul(pf, loop->cost_to_go, loop->closed_loop, FINE_PRECISION);
    ball_matrix_transposed_mul(dp, df, pf, FINE_PRECISION);
    solve_symmetrized(dp, &loop->cost_equation);
    arb_mat_transpose(dsigma, df);
    arb_mat_mul(dsigma, loop->covariance, dsigma, FINE_PRECISION);
    arb_mat_mul(dsigma, loop->closed_loop, dsigma, FINE_PRECISION);
    solve_symmetrized(dsigma, &loop->covariance_equation);

    arb_mat_mul(dp, dp, loop->closed_loop, FINE_PRECISION);
    arb_mat_mul(df, loop->cost_to_go, df, FINE_PRECISION);
    arb_mat_add(dp, dp, df, FINE_PRECISION);
    ball_matrix_transposed_mul(self->sum, loop->input, dp, FINE_PRECISION);
    ball_matrix_transposed_mul(self->other, db, pf, FINE_PRECISION);
    arb_mat_add(self->sum, self->sum, self->other, FINE_PRECISION);
    arb_mat_mul(self->sum, self->sum, loop->covariance, FINE_PRECISION);
    arb_mat_mul(self->other, loop->residual, dsigma, FINE_PRECISION);
    arb_mat_sub(self->sum, self->other, self->sum, FINE_PRECISION);
    arb_mat_scalar_mul_2exp_si(self->sum, self->sum, 1);
    set_stretch(self, self->sum, self->theta);
    arb_mat_clear(db);
    for (int i = 0; i < 4; i++)
        arb_mat_clear(squares[i]);
}

static bool deviation_at(examiner *self, const double *point) {
    if (!solve_at(self, point) || !gradient_of(self->sum, self, self->gain, LOOSE_TOLERANCE))
        return false;
    arb_mat_sub(self->sum, self->loop.gradient, self->sum, FINE_PRECISION);
    ball_matrix_frobenius_norm(self->value, self->sum, FINE_PRECISION);
    return true;
}

/* The variance on a finite Theta; on a box, the part of it that comes from about the point. */
static bool variance_part(examiner *self, const double *point) {
    if (!gradient_of(self->sum, self, self->gain, LOOSE_TOLERANCE))
        return false;
    if (!is_finite_domain(self->instance))
        return variance_near_point(self->value, self->instance, &self->loop, self->gain, self->sum,
                                   point, self->claims->limits, FINE_PRECISION);
    arb_t square;
    arb_init(square);
    bool solved = true;
    for (int i = 0; solved && i < self->instance->system_count; i++) {
        solved = solve_member(self, i);
        arb_mat_sub(self->other, self->loop.gradient, self->sum, FINE_PRECISION);
        ball_matrix_dot(square, self->other, self->other, FINE_PRECISION);
        arb_addmul(self->value, square, self->scalar, FINE_PRECISION);
    }
    arb_clear(square);
    return solved;
}

static bool enclose_observation(examiner *self, check_id which, const probe *witness) {
    switch (which) {
    case CHECK_L_K:
        return is_finite_domain(self->instance) ? hessian_on_finite_domain(self)
                                                : hessian_by_secant(self, witness);
    case CHECK_C_G:
        return destabilizes(self, witness->point);
    case CHECK_L_COST:
        return cost_slope(self);
    case CHECK_L_THETA:
        if (!solve_at(self, witness->point))
            return false;
        set_system_sensitivity(self, witness->direction);
        return true;
    case CHECK_G_BAR:
        return deviation_at(self, witness->point);
    case CHECK_SIGMA2:
        return variance_part(self, witness->point);
    default:
        return false;
    }
}

bool confirm_violation(enclosure *value, const claims_to_check *claims, check_id which,
                       const probe *witness) {
    examiner self;
    examiner_init(&self, claims);
    if (!witness->at_start)
        ball_matrix_set_doubles(self.gain, witness->gain);
    ball_matrix_set_doubles(self.change, witness->direction);
    bool confirmed = (witness->at_start || in_sublevel_set(&self, self.gain, THIN_TOLERANCE)) &&
                     enclose_observation(&self, which, witness);
    enclosure_set_ball(value, self.value, FINE_PRECISION);
    if (which == CHECK_SIGMA2 && !is_finite_domain(claims->instance))
        arf_pos_inf(value->upper); /* one cell bounds the variance only from below */
    if (which != CHECK_C_G)
        confirmed &= enclosure_at_most(value, &claims->bounds[which]) == VERDICT_REFUTED;
    examiner_clear(&self);
    return confirmed;
}

static bool minibatch_errs(examiner *self, const double *points, const arb_mat_t mean,
                           double threshold) {
    arb_mat_scalar_mul_si(self->sum, mean, -TAIL_BATCH, FINE_PRECISION);
    for (ptrdiff_t i = 0; i < TAIL_BATCH; i++) {
        if (!solve_at(self, points + i * domain_dimension(self->instance)))
            return false;
        arb_mat_add(self->sum, self->sum, self->loop.gradient, FINE_PRECISION);
    }
    ball_matrix_frobenius_norm(self->value, self->sum, FINE_PRECISION);
    arb_div_si(self->value, self->value, TAIL_BATCH, FINE_PRECISION);
    arb_set_d(self->scalar, threshold);
    return arb_is_finite(self->value) && arb_ge(self->value, self->scalar);
}

int confirm_tail_events(const claims_to_check *claims, const double *points, int count,
                        double threshold) {
    examiner self;
    examiner_init(&self, claims);
    const ptrdiff_t stride = TAIL_BATCH * domain_dimension(claims->instance);
    const bool has_mean = gradient_of(self.other, &self, self.gain, LOOSE_TOLERANCE);
    int events = 0;
    for (int i = 0; has_mean && i < count && !budget_spent(claims->limits); i++)
        events += minibatch_errs(&self, points + i * stride, self.other, threshold);
    examiner_clear(&self);
    return events;
}
