/* Whether Theta, as a set of discrete-time matrices [A B], is convex. */
#ifndef DRLQR_VERIFY_JOBS_THEOREM_CONVEXITY_H
#define DRLQR_VERIFY_JOBS_THEOREM_CONVEXITY_H

#include "src/base/budget.h"
#include "src/base/verdict.h"
#include "src/problem/instance.h"

/* Proved for one system, a ball, and a sum of segments, which covers an affine image of the box
 * and a family within a line. Refuted by a chord whose midpoint is proved to lie outside Theta.
 * `reason` receives a phrase that says which, or why it stays undecided. */
verdict decide_convexity(text *reason, const drlqr_instance *instance, const budget *limits);

#endif
