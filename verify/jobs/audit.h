/* All that an audit finds out about one instance. */
#ifndef DRLQR_VERIFY_JOBS_AUDIT_H
#define DRLQR_VERIFY_JOBS_AUDIT_H

#include "verify/empirical/bounds/observations.h"
#include "verify/empirical/estimates.h"
#include "verify/empirical/profile.h"
#include "verify/jobs/advice.h"
#include "verify/jobs/theorem/theorem.h"

typedef struct {
    target goal;
    slong precision;
    advice_request methods; /* the printed and the repaired one are given in any case */
    bool with_grid;         /* adds prescriptions for other targets */
    bool with_profiles;
    bool with_preconditioned; /* adds the certified and validated methods for that update */
} audit_request;

/* Whether it asks for the certified or the validated method. */
bool audit_request_is_slow(const audit_request *request);

/* Rows of the grid: epsilon falls tenfold GRID_EPSILONS - 1 times, at delta and at delta / 100. */
enum { GRID_EPSILONS = 3, GRID_DELTAS = 2, GRID_SIZE = GRID_EPSILONS * GRID_DELTAS };

typedef struct {
    decimal epsilon, delta;
    prescription prescriptions[EDITION_COUNT]; /* brief */
} grid_entry;

typedef struct {
    drlqr_instance *instance; /* its own copy, with the K0 that was given or found */
    double *start;            /* K0, or NULL */
    slong precision;
    theorem theorem;
    enclosure constants[EDITION_COUNT][FORMULA_ANNEAL_ROUNDS + 1]; /* in the user's units */
    observations observed;
    estimates estimates;
    grid_entry grid[GRID_SIZE]; /* the first is for the goal itself, and is always there */
    cost_profile profiles[MOST_PROFILES];
    int profile_count;
    advice advice;
    advice preconditioned; /* no method is asked unless the request had it */
} audit;

/* Cannot fail: all else is a finding. */
void audit_run(audit *result, const drlqr_instance *instance, const audit_request *request,
               const budget *limits);

/* Makes it the audit of the same instance for the request's goal, without enclosing or observing
 * anything again. */
void audit_retarget(audit *result, const audit_request *request, const budget *limits);
void audit_clear(audit *result);

/* Every hypothesis is proved, and no check is violated. */
bool audit_passed(const audit *result);

/* The certified counterpart of a check's bound, or NULL when there is none. */
const enclosure *audit_certified_bound(const audit *result, check_id which);

#endif
