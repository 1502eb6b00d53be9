/* Brackets the margin of K0: a search for the upper end, then a few proofs of stability below it.
 */
#ifndef DRLQR_VERIFY_SEARCH_MARGIN_MARGIN_H
#define DRLQR_VERIFY_SEARCH_MARGIN_MARGIN_H

#include "verify/check/margin/findings.h"
#include "verify/search/enclose/quantities.h"

/* Narrows fresh findings. The instance has a K0, and `known` is what is proved of it at width 1. */
void bracket_margin(margin_findings *findings, const drlqr_instance *instance,
                    const stability *known, const budget *limits);

#endif
