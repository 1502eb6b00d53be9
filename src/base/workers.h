/* OpenMP's threads may be the host's too, and keep whatever state the host left in them. */
#ifndef DRLQR_BASE_WORKERS_H
#define DRLQR_BASE_WORKERS_H

/* How many threads a parallel region may use so that all of them work inside the boundary.
 *
 * With GCC that is `wanted`: the linker sends each of our parallel regions through workers.c (see
 * cmake/Workers.cmake), so a region has nothing to remember. With another compiler it is 1 if a
 * worker is found to be in any other state. */
int workers_usable(int wanted);

#endif
