#include "src/base/workers.h"

#include <float.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "src/base/boundary.h"
#include "src/base/flint.h"

#ifdef DRLQR_WRAP_OPENMP

typedef void region_body(void *data);

typedef struct {
    region_body *body;
    void *data;
} region;

static void run_within_boundary(void *context) {
    WITHIN_BOUNDARY;
    const region *wrapped = context;
    wrapped->body(wrapped->data);
}

/* The signatures are those of libgomp's ABI, and the prefixes those of the linker's --wrap. */
// NOLINTBEGIN(bugprone-reserved-identifier)
typedef void plain_start(region_body *body, void *data, unsigned threads, unsigned flags);
plain_start __real_GOMP_parallel, __wrap_GOMP_parallel;

void __wrap_GOMP_parallel(region_body *body, void *data, unsigned threads, unsigned flags) {
    __real_GOMP_parallel(run_within_boundary, &(region){body, data}, threads, flags);
}

typedef void loop_start(region_body *body, void *data, unsigned threads, long start, long end,
                        long step, long chunk, unsigned flags);
loop_start __real_GOMP_parallel_loop_nonmonotonic_dynamic,
    __wrap_GOMP_parallel_loop_nonmonotonic_dynamic;

void __wrap_GOMP_parallel_loop_nonmonotonic_dynamic(region_body *body, void *data, unsigned threads,
                                                    long start, long end, long step, long chunk,
                                                    unsigned flags) {
    __real_GOMP_parallel_loop_nonmonotonic_dynamic(run_within_boundary, &(region){body, data},
                                                   threads, start, end, step, chunk, flags);
}
// NOLINTEND(bugprone-reserved-identifier)

int workers_usable(int wanted) {
    return wanted;
}

#else

/* The arithmetic may trap, so the state is held first and put back after. */
static bool is_in_default_state(void) {
    fenv_t held;
    feholdexcept(&held);
    volatile double tiny = DBL_MIN;
    tiny /= 2;
    char half[8];
    snprintf(half, sizeof half, "%.1f", 0.5);
    const volatile bool plain = fegetround() == FE_TONEAREST && 2 * tiny == DBL_MIN &&
                                strcmp(half, "0.5") == 0 && mpfr_get_emin() <= MPFR_EMIN_DEFAULT &&
                                mpfr_get_emax() >= MPFR_EMAX_DEFAULT;
    fesetenv(&held);
    return plain;
}

int workers_usable(int wanted) {
    bool plain = true;
#pragma omp parallel num_threads(wanted) reduction(&& : plain)
    {
        plain = is_in_default_state();
        WITHIN_BOUNDARY; /* so that the worker's caches are freed with it */
    }
    return plain ? wanted : 1;
}

#endif
