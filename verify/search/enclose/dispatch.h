/* Chooses the backends for an instance, and runs them in turn on the same findings. */
#ifndef DRLQR_VERIFY_SEARCH_ENCLOSE_DISPATCH_H
#define DRLQR_VERIFY_SEARCH_ENCLOSE_DISPATCH_H

#include "verify/search/enclose/backend.h"

/* A refuted gain leaves with infinite costs; one that is not proved stable, with no gradient. */
void dispatch_gain(gain_findings *findings, const drlqr_instance *instance,
                   const gain_request *request, const budget *limits, slong prec);
void dispatch_domain(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                     const budget *limits, slong prec);

/* Whether subdivision comes first, and so whether a loose tolerance is much cheaper. */
bool dispatch_subdivides(const drlqr_instance *instance);

/* In a few words. */
const char *dispatch_method(const drlqr_instance *instance);

#endif
