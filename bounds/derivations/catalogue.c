/* Which scripts make up each derivation. */
#include <string.h>

#include "bounds/derivations/derivations.h"
#include "bounds/proof/checker.h"
#include "src/base/memory.h"

/* clang-format off */
#define SHARED {definite_floors, ""}, {shared_data, ""}, {cauchy_schwarz, ""}
#define SYSTEM SHARED, {one_system, ""}, {cost_floor, ""}
#define SLOPE(index) {slope_by_cost, index}, {slope, index}
#define TWO_SYSTEMS SHARED, {one_system, "1"}, {one_system, "2"}, {cost_floor, "1"}, \
    {contracting_loop, "1"}, {contracting_loop, "2"}, {system_difference, ""}, \
    {cost_to_go_drift, "1"}, {cost_to_go_drift, "2"}
#define TWO_GRADIENTS(...) TWO_SYSTEMS, {gain_direction, ""}, __VA_ARGS__, {gain_derivative, "2"}, \
    {gradient_lipschitz_steps, ""}
#define NEAR_OPTIMUM {narrow_domain, ""}, {near_optimum, ""}
/* clang-format on */

#define PRINTED .printed = true
#define REPAIRED .repaired = true
#define STABLE "If K stabilizes the system at a cost of at most J, then "
#define TWO_POINT                                                                                  \
    "If K stabilizes two systems, each at a cost of at most J, their gradients differ by at most " \
    "f times their distance, in Frobenius norms. In the limit f bounds the derivative in theta."
#define ONE_STEP                                                                                   \
    "With M >= f, the symmetric dilation of the gradient error has Frobenius norm below eps_grad " \
    "with probability at least 1 - delta."

#define GIVEN_DESCENT "Given a Hessian of at most L_K along each step, and "
#define NARROW "Under the heterogeneity bound, "
#define NEAR NARROW "at every gain that costs at most J_star + 1/(1000 J_star^2), and so in S, "
#define NEARLY_OPTIMAL                                                                             \
    "Let K cost at most J on a system, and at most excess more than its optimal gain does. "
#define GIVEN_ONE_STEP                                                                             \
    "Given that an exact step contracts the gap by 1 - mu/L_K, and that L_cost is a true "         \
    "Lipschitz constant from there to the stochastic step: "

const derivation derivations[] = {
    {"coercivity", STABLE "J >= f ||K||_F^2.", FORMULA_COERCIVITY, PRINTED, REPAIRED,
     .parts = {SYSTEM, {coercivity_steps, ""}}},
    {"useful_1", STABLE "||P|| <= f.", FORMULA_USEFUL_P, PRINTED,
     .parts = {SYSTEM, {useful_P, ""}}},
    {"useful_2", STABLE "||Sigma|| <= f.", FORMULA_USEFUL_SIGMA, PRINTED,
     .parts = {SYSTEM, {useful_Sigma, ""}}},
    {"useful_3", STABLE "||[I K']||^2 <= f.", FORMULA_USEFUL_GAIN, PRINTED,
     .parts = {SYSTEM, {useful_gain, ""}}},
    {"useful_4", STABLE "||E|| <= f.", FORMULA_USEFUL_E, PRINTED,
     .parts = {SYSTEM, {block_norm, ""}, {useful_E, ""}}},
    {"useful_5", STABLE "||R + B'PB|| <= f.", FORMULA_USEFUL_H, PRINTED,
     .parts = {SYSTEM, {block_norm, ""}, {useful_H, ""}}},
    {"useful_6", STABLE "||B Delta Sigma (A - B K)||_F <= f ||Delta||_F.", FORMULA_USEFUL_CROSS,
     PRINTED, .parts = {SYSTEM, {block_norm, ""}, {gain_direction, ""}, {useful_cross, ""}}},
    {"useful_7", STABLE "||dlyap(A - B K, X)|| <= f ||X|| for symmetric X.", FORMULA_USEFUL_DLYAP,
     PRINTED, .parts = {SYSTEM, {useful_dlyap, ""}}},
    {"smoothness", STABLE "|D^2 J[Delta, Delta]| <= f ||Delta||_F^2.", FORMULA_L_K, PRINTED,
     REPAIRED,
     .parts = {SYSTEM,
               {contracting_loop, ""},
               {gain_direction, ""},
               SLOPE(""),
               {gain_derivative, ""},
               {smoothness_steps, ""}}},
    {"radius", STABLE "so does K + Delta whenever ||Delta|| <= f.", FORMULA_C_G, PRINTED, REPAIRED,
     .parts = {SYSTEM, {moved_gain, ""}, {radius_steps, ""}, {within_plain_radius, ""}}},
    {"guard_radius", STABLE "so does K + Delta whenever ||Delta|| <= f.", FORMULA_R_G, PRINTED,
     .parts = {SYSTEM, {moved_gain, ""}, {radius_steps, ""}, {within_plain_radius, ""}}},
    {"cost_lipschitz",
     STABLE "|J(K + Delta) - J(K)| <= f ||Delta|| whenever ||Delta|| is at most the repaired c_g.",
     FORMULA_L_COST, REPAIRED,
     .parts = {SYSTEM, {moved_gain, ""}, SLOPE(""), {cost_lipschitz_steps, ""}}},
    {"printed_cost_lipschitz",
     "On one system, the printed L_cost bounds the slope of the cost within the repaired c_g.",
     FORMULA_COUNT, REPAIRED, .parts = {{dominating_floors, ""}, {printed_slope_steps, ""}}},
    {"gradient_bound", STABLE "||grad J||_F <= f.", FORMULA_GRAD_BOUND, REPAIRED,
     .parts = {SYSTEM, {gain_direction, ""}, SLOPE(""), {gradient_bound_steps, ""}}},
    {"gradient_lipschitz", TWO_POINT, FORMULA_L_THETA, REPAIRED,
     .parts = {TWO_GRADIENTS(SLOPE("2"))}},
    {"gradient_lipschitz", "f, with J = J_DR(K), bounds the derivative of the gradient in theta.",
     FORMULA_L_THETA, PRINTED,
     .gap = "that J(K, theta) <= 2 J_DR(K) on every system, which the lemma does not assume"},
    {"gradient_lipschitz_system", TWO_POINT, FORMULA_L_THETA_SYSTEM, PRINTED,
     .parts = {TWO_GRADIENTS(SLOPE("2"))}},
    {"deviation_bound", "Every system's gradient lies within f of the mean gradient.",
     FORMULA_G_BAR, REPAIRED, .parts = {{deviation_steps, ""}}},
    {"variance_bound", "The variance of the gradient over Theta is at most f.", FORMULA_SIGMA2,
     REPAIRED, .parts = {{variance_steps, ""}}},
    {"bernstein",
     "With M >= f, all N gradient errors are below eps_grad with probability at least 1 - delta.",
     FORMULA_BATCH, PRINTED, REPAIRED,
     .parts = {{tail_symbols, ""}, {every_step_tail, ""}, {bernstein_steps, ""}}},
    {"bernstein_lemma", ONE_STEP, FORMULA_BATCH_MAIN, PRINTED,
     .parts = {{tail_symbols, ""}, {one_step_tail, ""}, {bernstein_steps, ""}}},
    {"bernstein_appendix", ONE_STEP, FORMULA_BATCH_PROOF, PRINTED,
     .parts = {{tail_symbols, ""}, {one_step_tail, ""}, {bernstein_steps, ""}}},
    {"bernstein_restated", ONE_STEP, FORMULA_BATCH_APPENDIX, PRINTED,
     .parts = {{tail_symbols, ""}, {one_step_tail, ""}, {bernstein_steps, ""}}},
    {"transfer",
     STABLE "it stabilizes every system within diam < q w/(2 J) of that one, at a cost of at "
            "most f.",
     FORMULA_TRANSFER, REPAIRED, .parts = {SYSTEM, {transfer_steps, ""}}},
    {"covariance_shift",
     "If K and K + U cost at most J and J_best <= J on a system, their covariances differ by at "
     "most f v in norm, where v^2 = tr(U' H(K) U Sigma(K + U)).",
     FORMULA_COVARIANCE_SHIFT, REPAIRED,
     .parts = {SYSTEM, {second_gain, ""}, {covariance_shift_steps, ""}}},
    {"residual_spread",
     "If K costs at most J on two systems within d of each other, then 2 tr(U' (E1 - E2) Sigma1) "
     "<= f d sqrt(tr(U' H2 U Sigma1)) for every U.",
     FORMULA_RESIDUAL_SPREAD, REPAIRED, .parts = {TWO_SYSTEMS, {residual_spread_steps, ""}}},
    {"gradient_spread",
     "If K costs at most J on two systems, and one of its gradients has norm at most grad_bound, "
     "they differ by at most f times the systems' distance, in Frobenius norms.",
     FORMULA_GRADIENT_SPREAD, REPAIRED, .parts = {TWO_GRADIENTS({slope_by_gradient, "2"})}},
    {"sublevel_dominance",
     "If K and the optimal gain cost at most J and J_best <= J on every system, and diam is at "
     "most the repaired diam_allowed, then J_DR(K) - J_star <= f ||grad J_DR(K)||_F^2.",
     FORMULA_DOMINANCE, REPAIRED,
     .parts =
         {SYSTEM, {second_gain, ""}, {means_over_systems, ""}, {sublevel_dominance_steps, ""}}},
    {"curvature", STABLE "tr(U' H U Sigma) <= f ||U||_F^2.", FORMULA_CURVATURE, REPAIRED,
     .parts = {SYSTEM, {gain_direction, ""}, {curvature_steps, ""}}},
    {"hessian_error",
     NEARLY_OPTIMAL "If f < 1, the Hessian along U lies between 2 (1 - f) and 2 (1 + f) times "
                    "tr(U' H U Sigma).",
     FORMULA_HESSIAN_ERROR, REPAIRED,
     .parts = {SYSTEM,
               {contracting_loop, ""},
               {small_excess, ""},
               {own_direction, ""},
               {slope_by_excess, ""},
               {gain_derivative, ""},
               {hessian_error_steps, ""}}},
    {"local_dominance",
     NEARLY_OPTIMAL "If that holds on every system, with the bound of hessian_error below 1, and "
                    "the optimal gain for Theta costs at most J too, then J_DR(K) - J_star <= "
                    "f ||grad J_DR(K)||_F^2.",
     FORMULA_LOCAL_DOMINANCE, REPAIRED,
     .parts = {SYSTEM,
               {second_gain, ""},
               {small_excess, ""},
               {slope_by_excess, ""},
               {local_dominance_steps, ""}}},
    {"narrow_optimum", NARROW "in either of its printed forms, diam <= f.", FORMULA_NARROW_OPTIMUM,
     REPAIRED, .parts = {{narrow_optimum_steps, ""}}},
    {"bs_boundedness", NARROW "J_DR(K) <= 8 J_star implies J(K, theta) <= 2 J_DR(K).",
     FORMULA_COUNT, PRINTED, .parts = {{narrow_domain, ""}, {boundedness_steps, ""}}},
    {"near_gap", NARROW "J_DR(K) - J_star <= f in the set S.", FORMULA_NEAR_GAP, REPAIRED,
     .parts = {{narrow_domain, ""}, {near_gap_steps, ""}}},
    {"approximate_dominance",
     "For gains K and K* that stabilize Theta, J_DR(K) - J_DR(K*) <= "
     "2 (||grad J_DR(K)||_F^2 + 2 ||mean of E(K) (Sigma(K) - Sigma(K*))||_F^2).",
     FORMULA_COUNT, PRINTED, .parts = {SYSTEM, {approximate_dominance_steps, ""}}},
    {"gradient_dominance", NARROW "J_DR(K) - J_star <= 4 ||grad J_DR(K)||_F^2 in the set S.",
     FORMULA_COUNT, PRINTED, .parts = {NEAR_OPTIMUM, {dominance_in_set_steps, ""}}},
    {"smoothness_in_set",
     NEAR "the Hessian of J_DR lies between 0 and a third of the printed L_K, taken at any cost "
          "J >= J_star.",
     FORMULA_COUNT, REPAIRED,
     .parts = {NEAR_OPTIMUM, {printed_symbols, ""}, {smoothness_in_set_steps, ""}}},
    {"iterates_stay_in_set",
     NARROW "a gradient step of size at most 1/L_K from a gain in S ends in S.", FORMULA_COUNT,
     PRINTED, .parts = {{invariance_steps, ""}}},
    {"small_errors",
     NEAR "the squared distance of each system's gradient from the mean g is at most "
          "1/(1000 J_star^2) + ||g||^2/2.",
     FORMULA_COUNT, REPAIRED, .parts = {NEAR_OPTIMUM, {small_errors_steps, ""}}},
    {"printed_constants",
     NEAR "the printed L_theta bounds the slope of the gradient between any two systems. The "
          "printed L_K and L_cost are at least 1.",
     FORMULA_COUNT, REPAIRED,
     .parts = {NEAR_OPTIMUM, {printed_symbols, ""}, {printed_constants_steps, ""}}},
    {"cost_decomposition",
     GIVEN_ONE_STEP
     "a stochastic step leaves a gap of at most (1 - mu/L_K) gap + L_cost ||K_sgd - K_gd||.",
     FORMULA_COUNT, PRINTED, .parts = {{decomposition_steps, ""}}},
    {"degraded_contraction",
     GIVEN_ONE_STEP
     "while the gap is at least eps, a stochastic step within mu eps/(2 L_cost L_K) of the exact "
     "one contracts it by 1 - mu/(2 L_K).",
     FORMULA_COUNT, PRINTED, .parts = {{decomposition_steps, ""}, {degraded_steps, ""}}},
    {"gradient_tolerance",
     "With eta <= 1/L_K, a gradient error of at most f moves the gain by at most c_g.",
     FORMULA_EPS_GRAD, PRINTED, .parts = {SYSTEM, {tolerance_steps, ""}}},
    {"step_count_exact",
     GIVEN_DESCENT "gap <= 4 ||grad J_DR||^2 at each iterate: for any eta <= 1/L_K <= 1, N >= f "
                   "steps of gradient descent end within eps of the optimum.",
     FORMULA_STEPS_GD, PRINTED, REPAIRED,
     .parts = {{exact_steps, ""}, {descent_step, ""}, {contraction, ""}, {step_count_steps, ""}}},
    {"step_count",
     GIVEN_DESCENT "gap <= dominance ||grad J_DR||^2 at each iterate, where the paper's constant "
                   "is 4: for any eta <= 1/L_K <= 2 dominance, N >= f steps with gradient errors "
                   "of at most sqrt(eps/(2 dominance)) end within eps of the optimum.",
     FORMULA_STEPS, PRINTED, REPAIRED,
     .parts = {{inexact_steps, ""}, {descent_step, ""}, {contraction, ""}, {step_count_steps, ""}}},
    {"annealing_growth",
     "Multiplying the discount by at most f keeps K stabilizing and at most doubles tr P and the "
     "cost, whether the discount scales theta or its square.",
     FORMULA_ANNEAL_GROWTH, PRINTED, REPAIRED, .parts = {SYSTEM, {annealing_growth_steps, ""}}},
    {"annealing_rounds",
     "If diam <= 1/(8 J_star), which the heterogeneity bound implies, discount annealing ends "
     "within f rounds.",
     FORMULA_ANNEAL_ROUNDS, PRINTED, REPAIRED, .parts = {{annealing_rounds_steps, ""}}},
    {"theorem_largest_step",
     "From K0 in S, under the heterogeneity bound, with eta = 1/L_K, N >= f and the printed M, "
     "every iterate of minibatch SGD stabilizes Theta, and the last is within eps of the optimum "
     "with probability at least 1 - delta. So it is with any larger number in place of L_K.",
     FORMULA_STEPS, PRINTED,
     .parts = {{largest_step_symbols, ""},
               {descent_step, ""},
               {largest_step_contraction, ""},
               {step_count_steps, ""}}},
    {"theorem",
     "Let K0 stabilize Theta, let J0 bound both its cost and J_star + eps, and let diam be at most "
     "the repaired diam_allowed. Take the repaired constants, any eta <= 1/L_K, and the repaired N "
     "and M. With probability at least 1 - delta, every iterate of minibatch SGD stabilizes Theta "
     "and the last is within eps of the optimum.",
     FORMULA_COUNT, REPAIRED, .parts = {{definite_floors, ""}, {theorem_steps, ""}}},
};

const int derivation_count = COUNT_OF(derivations);

const derivation *derivation_find(const char *id, edition version) {
    for (int i = 0; i < derivation_count; i++)
        if (strcmp(derivations[i].id, id) == 0 &&
            (version == EDITION_PRINTED ? derivations[i].printed : derivations[i].repaired))
            return &derivations[i];
    return NULL;
}

static const struct {
    derivation_setup bit;
    const char *const *usual, *const *other;
} swaps[] = {
    {SETUP_SMALL_LOOP, contracting_loop, small_loop},
    {SETUP_GAIN_SLOPE, slope_by_cost, slope_by_gain},
    {SETUP_SHARP_RADIUS, within_plain_radius, within_sharp_radius},
    {SETUP_UNIT_RADIUS, within_plain_radius, within_unit_radius},
    {SETUP_DOMINATING, definite_floors, dominating_floors},
    {SETUP_SHARP_FLOOR, cost_floor, sharp_cost_floor},
};

unsigned derivation_options(const derivation *source) {
    unsigned options = 0;
    for (int i = 0; i < DERIVATION_MAX_PARTS; i++)
        for (int k = 0; k < COUNT_OF(swaps); k++)
            if (source->parts[i].statements == swaps[k].usual)
                options |= swaps[k].bit;
    return options;
}

static void append_statement(proof_lines *statements, const char *source, const char *index) {
    text line = {0};
    for (; *source; source++) {
        if (*source != '#')
            text_append(&line, source, 1);
        else
            text_puts(&line, index);
    }
    proof_lines_add(statements, text_string(&line), false);
    text_clear(&line);
}

void derivation_expand(proof_lines *statements, const derivation *source, unsigned setup) {
    for (int i = 0; i < DERIVATION_MAX_PARTS && source->parts[i].statements; i++) {
        const char *const *lines = source->parts[i].statements;
        for (int k = 0; k < COUNT_OF(swaps); k++)
            if (lines == swaps[k].usual && (setup & swaps[k].bit))
                lines = swaps[k].other;
        for (; *lines; lines++)
            append_statement(statements, *lines, source->parts[i].index);
    }
    statements->items =
        reallocate(statements->items, statements->count + 1, sizeof *statements->items);
    statements->items[statements->count] = NULL;
}
