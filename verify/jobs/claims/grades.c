#include "verify/jobs/claims/grades.h"

#include <string.h>

#include "src/base/memory.h"

#define NOT_NEEDED "Theorem 2 can be proved without it (theorem_largest_step)."
#define AN_IMPLICATION "It is proved from its premises, one of which is a true L_cost."

static const struct {
    const char *id;
    claim_grade grade;
} GRADES[] = {
    {"cost_to_go", {SEVERITY_NOTATION, NULL}},
    {"cost_duality", {SEVERITY_NOTATION, NULL}},
    {"gradient", {SEVERITY_NOTATION, NULL}},
    {"block_cross", {SEVERITY_NOTATION, "The norm bound that follows from it holds (useful_6)."}},
    {"dtheta_E", {SEVERITY_NOTATION, NULL}},
    {"covariance_difference", {SEVERITY_NOTATION, NULL}},
    {"discount_equation",
     {SEVERITY_NOTATION, "The growth bound holds under either reading (annealing_growth)."}},
    {"smoothness",
     {SEVERITY_STATEMENT, "The printed L_K is valid inside the set S, under the heterogeneity "
                          "bound, which is where the theorems use it (smoothness_in_set)."}},
    {"gradient_lipschitz",
     {SEVERITY_STATEMENT, "The printed L_theta is valid inside the set S, under the heterogeneity "
                          "bound, which the lemma omits (printed_constants)."}},
    {"step_count_exact",
     {SEVERITY_STATEMENT, "The count is right at eta = 1/L_K (theorem_largest_step). Only a "
                          "smaller step needs more."}},
    {"step_count",
     {SEVERITY_STATEMENT, "The count is right at eta = 1/L_K (theorem_largest_step). Only a "
                          "smaller step needs more."}},
    {"annealing_rounds",
     {SEVERITY_STATEMENT, "Only the last round is left out: under the heterogeneity bound, adding "
                          "1 mends the count."}},
    {"theorem",
     {SEVERITY_STATEMENT, "The theorem is true as printed at eta = 1/L_K (theorem_largest_step). "
                          "The counterexample takes a far smaller step and keeps the same N."}},
    {"radius", {SEVERITY_SUBSTANCE, NOT_NEEDED}},
    {"cost_lipschitz",
     {SEVERITY_SUBSTANCE, "The radius is at fault: on one system the printed L_cost is valid "
                          "within the repaired c_g (printed_cost_lipschitz). " NOT_NEEDED}},
    {"step_rate",
     {SEVERITY_SUBSTANCE, "Only the inference fails. Its conclusion holds, because the true rate "
                          "is faster (theorem_largest_step)."}},
    {"cost_decomposition", {SEVERITY_NONE, AN_IMPLICATION}},
    {"degraded_contraction", {SEVERITY_NONE, AN_IMPLICATION}},
    {"iterates_stay_in_set",
     {SEVERITY_NONE, "It is about exact steps. A stochastic step may leave S, though it stays "
                     "near the optimum (theorem_largest_step)."}},
    {"theorem_largest_step",
     {SEVERITY_NONE, "The proof is not the paper's. It reads diam in the Frobenius norm, G_bar as "
                     "L_theta diam and sigma2 as its square, which the paper only implies."}},
};

const char *severity_name(claim_severity severity) {
    static const char *const names[SEVERITY_COUNT] = {NULL, "notation", "statement", "substance"};
    return names[severity];
}

claim_grade grade_of(const char *id) {
    for (int i = 0; i < COUNT_OF(GRADES); i++)
        if (strcmp(GRADES[i].id, id) == 0)
            return GRADES[i].grade;
    return (claim_grade){SEVERITY_NONE, NULL};
}
