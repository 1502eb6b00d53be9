/* The width of Theta at which each hypothesis starts to fail.
 *
 * Every verdict here is proved as in an audit, at one exact width and for the K0 that an audit has
 * there. Nothing is claimed of the widths that were not tried. */
#ifndef DRLQR_VERIFY_JOBS_THRESHOLDS_H
#define DRLQR_VERIFY_JOBS_THRESHOLDS_H

#include "verify/jobs/theorem/theorem.h"

typedef enum {
    THRESHOLD_UNDECIDED,    /* no positive width was proved, and none refuted */
    THRESHOLD_BRACKETED,    /* it holds at `lower`, and fails at `upper`, at most 10% above */
    THRESHOLD_WIDE,         /* the same, but they are further apart */
    THRESHOLD_NEVER_FAILED, /* it holds at `lower`, and no larger width was refuted */
    THRESHOLD_NEVER_HELD,   /* it fails at `upper`, which may be 0, and no positive width was proved
                             */
} threshold_outcome;

typedef struct {
    threshold_outcome outcome;
    decimal lower, upper; /* exact; empty where the outcome has none */
    bool at_edge;         /* just above `lower`, the instance is undefined */
} threshold;

typedef struct {
    threshold of[ALL_HYPOTHESIS_COUNT];
    decimal applies_at[EDITION_COUNT]; /* the largest width with all proved; empty for none */
    decimal all_but_convexity_at;      /* likewise, for the others of the printed theorem */
    int widths_tried;
    bool cut_short;
} thresholds;

/* The first two hypotheses are about the weights, and so hold at every width or at none. */
bool hypothesis_depends_on_width(hypothesis_id which);

/* Widths are multiples of the instance's own Theta. */
void thresholds_find(thresholds *result, const drlqr_instance *instance, const budget *limits,
                     slong prec);

#endif
