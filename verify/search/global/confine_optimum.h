/* Joins the convex ellipsoid about a minimizer to the global search, which excludes the rest. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_CONFINE_OPTIMUM_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_CONFINE_OPTIMUM_H

#include "verify/check/region/witness.h"
#include "verify/search/global/global.h"

/* Tries to prove that the minimizer near the search's best gain is the global one, which narrows
 * the search's bracket of J_star. On success the empty `core` becomes the ellipsoid's witness.
 * `effort` is as for global_confine. */
bool confine_optimum(global_search *search, region_witness *core, const drlqr_instance *instance,
                     double effort, const budget *limits);

#endif
