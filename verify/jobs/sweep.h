/* One audit for each of several values of one setting. */
#ifndef DRLQR_VERIFY_JOBS_SWEEP_H
#define DRLQR_VERIFY_JOBS_SWEEP_H

#include "verify/jobs/audit.h"

typedef enum { SWEEP_EPSILON, SWEEP_DELTA, SWEEP_WIDTH, SWEEP_CONSTANT } sweep_kind;

enum { MOST_SWEEP_VALUES = 500 };

/* `sweep_axis axis = {0}` has no values. */
typedef struct {
    sweep_kind kind;
    char *name;
    decimal *values; /* each audit is of exactly these digits */
    int count;
} sweep_axis;

/* Reads "NAME=a,b,c", "NAME=a:b:count" or "NAME=a:b:count:log". Values inside a range are rounded
 * to 12 digits. It checks those of epsilon and delta; an instance has to check any others. The
 * caller clears the axis, whatever the outcome. */
bool sweep_axis_read(sweep_axis *axis, const char *typed, drlqr_error *error);
void sweep_axis_clear(sweep_axis *axis);

/* Whether only epsilon or delta changes, so that all the rows share their enclosures. */
bool sweep_is_over_target(const sweep_axis *axis);

/* How many of the rows take about as long as an audit. */
int sweep_costly_rows(const sweep_axis *axis, const audit_request *request);

/* The audit lasts only until the function returns. */
typedef void sweep_visitor(void *context, const decimal *value, const audit *found);

/* Visits the rows in order. `instances` has one for each value, or only one for a sweep over the
 * target. Short of time, rows are less sharp; only cancellation leaves any out. */
void sweep_run(const sweep_axis *axis, drlqr_instance *const *instances,
               const audit_request *request, sweep_visitor *visit, void *context,
               const budget *limits);

#endif
