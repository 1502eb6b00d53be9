/* Why stability is undecided, and what the user can do about it. */
#ifndef DRLQR_VERIFY_SEARCH_ENCLOSE_OBSTACLE_H
#define DRLQR_VERIFY_SEARCH_ENCLOSE_OBSTACLE_H

#include "verify/check/proof/findings.h"

/* For an undecided status. The first appends a clause, and the second whole sentences. */
void say_obstacle(text *out, const drlqr_instance *instance, const stability *status);
void say_obstacle_and_remedy(text *out, const drlqr_instance *instance, const stability *status);

#endif
