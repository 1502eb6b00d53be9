/* Looks for the plans of verify/check/global/unstable.h. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_INSTABILITY_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_INSTABILITY_H

#include "verify/check/global/unstable.h"

/* Appends a plan and returns true only if that plan proves the whole box unstable. */
bool plan_instability(text *plan, poly_pool *pool, const working_frame *frame, const gain_box *box);

#endif
