/* The mean and the supremum of each system's own optimal cost.
 *
 * A state is silent if it costs nothing and drives only silent states, as the position of a cart
 * does when only its speed is weighted. A silent mode on the unit circle leaves the Riccati
 * equation without a stabilizing solution. The optimum then lies between those of two regular
 * problems: one resets the silent states at every step, and the other gives them a tiny cost. */
#include "src/base/memory.h"
#include "src/problem/cell/moments.h"
#include "src/problem/cell/system.h"
#include "verify/search/cells/subdivision.h"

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

static bool is_zero(const drlqr_instance *instance, expr_id entry) {
    const expr_node *node = expr_get(instance->pool, entry);
    return node->op == EXPR_NUMBER && fmpq_is_zero(node->number);
}

/* True when there are any. Every discretization keeps the block triangular form. */
static bool find_silent_states(bool *silent, const drlqr_instance *instance) {
    const int nx = instance->nx, order = nx + instance->nu;
    int count = 0;
    for (int i = 0; i < nx; i++) {
        silent[i] = true;
        for (int j = 0; j < order; j++)
            silent[i] = silent[i] && is_zero(instance, instance->cost[i * order + j]);
        count += silent[i];
    }
    for (int before = 0; count != before;) {
        before = count;
        for (int i = 0; i < nx; i++)
            for (int j = 0; j < nx && silent[i]; j++)
                if (!silent[j] && !is_zero(instance, instance->entries[j * order + i])) {
                    silent[i] = false;
                    count--;
                }
    }
    return count > 0;
}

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

static bool model_system(taylor_model *theta, cell_visit *visit, const optimal_run *job) {
    const bool finite =
        taylor_system(theta, visit->scores, job->run.instance, &visit->box, job->run.prec);
    for (int i = 0; job->kind == PROBLEM_BELOW && i < theta->rows; i++)
        if (job->silent[i])
            _arb_vec_zero(taylor_entry(theta, i, 0), theta->columns * theta->basis->count);
    return finite;
}

static void visit_cell(cell_visit *visit, const cell_bounds *totals, const void *context) {
    const optimal_run *job = context;
    const cell_run *run = &job->run;
    taylor_loop loop;
    taylor_model cost;
    taylor_loop_init(&loop, &run->weights, &run->basis);
    taylor_init(&cost, &run->basis, 1, 1);
    optimum_outcome outcome = OPTIMUM_UNVERIFIED;
    if (model_system(&loop.theta, visit, job))
        outcome = taylor_loop_optimal_cost(&cost, &loop, run->bits, run->prec);
    if (outcome == OPTIMUM_ENCLOSED) {
        arb_ptr moments = _arb_vec_init(run->basis.count);
        cell_moments(moments, &run->basis, run->instance, &visit->box, run->prec);
        cell_run_record_cost(visit, totals, run, &cost, &loop, moments);
        _arb_vec_clear(moments, run->basis.count);
    } else {
        cell_run_record_failure(visit, run,
                                outcome == OPTIMUM_NOT_FOUND ? FAILURES_PER_MISSING_GAIN : 1);
        taylor_score_axes(visit->scores, &loop.theta, 1, 0x1p-200);
        for (int i = 0; i < visit->box.dimension; i++)
            visit->urgency += visit->box.radius[i];
    }
    cell_run_score(visit, &loop.cost_to_go);
    cell_run_score(visit, &loop.equation.certificate);
    taylor_loop_clear(&loop);
    taylor_clear(&cost);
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
        charge_silent_states(&job.run.weights, job.silent);
    partition_task *task = &job.run.task;
    task->stage = "Enclosing each system's optimal cost";
    task->integral_tolerance = task->supremum_tolerances[0] = tolerance;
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
    findings->cut_short |= !partition_run(&totals, task, &limits, job.run.prec);
    narrow(&findings->optimal_mean, &totals.integral, job.kind);
    narrow(&findings->optimal_max, &totals.suprema[0], job.kind);
    cell_bounds_clear(&totals);
    cell_run_clear(&job.run);
}

void subdivide_optimal_cost(domain_findings *findings, const drlqr_instance *instance,
                            double tolerance, const budget *limits, slong prec) {
    bool *silent = allocate(instance->nx, sizeof *silent);
    if (find_silent_states(silent, instance) && noise_is_semidefinite(instance)) {
        enclose_problem(findings, instance, (optimal_run){.kind = PROBLEM_BELOW, .silent = silent},
                        tolerance / 3, budget_share(limits, 0.3), prec);
        enclose_problem(findings, instance, (optimal_run){.kind = PROBLEM_ABOVE, .silent = silent},
                        tolerance / 3, budget_share(limits, 0.5), prec);
    }
    enclose_problem(findings, instance, (optimal_run){.kind = PROBLEM_AS_GIVEN}, tolerance, *limits,
                    prec);
    free(silent);
}
