/* The diameter of a Theta over parameters, by the mean value theorem. It takes no witness. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_SLOPE_DIAMETER_H
#define DRLQR_VERIFY_CHECK_WIDE_SLOPE_DIAMETER_H

#include "src/base/budget.h"
#include "src/base/enclosure.h"
#include "src/problem/instance.h"

/* Narrows the enclosure, tightly where the slopes hardly vary over Theta. Leaves it alone unless
 * the system is proved differentiable throughout. */
void narrow_diameter_by_slopes(enclosure *diameter, const drlqr_instance *instance,
                               const budget *limits);

#endif
