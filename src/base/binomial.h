/* Clopper-Pearson bounds on a probability, from `events` seen in `trials` independent trials.
 * Each is one-sided, rounded outward, and wrong with probability at most `risk`. */
#ifndef DRLQR_BASE_BINOMIAL_H
#define DRLQR_BASE_BINOMIAL_H

#include <stdint.h>

double clopper_pearson_upper(int64_t events, int64_t trials, double risk);
double clopper_pearson_lower(int64_t events, int64_t trials, double risk);

#endif
