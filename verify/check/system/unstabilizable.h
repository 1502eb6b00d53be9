/* Systems that no gain stabilizes, in exact arithmetic. */
#ifndef DRLQR_VERIFY_CHECK_SYSTEM_UNSTABILIZABLE_H
#define DRLQR_VERIFY_CHECK_SYSTEM_UNSTABILIZABLE_H

#include "src/problem/instance.h"

/* A point of Theta, for the caller to free, whose system is proved to have an unstable mode that
 * no input reaches. It tries a few points with short rational entries, so NULL implies nothing. */
double *find_unstabilizable(const drlqr_instance *instance);

#endif
