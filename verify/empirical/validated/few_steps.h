/* The search for a schedule of a few large steps, as a preconditioner allows. One step more or less
 * then matters, and K0 lies outside the linear model's reach. So the path without noise is followed
 * exactly, the model adds only the noise, and trials correct that. None counts as evidence. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_FEW_STEPS_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_FEW_STEPS_H

#include "verify/empirical/validated/search.h"

enum { FEW_STEPS = 24 };

/* Sets a schedule of at most FEW_STEPS steps whose trials bear it out. It fails unless the model
 * finds one of at most `most_gradients`. */
search_outcome search_few_steps(schedule *found, schedule_search *search, double most_gradients,
                                const budget *limits);

#endif
