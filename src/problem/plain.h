/* Reads exactly what instance_append_yaml writes, and no other YAML. A certificate holds its
 * instance in this form, so that the checker needs no reader of users' files. */
#ifndef DRLQR_PROBLEM_PLAIN_H
#define DRLQR_PROBLEM_PLAIN_H

#include "src/problem/instance.h"

/* NULL unless the text has that form and all that instance.h says of an instance is proved of it.
 * The system may be undefined in part of Theta, where no proof can then succeed. A term that is
 * multiplied by 0 counts as absent. */
drlqr_instance *instance_from_plain(const char *source, const char *origin, drlqr_error *error);

#endif
