#include "verify/empirical/bounds/curvature.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "verify/empirical/bounds/precise.h"

enum { SEARCH_PRODUCTS = 4, MOST_PRODUCTS = 48, MOST_SHRINKINGS = 9, SCHUR_SOLVE_WORK = 4 };

/* A central difference errs by about the square of its bend: its second difference over its first.
 */
static const double FIRST_STEP = 1e-6, GREATEST_BEND = 1e-4, AGREEMENT = 1e-7;

/* The gradient along a line of gains, or of systems under one gain. */
typedef struct {
    evaluator *self;
    const double *gain;
    const double *theta;    /* NULL for a line of gains, on J_DR */
    const double *gradient; /* at the origin */
    double step;            /* shrinks as needed */
} gradient_line;

static bool gradient_at(double *gradient, const gradient_line *line, const double *direction,
                        double distance) {
    const sublevel_set *sublevel = line->self->sublevel;
    const int size = line->theta ? sublevel->theta_size : sublevel->gain_size;
    double *moved = doubles_clone(line->theta ? line->theta : line->gain, size);
    dense_add(moved, distance, direction, size);
    const double cost = line->theta ? evaluator_evaluate(gradient, line->self, moved, line->gain)
                                    : evaluator_sweep(gradient, line->self, moved);
    free(moved);
    return isfinite(cost);
}

/* Shrinks the step until the difference is straight, or until rounding makes it less so. */
static bool central_difference(double *derivative, gradient_line *line, const double *direction) {
    const int size = line->self->sublevel->gain_size;
    double *ahead = doubles_new(size), *behind = doubles_new(size);
    double least_bend = INFINITY, step = line->step;
    for (int shrinkings = 0; shrinkings <= MOST_SHRINKINGS && least_bend > GREATEST_BEND;
         shrinkings++) {
        if (gradient_at(ahead, line, direction, step) &&
            gradient_at(behind, line, direction, -step)) {
            dense_add(ahead, -1, behind, size); /* the first difference */
            dense_add(behind, 0.5, ahead, size);
            dense_add(behind, -1, line->gradient, size); /* half the second */
            const double first = dense_frobenius(ahead, size);
            const double bend = first > 0 ? 2 * dense_frobenius(behind, size) / first : 1;
            if (!(bend < least_bend))
                break;
            least_bend = bend;
            line->step = step;
            doubles_zero(derivative, size);
            dense_add(derivative, 0.5 / step, ahead, size);
        }
        step /= 16;
    }
    free(ahead);
    free(behind);
    return isfinite(least_bend);
}

/* Returns the norm that it had. */
static double normalize(double *vector, int size) {
    const double norm = dense_frobenius(vector, size);
    for (int i = 0; norm > 0 && i < size; i++)
        vector[i] /= norm;
    return norm;
}

static void ensure_direction(double *direction, int size, random_stream *stream) {
    if (normalize(direction, size) > 0)
        return;
    for (int i = 0; i < size; i++)
        direction[i] = random_normal(stream);
    normalize(direction, size);
}

/* Makes `vector` a unit vector orthogonal to the rows of `basis`; a random one, if it had no part
 * outside them. */
static void orthonormalize(double *vector, const double *basis, int rows, int size,
                           random_stream *stream) {
    for (int pass = 0; pass < 3; pass++) {
        ensure_direction(vector, size, stream);
        for (const double *row = basis; row < basis + rows * size; row += size)
            dense_add(vector, -dense_dot(vector, row, size), row, size);
        if (normalize(vector, size) < 1e-10)
            doubles_zero(vector, size);
    }
    ensure_direction(vector, size, stream);
}

/* The eigenvalue of largest size of the Hessian restricted to `basis`, and its eigenvector. */
static double leading_pair(double *direction, const double *basis, const double *images, int rows,
                           int size) {
    double *restricted = doubles_new(rows * rows), *vectors = doubles_new(rows * rows);
    double *values = doubles_new(rows), largest = NAN;
    dense_multiply(restricted, 0.5, basis, AS_IS, images, TRANSPOSED, 0, rows, size, rows);
    dense_multiply(restricted, 0.5, images, AS_IS, basis, TRANSPOSED, 1, rows, size, rows);
    if (dense_symmetric_eigen(values, vectors, restricted, rows)) {
        const int leading = -values[0] > values[rows - 1] ? 0 : rows - 1;
        largest = fabs(values[leading]);
        dense_multiply(direction, 1, vectors + leading * rows, AS_IS, basis, AS_IS, 0, 1, rows,
                       size);
    }
    free(restricted);
    free(vectors);
    free(values);
    return largest;
}

static int hessian_products(const evaluator *self) {
    const int64_t affordable = self->sublevel->evaluations / 4 / self->systems->count;
    const int64_t wanted = evaluator_is_thorough(self) ? FLINT_MIN(affordable, MOST_PRODUCTS) : 0;
    return (int)FLINT_MIN(FLINT_MAX(wanted, SEARCH_PRODUCTS), self->sublevel->gain_size);
}

/* Lanczos's method. With as many products as the gain has entries, it is the whole Hessian. */
double observe_hessian_norm(evaluator *self, probe *at) {
    const int size = self->sublevel->gain_size, most = hessian_products(self);
    double *basis = doubles_new(most * size), *images = doubles_new(most * size);
    double *gradient = doubles_new(size);
    gradient_line line = {self, at->gain, NULL, gradient, FIRST_STEP * self->sublevel->gain_scale};
    int rows = 0;
    bool stable = isfinite(evaluator_sweep(gradient, self, at->gain));
    while (stable && rows < most && (rows == 0 || !budget_spent(self->sublevel->limits))) {
        double *next = basis + rows * size;
        doubles_copy(next, rows == 0 ? at->direction : images + (rows - 1) * size, size);
        orthonormalize(next, basis, rows, size, &self->stream);
        stable = central_difference(images + rows * size, &line, next);
        rows += stable;
    }
    const double norm = rows > 0 ? leading_pair(at->direction, basis, images, rows, size) : NAN;
    free(basis);
    free(images);
    free(gradient);
    return norm;
}

/* The change of grad_theta J = 2 P F Sigma [I, -K'] along a change V of the gain, which is the
 * adjoint of the change of grad_K J along theta. */
static void mixed_derivative(double *image, const lqr_loop *loop, const double *gain,
                             const double *change) {
    const int nx = loop->weights->nx, nu = loop->weights->nu, square = nx * nx;
    const double *f = loop->closed_loop, *p = loop->cost_to_go, *sigma = loop->covariance;
    double *df = doubles_new(6 * square), *dp = df + square, *dsigma = dp + square;
    double *f_sigma = dsigma + square, *inner = f_sigma + square, *along_f = inner + square;
    double *along_b = doubles_new(nx * nu);
    dense_multiply(df, -1, loop->input, AS_IS, change, AS_IS, 0, nx, nu, nx);
    dense_multiply(dp, 1, change, TRANSPOSED, loop->residual, AS_IS, 0, nx, nu, nx);
    dense_multiply(dp, 1, loop->residual, TRANSPOSED, change, AS_IS, 1, nx, nu, nx);
    lqr_loop_lyapunov_cost(dp, loop);
    dense_multiply(f_sigma, 1, f, AS_IS, sigma, AS_IS, 0, nx, nx, nx);
    dense_multiply(dsigma, 1, df, AS_IS, f_sigma, TRANSPOSED, 0, nx, nx, nx);
    dense_multiply(dsigma, 1, f_sigma, AS_IS, df, TRANSPOSED, 1, nx, nx, nx);
    lqr_loop_lyapunov_covariance(dsigma, loop);
    dense_multiply(inner, 1, df, AS_IS, sigma, AS_IS, 0, nx, nx, nx);
    dense_multiply(inner, 1, f, AS_IS, dsigma, AS_IS, 1, nx, nx, nx);
    dense_multiply(along_f, 2, p, AS_IS, inner, AS_IS, 0, nx, nx, nx);
    dense_multiply(along_f, 2, dp, AS_IS, f_sigma, AS_IS, 1, nx, nx, nx);
    dense_multiply(inner, 2, p, AS_IS, f_sigma, AS_IS, 0, nx, nx, nx);
    dense_multiply(along_b, -1, along_f, AS_IS, gain, TRANSPOSED, 0, nx, nx, nu);
    dense_multiply(along_b, -1, inner, AS_IS, change, TRANSPOSED, 1, nx, nx, nu);
    for (int row = 0; row < nx; row++) {
        doubles_copy(image + row * (nx + nu), along_f + row * nx, nx);
        doubles_copy(image + row * (nx + nu) + nx, along_b + row * nu, nu);
    }
    free(df);
    free(along_b);
}

/* Power iteration: theta is really perturbed, and the adjoint only steers the next perturbation. */
double observe_system_sensitivity(evaluator *self, probe *at) {
    const sublevel_set *sublevel = self->sublevel;
    if (!evaluator_visit(self, at->point) || !lqr_loop_solve(&self->loop, self->theta, at->gain))
        return NAN;
    double *gradient = doubles_new(sublevel->gain_size), *change = doubles_new(sublevel->gain_size);
    evaluator_evaluate(gradient, self, self->theta, at->gain);
    gradient_line line = {self, at->gain, self->theta, gradient,
                          FIRST_STEP / (1 + dense_frobenius(at->gain, sublevel->gain_size))};
    double norm = NAN;
    for (int left = evaluator_is_thorough(self) && !budget_spent(sublevel->limits) ? 12 : 2;
         left > 0; left--) {
        ensure_direction(at->direction, sublevel->theta_size, &self->stream);
        norm = central_difference(change, &line, at->direction)
                   ? normalize(change, sublevel->gain_size)
                   : NAN;
        if (left > 1 && norm > 0)
            mixed_derivative(at->direction, &self->loop, at->gain, change);
        self->evaluations += SCHUR_SOLVE_WORK;
    }
    free(gradient);
    free(change);
    return norm;
}

static double analytic_norm(const sublevel_set *sublevel) {
    const int size = sublevel->gain_size;
    double *hessian = doubles_new(size * size), *values = doubles_new(size);
    const bool found =
        isfinite(dr_evaluate(NULL, hessian, &sublevel->fine.rule, sublevel->start, 1)) &&
        dense_symmetric_eigen(values, NULL, hessian, size);
    const double norm = found ? fmax(-values[0], values[size - 1]) : NAN;
    free(hessian);
    free(values);
    return norm;
}

static double analytic_along(evaluator *self, const double *direction) {
    const sublevel_set *sublevel = self->sublevel;
    const dr_objective *rule = &sublevel->fine.rule;
    double *image = doubles_new(sublevel->gain_size), sum = 0;
    for (ptrdiff_t i = 0; i < rule->count && !isnan(sum); i++) {
        if (!budget_spent(sublevel->limits) &&
            lqr_loop_solve(&self->loop, rule->thetas + i * sublevel->theta_size, sublevel->start)) {
            lqr_loop_hessian_apply(image, &self->loop, direction);
            sum += rule->masses[i] * dense_dot(image, direction, sublevel->gain_size);
        } else {
            sum = NAN;
        }
    }
    free(image);
    return fabs(sum);
}

hessian_measurement cross_check_hessian(evaluator *self, probe *at_start) {
    const sublevel_set *sublevel = self->sublevel;
    hessian_measurement result = {.along_leading_only =
                                      !hessian_is_affordable(sublevel, &sublevel->fine.rule)};
    ensure_direction(at_start->direction, sublevel->gain_size, &self->stream);
    result.analytic = result.along_leading_only ? analytic_along(self, at_start->direction)
                                                : analytic_norm(sublevel);
    if (!(fabs(at_start->value - result.analytic) <= AGREEMENT * result.analytic)) {
        const double precise =
            precise_curvature(&sublevel->fine.rule, sublevel->start, at_start->direction,
                              sublevel->gain_scale, sublevel->limits);
        result.in_mpfr = !isnan(precise);
        if (result.in_mpfr)
            at_start->value = fabs(precise);
    }
    result.norm = at_start->value;
    return result;
}
