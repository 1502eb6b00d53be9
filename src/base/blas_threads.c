#include "src/base/blas_threads.h"

#include <omp.h>

#include "src/base/lock.h"

/* Weak, since the BLAS is chosen when the program starts and not when it is built. */
int openblas_get_num_threads(void) __attribute__((weak));
void openblas_set_num_threads(int count) __attribute__((weak));
int openblas_get_parallel(void) __attribute__((weak));

enum { OPENBLAS_ON_OPENMP = 2 };

static int holds, host_count;

/* Built on OpenMP, OpenBLAS follows the calling thread's OpenMP setting in place of its own. */
int blas_threads_hold(void) {
    const int openmp_count = omp_get_max_threads();
    if (!openblas_get_parallel)
        return openmp_count;
    lock_take(LOCK_BLAS_THREADS);
    if (holds++ == 0) {
        host_count = openblas_get_num_threads();
        openblas_set_num_threads(1);
    }
    lock_release(LOCK_BLAS_THREADS);
    if (openblas_get_parallel() == OPENBLAS_ON_OPENMP)
        omp_set_num_threads(1);
    return openmp_count;
}

void blas_threads_release(int held) {
    if (!openblas_get_parallel)
        return;
    lock_take(LOCK_BLAS_THREADS);
    if (--holds == 0)
        openblas_set_num_threads(host_count);
    lock_release(LOCK_BLAS_THREADS);
    omp_set_num_threads(held);
}
