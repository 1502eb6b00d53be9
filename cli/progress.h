/* Progress on standard error: one rewritten line on a terminal, occasional lines elsewhere. */
#ifndef DRLQR_CLI_PROGRESS_H
#define DRLQR_CLI_PROGRESS_H

#include <stdbool.h>

typedef struct {
    double start, last_shown;
    bool on_terminal, line_open;
} progress_meter;

progress_meter progress_start(void);

/* A drlqr_progress whose context is a progress_meter. A NULL stage wipes the line. */
void progress_show(void *context, const char *stage, double fraction);

#endif
