/* The parts of the subdivision backend. Each narrows its findings. */
#ifndef DRLQR_VERIFY_SEARCH_CELLS_SUBDIVISION_H
#define DRLQR_VERIFY_SEARCH_CELLS_SUBDIVISION_H

#include "verify/check/cells/cost.h"
#include "verify/search/cells/partition.h"
#include "verify/search/enclose/backend.h"

/* Bits of arithmetic beyond those asked for, which an ill-conditioned loop uses up. */
void subdivide_gain(gain_findings *findings, const drlqr_instance *instance,
                    const gain_request *request, const budget *limits, slong prec);
void subdivide_optimal_cost(domain_findings *findings, const drlqr_instance *instance,
                            double tolerance, const budget *limits, slong prec);
void subdivide_norms(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                     const budget *limits, slong prec);
void subdivide_diameter(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                        const budget *limits, slong prec);

/* What the visits of one run share. */
typedef struct {
    cell_method method;
    const budget *limits;
    partition_task task;
    partition_record record;
} cell_run;

/* Chooses degree, precision and limits for the finest tolerance of the run. */
void cell_run_init(cell_run *run, const drlqr_instance *instance, double tolerance,
                   const budget *limits, slong prec);
void cell_run_clear(cell_run *run);

/* The witness of the best subdivision, once the task has kept `record`. A new reference. */
json_t *cell_run_witness(const cell_run *run);

/* Records the integral and the supremum of a cost that was checked, as the task asks. */
void cell_run_record_cost(cell_visit *visit, const cell_bounds *totals, const cell_run *run,
                          const cell_cost *state);

/* Records that nothing was proved of a cost, but perhaps its sign. */
void cell_run_record_failure(cell_visit *visit, const cell_cost *state, int failures);

/* A gain near the optimal one at the centre of the loop's cell. False when none was found. */
bool propose_centre_gain(double *gain, const taylor_loop *loop);

/* Adds the highest terms of a square model, relative to its trace, to the scores of the axes. */
void cell_run_score(cell_visit *visit, const taylor_model *model);

#endif
