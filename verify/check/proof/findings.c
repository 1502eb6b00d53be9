#include "verify/check/proof/findings.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/system/ball_loop.h"

static double least_cost(const drlqr_instance *instance) {
    return cost_is_semidefinite(instance) && noise_is_semidefinite(instance) ? 0 : -INFINITY;
}

static void init_at_least(enclosure *value, double least) {
    enclosure_init(value);
    enclosure_set_doubles(value, least, INFINITY);
}

void gain_findings_init(gain_findings *findings, const drlqr_instance *instance) {
    const double least = least_cost(instance);
    *findings = (gain_findings){0};
    init_at_least(&findings->cost, least);
    init_at_least(&findings->cost_max, least);
    arb_mat_init(findings->gradient, instance->nu, instance->nx);
    arb_mat_indeterminate(findings->gradient);
}

void gain_findings_clear(gain_findings *findings) {
    free(findings->status.witness);
    enclosure_clear(&findings->cost);
    enclosure_clear(&findings->cost_max);
    arb_mat_clear(findings->gradient);
    json_decref(findings->proof);
}

void domain_findings_init(domain_findings *findings, const drlqr_instance *instance) {
    const double least = least_cost(instance);
    *findings = (domain_findings){0};
    init_at_least(&findings->optimal_mean, least);
    init_at_least(&findings->optimal_max, least);
    init_at_least(&findings->theta_bar, 0);
    init_at_least(&findings->input_bar, 0);
    init_at_least(&findings->diameter, 0);
}

void domain_findings_clear(domain_findings *findings) {
    enclosure_clear(&findings->optimal_mean);
    enclosure_clear(&findings->optimal_max);
    enclosure_clear(&findings->theta_bar);
    enclosure_clear(&findings->input_bar);
    enclosure_clear(&findings->diameter);
    json_decref(findings->proof);
}

void gain_findings_conclude(gain_findings *findings) {
    if (findings->status.stable != VERDICT_PROVED)
        arb_mat_indeterminate(findings->gradient);
    if (findings->status.stable == VERDICT_REFUTED) {
        enclosure_set_doubles(&findings->cost, INFINITY, INFINITY);
        enclosure_set_doubles(&findings->cost_max, INFINITY, INFINITY);
    }
    arf_max(findings->cost_max.lower, findings->cost_max.lower, findings->cost.lower);
    arf_min(findings->cost.upper, findings->cost.upper, findings->cost_max.upper);
}

bool refute_gain_at(gain_findings *findings, const drlqr_instance *instance,
                    const arb_mat_struct *gain, const double *point, slong prec) {
    if (findings->status.stable != VERDICT_UNDECIDED ||
        point_stability(instance, point, gain, prec) != VERDICT_REFUTED)
        return false;
    findings->status = (stability){.stable = VERDICT_REFUTED,
                                   .witness = doubles_clone(point, domain_dimension(instance))};
    return true;
}

void narrow_gradient(gain_findings *findings, const arb_mat_t gradient) {
    for (slong i = 0; i < arb_mat_nrows(gradient); i++)
        for (slong j = 0; j < arb_mat_ncols(gradient); j++) {
            arb_ptr known = arb_mat_entry(findings->gradient, i, j);
            arb_srcptr offered = arb_mat_entry(gradient, i, j);
            if (arb_is_finite(offered) &&
                (!arb_is_finite(known) || mag_cmp(arb_radref(offered), arb_radref(known)) < 0))
                arb_set(known, offered);
        }
}

void enclosure_narrow(enclosure *known, double lower, double upper) {
    enclosure offered;
    enclosure_init(&offered);
    enclosure_set_doubles(&offered, lower, upper);
    enclosure_intersect(known, &offered);
    enclosure_clear(&offered);
}
