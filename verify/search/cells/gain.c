/* Stability, cost and gradient of one gain. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/lqr/spectrum.h"
#include "src/problem/domain.h"
#include "verify/search/cells/subdivision.h"

/* A point whose spectral radius in doubles is above this is examined rigorously. */
static const double SUSPECT_RADIUS = 1 - 1e-6;
/* A mean gradient this far below that of single systems counts as zero. */
static const double NEGLIGIBLE_GRADIENT = 1e-7;
/* With fewer, rounding keeps a zero gradient from counting as that, however small the cells. */
enum { LEAST_GRADIENT_BITS = 63 };
static const double STABILITY_TOLERANCE = 1e-2;

typedef struct {
    cell_run run;
    const gain_request *request;
    arb_mat_t gain;
    domain_sampler *sampler;
} gain_run;

static double spectral_radius_at(const gain_run *job, const double *point) {
    const int nx = job->run.method.instance->nx, nu = job->run.method.instance->nu;
    double *theta = doubles_new(nx * (nx + nu)), *closed_loop = doubles_new(nx * nx);
    double *feedback = doubles_new((nx + nu) * nx);
    dense_identity(feedback, nx);
    ball_matrix_get_doubles(feedback + nx * nx, job->gain);
    for (int k = nx * nx; k < (nx + nu) * nx; k++)
        feedback[k] = -feedback[k];
    const bool finite = domain_system(theta, job->sampler, point);
    dense_multiply(closed_loop, 1, theta, AS_IS, feedback, AS_IS, 0, nx, nx + nu, nx);
    const double radius = finite ? dense_spectral_radius(closed_loop, nx) : NAN;
    free(theta);
    free(closed_loop);
    free(feedback);
    return radius;
}

/* Tries the corners and the centre. Deep cells are urgent, so that a thin spike is followed down.
 */
static void seek_witness(cell_visit *visit, const gain_run *job) {
    const cell *box = &visit->box;
    cell_bounds *bounds = &visit->bounds;
    const int corners = box->dimension ? 1 << box->dimension : 0;
    for (int k = 0; k <= corners && !bounds->has_witness; k++) {
        if (k < corners)
            cell_corner(bounds->witness, box, k);
        else
            doubles_copy(bounds->witness, box->centre, box->dimension);
        const double radius = spectral_radius_at(job, bounds->witness);
        visit->urgency = fmax(visit->urgency, fmin(radius, 1));
        if (!(radius < SUSPECT_RADIUS) || corners == 0)
            bounds->has_witness =
                point_stability(job->run.method.instance, bounds->witness, job->request->gain,
                                job->run.method.prec) == VERDICT_REFUTED;
    }
    for (int i = 0; i < box->dimension; i++)
        visit->urgency -= 1e-2 * ilogb(box->radius[i]);
}

static void record_gradient(cell_visit *visit, const cell_run *run, const taylor_loop *loop,
                            arb_srcptr moments) {
    arb_mat_struct *integral = visit->bounds.matrix_integral;
    taylor_model gradient;
    mag_t size;
    taylor_init(&gradient, &run->method.basis, loop->gain.rows, loop->gain.columns);
    mag_init(size);
    if (taylor_loop_gradient(&gradient, loop, run->method.bits, run->method.prec)) {
        taylor_range(integral, &gradient, run->method.prec);
        arb_mat_bound_frobenius_norm(size, integral);
        visit->bounds.matrix_negligible =
            NEGLIGIBLE_GRADIENT * run->task.matrix_tolerance * mag_get_d(size) +
            visit->bounds.negligible * NEGLIGIBLE_GRADIENT;
        taylor_integrate(integral, &gradient, moments, run->method.prec);
    }
    taylor_clear(&gradient);
    mag_clear(size);
}

static void visit_cell(cell_visit *visit, const cell_bounds *totals, const void *context) {
    const gain_run *job = context;
    const cell_run *run = &job->run;
    cell_cost state;
    cell_cost_init(&state, visit->scores, &run->method, &visit->box);
    if (cell_check_gain(&state, job->gain)) {
        cell_run_record_cost(visit, totals, run, &state);
        if (run->task.matrix_tolerance > 0)
            record_gradient(visit, run, &state.loop, state.moments);
        cell_run_score(visit, &state.loop.cost_to_go);
    } else {
        cell_run_record_failure(visit, &state, 1);
        seek_witness(visit, job);
        cell_run_score(visit, &state.loop.closed_loop);
    }
    cell_run_score(visit, &state.loop.equation.certificate);
    cell_cost_clear(&state);
}

static double finest_tolerance(const gain_request *request) {
    const double wanted[] = {request->cost_tolerance, request->cost_max_tolerance,
                             request->gradient_tolerance};
    double finest = STABILITY_TOLERANCE;
    for (int i = 0; i < COUNT_OF(wanted); i++)
        if (wanted[i] > 0)
            finest = fmin(finest, wanted[i]);
    return finest;
}

/* The totals draw on every round. A proof says only what the one subdivision in it proves. */
static void narrow_findings(gain_findings *findings, const cell_bounds *totals,
                            const cell_run *run) {
    const partition_record *record = run->task.record;
    if (totals->has_witness) {
        free(findings->status.witness);
        findings->status.stable = VERDICT_REFUTED;
        findings->status.witness =
            doubles_clone(totals->witness, FLINT_MAX(run->task.dimension, 1));
        return;
    }
    if (record ? record->complete : totals->failures == 0)
        findings->status.stable = VERDICT_PROVED;
    enclosure_intersect(&findings->cost, record ? &record->integral : &totals->integral);
    enclosure_intersect(&findings->cost_max, &totals->suprema[0]);
    if (record && record->tree)
        proof_add(findings->proof, "cells", cell_run_witness(run));
}

void subdivide_gain(gain_findings *findings, const drlqr_instance *instance,
                    const gain_request *request, const budget *limits, slong prec) {
    gain_run job = {.request = request, .sampler = domain_sampler_new(instance)};
    cell_run_init(&job.run, instance, finest_tolerance(request), limits, prec);
    if (request->gradient_tolerance > 0)
        job.run.method.bits = FLINT_MAX(job.run.method.bits, LEAST_GRADIENT_BITS);
    ball_gain_init(job.gain, instance, request->gain, job.run.method.prec);

    partition_task *task = &job.run.task;
    task->stage = "Enclosing the cost";
    task->matrix_rows = instance->nu;
    task->matrix_columns = instance->nx;
    task->integral_tolerance = request->cost_tolerance;
    task->supremum_tolerances[0] = request->cost_max_tolerance;
    task->matrix_tolerance = request->gradient_tolerance;
    task->visit = visit_cell;
    task->context = &job;
    task->record = findings->proof ? &job.run.record : NULL;

    cell_bounds totals;
    cell_bounds_init(&totals, task);
    enclosure_set(&totals.integral, &findings->cost);
    enclosure_set(&totals.suprema[0], &findings->cost_max);
    arb_mat_swap(totals.matrix_integral, findings->gradient);
    totals.failures = findings->status.stable != VERDICT_PROVED;
    findings->cut_short |= !partition_run(&totals, task, limits, job.run.method.prec);
    arb_mat_swap(totals.matrix_integral, findings->gradient);
    narrow_findings(findings, &totals, &job.run);

    cell_bounds_clear(&totals);
    arb_mat_clear(job.gain);
    domain_sampler_free(job.sampler);
    cell_run_clear(&job.run);
}
