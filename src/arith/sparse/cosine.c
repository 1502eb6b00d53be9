#include "src/arith/sparse/cosine.h"

#include <pthread.h>

#include "src/base/flint.h"
#include "src/base/precision.h"

static double table[2 * COSINE_PIECES];

/* The nearest doubles to values good to 100 bits, so that no error of libm need be assumed. */
static void fill_table(void) {
    arb_t value;
    arb_init(value);
    for (int k = 0; k <= COSINE_PIECES; k++) {
        arb_set_d(value, (double)k / COSINE_PIECES);
        arb_cos_pi(value, value, FINE_PRECISION);
        table[k] = arf_get_d(arb_midref(value), ARF_RND_NEAR);
        table[(2 * COSINE_PIECES - k) % (2 * COSINE_PIECES)] = table[k];
    }
    arb_clear(value);
}

double cosine_of(int k, int pieces) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_table);
    return table[k % (2 * pieces) * (COSINE_PIECES / pieces)];
}
