/* Under MPI only the first rank writes files, yet all must give up together when it cannot. */
#ifndef DRLQR_API_RANKS_H
#define DRLQR_API_RANKS_H

#include "src/base/cluster.h"
#include "src/base/error.h"

/* Collective. A rank that failed keeps its own message. */
static inline bool all_ranks_succeed(bool succeeded, drlqr_error *error) {
    if (!cluster_any(!succeeded))
        return true;
    return succeeded && fail(error, "the first rank could not write its output");
}

#endif
