/* The kind "perturbation".
 *
 * A gain's witness is {precision, terms, sides}. The sides are those of robust_loop.h, in order,
 * and each is {forcing}, the scales for T, or {forcing, bound, scales}. The witness of the optimal
 * costs is {precision, terms, value, discount, scales}, as in optimal_floor.h. `terms` limits those
 * of linearize.h, whose remainder is bounded for any number of them. */
#ifndef DRLQR_VERIFY_CHECK_WIDE_WITNESS_H
#define DRLQR_VERIFY_CHECK_WIDE_WITNESS_H

#include "verify/check/proof/proof.h"

gain_witness_check wide_gain_witness;
optimal_witness_check wide_optimal_witness;

#endif
