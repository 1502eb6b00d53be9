/* Looking at an instance, and starting a new one. */
#ifndef DRLQR_INSTANCE_H
#define DRLQR_INSTANCE_H

#include "drlqr/core.h"

/* The instance as it was understood, with its nominal discrete system. `settings` may be NULL. */
DRLQR_API drlqr_result *drlqr_show(const drlqr_instance *instance, const drlqr_settings *settings,
                                   drlqr_error *error);

/* Writes a commented starter file, NAME.yaml unless `name` ends in .yaml or .yml already. Fails
 * rather than replace a file. The result has the file's name at "path". */
DRLQR_API drlqr_result *drlqr_init(const char *name, const drlqr_settings *settings,
                                   drlqr_error *error);

#endif
