/* New instances made from an old one, which is left as it was. Free each with drlqr_instance_free.
 * Any thread may call these. An id of the old pool means the same in the new one. */
#ifndef DRLQR_PROBLEM_VARIANT_H
#define DRLQR_PROBLEM_VARIANT_H

#include "src/problem/instance.h"

drlqr_instance *instance_copy(const drlqr_instance *instance);

/* With one more note, which it takes over. */
drlqr_instance *instance_with_note(const drlqr_instance *instance, char *note);

/* K0 is `gain`, rounded to `digits` significant decimal digits. An entry that is not finite
 * becomes 0. */
drlqr_instance *instance_with_gain(const drlqr_instance *instance, const double *gain, int digits,
                                   gain_origin origin);

/* K0 is exactly `gain`, which is nu by nx. */
drlqr_instance *instance_with_exact_gain(const drlqr_instance *instance, const fmpq_mat_t gain,
                                         gain_origin origin);

/* K0 is exactly these finite doubles. */
drlqr_instance *instance_with_double_gain(const drlqr_instance *instance, const double *gain);

/* Theta scaled about its centre c by `width`, exactly: x goes to c + width (x - c).
 *
 *   a parameter  c is the midpoint of its range, under every law. A mode or a mean moves with the
 *                range, and a standard deviation is scaled. A log-uniform parameter is log-uniform
 *                on its new range. The entries of a box are parameters.
 *   a ball       c is the nominal system, so the radius is scaled.
 *   a set        c is the weighted mean of the systems, before discretization.
 *
 * A point (domain.h) names corresponding systems at every positive width. Theta at a smaller width
 * lies inside Theta at a larger one, except for a set. At width 0, Theta is one system, with no
 * parameters. Scaling by a and then by b is scaling by a b.
 *
 * NULL when the width is negative, a log-uniform range reaches 0, or a range is past the limits of
 * double precision. The system may be undefined in part of the new Theta: that is not looked for
 * here, and domain_system_ball fails at such a point. */
drlqr_instance *instance_with_width(const drlqr_instance *instance, const fmpq_t width,
                                    drlqr_error *error);

/* The same Theta, with every parameter uniform, so that a range may pass 0 whatever its law was.
 * For questions such as stability, which depend on Theta and not on the law. */
drlqr_instance *instance_support_at_width(const drlqr_instance *instance, const fmpq_t width,
                                          drlqr_error *error);

#endif
