#include "src/base/boundary.h"

#include <float.h>
#include <pthread.h>
#include <stdlib.h>

#include "src/base/flint.h"

#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || FLT_EVAL_METHOD == 2
#error "The proofs need IEEE 754 doubles: build without -ffast-math, and with SSE2 on 32-bit x86."
#endif

static locale_t plain_locale;
static pthread_key_t thread_exit;

static void free_caches(void *unused) {
    (void)unused;
    flint_cleanup();
}

static void prepare(void) {
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain_locale || pthread_key_create(&thread_exit, free_caches) != 0)
        abort();
}

host_state boundary_enter(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, prepare);
    pthread_setspecific(thread_exit, &thread_exit); /* any value but NULL arms the destructor */
    host_state host = {.locale = uselocale(plain_locale),
                       .least_exponent = mpfr_get_emin(),
                       .most_exponent = mpfr_get_emax(),
                       .flint_workers = flint_set_num_workers(0)};
    mpfr_set_emin(MPFR_EMIN_DEFAULT);
    mpfr_set_emax(MPFR_EMAX_DEFAULT);
    fegetenv(&host.arithmetic);
    fesetenv(FE_DFL_ENV);
    return host;
}

void boundary_leave(const host_state *host) {
    fesetenv(&host->arithmetic);
    mpfr_set_emin(host->least_exponent);
    mpfr_set_emax(host->most_exponent);
    flint_reset_num_workers(host->flint_workers);
    uselocale(host->locale);
}
