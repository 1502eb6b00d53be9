/* The MPI ranks that share a job. Without MPI, or before it starts, there is one rank. Call these
 * outside parallel regions; every rank must make the same collective calls in the same order. */
#ifndef DRLQR_BASE_CLUSTER_H
#define DRLQR_BASE_CLUSTER_H

#include <stdbool.h>
#include <stddef.h>

/* For the program: starts MPI if a launcher such as mpirun started this process. */
void cluster_start(void);
void cluster_stop(void);

/* While a thread is alone it sees one rank, unless cluster_start started MPI: a host that runs MPI
 * itself need not call the library on every rank. Returns the setting that it replaces. */
bool cluster_set_alone(bool on);

int cluster_rank(void);
int cluster_size(void);

/* Collective: whether any rank says yes. */
bool cluster_any(bool mine);

/* Collective: each byte was filled in by one rank and left zero by the rest; all get them all. */
void cluster_merge(void *bytes, size_t size);

#endif
