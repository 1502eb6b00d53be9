/* Order statistics of a sample, in which a failed trial counts as INFINITY. */
#ifndef DRLQR_TRAIN_QUARTILES_H
#define DRLQR_TRAIN_QUARTILES_H

typedef struct {
    double least, lower, median, upper, greatest;
} quartiles;

/* Interpolates linearly between neighbours. There must be at least one value, and no NaN. */
quartiles quartiles_of(const double *values, int count);

/* In ascending order, for the caller to free. */
double *sorted_copy(const double *values, int count);

#endif
