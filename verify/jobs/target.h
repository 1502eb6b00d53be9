/* What the user asks for: a gap of at most epsilon, with probability at least 1 - delta. */
#ifndef DRLQR_VERIFY_JOBS_TARGET_H
#define DRLQR_VERIFY_JOBS_TARGET_H

#include "drlqr/core.h"
#include "src/base/decimal.h"
#include "src/base/enclosure.h"

typedef struct {
    fmpq_t epsilon; /* in the user's units; 0 while it has no value */
    fmpq_t delta;
    bool default_epsilon; /* the user gave none */
} target;

/* Starts with no epsilon, and delta = 0.05. */
void target_init(target *goal);
void target_clear(target *goal);
void target_set(target *goal, const target *source);

/* Reads exact decimals; NULL keeps the default. Fails unless epsilon > 0 and 0 < delta < 1. */
bool target_read(target *goal, const char *epsilon, const char *delta, drlqr_error *error);

bool target_has_epsilon(const target *goal);

/* Epsilon or delta as the decimal that it is, and as a double rounded down. */
decimal target_decimal(const fmpq_t value);
double target_double(const fmpq_t value);

#endif
