#include "verify/jobs/claims/catalogue.h"

#include <string.h>

#define USEFUL "Useful Inequalities"
#define BERNSTEIN(name, where)                                                                     \
    .id = (name), .source = (where), .role = ROLE_COUNT_SIZE, .search = search_batch_size
#define PERTURBATION                                                                               \
    { .quantity = {"dgradient", SIZE_FROBENIUS, false}, .unit = {"dtheta", SIZE_FROBENIUS, false}, }

static const bound_claim CLAIMS[] = {
    {.id = "coercivity",
     .title = "Coercivity",
     .source = "Section III-A",
     .which = FORMULA_COERCIVITY,
     .role = ROLE_LOWER_BOUND,
     .shape = {.quantity = {.matrix = "J"}, .unit = {"K", SIZE_FROBENIUS, true}},
     .change = "a factor q sharper"},
    {"useful_1", "Norm of P", USEFUL, .which = FORMULA_USEFUL_P, .role = ROLE_UPPER_BOUND,
     .shape.quantity.matrix = "P"},
    {"useful_2", "Norm of Sigma", USEFUL, .which = FORMULA_USEFUL_SIGMA, .role = ROLE_UPPER_BOUND,
     .shape.quantity.matrix = "Sigma"},
    {"useful_3", "Norm of [I K']", USEFUL, .which = FORMULA_USEFUL_GAIN, .role = ROLE_UPPER_BOUND,
     .shape.quantity = {"Z", SIZE_SPECTRAL, true}},
    {"useful_4", "Norm of E", USEFUL, .which = FORMULA_USEFUL_E, .role = ROLE_UPPER_BOUND,
     .shape.quantity.matrix = "E"},
    {"useful_5", "Norm of R + B'PB", USEFUL, .which = FORMULA_USEFUL_H, .role = ROLE_UPPER_BOUND,
     .shape.quantity.matrix = "H"},
    {"useful_6", "Norm of B dK Sigma F", USEFUL, .which = FORMULA_USEFUL_CROSS,
     .role = ROLE_UPPER_BOUND,
     .shape = {.quantity = {"B dK Sigma F", SIZE_FROBENIUS, false},
               .unit = {"dK", SIZE_FROBENIUS, false}}},
    /* A positive map attains its norm at the identity. */
    {"useful_7", "Norm of dlyap", USEFUL, .which = FORMULA_USEFUL_DLYAP, .role = ROLE_UPPER_BOUND,
     .shape.quantity.matrix = "dlyap(F, I)"},
    {.id = "smoothness",
     .title = "Smoothness constant L_K",
     .source = "Lemma 1",
     .which = FORMULA_L_K,
     .role = ROLE_UPPER_BOUND,
     .shape = {.quantity = {.matrix = "hessian"}, .unit = {"dK", SIZE_FROBENIUS, true}},
     .takes_formula = true,
     .change = "a bound that scales as the Hessian does"},
    {.id = "radius",
     .title = "Stable radius c_g",
     .source = "Polynomial Expressions",
     .which = FORMULA_C_G,
     .role = ROLE_LIMIT,
     .shape.step = STEP_GAIN,
     .has_mean_cost = true,
     .takes_formula = true,
     .change = "the whole cost matrix in place of Q, and a bound on every system's cost"},
    {"guard_radius", "Guard radius r_g", "Polynomial Expressions", .which = FORMULA_R_G,
     .role = ROLE_LIMIT, .shape.step = STEP_GAIN},
    {.id = "cost_lipschitz",
     .title = "Lipschitz constant L_cost",
     .source = "Polynomial Expressions",
     .statement = "|J(K + Delta) - J(K)| <= f ||Delta|| whenever ||Delta|| is at most the printed "
                  "c_g.",
     .missing = "that K + Delta stabilizes. The proof also bounds P where it needs J, and so drops "
                "tr Sigma_w, and it drops the norm of the cost from the second term",
     .which = FORMULA_L_COST,
     .role = ROLE_UPPER_BOUND,
     .shape = {.quantity = {.matrix = "J2 - J"}, .unit = {.matrix = "dK"}, .step = STEP_GAIN},
     .takes_formula = true,
     .change = "a constant that holds within the repaired radius"},
    {.id = "gradient_lipschitz",
     .title = "Lipschitz constant L_theta",
     .source = "Perturbation Bound",
     .which = FORMULA_L_THETA,
     .role = ROLE_UPPER_BOUND,
     .shape = PERTURBATION,
     .has_mean_cost = true,
     .takes_formula = true,
     .change = "a bound on every system's cost in place of 2 J_DR"},
    {"gradient_lipschitz_system", "L_theta on one system", "Perturbation Bound, proof",
     .which = FORMULA_L_THETA_SYSTEM, .role = ROLE_UPPER_BOUND, .shape = PERTURBATION},
    {BERNSTEIN("bernstein", "Theorem 2"), .title = "Batch size of Theorem 2",
     .which = FORMULA_BATCH, .change = "smaller, and free of the dimension"},
    {BERNSTEIN("bernstein_lemma", "Lemma 5"), .title = "Batch size of the lemma",
     .which = FORMULA_BATCH_MAIN},
    {BERNSTEIN("bernstein_restated", "Matrix Bernstein Bounds"),
     .title = "Batch size of the appendix", .which = FORMULA_BATCH_APPENDIX},
    {BERNSTEIN("bernstein_appendix", "Matrix Bernstein Bounds"),
     .title = "Batch size where its proof ends", .which = FORMULA_BATCH_PROOF},
    {"bs_boundedness", "(B,s)-boundedness", "Gradient Domination", .search = search_lemma,
     .lemma = LEMMA_BOUNDEDNESS},
    {"approximate_dominance", "Approximate gradient dominance", "Lemma 2", .search = search_lemma,
     .lemma = LEMMA_APPROXIMATE_DOMINANCE},
    {"gradient_dominance", "Gradient dominance", "Proposition 2", .search = search_lemma,
     .lemma = LEMMA_GRADIENT_DOMINANCE},
    {.id = "iterates_stay_in_set",
     .title = "Iterates stay in S",
     .source = "Theorem 1",
     .statement = "A gradient step of size at most 1/L_K from a gain in S ends in S.",
     .missing = "that the norm of the gradient, which S bounds, falls along with the cost",
     .search = search_lemma,
     .lemma = LEMMA_INVARIANCE},
    {.id = "cost_decomposition",
     .title = "One-step decomposition",
     .source = "Lemma 3",
     .search = search_lemma,
     .lemma = LEMMA_DECOMPOSITION},
    {.id = "degraded_contraction",
     .title = "Degraded contraction",
     .source = "Lemma 4",
     .search = search_lemma,
     .lemma = LEMMA_CONTRACTION},
    {.id = "gradient_tolerance",
     .title = "Gradient error against c_g",
     .source = "Theorem 2",
     .search = search_lemma,
     .lemma = LEMMA_TOLERANCE},
    {"step_count_exact", "Step count of Theorem 1", "Theorem 1", .which = FORMULA_STEPS_GD,
     .role = ROLE_COUNT_SIZE, .search = search_step_count, .change = "N grows as eta shrinks"},
    {"step_count", "Step count of Theorem 2", "Theorem 2", .which = FORMULA_STEPS,
     .role = ROLE_COUNT_SIZE, .search = search_step_count,
     .change = "N grows as eta shrinks, and uses the degraded rate"},
    {.id = "step_rate",
     .title = "Rate behind that count",
     .source = "Theorem 2, proof",
     .statement = "At eta = 1/L_K, the printed N steps at the degraded rate 1 - 1/(16 L_K) of "
                  "Lemma 4 bring the gap down to eps.",
     .missing = "N comes from the faster rate 1 - 1/(8 L_K) of exact gradient descent",
     .which = FORMULA_STEPS,
     .role = ROLE_COUNT_SIZE,
     .search = search_step_rate,
     .change = "the count of step_count's repair",
     .repair_id = "step_count"},
    {.id = "annealing_growth",
     .title = "Growth of the discount",
     .source = "Proposition 4",
     .which = FORMULA_ANNEAL_GROWTH,
     .role = ROLE_LIMIT,
     .shape = {.quantity = {.matrix = "tr(P_g)"},
               .unit = {.matrix = "tr(P)"},
               .step = STEP_DISCOUNT},
     .change = "a much larger factor"},
    {"annealing_rounds", "Rounds of annealing", "Theorem 3",
     .missing = "bs_boundedness at each discount, and a count of the last round, which can reach "
                "gamma = 1 without doubling the cost",
     .which = FORMULA_ANNEAL_ROUNDS, .role = ROLE_COUNT_SIZE,
     .change = "counts the last round, and is linear in J_star"},
    {"gradient_bound", "Norm of the gradient", .which = FORMULA_GRAD_BOUND,
     .role = ROLE_UPPER_BOUND, .shape.quantity = {"gradient", SIZE_FROBENIUS, false}},
    {"deviation_bound", "Deviation bound G_bar", .which = FORMULA_G_BAR, .role = ROLE_UPPER_BOUND},
    {"variance_bound", "Variance bound sigma2", .which = FORMULA_SIGMA2, .role = ROLE_UPPER_BOUND},
    {"theorem", "Convergence of minibatch SGD", "Theorem 2",
     .statement = "From K0 in S, under the heterogeneity bound, with any eta <= 1/L_K and the "
                  "printed N and M, SGD ends within eps with probability at least 1 - delta.",
     .missing = "the printed L_K, c_g, L_cost and N", .which = FORMULA_STEPS,
     .search = search_step_count, .change = "the repaired constants, N and M"},
    {0},
};

const bound_claim *bound_catalogue(void) {
    return CLAIMS;
}

const bound_claim *bound_named(const char *name) {
    for (const bound_claim *claim = CLAIMS; claim->id; claim++)
        if (strcmp(claim->id, name) == 0 ||
            (claim->takes_formula && strcmp(formula_name(claim->which), name) == 0))
            return claim;
    return NULL;
}

bool bound_is_on_one_system(const bound_claim *claim) {
    return claim->shape.quantity.matrix || claim->shape.step != STEP_NONE;
}
