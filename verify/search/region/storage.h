/* Proposes the g and X of the bounded real lemma for one system. */
#ifndef DRLQR_VERIFY_SEARCH_REGION_STORAGE_H
#define DRLQR_VERIFY_SEARCH_REGION_STORAGE_H

#include "verify/check/region/witness.h"

/* For theta = [F B]: nearly the least g up to `most`. The more `room`, the farther the systems
 * that the same X serves. False when there is none. It allocates the witness's storage if that is
 * NULL. */
bool propose_storage(cell_witness *witness, const double *theta, int nx, int nu, double most,
                     double room);

#endif
