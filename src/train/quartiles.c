#include "src/train/quartiles.h"

#include <math.h>

#include "src/base/memory.h"

static int compare(const void *left, const void *right) {
    const double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static double quantile(const double *sorted, int count, double probability) {
    const double rank = probability * (count - 1);
    const double below = sorted[(int)floor(rank)], above = sorted[(int)ceil(rank)];
    return below == above ? below : below + (rank - floor(rank)) * (above - below);
}

double *sorted_copy(const double *values, int count) {
    double *sorted = doubles_clone(values, count);
    qsort(sorted, (size_t)count, sizeof *sorted, compare);
    return sorted;
}

quartiles quartiles_of(const double *values, int count) {
    double *sorted = sorted_copy(values, count);
    const quartiles result = {sorted[0], quantile(sorted, count, 0.25),
                              quantile(sorted, count, 0.5), quantile(sorted, count, 0.75),
                              sorted[count - 1]};
    free(sorted);
    return result;
}
