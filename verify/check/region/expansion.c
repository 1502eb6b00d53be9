/* With M = cost + theta' P theta, the residual is D = P - M_xx + w' M_ux + M_xu w - w' M_uu w.
 * The terms of one degree in w need only the two degrees before, and are worked on in blocks, one
 * monomial to a lane. */
#include "verify/check/region/expansion.h"

#include <string.h>

#include "src/arith/doubling.h"
#include "src/base/memory.h"

enum { LANES = 8, MAX_MONOMIALS = 100000, MAX_STORED = 12000000, LEAST_CELL_DEGREE = 2 };

typedef double lanes[LANES];

/* With few entries in the gain the expansions are long and cheap, and need all their terms. */
static int cell_degree_at(const patch_frame *frame, int degree) {
    const int full = frame->cell_basis.degree;
    const int tapered = full - degree / (frame->nu * frame->nx <= 2 ? 8 : 2);
    return FLINT_MAX(tapered, FLINT_MIN(full, LEAST_CELL_DEGREE));
}

double expansion_size(const patch_frame *frame, int degree) {
    const int d = frame->nu * frame->nx;
    double size = 0;
    for (int j = 0; j <= degree; j++)
        size += monomial_count(d - 1, j) *
                monomial_count(frame->cell_basis.dimension, cell_degree_at(frame, j));
    return size;
}

/* At least the roundings on any path to a bound that is inflated. The longest sums run over the
 * monomials with the entries of a symmetric matrix or of a gain, over the terms in u with the
 * degrees in w, or over the cells; a path meets at most one of each, and then a few short formulas.
 */
static double longest_path(const patch_frame *frame, int degree, int cell_count) {
    enum { SHORT_FORMULAS = 1000 };
    const int d = frame->nu * frame->nx, entries = FLINT_MAX(d, frame->nx * (frame->nx + 1) / 2);
    return monomial_count(d, degree + 2) * entries + frame->cell_basis.count * (degree + 3.0) +
           cell_count + SHORT_FORMULAS;
}

bool expansion_fits(const patch_frame *frame, int degree, int cell_count) {
    return degree >= 2 && degree <= MAX_DEGREE - 2 &&
           monomial_count(frame->nu * frame->nx, degree + 2) <= MAX_MONOMIALS &&
           expansion_size(frame, degree) * cell_count <= MAX_STORED &&
           longest_path(frame, degree, cell_count) <= INFLATE_ROUNDINGS;
}

void expansion_plan_init(expansion_plan *plan, const patch_frame *frame, int degree) {
    const int count = frame->cell_basis.count;
    *plan = (expansion_plan){.degree = degree,
                             .top = allocate(count, sizeof(int)),
                             .offset = allocate(count, sizeof(int))};
    monomials_init(&plan->basis, frame->nu * frame->nx, degree + 2);
    for (int j = 0; j <= degree; j++) {
        plan->cell_degree[j] = cell_degree_at(frame, j);
        plan->terms[j] = (int)monomial_count(frame->cell_basis.dimension, plan->cell_degree[j]);
        for (int m = 0; m < plan->terms[j]; m++)
            plan->top[m] = j;
    }
    for (int m = 0; m < count; m++) {
        plan->offset[m] = plan->size;
        plan->size += plan->basis.start[plan->top[m] + 1];
    }
}

void expansion_plan_clear(expansion_plan *plan) {
    monomials_clear(&plan->basis);
    free(plan->top);
    free(plan->offset);
    *plan = (expansion_plan){0};
}

typedef struct {
    const expansion_plan *plan;
    const patch_frame *frame;
    const cell_model *model;
    int nx, nu, n;
    double *inverse;    /* about the inverse of P -> P - F' P F; see set_inverse */
    double *carried[3]; /* [M_ux M_uu] by monomial and term in u, for this degree and two before */
    lanes *cost_to_go, *reach;                   /* P and P theta, for each term in u */
    lanes *form, *right, *newest;                /* one term of M, and scratch */
    double *forcing;                             /* the part of -D that comes from lower degrees */
    double *solution_squares, *residual_squares; /* of P and D, for each term in u */
} workspace;

/* sum += the products of `count` numbers with as many lanes, each taken at its own stride. */
static inline void combine(lanes sum, const double *numbers, int number_stride, lanes *rows,
                           int row_stride, int count) {
    lanes total;
    memcpy(total, sum, sizeof total);
    for (int k = 0; k < count; k++) {
        const double number = numbers[k * number_stride], *row = rows[k * row_stride];
#pragma GCC unroll 8
        for (int l = 0; l < LANES; l++)
            total[l] += number * row[l];
    }
    memcpy(sum, total, sizeof total);
}

/* reach += P theta, and form += theta' reach, for one term of theta. */
static void add_reach(lanes *reach, lanes *cost_to_go, int term, const workspace *work) {
    const int nx = work->nx, n = work->n;
    const double *theta = work->model->theta + term * nx * n;
    for (int i = 0; i < nx; i++)
        for (int j = 0; j < n; j++)
            combine(reach[i * n + j], theta + j, n, cost_to_go + i * nx, 1, nx);
}

static void add_form(lanes *reach, int term, const workspace *work) {
    const int nx = work->nx, n = work->n;
    const double *theta = work->model->theta + term * nx * n;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < (i < nx ? i + 1 : n); j++) /* of M_xx, the lower triangle */
            combine(work->form[i * n + j], theta + i, n, reach + j, n, nx);
}

/* The terms in u of one entry of [M_ux M_uu], and of the forcing in one lane. */
static double *carried_at(const workspace *work, int degree, int monomial, int row, int column) {
    const expansion_plan *plan = work->plan;
    const ptrdiff_t entry = ((monomial - plan->basis.start[degree]) * work->nu + row) * work->n;
    return work->carried[degree % 3] + (entry + column) * plan->terms[degree];
}

static double *forcing_at(const workspace *work, int lane, int row, int column) {
    return work->forcing + ((lane * work->nx + row) * work->nx + column) * work->model->count;
}

static inline void add_terms(double *restrict sum, double factor, const double *restrict terms,
                             int count) {
    for (int m = 0; m < count; m++)
        sum[m] += factor * terms[m];
}

/* Adds the part of w' M_uu w - w' M_ux - M_xu w in which the left w supplies its entry (a, c), and
 * `parent` is the rest of the monomial. Only the lower triangle is formed. */
static void gather_forcing(const workspace *work, int lane, int degree, int parent, int a, int c) {
    const expansion_plan *plan = work->plan;
    const int nx = work->nx, *elders = plan->basis.lowered + parent * plan->basis.variables;
    for (int k = 0; k < nx && plan->terms[degree - 1] > 0; k++)
        add_terms(forcing_at(work, lane, FLINT_MAX(c, k), FLINT_MIN(c, k)), k == c ? -2 : -1,
                  carried_at(work, degree - 1, parent, a, k), plan->terms[degree - 1]);
    for (int b = 0; b < work->nu; b++)
        for (int k = 0; k <= c; k++)
            if (elders[b * nx + k] >= 0)
                add_terms(forcing_at(work, lane, c, k), 1,
                          carried_at(work, degree - 2, elders[b * nx + k], a, nx + b),
                          plan->terms[degree - 2]);
}

static void set_forcing(const workspace *work, int lane, int degree, int monomial) {
    const monomials *basis = &work->plan->basis;
    const int *parent = basis->lowered + monomial * basis->variables;
    for (int a = 0; a < work->nu; a++)
        for (int c = 0; c < work->nx; c++, parent++)
            if (*parent >= 0)
                gather_forcing(work, lane, degree, *parent, a, c);
}

/* Chooses one term of P to cancel that term of D, and leaves that term of M in the form. */
static void solve_term(const workspace *work, int degree, int term) {
    const taylor_basis *basis = &work->frame->cell_basis;
    const int nx = work->nx, n = work->n;
    lanes *cost_to_go = work->cost_to_go + term * nx * nx, *reach = work->reach + term * nx * n;
    const term_pair *first = basis->pairs + basis->pair_start[term];
    const term_pair *last = basis->pairs + basis->pair_start[term + 1] - 1;
    memset(reach, 0, (size_t)(nx * n) * sizeof(lanes));
    memset(work->form, 0, (size_t)(n * n) * sizeof(lanes));
    memset(work->newest, 0, (size_t)(nx * n) * sizeof(lanes));
    for (int i = 0; degree == 0 && term == 0 && i < n * n; i++)
        work->form[i][0] = work->frame->cost.entries[i];
    for (const term_pair *pair = first; pair < last; pair++)
        add_reach(reach, work->cost_to_go + pair->left * nx * nx, pair->right, work);
    for (const term_pair *pair = first; pair <= last; pair++)
        add_form(work->reach + pair->right * nx * n, pair->left, work);

    int count = 0;
    for (int i = 0; i < nx; i++)
        for (int j = 0; j <= i; j++, count++)
            for (int l = 0; l < LANES; l++)
                work->right[count][l] = work->form[i * n + j][l] + forcing_at(work, l, i, j)[term];
    for (int i = 0; i < nx; i++)
        for (int j = 0; j <= i; j++) {
            lanes entry = {0};
            combine(entry, work->inverse + i * nx + j, nx * nx, work->right, 1, count);
            memcpy(cost_to_go[i * nx + j], entry, sizeof entry);
            memcpy(cost_to_go[j * nx + i], entry, sizeof entry);
        }

    add_reach(work->newest, cost_to_go, 0, work);
    add_form(work->newest, 0, work);
    for (int i = 0; i < nx * n; i++)
        for (int l = 0; l < LANES; l++)
            reach[i][l] += work->newest[i][l];
}

static void record_term(expansion *result, const workspace *work, int degree, int monomial,
                        int term, int lane) {
    const int nx = work->nx, n = work->n;
    double solution = 0, residual = 0, cost = 0;
    for (int i = 0; i < nx; i++)
        for (int j = 0; j <= i; j++) {
            const double entry = work->cost_to_go[(term * nx + i) * nx + j][lane];
            const double rest =
                entry - work->form[i * n + j][lane] - forcing_at(work, lane, i, j)[term];
            const double copies = i == j ? 1 : 2;
            solution += copies * entry * entry;
            residual += copies * rest * rest;
            cost += copies * entry * work->frame->noise.entries[i * nx + j];
        }
    work->solution_squares[term] += work->plan->basis.weight[monomial] * solution;
    work->residual_squares[term] += work->plan->basis.weight[monomial] * residual;
    result->coefficients[work->plan->offset[term] + monomial] = cost;
    for (int a = 0; a < work->nu; a++)
        for (int k = 0; k < n; k++)
            carried_at(work, degree, monomial, a, k)[term] = work->form[(nx + a) * n + k][lane];
}

/* Where P has no term to cancel it, the forcing is the residual. */
static void record_uncancelled(const workspace *work, int degree, int monomial, int lane) {
    const expansion_plan *plan = work->plan;
    for (int i = 0; i < work->nx; i++)
        for (int j = 0; j <= i; j++) {
            const double weight = plan->basis.weight[monomial] * (i == j ? 1 : 2);
            const double *forcing = forcing_at(work, lane, i, j);
            for (int m = plan->terms[degree]; m < plan->terms[FLINT_MAX(degree - 2, 0)]; m++)
                work->residual_squares[m] += weight * forcing[m] * forcing[m];
        }
}

static void expand_block(expansion *result, const workspace *work, int degree, int first) {
    const int used = FLINT_MIN(work->plan->basis.start[degree + 1] - first, LANES);
    doubles_zero(work->forcing, LANES * work->nx * work->nx * work->model->count);
    for (int l = 0; l < used; l++) {
        set_forcing(work, l, degree, first + l);
        record_uncancelled(work, degree, first + l, l);
    }
    for (int term = 0; term < work->plan->terms[degree]; term++) {
        solve_term(work, degree, term);
        for (int l = 0; l < used; l++)
            record_term(result, work, degree, first + l, term, l);
    }
}

/* An entry of a coefficient of D is a sum of entries of P, of the cost, and of products theta P
 * theta. With T terms in u, a product meets these roundings:
 *
 * - T nx + 2 in `reach`: a multiplication, and additions over pairs and states.
 * - (T + 1) nx + 1 in `form`, likewise, with the newest term added apart.
 * - nu^2 + 2 nu in the forcing, whose factors 1, -1 and -2 are exact.
 * - 2 in the last two subtractions.
 *
 * So the error is at most this share of the same sum in absolute values. At w that sum is
 * |P| + [I; |w|]' (|cost| + |theta|' |P| |theta|) [I; |w|], and as all sizes here are Frobenius
 * norms, the majorants of P and theta bound it too. What underflows is far below this share of the
 * least size that `inflate` returns. */
static double residual_rounding(const workspace *work) {
    const double terms = work->model->count, nx = work->nx, nu = work->nu;
    return relative_error((2 * terms + 1) * nx + nu * nu + 2 * nu + 5);
}

/* What P's terms of one degree in w leave in D without its being computed: products past the
 * degree kept in u, and the rounding errors of the rest. */
static majorant unseen_residual(const workspace *work, int degree, const double *sizes) {
    const int last = work->frame->cell_basis.degree + 1, kept = work->plan->cell_degree[degree];
    const double rounding = residual_rounding(work);
    majorant total = {0};
    for (int a = 0; a <= last; a++)
        for (int c = 0; c <= last; c++) {
            double middle = 0;
            for (int b = 0; b <= kept; b++)
                middle += sizes[b] * (a + b + c > kept ? 1 : rounding);
            majorant_add(&total, middle,
                         majorant_product(work->model->size[a], work->model->size[c]));
        }
    for (int b = 0; b <= kept; b++)
        majorant_add(&total, rounding, majorant_term(sizes[b], 0));
    return majorant_product(total, majorant_term(1, degree));
}

static void add_errors(expansion *result, const workspace *work, int degree, majorant covariance) {
    const patch_frame *frame = work->frame;
    double sizes[MAX_CELL_DEGREE + 1] = {0}, solution = 0, residual = 0;
    for (int m = 0; m < work->model->count; m++) {
        const double size = inflate(sqrt(work->solution_squares[m]));
        sizes[frame->cell_basis.degrees[m]] += size;
        solution += size;
        residual += inflate(sqrt(work->residual_squares[m]));
        work->solution_squares[m] = work->residual_squares[m] = 0;
    }
    const bool past = degree > work->plan->degree;
    majorant_add(past ? &result->gain_error : &result->cell_error, 1,
                 majorant_product(majorant_term(residual, degree), covariance));
    if (past)
        return;
    majorant_add(&result->cell_error, 1,
                 majorant_product(unseen_residual(work, degree, sizes), covariance));
    const int entries = work->nx * work->nx;
    const double trace_error =
        2 *
        (frame->noise.slack + relative_error(entries + 2) * norm_up(frame->noise.entries, entries));
    majorant_add(&result->cell_error, trace_error, majorant_term(solution, degree));
}

/* The cost matrix is known only nearly, and enters D as [I; -w]' cost [I; -w]. */
static majorant weight_error(const workspace *work) {
    const near_matrix *cost = &work->frame->cost;
    const double size =
        2 * cost->slack + residual_rounding(work) * norm_up(cost->entries, work->n * work->n);
    return (majorant){4 * size, 4 * size, 2 * size, size, 2 * size};
}

/* Row k holds about the solution for the k-th symmetric unit matrix; zeros if there is none. */
static void set_inverse(workspace *work) {
    const int nx = work->nx;
    double *scratch = doubles_new(nx * nx), *row = work->inverse;
    arb_mat_t closed_loop;
    doubling solver;
    arb_mat_init(closed_loop, nx, nx);
    ball_matrix_get_block(closed_loop, work->model->balls, 0, 0);
    if (doubling_init(&solver, closed_loop, DOUBLING_IN_DOUBLES))
        for (int i = 0; i < nx; i++)
            for (int j = 0; j <= i; j++, row += nx * nx) {
                row[i * nx + j] = row[j * nx + i] = 1;
                doubling_solve_doubles(row, scratch, &solver);
            }
    doubling_clear(&solver);
    arb_mat_clear(closed_loop);
    free(scratch);
}

static void workspace_init(workspace *work, const expansion_plan *plan, const patch_frame *frame,
                           const cell_model *model) {
    const int nx = frame->nx, n = nx + frame->nu, count = model->count;
    *work = (workspace){plan, frame, model, nx, frame->nu, n, .inverse = NULL};
    work->inverse = doubles_new(nx * nx * nx * nx);
    for (int i = 0; i < 3; i++)
        work->carried[i] = doubles_new((ptrdiff_t)plan->size * frame->nu * n);
    work->cost_to_go = allocate((2 * count + 3) * n * n, sizeof(lanes));
    work->reach = work->cost_to_go + count * n * n;
    work->form = work->reach + count * n * n;
    work->right = work->form + n * n;
    work->newest = work->right + n * n;
    work->forcing = doubles_new(LANES * nx * nx * count);
    work->solution_squares = doubles_new(2 * count);
    work->residual_squares = work->solution_squares + count;
    set_inverse(work);
}

static void workspace_clear(workspace *work) {
    free(work->inverse);
    for (int i = 0; i < 3; i++)
        free(work->carried[i]);
    free(work->cost_to_go);
    free(work->forcing);
    free(work->solution_squares);
}

bool expand_cell(expansion *result, const expansion_plan *plan, const patch_frame *frame,
                 const cell_model *model, majorant covariance, const budget *limits) {
    workspace work;
    workspace_init(&work, plan, frame, model);
    *result = (expansion){.coefficients = doubles_new(plan->size),
                          .cell_error = majorant_product(weight_error(&work), covariance)};
    int degree = 0;
    for (; degree <= plan->degree + 2 && !budget_spent(limits); degree++) {
        for (int m = plan->basis.start[degree]; m < plan->basis.start[degree + 1]; m += LANES)
            expand_block(result, &work, degree, m);
        add_errors(result, &work, degree, covariance);
    }
    result->gain_error = majorant_inflate(result->gain_error);
    result->cell_error = majorant_inflate(result->cell_error);
    workspace_clear(&work);
    return degree > plan->degree + 2;
}
