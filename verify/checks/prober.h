/* One thread's means of evaluating gains, in doubles, and its tally of the work done. */
#ifndef DRLQR_VERIFY_CHECKS_PROBER_H
#define DRLQR_VERIFY_CHECKS_PROBER_H

#include "verify/checks.h"
#include "verify/checks/site.h"

typedef struct {
    const probe_site *site;
    const system_list *systems; /* the site's coarse or fine list */
    kernel_worker *worker;
    lqr_loop loop;
    random_stream stream;
    int64_t evaluations;
    double *costs, *gradients; /* of each system, after prober_sweep */
    double *theta;             /* after prober_visit */
} prober;

/* Starts on the coarse list. Probers with different labels draw independently. */
void prober_init(prober *self, const probe_site *site, uint64_t label);
void prober_clear(prober *self);

bool prober_is_thorough(const prober *self);

/* J_DR, or INFINITY when a system of the list is unstable. `gradient` may be NULL. */
double prober_sweep(double *gradient, prober *self, const double *gain);

/* Sets `theta` to the system at a point. False when it is not finite. */
bool prober_visit(prober *self, const double *point);

/* J on one system, or INFINITY. `gradient` may be NULL. */
double prober_evaluate(double *gradient, prober *self, const double *theta, const double *gain);

/* Moves a gain along its ray from the site's centre to just inside the sublevel set. One that is
 * inside already stays, unless `to_boundary`. False when no such gain was found. */
bool prober_settle(double *gain, prober *self, bool to_boundary);

/* A probe at K0 and the middle of Theta, with no direction and no value. */
probe probe_new(const probe_site *site);
void probe_set(probe *target, const probe *source, const probe_site *site);
void probe_clear(probe *target);

#endif
