#include "cli/progress.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

static const double TERMINAL_INTERVAL = 0.25, LOG_INTERVAL = 5; /* seconds */

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

progress_meter progress_start(void) {
    const double now = seconds_now();
    return (progress_meter){.start = now, .last_shown = now, .on_terminal = isatty(STDERR_FILENO)};
}

void progress_show(void *context, const char *stage, double fraction) {
    progress_meter *meter = context;
    const double now = seconds_now();
    if (stage && now - meter->last_shown < (meter->on_terminal ? TERMINAL_INTERVAL : LOG_INTERVAL))
        return;
    if (meter->line_open)
        fputs("\r\033[K", stderr);
    meter->line_open = stage && meter->on_terminal;
    if (!stage)
        return;
    meter->last_shown = now;
    fprintf(stderr, "[%.0f s] %s", now - meter->start, stage);
    if (fraction >= 0)
        fprintf(stderr, ": %.0f%%", 100 * fraction);
    if (!meter->on_terminal)
        fputc('\n', stderr);
}
