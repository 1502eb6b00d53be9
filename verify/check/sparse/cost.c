#include "verify/check/sparse/cost.h"

#include "src/arith/sparse/least.h"
#include "src/base/memory.h"

static double root_up(double x) {
    return above(sqrt(x));
}

static sparse_matrix *cost_residual(box_loop *loop) {
    const double tolerance = loop->witness->cost_tolerance;
    sparse_matrix *residual =
        sparse_growth(loop->witness->cost_to_go, loop->step, tolerance, &loop->effort);
    sparse_matrix *stage = sparse_congruence(loop->cost, loop->lift, tolerance / 2, &loop->effort);
    sparse_add(residual, 1, stage);
    sparse_free(stage);
    return residual;
}

/* A nuclear norm is at most the sum of the norms of the columns. */
static double covariance_residual(box_cost *cost) {
    box_loop *loop = cost->loop;
    const int n = loop->nx;
    sparse_matrix *residual = sparse_transposed(loop->step);
    sparse_replace(&residual, sparse_growth(loop->witness->covariance, residual,
                                            loop->witness->covariance_tolerance, &loop->effort));
    sparse_add(residual, 1, loop->noise);
    const spectrum entries = box_spectrum(&loop->law, residual, &loop->effort);
    double *norms = doubles_new(n * n), sum = 0;
    spectrum_entry_norms(norms, entries);
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++)
            norms[i * n + j] = product_up(norms[i * n + j], root_up(cost->reach[j]));
        sum = sum_up(sum, product_up(root_up(cost->reach[i]), norm_up(norms + i * n, n)));
    }
    free(norms);
    sparse_free(entries.series);
    return sum;
}

/* The mean of tr(P Sigma_w). */
static interval mean_estimate(box_cost *cost) {
    box_loop *loop = cost->loop;
    sparse_matrix *trace = sparse_dot(loop->witness->cost_to_go, loop->noise, 0, &loop->effort);
    const spectrum series = box_spectrum(&loop->law, trace, &loop->effort);
    const interval mean = spectrum_mean(series, 0);
    sparse_free(series.series);
    return mean;
}

void box_cost_init(box_cost *cost, box_loop *loop) {
    *cost = (box_cost){.loop = loop, .reach = doubles_new(loop->nx)};
    box_loop_reach(cost->reach, loop);
    for (int i = 0; i < loop->nx; i++)
        cost->greatest_reach = fmax(cost->greatest_reach, cost->reach[i]);
    cost->residual = cost_residual(loop);
}

void box_cost_average(box_cost *cost) {
    box_loop *loop = cost->loop;
    cost->covariance =
        box_spectrum(&loop->law, sparse_copy(loop->witness->covariance), &loop->effort);
    cost->covariance_residual = covariance_residual(cost);

    const spectrum residual = box_spectrum(&loop->law, sparse_copy(cost->residual), &loop->effort);
    cost->cost_residual = spectrum_norm(residual);
    const interval correction = spectrum_mean_dot(cost->covariance, residual);
    const double error = product_up(cost->cost_residual, cost->covariance_residual);
    cost->estimate = mean_estimate(cost);
    cost->mean =
        interval_add(interval_add(cost->estimate, correction), interval_between(-error, error));
    sparse_free(residual.series);
}

void box_cost_clear(box_cost *cost) {
    free(cost->reach);
    sparse_free(cost->residual);
    sparse_free(cost->covariance.series);
}

/* Let D <= a I with a >= 0, and let Sigma_w + s I be semidefinite with s >= 0. Then
 * tr(L(D) Sigma_w) is at most a tr(U Sigma_w) / level + s (a + |D|) tr(u). */
sparse_matrix *box_cost_ceiling(double *slack, const box_cost *cost) {
    box_loop *loop = cost->loop;
    const box_witness *witness = loop->witness;
    const sparse_aim loosely = {.absolute = witness->cost_tolerance, .relative = 1};
    const double excess = fmax(sparse_greatest(cost->residual, loosely, &loop->brief), 0);
    const double shift = fmax(-sparse_least(loop->noise, (sparse_aim){0}, &loop->brief), 0);
    const double indefinite =
        product_up(product_up(shift, sum_up(excess, sparse_norm_up(cost->residual))),
                   product_up(loop->nx, cost->greatest_reach));

    sparse_matrix *ceiling = sparse_dot(witness->cost_to_go, loop->noise, 0, &loop->effort);
    sparse_matrix *weight = sparse_dot(witness->lyapunov, loop->noise, 0, &loop->effort);
    sparse_matrix *part =
        sparse_of_interval(interval_div(interval_point(excess), interval_point(loop->level)));
    sparse_replace(&part, sparse_product(part, weight, 0, &loop->effort));
    sparse_add(ceiling, 1, part);
    *slack = sparse_norm_up(part);
    sparse_replace(&part, sparse_of_interval(interval_point(indefinite)));
    sparse_add(ceiling, 1, part);
    sparse_free(weight);
    sparse_free(part);
    return ceiling;
}

/* u^½, rounded up. */
static sparse_matrix *root_of_reach(const box_cost *cost) {
    const int n = cost->loop->nx;
    sparse_matrix *root = sparse_new(n, n);
    for (int i = 0; i < n; i++)
        root->coefficients[i * n + i] = root_up(cost->reach[i]);
    return root;
}

/* The witness's E = R K - S' - B' P F. Sets a new R + B' P B as well, unless that is NULL. */
static spectrum stationarity(sparse_matrix **curvature, box_loop *loop) {
    const int nx = loop->nx, nu = loop->nu;
    const double tolerance = loop->witness->cost_tolerance;
    sparse_matrix *input = sparse_block(loop->system, 0, nx, nx, nu);
    sparse_matrix *through =
        sparse_transposed_product(input, loop->witness->cost_to_go, tolerance, &loop->effort);
    sparse_matrix *sum = sparse_product(through, loop->step, tolerance, &loop->effort);
    sparse_add(sum, 1, through);
    if (curvature) {
        *curvature = sparse_block(loop->cost, nx, nx, nu, nu);
        sparse_replace(&through, sparse_product(through, input, 0.05, &loop->brief));
        sparse_add(*curvature, 1, through);
    }
    sparse_replace(&through, sparse_block(loop->cost, nx, 0, nu, nx + nu));
    sparse_replace(&through, sparse_product(through, loop->lift, 0, &loop->effort));
    sparse_add(sum, 1, through);
    sparse_replace(&sum, sparse_scaled(sum, -1));
    sparse_free(input);
    sparse_free(through);
    return box_spectrum(&loop->law, sum, &loop->effort);
}

/* At least |u^½ B| everywhere. The true E differs from the witness's by B' L(D) F, and since
 * F' L(I) F <= L(I), the norm of that on a vector z is at most |D| |u^½ B| |u^½ z|. */
static double leverage_of(box_cost *cost) {
    box_loop *loop = cost->loop;
    sparse_matrix *root = root_of_reach(cost);
    sparse_matrix *input = sparse_block(loop->system, 0, loop->nx, loop->nx, loop->nu);
    sparse_replace(&input, sparse_product(root, input, 0, &loop->brief));
    const double leverage =
        sparse_spectral_norm(input, (sparse_aim){.relative = 0.25}, &loop->brief);
    sparse_free(root);
    sparse_free(input);
    return leverage;
}

/* For each row of left * right, at least its norm everywhere, or in the root mean square if one
 * factor is a spectrum and the other a constant. */
static double *row_norms(const sparse_matrix *left, const sparse_matrix *right,
                         sparse_effort *effort) {
    sparse_matrix *product = sparse_product(left, right, 0, effort);
    double *entries = doubles_new(product->size), *norms = doubles_new(product->rows);
    spectrum_entry_norms(entries, (spectrum){product});
    for (int i = 0; i < product->rows; i++)
        norms[i] = norm_up(entries + i * product->columns, product->columns);
    free(entries);
    sparse_free(product);
    return norms;
}

/* Entry (i, j) is 2 l' E Sigma r, for row l of S'^-1 and row r of T. With a and b the two
 * residuals, the error of Sigma adds at most |E' l| |r| b, that of E at most a |l| leverage
 * |u^½ Sigma r|, and the two together at most a |l| leverage b |u^½| |r|. */
static void add_gradient_errors(sparse_matrix *half, box_cost *cost, spectrum e,
                                const sparse_matrix *left) {
    box_loop *loop = cost->loop;
    const sparse_matrix *state = loop->frame.state;
    sparse_matrix *identity = sparse_identity(loop->nu, loop->nu), *weighted = root_of_reach(cost);
    sparse_replace(&weighted, sparse_product(cost->covariance.series, weighted, 0, &loop->uniform));
    const double leverage = leverage_of(cost);
    double *sizes = row_norms(left, identity, &loop->uniform);
    double *slopes = row_norms(left, e.series, &loop->uniform);
    double *spreads = row_norms(state, weighted, &loop->uniform);
    for (int j = 0; j < loop->nx; j++) {
        const double moved = product_up(norm_up(state->coefficients + j * loop->nx, loop->nx),
                                        cost->covariance_residual);
        const double spread = sum_up(spreads[j], product_up(moved, root_up(cost->greatest_reach)));
        const double second = product_up(product_up(cost->cost_residual, leverage), spread);
        for (int i = 0; i < loop->nu; i++) {
            double *remainder = &half->remainder[i * loop->nx + j];
            *remainder = sum_up(*remainder,
                                sum_up(product_up(slopes[i], moved), product_up(sizes[i], second)));
        }
    }
    free(sizes);
    free(slopes);
    free(spreads);
    sparse_free(identity);
    sparse_free(weighted);
}

sparse_matrix *box_cost_gradient(box_cost *cost) {
    box_loop *loop = cost->loop;
    const spectrum e = stationarity(NULL, loop);
    sparse_matrix *left = sparse_transposed(loop->frame.input_inverse);
    sparse_matrix *right = sparse_transposed(loop->frame.state);
    sparse_matrix *gradient = spectrum_mean_product(e, cost->covariance);
    sparse_replace(&gradient, sparse_triple_product(left, gradient, right, 0, &loop->effort));
    add_gradient_errors(gradient, cost, e, left);
    sparse_replace(&gradient, sparse_scaled(gradient, 2));
    sparse_free(left);
    sparse_free(right);
    sparse_free(e.series);
    return gradient;
}

/* For a symmetric V, let M(V) be the form of the stage cost plus the growth of V, in the state z
 * and the input -K z + s v. Under any stabilizing gain, the cost is tr(V Sigma_w) plus the mean of
 * M(V). Returns a w for which M(V) >= w I, for any s. A positive w shows too that every input is
 * among those, since s or the input's coordinates would otherwise make M(V) singular. */
static double floor_level(box_loop *loop, const sparse_matrix *floor) {
    const int nx = loop->nx, nu = loop->nu;
    const double tolerance = loop->witness->floor_tolerance, s = loop->witness->stride;
    sparse_matrix *lift = sparse_new(nx + nu, nx + nu), *step = sparse_new(nx, nx + nu);
    sparse_matrix *part = sparse_identity(nu, nu);
    sparse_add_block(lift, 0, 0, 1, loop->lift);
    sparse_add_block(lift, nx, nx, s, part);
    sparse_replace(&part, sparse_block(loop->system, 0, nx, nx, nu));
    sparse_add_block(step, 0, 0, 1, loop->step);
    sparse_add_block(step, 0, nx, s, part);
    sparse_matrix *form = sparse_growth(floor, step, tolerance, &loop->uniform);
    sparse_replace(&part, sparse_congruence(loop->cost, lift, tolerance / 2, &loop->uniform));
    sparse_add(form, 1, part);
    const double level = box_loop_positive_level(loop, form, 6 * tolerance, tolerance / 2);
    sparse_free(lift);
    sparse_free(step);
    sparse_free(part);
    sparse_free(form);
    return level;
}

/* With R + B' P B >= h I, completing the square gives M(P) >= -t |z|^2, for t = |D| + |E|^2 / h. So
 * a gain's cost J is at least tr(P Sigma_w) - t tr(Sigma), where w tr(Sigma) <= J - tr(V Sigma_w).
 * Hence J >= tr(P Sigma_w) - (t / w) |tr((P - V) Sigma_w)|. */
double box_cost_floor(box_cost *cost) {
    box_loop *loop = cost->loop;
    const box_witness *witness = loop->witness;
    sparse_matrix *floor = sparse_scaled(witness->cost_to_go, witness->kept), *curvature = NULL;
    sparse_add(floor, -witness->given, witness->lyapunov);
    const double level = floor_level(loop, floor);
    const spectrum e = stationarity(&curvature, loop);
    const double least_curvature = box_loop_positive_level(loop, curvature, 0.1, 0.02);
    const double e_norm = spectrum_norm(e);

    sparse_add(floor, -1, witness->cost_to_go);
    sparse_replace(&floor, sparse_dot(floor, loop->noise, 0, &loop->effort));
    const double greatest_room = sparse_norm_up(floor);
    const spectrum room = box_spectrum(&loop->law, floor, &loop->effort);
    const double loss =
        sum_up(product_up(cost->cost_residual, spectrum_norm(room)),
               product_up(above(product_up(e_norm, e_norm) / least_curvature), greatest_room));
    sparse_free(room.series);
    sparse_free(e.series);
    sparse_free(curvature);
    return level > 0 && least_curvature > 0 ? below(cost->estimate.lower - above(loss / level))
                                            : NAN;
}
