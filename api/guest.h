/* Running a command as a guest in another program. */
#ifndef DRLQR_API_GUEST_H
#define DRLQR_API_GUEST_H

#include "api/command.h"

/* Calls the handler with every thread inside the boundary, the BLAS on one thread, and MPI used
 * only as drlqr/ranks.h says. It works in the child of a fork too. */
drlqr_result *guest_run(const command *chosen, const invocation *call, drlqr_error *error);

#endif
