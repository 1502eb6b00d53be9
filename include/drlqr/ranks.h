/* For a program that leaves MPI to the library. In a build without MPI there is one rank. */
#ifndef DRLQR_RANKS_H
#define DRLQR_RANKS_H

#include "drlqr/core.h"

/* Starts MPI if a launcher such as mpirun started this process. */
DRLQR_API void drlqr_ranks_start(void);
DRLQR_API void drlqr_ranks_stop(void);

/* From 0. It is 0 when MPI is not running. */
DRLQR_API int drlqr_rank(void);

#endif
