/* A finite set: every system is solved in balls, and the results are summed or maximized. */
#include <math.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/system/ball_loop.h"
#include "verify/check/system/ball_stability.h"
#include "verify/search/wide/wide.h"

enum { CHUNK = 128, GUARD_BITS = 32 }; /* systems are solved a chunk at once, then added in order */

/* The weighted sum and the maximum of the values added so far. */
typedef struct {
    enclosure sum, largest;
} tally;

static void tally_init(tally *total) {
    enclosure_init(&total->sum);
    enclosure_init(&total->largest);
    enclosure_set_doubles(&total->sum, 0, 0);
    arf_neg_inf(total->largest.upper);
}

static void add_end(arf_t sum, const arf_t end, const fmpq_t weight, arf_rnd_t direction,
                    slong prec) {
    arf_t term;
    arf_init(term);
    arf_mul_fmpz(term, end, fmpq_numref(weight), prec, direction);
    arf_div_fmpz(term, term, fmpq_denref(weight), prec, direction);
    arf_add(sum, sum, term, prec, direction);
    arf_clear(term);
}

static void tally_add(tally *total, const enclosure *value, const fmpq_t weight, slong prec) {
    add_end(total->sum.lower, value->lower, weight, ARF_RND_FLOOR, prec);
    add_end(total->sum.upper, value->upper, weight, ARF_RND_CEIL, prec);
    arf_max(total->largest.lower, total->largest.lower, value->lower);
    arf_max(total->largest.upper, total->largest.upper, value->upper);
}

/* Narrows the findings and clears the tally. Part of the set bounds only the maximum, from below.
 */
static void tally_finish(enclosure *mean, enclosure *largest, tally *total, bool complete) {
    if (complete && mean)
        enclosure_intersect(mean, &total->sum);
    if (!complete)
        arf_pos_inf(total->largest.upper);
    enclosure_intersect(largest, &total->largest);
    enclosure_clear(&total->sum);
    enclosure_clear(&total->largest);
}

typedef struct {
    verdict stable;
    enclosure cost;
    arb_mat_t gradient;
} gain_result;

static void solve_gain(gain_result *result, const drlqr_instance *instance,
                       const ball_weights *weights, const arb_mat_t gain,
                       const gain_request *request, double index, slong prec) {
    arb_mat_t theta;
    ball_loop loop;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    ball_loop_init(&loop, weights);
    const bool with_gradient = request->gradient_tolerance > 0;
    result->stable = VERDICT_UNDECIDED;
    if (domain_system_ball(theta, instance, &index, prec))
        result->stable =
            (with_gradient ? ball_loop_solve : ball_loop_solve_cost)(&loop, theta, gain, prec);
    enclosure_set_doubles(&result->cost, -INFINITY, INFINITY);
    arb_mat_indeterminate(result->gradient);
    if (result->stable != VERDICT_PROVED) {
        result->stable = point_stability(instance, &index, request->gain, prec);
    } else {
        enclosure_set_ball(&result->cost, loop.cost, prec);
        if (with_gradient)
            arb_mat_set(result->gradient, loop.gradient);
    }
    ball_loop_clear(&loop);
    arb_mat_clear(theta);
}

static void add_gradient(arb_mat_t sum, const arb_mat_t gradient, const fmpq_t weight, slong prec) {
    arb_t share;
    arb_init(share);
    arb_set_fmpq(share, weight, prec);
    arb_mat_scalar_addmul_arb(sum, gradient, share, prec);
    arb_clear(share);
}

void set_gain_findings(gain_findings *findings, const drlqr_instance *instance,
                       const arb_mat_t gain, const gain_request *request, const budget *limits,
                       slong prec) {
    prec += GUARD_BITS;
    ball_weights weights;
    tally costs;
    arb_mat_t gradient;
    gain_result results[CHUNK];
    ball_weights_init(&weights, instance, prec);
    tally_init(&costs);
    arb_mat_init(gradient, instance->nu, instance->nx);
    for (int i = 0; i < CHUNK; i++) {
        enclosure_init(&results[i].cost);
        arb_mat_init(results[i].gradient, instance->nu, instance->nx);
    }
    int done = 0, stable = 0;
    bool refuted = false;
    for (; done < instance->system_count && !refuted && !budget_spent(limits); done += CHUNK) {
        budget_progress(limits, "Solving each system", (double)done / instance->system_count);
        const int count = FLINT_MIN(CHUNK, instance->system_count - done);
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
        for (int i = 0; i < count; i++)
            solve_gain(&results[i], instance, &weights, gain, request, done + i, prec);
        for (int i = 0; i < count && !refuted; i++) {
            stable += results[i].stable == VERDICT_PROVED;
            refuted = results[i].stable == VERDICT_REFUTED &&
                      refute_at(findings, instance, request, &(double){done + i}, prec);
            tally_add(&costs, &results[i].cost, instance->weights + done + i, prec);
            add_gradient(gradient, results[i].gradient, instance->weights + done + i, prec);
        }
    }
    const bool proved = stable == instance->system_count;
    if (proved) {
        findings->status.stable = VERDICT_PROVED;
        narrow_gradient(findings, gradient);
    }
    findings->cut_short |= !refuted && done < instance->system_count;
    tally_finish(&findings->cost, &findings->cost_max, &costs, proved);
    for (int i = 0; i < CHUNK; i++) {
        enclosure_clear(&results[i].cost);
        arb_mat_clear(results[i].gradient);
    }
    arb_mat_clear(gradient);
    ball_weights_clear(&weights);
}

enum { OPTIMAL_COST, SYSTEM_NORM, INPUT_NORM, MEASURES };

static void measure_system(enclosure values[MEASURES], const drlqr_instance *instance,
                           const ball_weights *weights, double index, slong prec) {
    arb_mat_t theta;
    arb_t norm;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_init(norm);
    const bool known = domain_system_ball(theta, instance, &index, prec);
    for (int k = 0; k < MEASURES; k++) {
        enclosure_set_doubles(&values[k], -INFINITY, INFINITY);
        if (known && k == OPTIMAL_COST) {
            ball_optimal_cost(&values[k], weights, theta, prec);
        } else if (known) {
            system_norm(norm, theta, k == INPUT_NORM, prec);
            enclosure_set_ball(&values[k], norm, prec);
        }
    }
    arb_mat_clear(theta);
    arb_clear(norm);
}

void set_domain_findings(domain_findings *findings, const drlqr_instance *instance,
                         const budget *limits, slong prec) {
    findings->cut_short |= !set_diameter(&findings->diameter, instance, limits, prec);
    prec += GUARD_BITS;
    ball_weights weights;
    tally totals[MEASURES];
    enclosure values[CHUNK][MEASURES];
    ball_weights_init(&weights, instance, prec);
    for (int k = 0; k < MEASURES; k++) {
        tally_init(&totals[k]);
        for (int i = 0; i < CHUNK; i++)
            enclosure_init(&values[i][k]);
    }
    int done = 0;
    for (; done < instance->system_count && !budget_spent(limits); done += CHUNK) {
        budget_progress(limits, "Optimizing each system", (double)done / instance->system_count);
        const int count = FLINT_MIN(CHUNK, instance->system_count - done);
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
        for (int i = 0; i < count; i++)
            measure_system(values[i], instance, &weights, done + i, prec);
        for (int i = 0; i < count; i++)
            for (int k = 0; k < MEASURES; k++)
                tally_add(&totals[k], &values[i][k], instance->weights + done + i, prec);
    }
    const bool complete = done >= instance->system_count;
    findings->cut_short |= !complete;
    tally_finish(&findings->optimal_mean, &findings->optimal_max, &totals[OPTIMAL_COST], complete);
    tally_finish(NULL, &findings->theta_bar, &totals[SYSTEM_NORM], complete);
    tally_finish(NULL, &findings->input_bar, &totals[INPUT_NORM], complete);
    for (int k = 0; k < MEASURES; k++)
        for (int i = 0; i < CHUNK; i++)
            enclosure_clear(&values[i][k]);
    ball_weights_clear(&weights);
}
