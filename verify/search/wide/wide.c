#include "verify/search/wide/wide.h"

#include "src/arith/ball_matrix.h"
#include "src/problem/domain.h"

void enclosure_raise(enclosure *target, const arb_t value, slong prec) {
    enclosure bounds;
    enclosure_init(&bounds);
    enclosure_set_ball(&bounds, value, prec);
    arf_max(target->lower, target->lower, bounds.lower);
    enclosure_clear(&bounds);
}

void enclosure_cap(enclosure *target, const arb_t value, slong prec) {
    enclosure bounds;
    enclosure_init(&bounds);
    enclosure_set_ball(&bounds, value, prec);
    arf_min(target->upper, target->upper, bounds.upper);
    enclosure_clear(&bounds);
}

void system_norm(arb_t norm, const arb_mat_t theta, bool input_only, slong prec) {
    const slong first = input_only ? arb_mat_nrows(theta) : 0;
    arb_mat_t part;
    arb_mat_init(part, arb_mat_nrows(theta), arb_mat_ncols(theta) - first);
    ball_matrix_get_block(part, theta, 0, first);
    ball_matrix_spectral_norm(norm, part, prec);
    arb_mat_clear(part);
}

void raise_diameter(enclosure *diameter, const drlqr_instance *instance, const double *first,
                    const double *second, slong prec) {
    arb_mat_t one, other;
    arb_t distance;
    arb_mat_init(one, instance->nx, instance->nx + instance->nu);
    arb_mat_init(other, instance->nx, instance->nx + instance->nu);
    arb_init(distance);
    if (domain_system_ball(one, instance, first, prec) &&
        domain_system_ball(other, instance, second, prec)) {
        arb_mat_sub(one, one, other, prec);
        ball_matrix_frobenius_norm(distance, one, prec);
        enclosure_raise(diameter, distance, prec);
    }
    arb_mat_clear(one);
    arb_mat_clear(other);
    arb_clear(distance);
}

static void wide_gain(gain_findings *findings, const drlqr_instance *instance,
                      const gain_request *request, const budget *limits, slong prec) {
    if (findings->status.stable != VERDICT_REFUTED)
        (instance->domain == DOMAIN_SET ? set_gain_findings : perturbed_gain_findings)(
            findings, instance, request, limits, prec);
}

/* Neither half can trade time for width, so the tolerance has no part. */
static void wide_domain(domain_findings *findings, const drlqr_instance *instance, double tolerance,
                        const budget *limits, slong prec) {
    (void)tolerance;
    (instance->domain == DOMAIN_SET ? set_domain_findings
                                    : perturbed_domain_findings)(findings, instance, limits, prec);
}

const enclose_backend wide_backend = {"perturbation bounds", wide_gain, wide_domain};
