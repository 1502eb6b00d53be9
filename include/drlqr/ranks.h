/* MPI. In a build without it there is one rank.
 *
 * In a program that starts MPI itself, the commands for which drlqr_command_is_collective holds,
 * such as certify, train and reproduce, share their work over MPI_COMM_WORLD. Every rank must call
 * them, from the thread that started MPI. Any rank may call the others on its own. */
#ifndef DRLQR_RANKS_H
#define DRLQR_RANKS_H

#include "drlqr/core.h"

DRLQR_API bool drlqr_command_is_collective(const char *command);

/* For a program that leaves MPI to the library: starts it if a launcher such as mpirun started this
 * process. All commands are then collective. */
DRLQR_API void drlqr_ranks_start(void);
DRLQR_API void drlqr_ranks_stop(void);

/* From 0. It is 0 when MPI is not running. */
DRLQR_API int drlqr_rank(void);

#endif
