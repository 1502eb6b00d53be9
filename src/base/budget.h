/* What a long computation may spend, and where it reports progress. */
#ifndef DRLQR_BASE_BUDGET_H
#define DRLQR_BASE_BUDGET_H

#include "drlqr/core.h"

typedef struct {
    double deadline; /* on the clock of seconds_now; INFINITY for none */
    int threads;     /* at least 1; pass it to num_threads() */
    uint64_t seed;
    drlqr_progress *progress;
    void *progress_context;
    const volatile sig_atomic_t *cancel;
} budget;

double seconds_now(void);

/* `settings` may be NULL. `default_limit` is in seconds, or INFINITY. */
budget budget_start(const drlqr_settings *settings, double default_limit);

/* The same budget, ending once `fraction` of the remaining time has gone. */
budget budget_share(const budget *whole, double fraction);

/* True when the time is up or the user cancelled. Any thread may ask. */
bool budget_spent(const budget *limits);

/* Any thread may report. `fraction` is negative when unknown. */
void budget_progress(const budget *limits, const char *stage, double fraction);

#endif
