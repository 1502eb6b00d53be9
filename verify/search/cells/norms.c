/* The suprema of the spectral norms of [A B] and of B, through those of their squares. */
#include <math.h>

#include "src/arith/taylor/supremum.h"
#include "src/problem/cell/system.h"
#include "verify/search/cells/subdivision.h"

enum { THETA_NORM, INPUT_NORM };

/* Returns a squared norm that the cell reaches. */
static double record_norm(cell_visit *visit, const cell_bounds *totals, const cell_run *run,
                          int which, const taylor_model *tall) {
    taylor_model gram;
    taylor_init(&gram, &run->method.basis, tall->columns, tall->columns);
    taylor_transposed_mul(&gram, tall, tall, run->method.prec);
    enclosure *square = &visit->bounds.suprema[which];
    taylor_supremum(square, &gram, totals->suprema[which].lower,
                    run->task.supremum_tolerances[which] / 2, run->limits, run->method.prec);
    if (arf_cmp(square->upper, totals->suprema[which].lower) > 0)
        cell_run_score(visit, &gram);
    taylor_clear(&gram);
    return fmax(enclosure_lower(square), 0);
}

static void visit_cell(cell_visit *visit, const cell_bounds *totals, const void *context) {
    const cell_run *run = context;
    const int nx = run->method.instance->nx, nu = run->method.instance->nu;
    taylor_model theta, transposed, input;
    taylor_init(&theta, &run->method.basis, nx, nx + nu);
    taylor_init(&transposed, &run->method.basis, nx + nu, nx);
    taylor_init(&input, &run->method.basis, nx, nu);
    if (taylor_system(&theta, visit->scores, run->method.instance, &visit->box, run->method.prec)) {
        taylor_transpose(&transposed, &theta);
        taylor_get_block(&input, &theta, 0, nx);
        const double square = record_norm(visit, totals, run, THETA_NORM, &transposed);
        record_norm(visit, totals, run, INPUT_NORM, &input);
        visit->bounds.negligible = ldexp(1 + square, -200);
        visit->bounds.failures = 0;
    }
    taylor_clear(&theta);
    taylor_clear(&transposed);
    taylor_clear(&input);
}

static void narrow_by_square(enclosure *norm, enclosure *square, slong prec) {
    if (arf_sgn(square->lower) < 0)
        arf_zero(square->lower);
    arf_sqrt(square->lower, square->lower, prec, ARF_RND_FLOOR);
    if (arf_sgn(square->upper) >= 0) {
        arf_sqrt(square->upper, square->upper, prec, ARF_RND_CEIL);
        enclosure_intersect(norm, square);
    }
}

void subdivide_norms(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                     const budget *limits, slong prec) {
    cell_run run;
    cell_run_init(&run, instance, tolerance, limits, prec);
    run.task.stage = "Enclosing the norms of the systems";
    run.task.supremum_tolerances[THETA_NORM] = run.task.supremum_tolerances[INPUT_NORM] = tolerance;
    run.task.visit = visit_cell;
    run.task.context = &run;

    cell_bounds totals;
    cell_bounds_init(&totals, &run.task);
    findings->cut_short |= !partition_run(&totals, &run.task, limits, run.method.prec);
    narrow_by_square(&findings->theta_bar, &totals.suprema[THETA_NORM], run.method.prec);
    narrow_by_square(&findings->input_bar, &totals.suprema[INPUT_NORM], run.method.prec);
    cell_bounds_clear(&totals);
    cell_run_clear(&run);
}
