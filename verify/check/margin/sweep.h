/* The lower end of a margin: all the systems that Theta passes through as its width grows from 0.
 *
 * They are divided into parts, each the Theta of an instance with the same K0. A box or a ball
 * holds its narrower selves, and is the only part. A set does not: each of its systems moves along
 * a segment from their mean, and each segment is a part. */
#ifndef DRLQR_VERIFY_CHECK_MARGIN_SWEEP_H
#define DRLQR_VERIFY_CHECK_MARGIN_SWEEP_H

#include "src/problem/instance.h"

typedef struct {
    const drlqr_instance *instance;
    drlqr_instance *centre; /* Theta at width 0 */
    int part_count;
} width_sweep;

/* The instance has a K0, and outlives the sweep. */
void width_sweep_init(width_sweep *sweep, const drlqr_instance *instance);
void width_sweep_clear(width_sweep *sweep);

/* A new instance for one part, up to a positive width; NULL when none can be made. The one
 * parameter of a segment is the width. */
drlqr_instance *width_sweep_part(const width_sweep *sweep, int part, const fmpq_t width);

#endif
