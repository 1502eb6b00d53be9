/* The series P is the exact cost-to-go of a cost that differs from the true one by its residual. E
 * and H are those of that cost. Tolerances are chosen in plain floating point, and prove nothing.
 */
#include "verify/check/chain/cell.h"

#include <limits.h>

#include "bounds/certified/chain.h"
#include "src/arith/dense.h"
#include "src/arith/small.h"
#include "src/arith/sparse/least.h"
#include "src/base/memory.h"
#include "verify/check/chain/stein.h"

enum { MODEL_ATTEMPTS = 4 };

static const double FINEST_MODEL = 1e-13;

/* Bounds on sizes need little accuracy, and may be out by this share. */
static const double ROUGH = 0.03;

typedef struct {
    const chain_frame *frame;
    anchor_tolerance aim;
    sparse_effort effort;
    box_law law;
    sparse_law weights;
    storage_bounds storage;
    closed_loop loop;
    stein_equation backward, forward; /* of P and of Sigma */
    sparse_matrix *stage_cost, *typical_covariance;
    sparse_matrix *value, *covariance;    /* the series P and Sigma */
    sparse_matrix *imbalance, *curvature; /* E and H */
    spectrum value_residual, imbalance_terms;
    size_bounds defect; /* the Frobenius norm of the residual of P, */
    size_bounds blur;   /* of the error in Sigma, */
    size_bounds e;      /* and of E */
    size_bounds h, s2;  /* the spectral norms of H and of the true Sigma */
} cell_work;

static size_bounds sizes(double root_mean_square, double most) {
    const double typical = most < root_mean_square ? most : root_mean_square;
    return (size_bounds){typical, typical, most};
}

static size_bounds size_sum(size_bounds x, double scale, size_bounds y) {
    return (size_bounds){sum_up(x.mean, product_up(scale, y.mean)),
                         sum_up(x.root_mean_square, product_up(scale, y.root_mean_square)),
                         sum_up(x.most, product_up(scale, y.most))};
}

static size_bounds size_scaled(double scale, size_bounds x) {
    return size_sum((size_bounds){0}, scale, x);
}

static size_bounds size_product(size_bounds x, size_bounds y) {
    return (size_bounds){
        product_up(x.root_mean_square, y.root_mean_square),
        fmin(product_up(x.most, y.root_mean_square), product_up(x.root_mean_square, y.most)),
        product_up(x.most, y.most)};
}

static spectrum spectrum_of_copy(cell_work *work, const sparse_matrix *matrix) {
    return box_spectrum(&work->law, sparse_copy(matrix), &work->effort);
}

/* Returns the Frobenius norm. */
static size_bounds keep_spectrum(spectrum *terms, cell_work *work, const sparse_matrix *matrix) {
    *terms = spectrum_of_copy(work, matrix);
    return sizes(spectrum_norm(*terms), sparse_norm_up(matrix));
}

static size_bounds frobenius_size(cell_work *work, const sparse_matrix *matrix) {
    spectrum terms;
    const size_bounds size = keep_spectrum(&terms, work, matrix);
    sparse_free(terms.series);
    return size;
}

/* The Frobenius distance from a constant. */
static size_bounds distance_from(cell_work *work, const sparse_matrix *matrix,
                                 const sparse_matrix *constant) {
    sparse_matrix *difference = sparse_copy(matrix);
    sparse_add(difference, -1, constant);
    const size_bounds size = frobenius_size(work, difference);
    sparse_free(difference);
    return size;
}

static size_bounds spectral_size(cell_work *work, const sparse_matrix *matrix) {
    const sparse_aim aim = {.relative = 0.1};
    sparse_effort effort = eigenvalue_effort(matrix->rows, work->effort.limits);
    sparse_matrix *constant = sparse_constant(matrix->coefficients, matrix->rows, matrix->rows);
    const double typical = sum_up(sparse_spectral_norm(constant, aim, &effort),
                                  distance_from(work, matrix, constant).root_mean_square);
    sparse_free(constant);
    return sizes(fmin(typical, frobenius_size(work, matrix).root_mean_square),
                 sparse_spectral_norm(matrix, aim, &effort));
}

static double typical_norm(const sparse_matrix *matrix) {
    return dense_frobenius(matrix->coefficients, matrix->size);
}

/* The least of the tolerances that the gradient and the Hessian ask of something, given how much
 * each of them magnifies it. */
static double tolerance_for(const cell_work *work, double in_gradient, double in_hessian) {
    const double for_hessian = work->aim.hessian > 0 ? work->aim.hessian / in_hessian : INFINITY;
    return fmin(work->aim.gradient / in_gradient, for_hessian);
}

static double value_tolerance(const cell_work *work) {
    const sparse_matrix *guess = work->typical_covariance;
    const double s2 = dense_spectral_norm(guess->coefficients, guess->rows, guess->rows);
    const double gamma = work->storage.loop_gain, for_cost = work->aim.cost / typical_norm(guess);
    return fmin(for_cost, tolerance_for(work, 5 * gamma * s2, 30 * gamma * gamma * s2));
}

/* About how much of the residual of P the error of the model makes up. */
static double model_effect(const cell_work *work) {
    const int n = work->frame->nx;
    sparse_matrix *guess = stein_guess(&work->backward, work->stage_cost);
    double *effect = doubles_new(2 * n * n);
    double *errors = effect + n * n;
    for (int k = 0; k < n * n; k++) {
        guess->coefficients[k] = fabs(guess->coefficients[k]);
        errors[k] = sparse_deviation(work->loop.step, k);
    }
    small_multiply(effect, guess->coefficients, errors, n, n, n);
    const double norm = 2 * dense_frobenius(effect, n * n);
    sparse_free(guess);
    free(effect);
    return norm;
}

static void drop_model(cell_work *work) {
    closed_loop_clear(&work->loop);
    stein_clear(&work->backward);
    stein_clear(&work->forward);
}

static bool build_model(cell_work *work, const chain_cell *cell, const double *offset) {
    double tolerance = ROUGH_MODEL, excess = INFINITY;
    for (int k = 0; k < MODEL_ATTEMPTS && excess > 1 && (k == 0 || cell->box.dimension); k++) {
        drop_model(work);
        closed_loop_init(&work->loop, work->frame, cell, offset, tolerance, &work->effort);
        if (!stein_init(&work->backward, sparse_copy(work->loop.step)) ||
            !stein_init(&work->forward, sparse_transposed(work->loop.step)))
            return false;
        sparse_replace(&work->stage_cost,
                       sparse_congruence(work->frame->cost, work->loop.closing, 0, &work->effort));
        sparse_replace(&work->typical_covariance, stein_guess(&work->forward, work->frame->noise));
        excess = tolerance > FINEST_MODEL ? 6 * model_effect(work) / value_tolerance(work) : 0;
        tolerance = fmax(tolerance / (2 * excess), FINEST_MODEL);
    }
    return true;
}

/* E = R K - S' - B' P F, and H = R + B' P B. */
static void form_imbalance(cell_work *work, double tolerance) {
    const int nx = work->frame->nx, nu = work->frame->nu;
    const closed_loop *loop = &work->loop;
    sparse_effort *effort = &work->effort;
    sparse_matrix *cross = sparse_transposed_product(loop->input, work->value, tolerance, effort);
    sparse_matrix *pulled = sparse_product(cross, loop->step, tolerance, effort);
    sparse_matrix *pushed = sparse_block(work->frame->cost, nx, 0, nu, nx + nu);
    work->curvature = sparse_block(pushed, 0, nx, nu, nu);
    sparse_replace(&pushed, sparse_product(pushed, loop->closing, 0, effort));
    sparse_add(pulled, 1, cross);
    sparse_add(pulled, 1, pushed);
    work->imbalance = sparse_scaled(pulled, -1);
    const double allowed =
        fmin(ROUGH * typical_norm(work->curvature),
             tolerance_for(work, 0, 30 * typical_norm(work->typical_covariance)));
    sparse_replace(&cross, sparse_product(cross, loop->input, allowed / SPARSE_LEEWAY, effort));
    sparse_add(work->curvature, 1, cross);
    sparse_free(cross);
    sparse_free(pulled);
    sparse_free(pushed);
}

static void solve_value(cell_work *work) {
    const double tolerance = value_tolerance(work) / 2;
    work->value = stein_solve(&work->backward, work->stage_cost, tolerance, &work->effort);
    sparse_matrix *residual =
        stein_residual(&work->backward, work->stage_cost, work->value, tolerance, &work->effort);
    work->defect = keep_spectrum(&work->value_residual, work, residual);
    form_imbalance(work, work->storage.loop_gain * tolerance / 8);
    work->e = keep_spectrum(&work->imbalance_terms, work, work->imbalance);
    work->h = spectral_size(work, work->curvature);
    sparse_free(residual);
}

/* How much an error in Sigma moves the Hessian: 2 h + 8 gamma energy e. */
static size_bounds blur_weight(const cell_work *work) {
    const double gain = product_up(8 * work->storage.loop_gain, work->storage.energy);
    return size_sum(size_scaled(2, work->h), gain, work->e);
}

static void solve_covariance(cell_work *work) {
    const sparse_matrix *noise = work->frame->noise;
    const double amplification = work->storage.amplification;
    const double blur = fmin(
        tolerance_for(work, 5 * work->e.mean, 4 * blur_weight(work).mean),
        fmin(work->aim.cost / work->defect.mean, ROUGH * typical_norm(work->typical_covariance)));
    const double tolerance = blur / amplification / 2;
    work->covariance = stein_solve(&work->forward, noise, tolerance, &work->effort);
    sparse_matrix *residual =
        stein_residual(&work->forward, noise, work->covariance, tolerance, &work->effort);
    work->blur = size_scaled(amplification, frobenius_size(work, residual));
    work->s2 = size_sum(spectral_size(work, work->covariance), 1, work->blur);
    sparse_free(residual);
}

static interval mean_dot(cell_work *work, spectrum left, const sparse_matrix *right) {
    const spectrum terms = spectrum_of_copy(work, right);
    const interval dot = spectrum_mean_dot(left, terms);
    sparse_free(terms.series);
    return dot;
}

/* J = tr(P Sigma_w) + tr(residual Sigma). A constant is its own spectrum. */
static interval mean_cost(cell_work *work) {
    const interval known = interval_add(mean_dot(work, (spectrum){work->frame->noise}, work->value),
                                        mean_dot(work, work->value_residual, work->covariance));
    return interval_add(known, interval_about(0, size_product(work->defect, work->blur).mean));
}

/* s2 (x gamma^2 defect + y gamma e + z h). */
static size_bounds majorant(const cell_work *work, double x, double y, double z) {
    const double gamma = work->storage.loop_gain;
    size_bounds sum = size_sum(size_scaled(z, work->h), product_up(y, gamma), work->e);
    sum = size_sum(sum, product_up(x, product_up(gamma, gamma)), work->defect);
    return size_product(work->s2, sum);
}

static void enclose_gradient(cell_findings *found, cell_work *work) {
    const size_bounds error =
        size_sum(size_scaled(2, size_product(work->e, work->blur)), 2 * work->storage.loop_gain,
                 size_product(work->s2, work->defect));
    const spectrum covariance = spectrum_of_copy(work, work->covariance);
    sparse_matrix *mean = spectrum_mean_product(work->imbalance_terms, covariance);
    sparse_matrix *half = sparse_product(work->imbalance, work->covariance,
                                         ROUGH / 4 * work->e.mean * work->s2.mean, &work->effort);
    found->gradient_error = sum_up(error.mean, 2 * norm_up(mean->remainder, mean->size));
    doubles_zero(mean->remainder, mean->size);
    found->scatter = size_sum(error, 2, distance_from(work, half, mean));
    found->gradient = doubles_new(mean->size);
    dense_add(found->gradient, 2, mean->coefficients, mean->size);
    sparse_free(covariance.series);
    sparse_free(half);
    sparse_free(mean);
}

/* The form 2 tr(U' H U Sigma), whose entry (k l, i j) is 2 H_ki Sigma_lj. */
static sparse_matrix *kronecker_part(cell_work *work) {
    const int nx = work->frame->nx, nu = work->frame->nu;
    sparse_matrix *hessian = sparse_new(nu * nx, nu * nx);
    const spectrum curvature = spectrum_of_copy(work, work->curvature);
    const spectrum covariance = spectrum_of_copy(work, work->covariance);
    sparse_matrix row = *covariance.series; /* the same entries, seen as a vector */
    row.rows = 1;
    row.columns = row.size;
    for (int k = 0; k < nu * nu; k++) {
        const spectrum entry = {sparse_block(curvature.series, k / nu, k % nu, 1, 1)};
        sparse_matrix *block = spectrum_mean_product(entry, (spectrum){&row});
        block->rows = block->columns = nx;
        sparse_add_block(hessian, k / nu * nx, k % nu * nx, 2, block);
        sparse_free(block);
        sparse_free(entry.series);
    }
    sparse_free(curvature.series);
    sparse_free(covariance.series);
    return hessian;
}

/* The source of the derivative of Sigma along entry (i, j) of the gain. `lagged` is
 * Sigma F'. */
static sparse_matrix *slope_source(cell_work *work, const sparse_matrix *lagged, int i, int j,
                                   double tolerance) {
    const int nx = work->frame->nx;
    sparse_matrix *column = sparse_block(work->loop.input, 0, i, nx, 1);
    sparse_matrix *row = sparse_block(lagged, j, 0, 1, nx);
    sparse_matrix *source = sparse_product(column, row, tolerance / 2, &work->effort);
    sparse_replace(&source, sparse_scaled(source, -2));
    sparse_symmetrize(source);
    sparse_free(column);
    sparse_free(row);
    return source;
}

/* Adds row k of the form 4 tr(U' E Sigma'[U]), and returns the root mean square of its residual. */
static double add_coupled_row(sparse_matrix *hessian, cell_work *work, const sparse_matrix *lagged,
                              int k, double tolerance) {
    const int nx = work->frame->nx;
    box_law *law = &work->law;
    sparse_effort *effort = &work->effort;
    sparse_matrix *source = slope_source(work, lagged, k / nx, k % nx, tolerance / 4);
    sparse_matrix *slope = stein_solve(&work->forward, source, tolerance, effort);
    sparse_matrix *residual = stein_residual(&work->forward, source, slope, tolerance / 2, effort);
    const double size = spectrum_norm(box_spectrum(law, residual, effort));
    sparse_matrix *row =
        spectrum_mean_product(work->imbalance_terms, box_spectrum(law, slope, effort));
    row->rows = 1;
    row->columns = row->size;
    sparse_add_block(hessian, k, 0, 4, row);
    sparse_free(source);
    sparse_free(slope);
    sparse_free(residual);
    sparse_free(row);
    return size;
}

/* Returns a bound on the root mean square of the residual of Sigma'[U], for a unit U. */
static double add_coupled_part(sparse_matrix *hessian, cell_work *work) {
    const int size = hessian->rows;
    const double tolerance =
        work->aim.hessian / (7 * work->e.mean * work->storage.amplification * sqrt(size));
    const double lag_tolerance = tolerance / (4 * sparse_norm_up(work->loop.input));
    sparse_matrix *lagged =
        sparse_product(work->covariance, work->forward.step, lag_tolerance / 2, &work->effort);
    sparse_add(lagged, 1, work->covariance);
    sparse_truncate_under(lagged, lag_tolerance / 2, INT_MAX, &work->weights);
    double *residuals = doubles_new(size);
    for (int k = 0; k < size; k++)
        residuals[k] = add_coupled_row(hessian, work, lagged, k, tolerance);
    const double residual = norm_up(residuals, size);
    free(residuals);
    sparse_free(lagged);
    return residual;
}

static void enclose_hessian(cell_findings *found, cell_work *work) {
    found->hessian = kronecker_part(work);
    const double residual = add_coupled_part(found->hessian, work);
    const double coupled =
        product_up(product_up(4 * work->e.root_mean_square, work->storage.amplification), residual);
    found->hessian_error = sum_up(sum_up(coupled, majorant(work, 6, 0, 0).mean),
                                  size_product(blur_weight(work), work->blur).mean);
}

static void work_clear(cell_work *work) {
    drop_model(work);
    box_law_clear(&work->law);
    sparse_free(work->value);
    sparse_free(work->covariance);
    sparse_free(work->value_residual.series);
    sparse_free(work->imbalance_terms.series);
    sparse_free(work->stage_cost);
    sparse_free(work->typical_covariance);
    sparse_free(work->imbalance);
    sparse_free(work->curvature);
}

bool cell_enclose(cell_findings *found, const chain_frame *frame, const chain_cell *cell,
                  const double *offset, anchor_tolerance tolerance, const budget *limits) {
    cell_work work = {.frame = frame, .aim = tolerance, .effort = product_effort(limits)};
    *found = (cell_findings){0};
    box_law_init(&work.law, frame->instance, &cell->box);
    box_law_weigh(&work.weights, &work.law);
    work.effort.law = &work.weights;
    const bool stable = storage_prove(&work.storage, frame, cell, offset, limits) &&
                        build_model(&work, cell, offset);
    if (stable) {
        solve_value(&work);
        solve_covariance(&work);
        found->loop_gain = work.storage.loop_gain;
        found->second = majorant(&work, MAJORANT_SECOND);
        found->third = size_scaled(found->loop_gain, majorant(&work, MAJORANT_THIRD));
        found->cost = mean_cost(&work);
        enclose_gradient(found, &work);
        if (tolerance.hessian > 0)
            enclose_hessian(found, &work);
    }
    work_clear(&work);
    return stable;
}

void cell_findings_clear(cell_findings *found) {
    free(found->gradient);
    sparse_free(found->hessian);
    *found = (cell_findings){0};
}
