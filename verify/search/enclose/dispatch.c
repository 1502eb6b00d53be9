#include "verify/search/enclose/dispatch.h"

#include "src/base/memory.h"
#include "src/base/shares.h"
#include "src/problem/sparse/box.h"

/* Subdivision reaches any tolerance with so few parameters, but slowly beyond so few states. */
enum {
    FEW_PARAMETERS = 3,
    FEW_STATES = 5,
    LINE_STATES = 12, /* with one parameter */
    SEVERAL_PARAMETERS = 6,
    MOST_SPARSE_ORDER = 48,
    MOST_STAGES = 3
};

typedef enum { RUN_ALWAYS, RUN_IF_WIDE, RUN_IF_UNKNOWN } stage_rule;

typedef struct {
    const enclose_backend *backend;
    double share; /* of the time that is left */
    stage_rule rule;
} stage;

/* The stages end at one with no backend. */
typedef struct {
    const enclose_backend *chief;
    stage stages[MOST_STAGES + 1];
} plan;

static bool has_at_most(const drlqr_instance *instance, int parameters) {
    return instance->domain == DOMAIN_PARAMETERS && instance->parameter_count <= parameters;
}

static bool suits_series(const drlqr_instance *instance) {
    return sparse_applies(instance) && instance->parameter_count > 0 &&
           instance->nx + instance->nu <= MOST_SPARSE_ORDER;
}

bool dispatch_subdivides(const drlqr_instance *instance) {
    return has_at_most(instance, FEW_PARAMETERS) &&
           (instance->nx <= (instance->parameter_count > 1 ? FEW_STATES : LINE_STATES) ||
            !suits_series(instance));
}

/* The wide backend goes before the sparse one, for it finds the worst systems. */
static plan make_plan(const drlqr_instance *instance) {
    const enclose_backend *const cells = &subdivision_backend, *const wide = &wide_backend;
    const enclose_backend *const series = suits_series(instance) ? &sparse_backend : NULL;
    if (dispatch_subdivides(instance))
        return (plan){cells,
                      {{cells, SHARE_SUBDIVISION, RUN_ALWAYS},
                       {wide, 1, RUN_IF_UNKNOWN},
                       {series, 1, RUN_IF_UNKNOWN}}};
    if (!series)
        return (plan){wide, {{wide, 1, RUN_ALWAYS}}};
    const enclose_backend *last = has_at_most(instance, FEW_PARAMETERS) ? cells : NULL;
    if (has_at_most(instance, SEVERAL_PARAMETERS) && instance->nx <= FEW_STATES)
        last = &subdivided_sizes_backend;
    return (plan){
        series,
        {{wide, SHARE_PERTURBATION, RUN_ALWAYS}, {series, 1, RUN_IF_WIDE}, {last, 1, RUN_IF_WIDE}}};
}

const char *dispatch_method(const drlqr_instance *instance) {
    if (has_at_most(instance, 0))
        return "ball arithmetic on the one system";
    if (instance->domain == DOMAIN_SET)
        return "ball arithmetic on each system";
    return make_plan(instance).chief->method;
}

/* A tolerance of 0 asks for nothing. */
static bool is_within(const enclosure *value, double tolerance) {
    const double lower = enclosure_lower(value), upper = enclosure_upper(value);
    return tolerance == 0 || (isfinite(upper) && upper - lower <= tolerance * fabs(upper));
}

static bool gain_needs(const stage *next, const gain_findings *findings,
                       const gain_request *request) {
    if (findings->status.stable != VERDICT_PROVED)
        return findings->status.stable == VERDICT_UNDECIDED;
    return next->rule == RUN_ALWAYS ||
           (next->rule == RUN_IF_WIDE &&
            !(is_within(&findings->cost, request->cost_tolerance) &&
              is_within(&findings->cost_max, request->cost_max_tolerance) &&
              request->gradient_tolerance == 0));
}

/* The sparse backend names its own obstacle. */
static stability_obstacle plain_obstacle(const gain_findings *findings,
                                         const drlqr_instance *instance) {
    if (findings->cut_short)
        return OBSTACLE_TIME;
    return instance->domain == DOMAIN_SET || has_at_most(instance, FEW_PARAMETERS)
               ? OBSTACLE_MARGINAL
               : OBSTACLE_COARSE;
}

void dispatch_gain(gain_findings *findings, const drlqr_instance *instance,
                   const gain_request *request, const budget *limits, slong prec) {
    const plan order = make_plan(instance);
    for (const stage *next = order.stages; next->backend; next++) {
        const budget part = budget_share(limits, next->share);
        if (next->backend->gain && gain_needs(next, findings, request))
            next->backend->gain(findings, instance, request, &part, prec);
    }
    if (!suits_series(instance))
        findings->status.obstacle = plain_obstacle(findings, instance);
    gain_findings_conclude(findings);
}

static bool domain_needs(const stage *next, const domain_findings *findings, double tolerance) {
    const enclosure *const wanted[] = {&findings->optimal_mean, &findings->optimal_max,
                                       &findings->theta_bar, &findings->input_bar,
                                       &findings->diameter};
    bool needed = next->rule == RUN_ALWAYS;
    for (int k = 0; k < (findings->proof ? 1 : COUNT_OF(wanted)); k++)
        needed |= !enclosure_is_finite(wanted[k]) ||
                  (next->rule == RUN_IF_WIDE && !is_within(wanted[k], tolerance));
    return needed;
}

void dispatch_domain(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                     const budget *limits, slong prec) {
    const plan order = make_plan(instance);
    for (const stage *next = order.stages; next->backend; next++) {
        const budget part = budget_share(limits, next->share);
        if (domain_needs(next, findings, tolerance))
            next->backend->domain(findings, instance, tolerance, &part, prec);
    }
}
