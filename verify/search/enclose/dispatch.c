#include "verify/search/enclose/dispatch.h"

/* Subdivision reaches the tolerances up to the first count, and still helps up to the second. */
enum { FEW_PARAMETERS = 3, SEVERAL_PARAMETERS = 6 };

/* The part of the time that the first of two backends may use. */
static const double SUBDIVISION_SHARE = 0.95, WIDE_SHARE = 0.4;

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
    gain_findings_conclude(findings);
}

static bool is_bounded(const domain_findings *findings) {
    if (findings->proof)
        return enclosure_is_finite(&findings->optimal_mean);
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
