/* The outcome of `train`, and its trajectories as CSV. */
#ifndef DRLQR_REPORTS_TRAINING_H
#define DRLQR_REPORTS_TRAINING_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "verify/jobs/training.h"

json_t *training_json(const training *result);
void training_append_report(terminal *out, const training *result);

/* Says whether the median trial's gain went to `path`. */
void training_append_saving(terminal *out, const training *result, const char *path);

void trajectory_write_header(FILE *stream, const drlqr_instance *instance);

/* A training_observer whose context is a FILE, or NULL to write nothing. It writes a row for each
 * trial that has moved on, and is false once a write has failed. */
bool trajectory_write_rows(void *stream, const descent *run, const double *costs, int64_t since);

#endif
