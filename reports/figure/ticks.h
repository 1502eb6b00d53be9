/* Round values at which to mark an axis. */
#ifndef DRLQR_REPORTS_FIGURE_TICKS_H
#define DRLQR_REPORTS_FIGURE_TICKS_H

#include <stdbool.h>

enum { MOST_TICKS = 12, TICK_LABEL_SIZE = 32 };

typedef struct {
    int count;
    double at[MOST_TICKS];                    /* on a logarithmic axis, decimal logarithms */
    char labels[MOST_TICKS][TICK_LABEL_SIZE]; /* as "0.25", "2e-7" or "1e30" */
} axis_ticks;

/* At most `most` ticks from `low` to `high`, which are coordinates like those of `at`. */
axis_ticks ticks_between(double low, double high, bool logarithmic, int most);

/* The width of the widest label once typeset, in ems, erring on the wide side. */
double ticks_width(const axis_ticks *ticks);

#endif
