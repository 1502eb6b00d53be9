#include "verify/search/enclose/dispatch.h"

#include <math.h>
#include <stdlib.h>

#include "verify/check/system/ball_loop.h"

/* Subdivision reaches the tolerances up to the first count, and still helps up to the second. */
enum { FEW_PARAMETERS = 3, SEVERAL_PARAMETERS = 6 };

/* The part of the time that the first of two backends may use. */
static const double SUBDIVISION_SHARE = 0.95, WIDE_SHARE = 0.4;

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
}

static bool has_at_most(const drlqr_instance *instance, int parameters) {
    return instance->domain == DOMAIN_PARAMETERS && instance->parameter_count <= parameters;
}

bool dispatch_subdivides(const drlqr_instance *instance) {
    return has_at_most(instance, FEW_PARAMETERS);
}

const char *dispatch_method(const drlqr_instance *instance) {
    if (has_at_most(instance, 0))
        return "ball arithmetic on the one system";
    if (instance->domain == DOMAIN_SET)
        return "ball arithmetic on each system";
    return has_at_most(instance, SEVERAL_PARAMETERS) ? subdivision_backend.method
                                                     : wide_backend.method;
}

/* The backends in order. With few parameters the second is only a fallback. */
typedef struct {
    const enclose_backend *first, *second;
    budget first_limits;
    bool fallback;
} plan;

static plan make_plan(const drlqr_instance *instance, const budget *limits) {
    if (dispatch_subdivides(instance))
        return (plan){&subdivision_backend, &wide_backend, budget_share(limits, SUBDIVISION_SHARE),
                      true};
    if (has_at_most(instance, SEVERAL_PARAMETERS))
        return (plan){&wide_backend, &subdivision_backend, budget_share(limits, WIDE_SHARE), false};
    return (plan){&wide_backend, NULL, *limits, false};
}

void dispatch_gain(gain_findings *findings, const drlqr_instance *instance,
                   const gain_request *request, const budget *limits, slong prec) {
    const plan order = make_plan(instance, limits);
    if (findings->status.stable != VERDICT_REFUTED)
        order.first->gain(findings, instance, request, &order.first_limits, prec);
    const verdict stable = findings->status.stable;
    if (order.second && (order.fallback ? stable == VERDICT_UNDECIDED : stable != VERDICT_REFUTED))
        order.second->gain(findings, instance, request, limits, prec);

    if (findings->status.stable != VERDICT_PROVED)
        arb_mat_indeterminate(findings->gradient);
    if (findings->status.stable == VERDICT_REFUTED) {
        enclosure_set_doubles(&findings->cost, INFINITY, INFINITY);
        enclosure_set_doubles(&findings->cost_max, INFINITY, INFINITY);
    }
    arf_max(findings->cost_max.lower, findings->cost_max.lower, findings->cost.lower);
    arf_min(findings->cost.upper, findings->cost.upper, findings->cost_max.upper);
}

static bool is_bounded(const domain_findings *findings) {
    return enclosure_is_finite(&findings->optimal_mean) &&
           enclosure_is_finite(&findings->optimal_max) &&
           enclosure_is_finite(&findings->theta_bar) && enclosure_is_finite(&findings->input_bar) &&
           enclosure_is_finite(&findings->diameter);
}

void dispatch_domain(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                     const budget *limits, slong prec) {
    const plan order = make_plan(instance, limits);
    order.first->domain(findings, instance, tolerance, &order.first_limits, prec);
    if (order.second && !(order.fallback && is_bounded(findings)))
        order.second->domain(findings, instance, tolerance, limits, prec);
}
