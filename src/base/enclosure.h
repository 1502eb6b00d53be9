/* A proved interval. Unlike a ball it can be half infinite, or wide with a sharp lower end. */
#ifndef DRLQR_BASE_ENCLOSURE_H
#define DRLQR_BASE_ENCLOSURE_H

#include <stdbool.h>

#include "src/base/flint.h"
#include "src/base/verdict.h"

typedef struct {
    arf_t lower, upper; /* never NaN */
} enclosure;

/* Starts as (-inf, inf), which claims nothing. */
void enclosure_init(enclosure *value);
void enclosure_clear(enclosure *value);
void enclosure_set(enclosure *target, const enclosure *source);

/* A ball that is not finite gives (-inf, inf). */
void enclosure_set_ball(enclosure *target, const arb_t ball, slong prec);
void enclosure_set_doubles(enclosure *target, double lower, double upper);
void enclosure_get_ball(arb_t ball, const enclosure *source, slong prec);

/* Narrows `target` by a second enclosure of the same number. */
void enclosure_intersect(enclosure *target, const enclosure *other);

bool enclosure_is_finite(const enclosure *value);

/* The ends as doubles, rounded outward. */
double enclosure_lower(const enclosure *value);
double enclosure_upper(const enclosure *value);

/* The verdict on left <= right. */
verdict enclosure_at_most(const enclosure *left, const enclosure *right);

#endif
