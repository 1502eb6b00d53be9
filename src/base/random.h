/* Counter-based random numbers (Philox). A stream depends on its five labels alone, so results
 * do not depend on which thread or rank draws it. */
#ifndef DRLQR_BASE_RANDOM_H
#define DRLQR_BASE_RANDOM_H

#include <stdint.h>

/* Work of different purposes never shares draws, whatever the seed. */
typedef enum {
    RANDOM_TRAINING,
    RANDOM_QUADRATURE,
    RANDOM_PROBES,
    RANDOM_TAILS,
    RANDOM_ESTIMATES,
    RANDOM_SEARCH,
    RANDOM_VALIDATION,
    RANDOM_WITNESSES,
    RANDOM_TESTS,
} random_purpose;

typedef struct {
    uint64_t key[2], counter[4], block[4];
    int unread;
} random_stream;

random_stream random_open(uint64_t seed, random_purpose purpose, uint64_t trial, uint64_t step,
                          uint64_t index);

uint64_t random_bits(random_stream *stream);

/* Uniform on the open interval (0, 1). */
double random_uniform(random_stream *stream);
double random_normal(random_stream *stream);

/* An integer from `lowest` to `highest`, both included. */
int random_between(random_stream *stream, int lowest, int highest);

#endif
