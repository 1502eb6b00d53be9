/* Excludes a box on which one system of Theta is unstable throughout. The integral bounds are slow
 * to do that where the unstable systems have little probability.
 *
 * The plan is "!", the index of a test_system, and then integers, each after a comma: the lower
 * triangle of a symmetric S, row by row, and a vector v. If F S F' - S > 0 and F is stable then S <
 * 0, so v' S v > 0 proves F unstable. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_UNSTABLE_H
#define DRLQR_VERIFY_CHECK_GLOBAL_UNSTABLE_H

#include "verify/check/global/covariance.h"

enum { UNSTABLE_MARK = '!' };

/* F = A - B K of a test_system, at the centre of the box; NULL if the test_system has no enclosure.
 */
const poly *test_system_loop(poly_pool *pool, const working_frame *frame, int test_system,
                             const gain_box *box);

/* True only if the plan proves that every gain of the box fails to stabilize its test_system. */
bool plan_proves_unstable(poly_pool *pool, const working_frame *frame, const char *plan,
                          const gain_box *box);

#endif
