/* The mean and the supremum of each system's own optimal cost.
 *
 * A silent mode (see cost.h) on the unit circle leaves the Riccati equation without a stabilizing
 * solution. The optimum then lies between those of two regular problems: one resets the silent
 * states at every step, and the other gives them a tiny cost. */
#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/check/fields.h"
#include "verify/search/cells/subdivision.h"
#include "verify/search/system/riccati.h"
#include "verify/search/wide/wide.h"

/* Finding no optimal gain is slow, and rarely mended by a smaller cell. */
enum { FAILURES_PER_MISSING_GAIN = 32 };

/* The cost of a silent state, beside the largest weight. It adds about its square root. */
enum { SILENT_COST_EXPONENT = -44 };

typedef enum { PROBLEM_AS_GIVEN, PROBLEM_BELOW, PROBLEM_ABOVE } problem_kind;

typedef struct {
    cell_run run;
    problem_kind kind;
    const bool *silent;
} optimal_run;

static void charge_silent_states(ball_weights *weights, const bool *silent) {
    mag_t size;
    mag_init(size);
    arb_mat_bound_inf_norm(size, weights->cost);
    mag_mul_2exp_si(size, size, SILENT_COST_EXPONENT);
    for (int i = 0; i < weights->nx; i++)
        if (silent[i])
            arf_set_mag(arb_midref(arb_mat_entry(weights->cost, i, i)), size);
    mag_clear(size);
}

bool propose_centre_gain(double *gain, const taylor_loop *loop) {
    arb_mat_t theta;
    arb_mat_init(theta, loop->theta.rows, loop->theta.columns);
    taylor_get_term(theta, &loop->theta, 0);
    const bool found = riccati_propose_gain(gain, loop->weights, theta);
    arb_mat_clear(theta);
    return found;
}

static optimum_outcome solve_cell(cell_visit *visit, cell_cost *state, const optimal_run *job) {
    if (!state->modelled)
        return OPTIMUM_UNVERIFIED;
    if (job->kind == PROBLEM_BELOW)
        cell_reset_silent_states(state, job->silent);
    const int size = instance_gain_size(job->run.method.instance);
    double *gain = doubles_new(size);
    const optimum_outcome outcome = propose_centre_gain(gain, &state->loop)
                                        ? cell_check_optimal(state, gain)
                                        : OPTIMUM_NOT_FOUND;
    if (outcome == OPTIMUM_ENCLOSED && job->run.task.record)
        visit->bounds.detail = doubles_to_json(gain, size);
    free(gain);
    return outcome;
}

static void visit_cell(cell_visit *visit, const cell_bounds *totals, const void *context) {
    const optimal_run *job = context;
    cell_cost state;
    cell_cost_init(&state, visit->scores, &job->run.method, &visit->box);
    const optimum_outcome outcome = solve_cell(visit, &state, job);
    if (outcome == OPTIMUM_ENCLOSED) {
        cell_run_record_cost(visit, totals, &job->run, &state);
    } else {
        cell_run_record_failure(visit, &state,
                                outcome == OPTIMUM_NOT_FOUND ? FAILURES_PER_MISSING_GAIN : 1);
        taylor_score_axes(visit->scores, &state.loop.theta, 1, 0x1p-200);
        for (int i = 0; i < visit->box.dimension; i++)
            visit->urgency += visit->box.radius[i];
    }
    cell_run_score(visit, &state.loop.cost_to_go);
    cell_run_score(visit, &state.loop.equation.certificate);
    cell_cost_clear(&state);
}

static void add_witness(domain_findings *findings, const optimal_run *job) {
    const partition_record *record = &job->run.record;
    if (arf_cmp(record->integral.lower, findings->optimal_mean.lower) <= 0)
        return;
    json_t *witness = cell_run_witness(&job->run);
    json_object_set(witness, "gains", record->details);
    json_object_set_new(witness, "reset", json_boolean(job->kind == PROBLEM_BELOW));
    proof_add(findings->proof, "cells", witness);
}

/* Takes from the optimum of a neighbouring problem the end that it vouches for. */
static void narrow(enclosure *optimum, const enclosure *found, problem_kind kind) {
    if (kind != PROBLEM_ABOVE)
        arf_max(optimum->lower, optimum->lower, found->lower);
    if (kind != PROBLEM_BELOW)
        arf_min(optimum->upper, optimum->upper, found->upper);
}

static void enclose_problem(domain_findings *findings, const drlqr_instance *instance,
                            optimal_run job, double tolerance, budget limits, slong prec) {
    cell_run_init(&job.run, instance, tolerance, &limits, prec);
    if (job.kind == PROBLEM_ABOVE)
        charge_silent_states(&job.run.method.weights, job.silent);
    partition_task *task = &job.run.task;
    task->stage = "Enclosing each system's optimal cost";
    task->integral_tolerance = tolerance;
    task->supremum_tolerances[0] = findings->proof ? 0 : tolerance;
    task->record = findings->proof ? &job.run.record : NULL;
    task->max_failures /= 4;
    task->visit = visit_cell;
    task->context = &job;

    cell_bounds totals;
    cell_bounds_init(&totals, task);
    if (job.kind == PROBLEM_AS_GIVEN) {
        enclosure_set(&totals.integral, &findings->optimal_mean);
        enclosure_set(&totals.suprema[0], &findings->optimal_max);
        totals.failures = !enclosure_is_finite(&findings->optimal_max);
    }
    findings->cut_short |= !partition_run(&totals, task, &limits, job.run.method.prec);
    if (task->record)
        add_witness(findings, &job);
    narrow(&findings->optimal_mean, task->record ? &task->record->integral : &totals.integral,
           job.kind);
    narrow(&findings->optimal_max, &totals.suprema[0], job.kind);
    cell_bounds_clear(&totals);
    cell_run_clear(&job.run);
}

void subdivide_optimal_cost(domain_findings *findings, const drlqr_instance *instance,
                            double tolerance, const budget *limits, slong prec) {
    bool *silent = allocate(instance->nx, sizeof *silent);
    const bool has_silent = find_silent_states(silent, instance);
    if (has_silent)
        enclose_problem(findings, instance, (optimal_run){.kind = PROBLEM_BELOW, .silent = silent},
                        tolerance / 3, budget_share(limits, SHARE_OPTIMA_BELOW), prec);
    if (has_silent && !findings->proof)
        enclose_problem(findings, instance, (optimal_run){.kind = PROBLEM_ABOVE, .silent = silent},
                        tolerance / 3, budget_share(limits, SHARE_OPTIMA_ABOVE), prec);
    enclose_problem(findings, instance, (optimal_run){.kind = PROBLEM_AS_GIVEN}, tolerance, *limits,
                    prec);
    const double lower = enclosure_lower(&findings->optimal_mean);
    const double upper = enclosure_upper(&findings->optimal_mean);
    if (instance->parameter_count == 0 && !(upper - lower <= tolerance * lower))
        set_optimal_findings(findings, instance, limits, prec);
    free(silent);
}
