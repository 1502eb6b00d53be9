/* OpenBLAS, where it is the BLAS in use, splits sums over threads of its own. That changes the last
 * digits, and those threads are outside the boundary. With any other BLAS these do nothing. */
#ifndef DRLQR_BASE_BLAS_THREADS_H
#define DRLQR_BASE_BLAS_THREADS_H

/* Holds OpenBLAS to one thread, in the whole process, until every hold is released. Returns what
 * the release needs, which the same thread must call. */
int blas_threads_hold(void);
void blas_threads_release(int held);

#endif
