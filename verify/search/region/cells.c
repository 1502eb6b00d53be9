#include "verify/search/region/cells.h"

#include "src/arith/ball_matrix.h"
#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "verify/check/region/expansion.h"
#include "verify/search/region/storage.h"

enum { SCREENED_SYSTEMS = 12, REFINING_SIZE = 12000, MOST_SPLIT_CELLS = 4096 };

/* The error in the Hessian that is aimed at, and that past which a patch is useless, both relative
 * to the curvature. Work is counted in coefficients times the cube of the number of states. */
static const double AIMED_ERROR = 0.03, USELESS_ERROR = 0.7, MOST_WORK = 2e8;

/* Ample room loosens the bound on the error, but may spare a split. */
static const double TIGHT_ROOM = 0.4, AMPLE_ROOM = 1.6, ROOMY_GAIN = 0.85;

typedef enum { CELL_NEW, CELL_STABLE, CELL_ACCURATE, CELL_TO_SPLIT, CELL_TOO_WIDE } cell_state;

typedef struct {
    cell_address address;
    cell_witness witness;
    cell_state state;
    cell_model model;
    majorant covariance;
} candidate;

typedef struct {
    const budget *limits;
    patch_frame frame;
    candidate *cells;
    int count;
    double cost_tolerance, curvature, most_gain;
} cell_search;

/* A quick look at a few systems spares the Taylor models of a patch that is plainly too wide. */
static bool passes_screening(const cell_search *search, const dr_objective *objective) {
    const int nx = search->frame.nx, n = nx + search->frame.nu;
    double *state_map = doubles_new(nx * nx), *variables = doubles_new(n * n);
    double *half = doubles_new(nx * n), *theta = doubles_new(nx * n);
    cell_witness witness = {0};
    ball_matrix_get_doubles(state_map, search->frame.state_map);
    ball_matrix_get_doubles(variables, search->frame.variables);
    const int count = objective->count < SCREENED_SYSTEMS ? objective->count : SCREENED_SYSTEMS;
    bool passes = true;
    for (int i = 0; passes && i < count; i++) {
        const int node = count == 1 ? 0 : i * (objective->count - 1) / (count - 1);
        dense_multiply(half, 1, objective->thetas + node * nx * n, AS_IS, variables, AS_IS, 0, nx,
                       n, n);
        dense_multiply(theta, 1, state_map, AS_IS, half, AS_IS, 0, nx, nx, n);
        passes = propose_storage(&witness, theta, nx, n - nx, search->most_gain, TIGHT_ROOM);
    }
    free(witness.storage);
    free(state_map);
    free(variables);
    free(half);
    free(theta);
    return passes;
}

/* The noise is bounded cell by cell, so even an easy Theta starts in pieces. */
static void start_cells(cell_search *search) {
    const int dimension = search->frame.cell_basis.dimension;
    const int depth = dimension == 0 ? 0 : dimension == 1 ? 5 : 4;
    search->count = dimension == 0 ? search->frame.instance->system_count : 1 << depth;
    search->cells = allocate(search->count, sizeof(candidate));
    for (int64_t i = 0; i < search->count; i++)
        search->cells[i].address =
            (cell_address){depth, dimension == 0 ? i : i << (MAX_CELL_DEPTH - depth)};
}

static cell_state prove_stable(candidate *one, const cell_search *search) {
    const patch_frame *frame = &search->frame;
    if (!cell_model_init(&one->model, frame, one->address))
        return CELL_TO_SPLIT;
    const double *theta = one->model.theta;
    if (!propose_storage(&one->witness, theta, frame->nx, frame->nu, search->most_gain, TIGHT_ROOM))
        return one->model.size[frame->cell_basis.degree + 1].value < 1e-4 ? CELL_TOO_WIDE
                                                                          : CELL_TO_SPLIT;
    const bool stable =
        cell_small_gain(&one->covariance, &one->model, frame, &one->witness) ||
        (propose_storage(&one->witness, theta, frame->nx, frame->nu, ROOMY_GAIN, AMPLE_ROOM) &&
         cell_small_gain(&one->covariance, &one->model, frame, &one->witness));
    return stable ? CELL_STABLE : CELL_TO_SPLIT;
}

/* Splitting does nothing for a single system, nor for errors that come from rounding. */
static cell_state judge_accuracy(const candidate *one, const cell_search *search,
                                 const expansion_plan *plan) {
    const patch_frame *frame = &search->frame;
    if (frame->cell_basis.dimension == 0)
        return CELL_ACCURATE;
    const double roughness = one->model.size[2].value + one->model.size[3].value +
                             one->model.size[1].value * one->model.size[1].value +
                             one->model.size[frame->cell_basis.degree + 1].value;
    expansion series;
    expand_cell(&series, plan, frame, &one->model, one->covariance, search->limits);
    free(series.coefficients);
    const double share = fmax(1, 0.25 / (one->model.moments[0].upper * search->count));
    const bool accurate = series.cell_error.value <= share * search->cost_tolerance &&
                          series.cell_error.bend <= share * AIMED_ERROR * search->curvature;
    return accurate || roughness < 1e-8 ? CELL_ACCURATE : CELL_TO_SPLIT;
}

static void candidate_clear(candidate *one) {
    free(one->witness.storage);
    cell_model_clear(&one->model);
}

static patch_outcome split_cells(cell_search *search, bool *changed) {
    int splits = 0;
    for (int i = 0; i < search->count; i++) {
        const candidate *one = &search->cells[i];
        if (one->state == CELL_TOO_WIDE)
            return PATCH_TOO_WIDE;
        if (one->state == CELL_TO_SPLIT &&
            (search->frame.cell_basis.dimension == 0 || one->address.depth == MAX_CELL_DEPTH ||
             search->count + ++splits > MOST_SPLIT_CELLS))
            return PATCH_HOPELESS;
    }
    candidate *cells = allocate(search->count + splits, sizeof(candidate)), *next = cells;
    for (int i = 0; i < search->count; i++) {
        candidate *one = &search->cells[i];
        if (one->state != CELL_TO_SPLIT) {
            *next++ = *one;
            continue;
        }
        const int depth = one->address.depth + 1;
        for (int64_t side = 0; side < 2; side++)
            (next++)->address =
                (cell_address){depth, one->address.place + (side << (MAX_CELL_DEPTH - depth))};
        candidate_clear(one);
    }
    free(search->cells);
    search->cells = cells;
    search->count += splits;
    *changed = splits > 0;
    return PATCH_PROPOSED;
}

/* Splits until every cell is proved stable and, given a plan, accurate. */
static patch_outcome refine(cell_search *search, const expansion_plan *plan) {
    patch_outcome outcome = PATCH_PROPOSED;
    for (bool changed = true; changed && outcome == PATCH_PROPOSED;) {
#pragma omp parallel for num_threads(search->limits->threads) schedule(dynamic)
        for (int i = 0; i < search->count; i++) {
            candidate *one = &search->cells[i];
            if (one->state == CELL_NEW && !budget_spent(search->limits))
                one->state = prove_stable(one, search);
            if (one->state == CELL_STABLE && plan)
                one->state = judge_accuracy(one, search, plan);
        }
        outcome = budget_spent(search->limits) ? PATCH_HOPELESS : split_cells(search, &changed);
    }
    return outcome;
}

static bool affordable(const cell_search *search, int degree) {
    return expansion_fits(&search->frame, degree, search->count) &&
           expansion_size(&search->frame, degree) * search->count * pow(search->frame.nx, 3) <=
               MOST_WORK;
}

/* The error in the Hessian at this degree, relative to the curvature, judged from a few cells that
 * include the worst. */
static double truncation_error(const cell_search *search, int degree) {
    enum { SAMPLES = 4 };
    int worst = 0;
    for (int i = 0; i < search->count; i++)
        if (search->cells[i].covariance.bend > search->cells[worst].covariance.bend)
            worst = i;
    expansion_plan plan;
    expansion_plan_init(&plan, &search->frame, degree);
    const int samples = search->count < SAMPLES ? search->count : SAMPLES;
    double errors[SAMPLES] = {0};
#pragma omp parallel for num_threads(search->limits->threads) schedule(dynamic)
    for (int i = 0; i < samples; i++) {
        const candidate *one = &search->cells[i == 0 ? worst : i * search->count / samples];
        expansion series;
        expand_cell(&series, &plan, &search->frame, &one->model, one->covariance, search->limits);
        errors[i] = series.gain_error.bend;
        free(series.coefficients);
    }
    expansion_plan_clear(&plan);
    return (errors[0] + errors[1] + errors[2] + errors[3]) / samples / search->curvature;
}

/* The least degree that is accurate, else the highest that is affordable; 0 if that is useless.
 * Small expansions are so cheap that they aim higher. */
static int choose_degree(const cell_search *search) {
    int degree = 0;
    double error = INFINITY;
    for (int next = 2; affordable(search, next) && !budget_spent(search->limits);) {
        degree = next;
        error = truncation_error(search, degree);
        const bool small = monomial_count(search->frame.nu * search->frame.nx, degree) < 150;
        if (error <= (small ? AIMED_ERROR / 10 : AIMED_ERROR))
            break;
        next += error > 20 * AIMED_ERROR && affordable(search, next + 2) ? 2 : 1;
    }
    return error <= USELESS_ERROR ? degree : 0;
}

static patch_outcome search_cells(patch_witness *patch, cell_search *search) {
    start_cells(search);
    patch_outcome outcome = refine(search, NULL);
    if (outcome != PATCH_PROPOSED)
        return outcome;
    patch->degree = choose_degree(search);
    if (patch->degree == 0)
        return affordable(search, 2) ? PATCH_TOO_WIDE : PATCH_HOPELESS;
    expansion_plan plan;
    int degree = patch->degree;
    while (degree > 2 && expansion_size(&search->frame, degree) > REFINING_SIZE)
        degree--;
    expansion_plan_init(&plan, &search->frame, degree);
    outcome = refine(search, &plan);
    expansion_plan_clear(&plan);
    if (outcome == PATCH_PROPOSED && !affordable(search, patch->degree))
        patch->degree = choose_degree(search);
    return patch->degree == 0 ? PATCH_TOO_WIDE : outcome;
}

patch_outcome propose_cells(patch_witness *patch, const basin *near_minimum,
                            const region_witness *region, double cost_tolerance, double most_gain) {
    cell_search search = {
        .limits = near_minimum->limits, .cost_tolerance = cost_tolerance, .most_gain = most_gain};
    patch_outcome outcome = PATCH_HOPELESS;
    if (patch_frame_init(&search.frame, near_minimum->instance, region, patch))
        outcome =
            passes_screening(&search, &near_minimum->objective) ? PATCH_PROPOSED : PATCH_TOO_WIDE;
    if (outcome == PATCH_PROPOSED) {
        search.curvature =
            basin_curvature(near_minimum, region, patch->centre) * patch->radius * patch->radius;
        outcome = search.curvature > 0 ? search_cells(patch, &search) : PATCH_HOPELESS;
    }
    if (outcome == PATCH_PROPOSED) {
        patch->cell_count = search.count;
        patch->cells = allocate(search.count, sizeof(cell_witness));
        for (int i = 0; i < search.count; i++) {
            patch->cells[i] = search.cells[i].witness;
            patch->cells[i].depth = search.cells[i].address.depth;
            search.cells[i].witness.storage = NULL;
        }
    }
    for (int i = 0; i < search.count; i++)
        candidate_clear(&search.cells[i]);
    free(search.cells);
    patch_frame_clear(&search.frame);
    return outcome;
}
