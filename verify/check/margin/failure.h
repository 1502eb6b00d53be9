/* The upper end of a margin: a system at some width on which K0 fails. */
#ifndef DRLQR_VERIFY_CHECK_MARGIN_FAILURE_H
#define DRLQR_VERIFY_CHECK_MARGIN_FAILURE_H

#include "src/problem/instance.h"

typedef enum { FAILURE_UNPROVED, FAILURE_UNSTABLE, FAILURE_UNDEFINED } failure_kind;

/* What is proved at a point (domain.h) of Theta scaled by `width`, of K0 as exact as it was
 * written. FAILURE_UNPROVED implies nothing. */
failure_kind failure_check(const drlqr_instance *instance, const fmpq_t width, const double *point);

/* True when [A B] is proved to be undefined somewhere between the centre of Theta and that point,
 * both included. It needs no scaled instance, and so is quick. */
bool is_undefined_toward(const drlqr_instance *instance, const arb_t width, const double *point);

#endif
