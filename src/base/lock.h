/* Locks on what all threads of a process share. Unlike an OpenMP critical section, each is free in
 * the child of a fork, where the thread that held it does not exist. */
#ifndef DRLQR_BASE_LOCK_H
#define DRLQR_BASE_LOCK_H

typedef enum { LOCK_BLAS_THREADS, LOCK_MATIO, LOCK_PROGRESS, LOCK_COUNT } lock_name;

void lock_take(lock_name which);
void lock_release(lock_name which);

#endif
