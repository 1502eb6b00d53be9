/* A finite set: every system is solved in balls, and the results are summed or maximized. */
#ifndef DRLQR_VERIFY_CHECK_SYSTEM_SET_H
#define DRLQR_VERIFY_CHECK_SYSTEM_SET_H

#include "verify/check/proof/proof.h"

enum { SET_CHUNK = 128 }; /* systems are solved a chunk at once, then added in order */

/* Narrows the findings. A NULL gain stands for K0. */
void set_check_gain(gain_findings *findings, const drlqr_instance *instance,
                    const arb_mat_struct *gain, bool with_gradient, const budget *limits,
                    slong prec);

/* A system whose optimum is not attained is bounded from below by itself times 1 - SET_DISCOUNT. */
#define SET_DISCOUNT 0x1p-34

/* Narrows optimal_mean and optimal_max, given a gain near the optimal one for each system in turn.
 * Theta may also be one system. */
void set_check_optimal(domain_findings *findings, const drlqr_instance *instance,
                       const double *near_gains, const budget *limits, slong prec);

/* The kind "systems". Its witness is {precision}, and for the optimal costs {precision, gains}. */
gain_witness_check set_gain_witness;
optimal_witness_check set_optimal_witness;

#endif
