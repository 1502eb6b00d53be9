/* The mean and the supremum of each system's own optimal cost. */
#include "src/enclose/subdivision/subdivision.h"
#include "src/enclose/taylor/system.h"

/* An error of degree 4 in the gain leaves one of degree 8 in the cost. */
enum { GAIN_DEGREE = 3 };
/* Finding no optimal gain is slow, and rarely mended by a smaller cell. */
enum { FAILURES_PER_MISSING_GAIN = 32 };

typedef struct {
    survey run;
    taylor_basis newton;
} optimal_survey;

static void visit_cell(cell_visit *visit, const cell_bounds *totals, const void *context) {
    const optimal_survey *job = context;
    const survey *run = &job->run;
    taylor_loop loop;
    taylor_model cost;
    taylor_loop_init(&loop, &run->weights, &run->basis);
    taylor_init(&cost, &run->basis, 1, 1);
    optimum_outcome outcome = OPTIMUM_UNVERIFIED;
    if (taylor_system(&loop.theta, visit->scores, run->instance, &visit->box, run->prec))
        outcome = taylor_loop_optimal_cost(&cost, &loop, &job->newton, run->bits, run->prec);
    if (outcome == OPTIMUM_ENCLOSED) {
        arb_ptr moments = _arb_vec_init(run->basis.count);
        cell_moments(moments, &run->basis, run->instance, &visit->box, run->prec);
        survey_record_cost(visit, totals, run, &cost, &loop, moments);
        _arb_vec_clear(moments, run->basis.count);
    } else {
        survey_record_failure(visit, run,
                              outcome == OPTIMUM_NOT_FOUND ? FAILURES_PER_MISSING_GAIN : 1);
        taylor_score_axes(visit->scores, &loop.theta, 1, 0x1p-200);
        for (int i = 0; i < visit->box.dimension; i++)
            visit->urgency += visit->box.radius[i];
    }
    survey_score(visit, &loop.cost_to_go);
    survey_score(visit, &loop.equation.certificate);
    taylor_loop_clear(&loop);
    taylor_clear(&cost);
}

void subdivide_optimal_cost(domain_findings *findings, const drlqr_instance *instance,
                            double tolerance, const budget *limits, slong prec) {
    optimal_survey job;
    survey_init(&job.run, instance, tolerance, limits, prec);
    taylor_basis_init(&job.newton, instance->parameter_count,
                      FLINT_MIN(GAIN_DEGREE, job.run.basis.degree));
    partition_task *task = &job.run.task;
    task->stage = "Enclosing each system's optimal cost";
    task->integral_tolerance = task->supremum_tolerances[0] = tolerance;
    task->max_failures /= 4;
    task->visit = visit_cell;
    task->context = &job;

    cell_bounds totals;
    cell_bounds_init(&totals, task);
    enclosure_set(&totals.integral, &findings->optimal_mean);
    enclosure_set(&totals.suprema[0], &findings->optimal_max);
    findings->cut_short |= !partition_run(&totals, task, limits, job.run.prec);
    enclosure_set(&findings->optimal_mean, &totals.integral);
    enclosure_set(&findings->optimal_max, &totals.suprema[0]);

    cell_bounds_clear(&totals);
    taylor_basis_clear(&job.newton);
    survey_clear(&job.run);
}
