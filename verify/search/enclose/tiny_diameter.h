/* The diameter of a Theta so narrow that its systems round to one another. The hypothesis on
 * heterogeneity is decided at such widths. */
#ifndef DRLQR_VERIFY_SEARCH_ENCLOSE_TINY_DIAMETER_H
#define DRLQR_VERIFY_SEARCH_ENCLOSE_TINY_DIAMETER_H

#include "src/base/budget.h"
#include "src/base/enclosure.h"
#include "src/problem/instance.h"

/* Narrows the enclosure. It is valid for any Theta, and tight only for a tiny one. */
void narrow_tiny_diameter(enclosure *diameter, const drlqr_instance *instance,
                          const budget *limits);

#endif
