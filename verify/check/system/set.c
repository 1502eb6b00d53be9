#include "verify/check/system/set.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/check/fields.h"
#include "verify/check/system/riccati.h"
#include "verify/check/system/tally.h"

enum { MORE_DIGITS = 3 };
static const double TIGHT = 1e-12;

/* What the systems of one check share. */
typedef struct {
    const drlqr_instance *instance;
    const arb_mat_struct *exact_gain; /* NULL for K0 */
    arb_mat_t gain;
    ball_weights weights;
    bool with_gradient;
    slong prec;
} set_loop;

typedef struct {
    verdict stable;
    enclosure cost;
    arb_mat_t gradient;
} gain_result;

static void solve_gain(gain_result *result, const set_loop *shared, double index) {
    const drlqr_instance *instance = shared->instance;
    const slong prec = shared->prec;
    arb_mat_t theta;
    ball_loop loop;
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    ball_loop_init(&loop, &shared->weights);
    result->stable = VERDICT_UNDECIDED;
    if (domain_system_ball(theta, instance, &index, prec))
        result->stable = (shared->with_gradient ? ball_loop_solve : ball_loop_solve_cost)(
            &loop, theta, shared->gain, prec);
    enclosure_set_doubles(&result->cost, -INFINITY, INFINITY);
    arb_mat_indeterminate(result->gradient);
    if (result->stable != VERDICT_PROVED) {
        result->stable = point_stability(instance, &index, shared->exact_gain, prec);
    } else {
        enclosure_set_ball(&result->cost, loop.cost, prec);
        if (shared->with_gradient)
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

static void solve_all(gain_findings *findings, gain_result *results, const set_loop *shared,
                      const budget *limits) {
    const drlqr_instance *instance = shared->instance;
    tally costs;
    arb_mat_t gradient;
    tally_init(&costs);
    arb_mat_init(gradient, instance->nu, instance->nx);
    int done = 0, stable = 0;
    bool refuted = false;
    for (; done < instance->system_count && !refuted && !budget_spent(limits); done += SET_CHUNK) {
        budget_progress(limits, "Solving each system", (double)done / instance->system_count);
        const int count = FLINT_MIN(SET_CHUNK, instance->system_count - done);
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
        for (int i = 0; i < count; i++)
            solve_gain(&results[i], shared, done + i);
        for (int i = 0; i < count && !refuted; i++) {
            stable += results[i].stable == VERDICT_PROVED;
            refuted = results[i].stable == VERDICT_REFUTED &&
                      refute_gain_at(findings, instance, shared->exact_gain, &(double){done + i},
                                     shared->prec);
            tally_add(&costs, &results[i].cost, instance->weights + done + i, shared->prec);
            add_gradient(gradient, results[i].gradient, instance->weights + done + i, shared->prec);
        }
    }
    const bool proved = stable == instance->system_count;
    if (proved) {
        findings->status.stable = VERDICT_PROVED;
        narrow_gradient(findings, gradient);
    }
    findings->cut_short |= !refuted && done < instance->system_count;
    tally_finish(&findings->cost, &findings->cost_max, &costs, proved);
    arb_mat_clear(gradient);
}

void set_check_gain(gain_findings *findings, const drlqr_instance *instance,
                    const arb_mat_struct *gain, bool with_gradient, const budget *limits,
                    slong prec) {
    set_loop shared = {
        .instance = instance, .exact_gain = gain, .with_gradient = with_gradient, .prec = prec};
    gain_result results[SET_CHUNK];
    ball_gain_init(shared.gain, instance, gain, prec);
    ball_weights_init(&shared.weights, instance, prec);
    for (int i = 0; i < SET_CHUNK; i++) {
        enclosure_init(&results[i].cost);
        arb_mat_init(results[i].gradient, instance->nu, instance->nx);
    }
    solve_all(findings, results, &shared, limits);
    for (int i = 0; i < SET_CHUNK; i++) {
        enclosure_clear(&results[i].cost);
        arb_mat_clear(results[i].gradient);
    }
    arb_mat_clear(shared.gain);
    ball_weights_clear(&shared.weights);
}

/* Of the system times 1 - discount. */
static void solve_discounted(enclosure *cost, const drlqr_instance *instance, double index,
                             const double *near_gain, double discount, slong prec) {
    ball_weights weights;
    arb_mat_t theta;
    arb_t kept;
    ball_weights_init(&weights, instance, prec);
    arb_mat_init(theta, instance->nx, instance->nx + instance->nu);
    arb_init(kept);
    arb_set_d(kept, 1 - discount);
    enclosure_set_doubles(cost, -INFINITY, INFINITY);
    if (domain_system_ball(theta, instance, &index, prec)) {
        arb_mat_scalar_mul_arb(theta, theta, kept, prec);
        riccati_optimal_cost(cost, &weights, theta, near_gain, prec);
    }
    ball_weights_clear(&weights);
    arb_mat_clear(theta);
    arb_clear(kept);
}

/* An ill-conditioned system needs more digits. Where the optimal loop has a mode on the unit circle
 * no digits are enough; but with semidefinite weights a discount only lowers each gain's cost. */
static void solve_optimal(enclosure *cost, const drlqr_instance *instance, bool semidefinite,
                          const double *near_gains, int index, slong prec) {
    const double *near_gain = near_gains + (ptrdiff_t)index * instance_gain_size(instance);
    solve_discounted(cost, instance, index, near_gain, 0, prec);
    const double width = enclosure_upper(cost) - enclosure_lower(cost);
    if (isfinite(width) && width <= TIGHT * fabs(enclosure_upper(cost)))
        return;
    enclosure other;
    enclosure_init(&other);
    solve_discounted(&other, instance, index, near_gain, 0, MORE_DIGITS * prec);
    enclosure_intersect(cost, &other);
    if (semidefinite && !enclosure_is_finite(cost)) {
        solve_discounted(&other, instance, index, near_gain, SET_DISCOUNT, MORE_DIGITS * prec);
        arf_max(cost->lower, cost->lower, other.lower);
    }
    enclosure_clear(&other);
}

void set_check_optimal(domain_findings *findings, const drlqr_instance *instance,
                       const double *near_gains, const budget *limits, slong prec) {
    const bool semidefinite = cost_is_semidefinite(instance) && noise_is_semidefinite(instance);
    const fmpq whole = {1, 1};
    tally total;
    enclosure costs[SET_CHUNK];
    tally_init(&total);
    for (int i = 0; i < SET_CHUNK; i++)
        enclosure_init(&costs[i]);
    int done = 0;
    for (; done < instance->system_count && !budget_spent(limits); done += SET_CHUNK) {
        budget_progress(limits, "Optimizing each system", (double)done / instance->system_count);
        const int count = FLINT_MIN(SET_CHUNK, instance->system_count - done);
#pragma omp parallel for num_threads(limits->threads) schedule(dynamic)
        for (int i = 0; i < count; i++)
            solve_optimal(&costs[i], instance, semidefinite, near_gains, done + i, prec);
        for (int i = 0; i < count; i++)
            tally_add(&total, &costs[i], instance->weights ? instance->weights + done + i : &whole,
                      prec);
    }
    const bool complete = done >= instance->system_count;
    findings->cut_short |= !complete;
    tally_finish(&findings->optimal_mean, &findings->optimal_max, &total, complete);
    for (int i = 0; i < SET_CHUNK; i++)
        enclosure_clear(&costs[i]);
}

bool set_gain_witness(gain_findings *findings, const json_t *witness,
                      const drlqr_instance *instance, const arb_mat_struct *gain,
                      const budget *limits) {
    slong prec;
    if (instance->domain != DOMAIN_SET || json_object_size(witness) != 1 ||
        !precision_field(&prec, witness, "precision"))
        return false;
    set_check_gain(findings, instance, gain, false, limits, prec);
    return true;
}

bool set_optimal_witness(domain_findings *findings, const json_t *witness,
                         const drlqr_instance *instance, const budget *limits) {
    slong prec;
    const bool finite = instance->domain == DOMAIN_SET || domain_dimension(instance) == 0;
    if (!finite || json_object_size(witness) != 2 || !precision_field(&prec, witness, "precision"))
        return false;
    const int count = instance->system_count * instance_gain_size(instance);
    double *gains = doubles_new(count);
    const bool read = doubles_from_json(gains, json_object_get(witness, "gains"), count);
    if (read)
        set_check_optimal(findings, instance, gains, limits, prec);
    free(gains);
    return read;
}
