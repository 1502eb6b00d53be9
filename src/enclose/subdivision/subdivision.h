/* The parts of the subdivision backend. Each narrows its findings. */
#ifndef DRLQR_ENCLOSE_SUBDIVISION_SUBDIVISION_H
#define DRLQR_ENCLOSE_SUBDIVISION_SUBDIVISION_H

#include "src/enclose/backend.h"
#include "src/enclose/subdivision/partition.h"
#include "src/enclose/taylor/loop.h"

/* Bits of arithmetic beyond those asked for, which an ill-conditioned loop uses up. */
enum { GUARD_BITS = 64 };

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
    const drlqr_instance *instance;
    const budget *limits;
    partition_task task;
    taylor_basis basis;
    ball_weights weights;
    bool nonnegative; /* no cost is below zero */
    slong bits, prec; /* of accuracy sought, and of arithmetic */
} survey;

/* Chooses degree, precision and limits for the finest tolerance of the run. */
void survey_init(survey *run, const drlqr_instance *instance, double tolerance,
                 const budget *limits, slong prec);
void survey_clear(survey *run);

/* Records the integral and the supremum of a cost, as the task asks. */
void survey_record_cost(cell_visit *visit, const cell_bounds *totals, const survey *run,
                        const taylor_model *cost, const taylor_loop *loop, arb_srcptr moments);

/* Records that nothing was proved of a cost, but perhaps its sign. */
void survey_record_failure(cell_visit *visit, const survey *run, int failures);

/* Adds the highest terms of a square model, relative to its trace, to the scores of the axes. */
void survey_score(cell_visit *visit, const taylor_model *model);

#endif
