/* Proofs of stability and cost on random rational plants, against exact fractions. Each witness is
 * also checked on wider domains than it was made for, up to and past the gain's margin. */
#include <stdlib.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "src/problem/rational_system.h"
#include "src/problem/variant.h"
#include "tests/support/support.h"
#include "verify/check/proof/proof.h"
#include "verify/search/enclose/quantities.h"

typedef enum { SET, ONE_PARAMETER, TWO_PARAMETERS, MANY_PARAMETERS, BALL, KIND_COUNT } plant_kind;

enum { PLANTS = 6, SYSTEMS = 3, POINTS = 8, WIDTHS = 7 };

static const int PARAMETERS[KIND_COUNT] = {
    [ONE_PARAMETER] = 1, [TWO_PARAMETERS] = 2, [MANY_PARAMETERS] = 9};

/* Entries of at most `size` / 64, each plus a term in the next parameter, if there are any. */
static void append_matrix(text *out, const char *key, int rows, int columns, int size,
                          int parameters, random_stream *stream) {
    text_printf(out, "%s: [", key);
    for (int k = 0; k < rows * columns; k++) {
        text_printf(out, "%s%d/64",
                    k % columns ? ", "
                    : k         ? "], ["
                                : "[",
                    random_between(stream, -size, size));
        if (parameters > 0)
            text_printf(out, " + %d*p%d*(1 + p%d)", random_between(stream, 1, 2), k % parameters,
                        random_between(stream, 0, parameters - 1));
    }
    text_puts(out, "]]\n");
}

static drlqr_instance *random_plant(plant_kind kind, random_stream *stream) {
    const int nx = kind == MANY_PARAMETERS ? 3 : random_between(stream, 1, 3);
    const int nu = random_between(stream, 1, 2), parameters = PARAMETERS[kind];
    text yaml = {0};
    text_printf(&yaml, "time: discrete\nQ: %d/4\nR: 2\nSigma_w: 3\n", random_between(stream, 1, 9));
    text_puts(&yaml, kind == SET ? "systems:\n" : parameters > 0 ? "parameters:\n" : "");
    for (int i = 0; i < parameters; i++)
        text_printf(&yaml, "  p%d: {uniform: [-1/64, 1/64]}\n", i);
    for (int i = 0; i < (kind == SET ? SYSTEMS : 1); i++) {
        append_matrix(&yaml, kind == SET ? "- A" : "A", nx, nx, 40 / nx, parameters, stream);
        append_matrix(&yaml, kind == SET ? "  B" : "B", nx, nu, 64, parameters, stream);
    }
    append_matrix(&yaml, "K0", nu, nx, 6 / nx, 0, stream);
    text_puts(&yaml, kind == BALL ? "uncertainty: {ball: 1/32}\n" : "");
    drlqr_instance *instance = inline_instance(text_string(&yaml));
    text_clear(&yaml);
    return instance;
}

/* Solves P = stage + F' P F as one linear system. False unless P is positive definite, which for a
 * definite stage cost is exactly when F is stable. */
static bool solve_lyapunov(fmpq_mat_t value, const fmpq_mat_t loop, const fmpq_mat_t stage) {
    const slong n = fmpq_mat_nrows(loop);
    fmpq_mat_t system, side;
    fmpq_mat_init(system, n * n, n * n);
    fmpq_mat_init(side, n * n, 1);
    fmpq_mat_one(system);
    for (slong i = 0; i < n * n; i++) {
        fmpq_set(fmpq_mat_entry(side, i, 0), fmpq_mat_entry(stage, i / n, i % n));
        for (slong j = 0; j < n * n; j++)
            fmpq_submul(fmpq_mat_entry(system, i, j), fmpq_mat_entry(loop, j / n, i / n),
                        fmpq_mat_entry(loop, j % n, i % n));
    }
    bool definite = fmpq_mat_inv(system, system);
    fmpq_mat_mul(side, system, side);
    for (slong i = 0; i < n * n; i++)
        fmpq_set(fmpq_mat_entry(value, i / n, i % n), fmpq_mat_entry(side, i, 0));
    for (slong order = 1; definite && order <= n; order++) {
        fmpq_mat_t corner;
        fmpq_mat_window_init(corner, value, 0, 0, order, order);
        fmpq_mat_det(fmpq_mat_entry(side, 0, 0), corner);
        definite = fmpq_sgn(fmpq_mat_entry(side, 0, 0)) > 0;
        fmpq_mat_window_clear(corner);
    }
    fmpq_mat_clear(system);
    fmpq_mat_clear(side);
    return definite;
}

/* Initializes `product`. */
static void init_product(fmpq_mat_t product, const fmpq_mat_t left, const fmpq_mat_t right) {
    fmpq_mat_init(product, fmpq_mat_nrows(left), fmpq_mat_ncols(right));
    fmpq_mat_mul(product, left, right);
}

static void init_entries(fmpq_mat_t matrix, const drlqr_instance *instance, const expr_id *entries,
                         int rows, int columns) {
    fmpq_mat_init(matrix, rows, columns);
    ck_assert(!entries || instance_rationals(matrix, instance, entries));
}

/* False when K0 does not stabilize the system at the point. */
static bool exact_cost(fmpq_t cost, const drlqr_instance *instance, const double *point) {
    const int nx = instance->nx, n = nx + instance->nu;
    fmpq_mat_t theta, gain, weights, noise, feedback, adjoint, loop, half, stage, value;
    init_entries(theta, instance, NULL, nx, n);
    init_entries(gain, instance, instance->gain, instance->nu, nx);
    init_entries(weights, instance, instance->cost, n, n);
    init_entries(noise, instance, instance->noise, nx, nx);
    init_entries(feedback, instance, NULL, n, nx);
    init_entries(adjoint, instance, NULL, nx, n);
    init_entries(value, instance, NULL, nx, nx);
    ck_assert(rational_system(theta, instance, point));
    fmpq_mat_one(feedback);
    for (int k = 0; k < instance_gain_size(instance); k++)
        fmpq_neg(fmpq_mat_entry(feedback, nx + k / nx, k % nx),
                 fmpq_mat_entry(gain, k / nx, k % nx));
    fmpq_mat_transpose(adjoint, feedback);
    init_product(loop, theta, feedback);
    init_product(half, weights, feedback);
    init_product(stage, adjoint, half);
    const bool stable = solve_lyapunov(value, loop, stage);
    fmpq_mat_mul(stage, value, noise);
    fmpq_mat_trace(cost, stage);
    fmpq_mat_struct *used[] = {theta,   gain, weights, noise, feedback,
                               adjoint, loop, half,    stage, value};
    for (int i = 0; i < COUNT_OF(used); i++)
        fmpq_mat_clear(used[i]);
    return stable;
}

/* The sign of end - value. */
static int compare(const arf_t end, const fmpq_t value) {
    if (!arf_is_finite(end))
        return arf_sgn(end);
    fmpq_t exact;
    fmpq_init(exact);
    arf_get_fmpq(exact, end);
    const int sign = fmpq_cmp(exact, value);
    fmpq_clear(exact);
    return sign;
}

/* Each system of a set in turn; otherwise a point that is most likely on the boundary. */
static void choose_point(double *point, const drlqr_instance *instance, int index,
                         random_stream *stream) {
    for (int i = 0; i < domain_dimension(instance); i++)
        point[i] = instance->domain == DOMAIN_SET ? index : 8 * random_normal(stream);
    domain_project(point, instance);
}

/* Returns whether every system tried is stable. */
static bool assert_findings_hold(const gain_findings *found, const drlqr_instance *instance,
                                 random_stream *stream) {
    const bool set = instance->domain == DOMAIN_SET;
    double *point = doubles_new(domain_dimension(instance));
    fmpq_t cost, mean;
    fmpq_init(cost);
    fmpq_init(mean);
    bool stable = true;
    for (int i = 0; stable && i < (set ? SYSTEMS : POINTS); i++) {
        choose_point(point, instance, i, stream);
        stable = exact_cost(cost, instance, point);
        ck_assert(!stable || compare(found->cost_max.upper, cost) >= 0);
        if (set)
            fmpq_addmul(mean, instance->weights + i, cost);
    }
    ck_assert(stable || found->status.stable != VERDICT_PROVED);
    ck_assert(stable || !arf_is_finite(found->cost.upper));
    if (set && stable) {
        ck_assert_int_eq(found->status.stable, VERDICT_PROVED);
        ck_assert(compare(found->cost.lower, mean) <= 0 && compare(found->cost.upper, mean) >= 0);
    }
    fmpq_clear(cost);
    fmpq_clear(mean);
    free(point);
    return stable;
}

/* Sets the findings of the proof at 2^doublings times the width. */
static bool check_at_width(gain_findings *found, const json_t *proof,
                           const drlqr_instance *instance, int doublings, random_stream *stream) {
    const budget limits = test_budget();
    fmpq_t width;
    fmpq_init(width);
    fmpq_set_si(width, 1 << doublings, 1);
    drlqr_instance *wider = instance_with_width(instance, width, NULL);
    gain_findings_init(found, wider);
    /* The shape of a witness can depend on the width, and one that does not fit proves nothing. */
    ck_assert(gain_proof_check(found, proof, wider, NULL, &limits, NULL) || doublings > 0);
    const bool stable = assert_findings_hold(found, wider, stream);
    drlqr_instance_free(wider);
    fmpq_clear(width);
    return stable;
}

/* Returns at how many widths an unstable system was seen. */
static int try_plant(const drlqr_instance *instance, random_stream *stream) {
    const budget limits = test_budget();
    enclosure cost;
    stability status;
    enclosure_init(&cost);
    json_t *proof =
        enclose_cost_with_proof(&cost, &status, instance, NULL, 1e-4, &limits, DEFAULT_PRECISION);
    ck_assert_int_eq(status.stable, VERDICT_PROVED);
    int unstable = 0;
    for (int doublings = 0; doublings < WIDTHS; doublings++) {
        gain_findings found;
        unstable += !check_at_width(&found, proof, instance, doublings, stream);
        if (doublings == 0)
            ck_assert(found.status.stable == VERDICT_PROVED &&
                      arf_equal(found.cost.lower, cost.lower) &&
                      arf_equal(found.cost.upper, cost.upper));
        gain_findings_clear(&found);
    }
    json_decref(proof);
    enclosure_clear(&cost);
    return unstable;
}

START_TEST(a_witness_proves_only_what_exact_fractions_confirm) {
    int unstable = 0;
    for (int plant = 0; plant < PLANTS * test_multiplier(); plant++) {
        random_stream stream = random_open(13, RANDOM_TESTS, (uint64_t)_i, (uint64_t)plant, 0);
        drlqr_instance *instance = random_plant((plant_kind)_i, &stream);
        unstable += try_plant(instance, &stream);
        drlqr_instance_free(instance);
    }
    ck_assert_int_ge(unstable, PLANTS);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_witness_proves_only_what_exact_fractions_confirm, 0, KIND_COUNT);
}
