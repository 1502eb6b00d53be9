#include "verify/search/global/confine_optimum.h"

#include <math.h>

#include "src/base/cluster.h"
#include "src/base/memory.h"
#include "verify/check/region/check.h"
#include "verify/search/region/prove.h"

/* The bound that is passed on is lowered by this share, so that a checker which rounds otherwise
 * still proves it. */
static const double RECHECK_ROOM = 1e-9;

bool confine_optimum(global_search *search, region_witness *core, const drlqr_instance *instance,
                     double effort, const budget *limits) {
    const double *best = global_result_of(search)->best_gain;
    double *shape = NULL;
    basin near_minimum = {0};
    region_findings findings;
    region_findings_init(&findings);
    if (best) {
        basin_init(&near_minimum, instance, best, limits);
        if (region_propose_core(core, &near_minimum))
            shape = region_check_core(&findings, core, instance, limits);
        region_sharpen_minimum(&findings, core, instance, limits);
    }
    /* A time limit may stop one rank and not another, and all must then skip the search. */
    bool confined = !cluster_any(!shape);
    if (confined) {
        const double least = enclosure_lower(&findings.minimum);
        confined = global_confine(search, &(gain_ellipsoid){core->centre, shape},
                                  least - RECHECK_ROOM * fabs(least), effort, limits);
    }
    if (!confined)
        region_witness_clear(core);
    free(shape);
    region_findings_clear(&findings);
    basin_clear(&near_minimum);
    return confined;
}
