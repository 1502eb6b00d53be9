/* The line between a host program and the library, for one thread. Inside it, arithmetic rounds to
 * nearest, keeps subnormals and does not trap, MPFR has its default exponent range, FLINT starts
 * no threads, and numbers are read and written in the C locale. workers.h extends it to parallel
 * regions. */
#ifndef DRLQR_BASE_BOUNDARY_H
#define DRLQR_BASE_BOUNDARY_H

#include <fenv.h>
#include <locale.h>

/* What the calling thread had before. */
typedef struct {
    fenv_t arithmetic;
    locale_t locale;
    long least_exponent, most_exponent;
    int flint_workers;
} host_state;

/* Also arranges that FLINT's caches for this thread are freed when the thread exits. */
host_state boundary_enter(void);
void boundary_leave(const host_state *host);

/* The first line of a public function that computes, or reads or writes a number. However the
 * function returns, the host gets its state back. It may be nested. */
#define WITHIN_BOUNDARY                                                                            \
    const host_state host_ __attribute__((cleanup(boundary_leave), unused)) = boundary_enter()

#endif
