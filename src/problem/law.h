/* The law of a parameter's position in [0, 1], in doubles. */
#ifndef DRLQR_PROBLEM_LAW_H
#define DRLQR_PROBLEM_LAW_H

#include "src/problem/instance.h"

typedef struct {
    law_kind kind;
    double lower, upper, width; /* of the value */
    double mode;                /* triangular: its position */
    double log_ratio;           /* log-uniform: log(upper / lower) */
    double first, last;         /* normal: the ends, in standard deviations from the mean */
} position_law;

position_law law_of(const drlqr_instance *instance, int index);

double law_value(const position_law *law, double position);
double law_quantile(const position_law *law, double probability);
double law_density(const position_law *law, double position);

#endif
