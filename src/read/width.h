/* A width that a user typed. */
#ifndef DRLQR_READ_WIDTH_H
#define DRLQR_READ_WIDTH_H

#include "src/problem/instance.h"

/* As instance_with_width, for text such as "0.5", "1e-3" or "2/3". It also refuses a width at which
 * the system is found to be undefined somewhere in Theta, as it would a file, and adds a note that
 * tells of the width. */
drlqr_instance *instance_read_width(const drlqr_instance *instance, const char *typed,
                                    drlqr_error *error);

#endif
