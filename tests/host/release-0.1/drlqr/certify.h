/* Proving what holds of one gain, and checking a saved proof. */
#ifndef DRLQR_CERTIFY_H
#define DRLQR_CERTIFY_H

#include "drlqr/core.h"

typedef struct {
    const char *gain;    /* in place of K0, written as K0 may be; NULL for none */
    bool global;         /* bracket the global optimum by branch and bound */
    const char *epsilon; /* with `global`: the bracket's width, as a decimal; NULL for 1e-4 of it */
    const char *out;     /* a file for the certificate; NULL for none */
} drlqr_certify_options;

/* Sets the instance's K0 to the gain that was studied. `options` and `settings` may be NULL. The
 * default time limit is 600 s. Under MPI every rank must call this, and the first writes the file.
 */
DRLQR_API drlqr_result *drlqr_certify(drlqr_instance *instance,
                                      const drlqr_certify_options *options,
                                      const drlqr_settings *settings, drlqr_error *error);

/* drlqr_result_passed says whether the certificate was accepted. NULL for a file that cannot be
 * read, is no certificate, or is of a later version. The default time limit is 1200 s. */
DRLQR_API drlqr_result *drlqr_recheck(const char *path, const drlqr_settings *settings,
                                      drlqr_error *error);

#endif
