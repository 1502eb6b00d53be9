/* A gain that a user typed. */
#ifndef DRLQR_READ_GAIN_H
#define DRLQR_READ_GAIN_H

#include "src/problem/instance.h"

/* A copy of the instance whose K0 is `typed`: a matrix written in any way that K0 may be, or the
 * name of a file. NULL on failure. */
drlqr_instance *instance_with_typed_gain(const drlqr_instance *instance, const char *typed,
                                         drlqr_error *error);

#endif
