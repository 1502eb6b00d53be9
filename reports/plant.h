/* An instance, typeset. It needs no package. */
#ifndef DRLQR_REPORTS_PLANT_H
#define DRLQR_REPORTS_PLANT_H

#include "src/problem/instance.h"

/* `room` is how many digits fit across a line. A matrix that is wider is given entry by entry. */

/* Paragraphs that state the plant, Theta, the cost, the noise and K0. */
void latex_append_plant(text *out, const drlqr_instance *instance, int room);

/* The same as one sentence of equations, for a small instance in discrete time. */
void latex_append_small_plant(text *out, const drlqr_instance *instance, int room);

#endif
