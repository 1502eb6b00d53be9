#include "verify/check/sparse/box.h"

#include "src/arith/sparse/least.h"
#include "src/base/memory.h"
#include "verify/check/sparse/cost.h"
#include "verify/check/system/ball_loop.h"

box_findings box_unknown(void) {
    return (box_findings){
        .lower = -INFINITY, .upper = INFINITY, .greatest = INFINITY, .slack = INFINITY};
}

void box_witness_clear(box_witness *witness) {
    free(witness->state);
    free(witness->input);
    sparse_free(witness->lyapunov);
    sparse_free(witness->cost_to_go);
    sparse_free(witness->covariance);
    sparse_free(witness->gain);
    *witness = (box_witness){0};
}

static bool is_exact_form(const sparse_matrix *form) {
    bool exact = true;
    for (int k = 0; form && k < form->size; k++) {
        const int mirror = k % form->rows * form->rows + k / form->rows;
        exact &= form->remainder[k] == 0;
        for (int term = 0; term < form->count; term++)
            exact &= sparse_coefficient(form, term)[k] == sparse_coefficient(form, term)[mirror];
    }
    return exact;
}

static bool is_exact(const box_witness *witness) {
    return is_exact_form(witness->lyapunov) && is_exact_form(witness->cost_to_go) &&
           is_exact_form(witness->covariance);
}

static void bound_greatest(box_findings *findings, box_cost *cost) {
    sparse_matrix *ceiling = box_cost_ceiling(&findings->slack, cost);
    const sparse_aim aim = {.absolute = findings->slack / 4, .relative = 1e-9};
    findings->greatest = sparse_greatest(ceiling, aim, &cost->loop->brief);
    sparse_free(ceiling);
}

/* Here and below, fmin and fmax pass over an unknown bound. */
static void bound_means(box_findings *findings, box_cost *cost, const box_question *question) {
    box_cost_average(cost);
    findings->lower = fmax(question->gain ? cost->mean.lower : box_cost_floor(cost), -INFINITY);
    findings->upper = fmin(cost->mean.upper, INFINITY);
    if (question->wants_gradient && question->gain)
        findings->gradient = box_cost_gradient(cost);
}

static void bound_costs(box_findings *findings, box_loop *loop, const box_question *question) {
    box_cost cost;
    box_cost_init(&cost, loop);
    if (loop->witness->covariance)
        bound_means(findings, &cost, question);
    if (question->wants_greatest)
        bound_greatest(findings, &cost);
    box_cost_clear(&cost);
}

box_findings box_check(const box_question *question, const sparse_box *box,
                       const box_witness *witness) {
    box_findings findings = box_unknown();
    box_loop loop;
    box_loop_init(&loop, question, box, witness);
    findings.stable = is_exact(witness) && box_loop_prove_stable(&loop);
    const bool noise_has_sign = noise_is_semidefinite(question->instance);
    if (findings.stable && witness->cost_to_go && (question->gain || noise_has_sign))
        bound_costs(&findings, &loop, question);
    if (findings.stable && noise_has_sign && cost_is_semidefinite(question->instance))
        findings.lower = fmax(findings.lower, 0);
    findings.level = loop.level;
    findings.work = loop.effort.spent + loop.uniform.spent + loop.brief.spent;
    box_loop_clear(&loop);
    return findings;
}

static sparse_matrix *total_gradient(const box_findings *parts, const interval *masses, int count) {
    for (int k = 0; k < count; k++)
        if (!parts[k].gradient)
            return NULL;
    sparse_matrix *total = sparse_new(parts->gradient->rows, parts->gradient->columns);
    for (int entry = 0; entry < total->size; entry++) {
        interval sum = interval_point(0);
        for (int k = 0; k < count; k++)
            sum = interval_add(
                sum, interval_mul(masses[k], sparse_entry_range(parts[k].gradient, entry)));
        total->coefficients[entry] = interval_middle(sum);
        total->remainder[entry] = interval_radius(sum);
    }
    return total;
}

box_findings box_total(const box_findings *parts, const interval *masses, int count) {
    box_findings total = {.stable = true, .greatest = -INFINITY};
    interval lower = interval_point(0), upper = interval_point(0);
    for (int k = 0; k < count; k++) {
        total.stable &= parts[k].stable;
        total.greatest = fmax(total.greatest, parts[k].greatest);
        lower = interval_add(lower, interval_scale(masses[k], parts[k].lower));
        upper = interval_add(upper, interval_scale(masses[k], parts[k].upper));
    }
    total.lower = fmax(lower.lower, -INFINITY);
    total.upper = fmin(upper.upper, INFINITY);
    total.gradient = total_gradient(parts, masses, count);
    return total;
}
