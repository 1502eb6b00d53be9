/* The public functions promise to leave the K0 that they used in the caller's instance. These are
 * the only functions that change an instance; each puts a changed copy in its place, so nothing
 * that was borrowed from its members may be in use. */
#ifndef DRLQR_API_START_H
#define DRLQR_API_START_H

#include "src/base/budget.h"
#include "src/problem/instance.h"

/* Makes the instance a copy of `used`. */
void instance_adopt(drlqr_instance *instance, const drlqr_instance *used);

/* Makes K0 the matrix, or the file, that was typed. A failure changes nothing. */
bool instance_read_gain(drlqr_instance *instance, const char *typed, drlqr_error *error);

/* As with_starting_gain. False when the instance is still without a K0. */
bool ensure_starting_gain(drlqr_instance *instance, const budget *limits);

#endif
