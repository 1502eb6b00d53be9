#include "src/base/budget.h"

#include <math.h>
#include <omp.h>

#include "src/base/lock.h"

double seconds_now(void) {
    return omp_get_wtime();
}

budget budget_start(const drlqr_settings *settings, double default_limit) {
    const drlqr_settings given = settings ? *settings : (drlqr_settings){0};
    return (budget){
        .deadline = seconds_now() + (given.time_limit > 0 ? given.time_limit : default_limit),
        .threads = given.threads > 0 ? given.threads : omp_get_max_threads(),
        .seed = given.seed,
        .progress = given.progress,
        .progress_context = given.progress_context,
        .cancel = given.cancel,
    };
}

budget budget_share(const budget *whole, double fraction) {
    budget part = *whole;
    const double now = seconds_now();
    if (isfinite(whole->deadline) && whole->deadline > now)
        part.deadline = now + fraction * (whole->deadline - now);
    return part;
}

bool budget_spent(const budget *limits) {
    return (limits->cancel && *limits->cancel) || seconds_now() >= limits->deadline;
}

void budget_progress(const budget *limits, const char *stage, double fraction) {
    if (!limits->progress)
        return;
    lock_take(LOCK_PROGRESS);
    limits->progress(limits->progress_context, stage, fraction);
    lock_release(LOCK_PROGRESS);
}
