/* theta as a Chebyshev series in the position of a single parameter. */
#ifndef DRLQR_KERNEL_INTERPOLANT_H
#define DRLQR_KERNEL_INTERPOLANT_H

#include <stdbool.h>

enum { INTERPOLANT_GROUP = 8, INTERPOLANT_MAX_TERMS = 56, INTERPOLANT_POINTS = 257 };

/* Entries that are summed together. The last group repeats an entry to fill up. */
typedef struct {
    int entries[INTERPOLANT_GROUP];
    int terms;
    double coefficients[INTERPOLANT_MAX_TERMS][INTERPOLANT_GROUP];
} interpolant_group;

typedef struct {
    int entry;
    double value;
} interpolant_constant;

typedef struct {
    interpolant_group *groups;
    interpolant_constant *constants;
    int group_count, constant_count;
    int terms; /* the most in any group; 0 for no interpolant */
} interpolant;

/* The position in [0, 1] at which sample `index` is to be taken. */
double interpolant_position(int index);

/* `samples` holds INTERPOLANT_POINTS systems of `size` entries. Fits a quarter of them, and is
 * false, leaving nothing to clear, unless the fit meets them all to 3e-14 of each entry's size. */
bool interpolant_fit(interpolant *curve, const double *samples, int size);
void interpolant_clear(interpolant *curve);

#endif
