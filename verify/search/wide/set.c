/* A finite set. Only the systems' optimal gains have to be searched for. */
#include <math.h>

#include "src/arith/dense.h"
#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"
#include "verify/check/fields.h"
#include "verify/check/system/set.h"
#include "verify/check/system/tally.h"
#include "verify/search/system/riccati.h"
#include "verify/search/wide/wide.h"

void set_gain_findings(gain_findings *findings, const drlqr_instance *instance,
                       const gain_request *request, const budget *limits, slong prec) {
    prec += SET_GUARD_BITS;
    set_check_gain(findings, instance, request->gain, request->gradient_tolerance > 0, limits,
                   prec);
    if (findings->proof && !findings->cut_short)
        proof_add(findings->proof, "systems", json_pack("{si}", "precision", (int)prec));
}

static bool propose_for(double *gain, const ball_weights *weights, const arb_mat_t theta) {
    return riccati_propose_gain(gain, weights, theta) &&
           dense_is_finite(gain, weights->nu * weights->nx);
}

/* Where no gain is found, even with the discount, the zero gain stands in. */
static void propose_gain(double *gain, const drlqr_instance *instance, const ball_weights *weights,
                         double index) {
    arb_mat_t theta;
    arb_t kept;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_init(kept);
    arb_set_d(kept, 1 - SET_DISCOUNT);
    const bool known = domain_system_ball(theta, instance, &index, DEFAULT_PRECISION);
    bool found = known && propose_for(gain, weights, theta);
    if (known && !found && instance->cost_kind != WEIGHT_DEFINITE) {
        arb_mat_scalar_mul_arb(theta, theta, kept, DEFAULT_PRECISION);
        found = propose_for(gain, weights, theta);
    }
    if (!found)
        doubles_zero(gain, instance_gain_size(instance));
    arb_mat_clear(theta);
    arb_clear(kept);
}

void set_optimal_findings(domain_findings *findings, const drlqr_instance *instance,
                          const budget *limits, slong prec) {
    prec += SET_GUARD_BITS;
    const int size = instance_gain_size(instance), count = instance->system_count;
    double *gains = doubles_new(count * size);
    ball_weights weights;
    ball_weights_init(&weights, instance, prec);
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
    for (int i = 0; i < count; i++)
        if (!budget_spent(limits))
            propose_gain(gains + i * size, instance, &weights, i);
    set_check_optimal(findings, instance, gains, limits, prec);
    if (findings->proof && arf_is_finite(findings->optimal_mean.lower))
        proof_add(findings->proof, "systems",
                  json_pack("{si so}", "precision", (int)prec, "gains",
                            doubles_to_json(gains, count * size)));
    ball_weights_clear(&weights);
    free(gains);
}

enum { SYSTEM_NORM, INPUT_NORM, NORMS };

static void measure_system(enclosure norms[NORMS], const drlqr_instance *instance, double index,
                           slong prec) {
    arb_mat_t theta;
    arb_t norm;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_init(norm);
    const bool known = domain_system_ball(theta, instance, &index, prec);
    for (int k = 0; k < NORMS; k++) {
        arb_indeterminate(norm);
        if (known)
            system_norm(norm, theta, k == INPUT_NORM, prec);
        enclosure_set_ball(&norms[k], norm, prec);
    }
    arb_mat_clear(theta);
    arb_clear(norm);
}

static void enclose_norms(domain_findings *findings, const drlqr_instance *instance,
                          const budget *limits, slong prec) {
    tally totals[NORMS];
    enclosure norms[SET_CHUNK][NORMS];
    for (int k = 0; k < NORMS; k++) {
        tally_init(&totals[k]);
        for (int i = 0; i < SET_CHUNK; i++)
            enclosure_init(&norms[i][k]);
    }
    int done = 0;
    for (; done < instance->system_count && !budget_spent(limits); done += SET_CHUNK) {
        const int count = FLINT_MIN(SET_CHUNK, instance->system_count - done);
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
        for (int i = 0; i < count; i++)
            measure_system(norms[i], instance, done + i, prec);
        for (int i = 0; i < count; i++)
            for (int k = 0; k < NORMS; k++)
                tally_add(&totals[k], &norms[i][k], instance->weights + done + i, prec);
    }
    const bool complete = done >= instance->system_count;
    findings->cut_short |= !complete;
    tally_finish(NULL, &findings->theta_bar, &totals[SYSTEM_NORM], complete);
    tally_finish(NULL, &findings->input_bar, &totals[INPUT_NORM], complete);
    for (int k = 0; k < NORMS; k++)
        for (int i = 0; i < SET_CHUNK; i++)
            enclosure_clear(&norms[i][k]);
}

void set_domain_findings(domain_findings *findings, const drlqr_instance *instance,
                         const budget *limits, slong prec) {
    if (!findings->proof) {
        findings->cut_short |= !set_diameter(&findings->diameter, instance, limits, prec);
        enclose_norms(findings, instance, limits, prec + SET_GUARD_BITS);
    }
    set_optimal_findings(findings, instance, limits, prec);
}
