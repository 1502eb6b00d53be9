#include "verify/search/enclose/quantities.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/shares.h"
#include "verify/check/system/ball_loop.h"
#include "verify/check/system/unstabilizable.h"
#include "verify/search/enclose/dispatch.h"
#include "verify/search/enclose/tiny_diameter.h"
#include "verify/search/gain/best_gain.h"

/* A little inside the promised 1e-9 and 1e-4, which leaves room for printing. */
static const double COST_TOLERANCE = 0.8e-9, TOLERANCE = 0.8e-4, COARSE_TOLERANCE = 5e-2;

/* `proof` is NULL, or collects the witnesses. */
static void find_cost(enclosure *cost, stability *status, json_t *proof,
                      const drlqr_instance *instance, const gain_request *request,
                      const budget *limits, slong prec) {
    gain_findings findings;
    gain_findings_init(&findings, instance);
    findings.proof = json_incref(proof);
    dispatch_gain(&findings, instance, request, limits, prec);
    enclosure_set(cost, &findings.cost);
    *status = findings.status;
    findings.status.witness = NULL;
    gain_findings_clear(&findings);
}

void enclose_cost(enclosure *cost, stability *status, const drlqr_instance *instance,
                  const arb_mat_t gain, double tolerance, const budget *limits, slong prec) {
    const gain_request request = {.gain = gain, .cost_tolerance = tolerance};
    find_cost(cost, status, NULL, instance, &request, limits, prec);
}

json_t *enclose_cost_with_proof(enclosure *cost, stability *status, const drlqr_instance *instance,
                                const arb_mat_t gain, double tolerance, const budget *limits,
                                slong prec) {
    const gain_request request = {.gain = gain, .cost_tolerance = tolerance};
    json_t *proof = json_array();
    find_cost(cost, status, proof, instance, &request, limits, prec);
    if (status->stable == VERDICT_REFUTED)
        json_array_clear(proof);
    return proof;
}

json_t *enclose_cost_of_doubles(enclosure *cost, stability *status, const drlqr_instance *instance,
                                const double *gain, double tolerance, const budget *limits,
                                slong prec) {
    arb_mat_t exact;
    arb_mat_init(exact, instance->nu, instance->nx);
    ball_matrix_set_doubles(exact, gain);
    json_t *proof = enclose_cost_with_proof(cost, status, instance, exact, tolerance, limits, prec);
    arb_mat_clear(exact);
    return proof;
}

json_t *prove_optimal_floor(double *floor, const drlqr_instance *instance, double tolerance,
                            const budget *limits) {
    json_t *proof = json_array();
    domain_findings findings;
    domain_findings_init(&findings, instance);
    findings.proof = json_incref(proof);
    dispatch_domain(&findings, instance, tolerance, limits, DEFAULT_PRECISION);
    *floor = enclosure_lower(&findings.optimal_mean);
    domain_findings_clear(&findings);
    return proof;
}

bool enclose_gradient(arb_mat_t gradient, const drlqr_instance *instance, const arb_mat_t gain,
                      double tolerance, const budget *limits, slong prec) {
    const gain_request request = {.gain = gain, .gradient_tolerance = tolerance};
    gain_findings findings;
    gain_findings_init(&findings, instance);
    dispatch_gain(&findings, instance, &request, limits, prec);
    arb_mat_set(gradient, findings.gradient);
    gain_findings_clear(&findings);
    return arb_mat_is_finite(gradient);
}

const char *quantity_name(quantity which) {
    static const char *const names[QUANTITY_COUNT] = {
        [QUANTITY_J0] = "J0",
        [QUANTITY_J0_MAX] = "J0_max",
        [QUANTITY_J_STAR] = "J_star",
        [QUANTITY_J_LQR_MEAN] = "J_lqr_mean",
        [QUANTITY_J_LQR_MAX] = "J_lqr_max",
        [QUANTITY_THETA_BAR] = "theta_bar",
        [QUANTITY_B_BAR] = "B_bar",
        [QUANTITY_DIAM] = "diam",
        [QUANTITY_GRAD_NORM] = "grad_norm",
    };
    return names[which];
}

void quantities_init(quantities *result) {
    *result = (quantities){.method = ""};
    for (int i = 0; i < QUANTITY_COUNT; i++)
        enclosure_init(&result->values[i]);
}

void quantities_clear(quantities *result) {
    for (int i = 0; i < QUANTITY_COUNT; i++)
        enclosure_clear(&result->values[i]);
    free(result->status.witness);
    free(result->best_gain);
}

/* Each further bit of precision asks for 0.42 more in J0: 33 digits at 256 bits. */
static double cost_tolerance(slong prec) {
    return fmax(COST_TOLERANCE * exp2(-0.42 * (double)FLINT_MAX(prec - DEFAULT_PRECISION, 0)),
                1e-200);
}

static void narrow_gain(gain_findings *findings, const drlqr_instance *instance, double cost,
                        double others, budget limits, slong prec) {
    const gain_request request = {
        .cost_tolerance = cost, .cost_max_tolerance = others, .gradient_tolerance = others};
    if (instance->gain)
        dispatch_gain(findings, instance, &request, &limits, prec);
}

/* Only with subdivision does a looser tolerance save time. */
static bool works_in_passes(const drlqr_instance *instance) {
    return dispatch_subdivides(instance) && instance->parameter_count > 0;
}

/* Coarsely first, so that a time limit leaves every quantity with a finite enclosure. */
static void narrow_coarsely(gain_findings *gain, domain_findings *domain,
                            const drlqr_instance *instance, const budget *limits) {
    narrow_gain(gain, instance, COARSE_TOLERANCE, COARSE_TOLERANCE,
                budget_share(limits, SHARE_FIRST_COST), DEFAULT_PRECISION);
    const budget part = budget_share(limits, SHARE_DOMAIN);
    dispatch_domain(domain, instance, COARSE_TOLERANCE, &part, DEFAULT_PRECISION);
    gain->cut_short = domain->cut_short = false; /* the fine pass has its own say */
}

static void enclose_norm(enclosure *norm, const arb_mat_t matrix, slong prec) {
    arb_mat_t part;
    arb_t value;
    mag_t spread;
    arb_mat_init(part, matrix->r, matrix->c);
    arb_init(value);
    mag_init(spread);
    arb_mat_get_mid(part, matrix);
    ball_matrix_frobenius_norm(value, part, prec);
    arb_mat_sub(part, matrix, part, prec);
    arb_mat_bound_frobenius_norm(spread, part);
    arb_add_error_mag(value, spread);
    enclosure_set_ball(norm, value, prec);
    if (arf_sgn(norm->lower) < 0)
        arf_zero(norm->lower);
    arb_mat_clear(part);
    arb_clear(value);
    mag_clear(spread);
}

static void collect(quantities *result, gain_findings *gain, const domain_findings *domain,
                    slong prec) {
    enclosure *values = result->values;
    result->status = gain->status;
    gain->status.witness = NULL;
    enclosure_set(&values[QUANTITY_J0], &gain->cost);
    enclosure_set(&values[QUANTITY_J0_MAX], &gain->cost_max);
    enclose_norm(&values[QUANTITY_GRAD_NORM], gain->gradient, prec);
    enclosure_set(&values[QUANTITY_J_LQR_MEAN], &domain->optimal_mean);
    enclosure_set(&values[QUANTITY_J_LQR_MAX], &domain->optimal_max);
    enclosure_set(&values[QUANTITY_THETA_BAR], &domain->theta_bar);
    enclosure_set(&values[QUANTITY_B_BAR], &domain->input_bar);
    enclosure_set(&values[QUANTITY_DIAM], &domain->diameter);
    result->cut_short = gain->cut_short || domain->cut_short;
}

/* On entry the upper end of J_star is the cost of the best gain. A system's own optimum lies below
 * the cost of every gain only if the noise is semidefinite. */
static void bracket_optimum(quantities *result, const drlqr_instance *instance) {
    enclosure *optimum = &result->values[QUANTITY_J_STAR], *initial = &result->values[QUANTITY_J0];
    enclosure *own_mean = &result->values[QUANTITY_J_LQR_MEAN],
              *own_max = &result->values[QUANTITY_J_LQR_MAX];
    if (instance->gain && arf_cmp(initial->upper, optimum->upper) < 0) {
        arf_set(optimum->upper, initial->upper);
        free(result->best_gain);
        result->best_gain = doubles_new(instance_gain_size(instance));
        instance_doubles(result->best_gain, instance, instance->gain, instance_gain_size(instance));
    }
    arf_neg_inf(optimum->lower);
    arf_max(own_max->lower, own_max->lower, own_mean->lower);
    if (noise_is_semidefinite(instance)) {
        enclosure *initial_max = &result->values[QUANTITY_J0_MAX];
        arf_set(optimum->lower, own_mean->lower);
        arf_max(initial->lower, initial->lower, own_mean->lower);
        arf_max(initial_max->lower, initial_max->lower, own_max->lower);
        arf_min(own_mean->upper, own_mean->upper, optimum->upper);
        arf_min(own_max->upper, own_max->upper, initial_max->upper);
    }
}

static bool diameter_is_lost_in_rounding(const domain_findings *domain) {
    static const double TINY = 1e-6, TIGHT = 0.99;
    const double upper = enclosure_upper(&domain->diameter);
    return upper < TINY * enclosure_lower(&domain->theta_bar) &&
           enclosure_lower(&domain->diameter) < TIGHT * upper;
}

static void enclose_within(quantities *result, const drlqr_instance *instance, double cost,
                           double others, const budget *limits, slong prec) {
    gain_findings gain;
    domain_findings domain;
    gain_findings_init(&gain, instance);
    domain_findings_init(&domain, instance);

    const bool passes = works_in_passes(instance);
    if (passes)
        narrow_coarsely(&gain, &domain, instance, limits);
    else
        narrow_gain(&gain, instance, cost, others, budget_share(limits, SHARE_FIRST_COST), prec);

    /* J0 is the dearest to refine, so it goes last and has all the time that is left. */
    budget part = budget_share(limits, SHARE_DOMAIN);
    dispatch_domain(&domain, instance, others, &part, prec);
    if (diameter_is_lost_in_rounding(&domain))
        narrow_tiny_diameter(&domain.diameter, instance, limits);
    part = budget_share(limits, SHARE_BEST_GAIN);
    result->best_gain = enclose_best_gain(&result->values[QUANTITY_J_STAR], instance, &part, prec);
    domain.cut_short |= budget_spent(&part);
    if (passes)
        narrow_gain(&gain, instance, fmax(cost, COST_TOLERANCE), others, *limits, prec);
    if (passes && cost < COST_TOLERANCE && gain.status.stable == VERDICT_PROVED)
        narrow_gain(&gain, instance, cost, 0, *limits, prec);

    if (!instance->gain && (gain.status.witness = find_unstabilizable(instance)))
        gain.status.stable = VERDICT_REFUTED;

    collect(result, &gain, &domain, prec);
    bracket_optimum(result, instance);
    result->method = dispatch_method(instance);
    gain_findings_clear(&gain);
    domain_findings_clear(&domain);
}

void enclose_quantities(quantities *result, const drlqr_instance *instance, const budget *limits,
                        slong prec) {
    enclose_within(result, instance, cost_tolerance(prec), TOLERANCE, limits, prec);
}

void enclose_quantities_roughly(quantities *result, const drlqr_instance *instance,
                                const budget *limits, slong prec) {
    static const double ROUGH_TOLERANCE = 3e-3;
    enclose_within(result, instance, ROUGH_TOLERANCE, ROUGH_TOLERANCE, limits, prec);
}
