#include "bounds/formulas.h"

/* With ||P|| <= J/w, these bound ||R + B'PB||, ||E|| and the gain of dlyap. */
#define H_BOUND "(R_norm + B_bar^2*J/w)"
#define E_BOUND "sqrt(" H_BOUND "*J/w)"
#define KAPPA "(J/(q*w))"

/* B'PB is at most the square of this share of R + B'PB. */
#define INPUT_SHARE "sqrt(B_bar^2*J/(q*w + B_bar^2*J))"
#define SPREAD_FACTOR "(sqrt" KAPPA " + (1 + 2*" KAPPA ")*" INPUT_SHARE ")"
#define HESSIAN_ERROR "4*" KAPPA "*sqrt(excess/(q*w))"

#define BLOCK_BOUND "(q_bar + theta_bar^2*P_norm)"
#define ONE_STEP_LOG "log(2*(nx*nu + 1)/delta)"

static const struct {
    const char *name, *latex, *printed, *repaired;
} formulas[FORMULA_COUNT] = {
    [FORMULA_L_K] = {"L_K", "L_{K}",
                     "4*(q_bar + 2*theta_bar^2*J/w)*(1 + 4*theta_bar^2*J/w^2)*(2*J/q)",
                     "2*J/q*(" H_BOUND " + 4*B_bar*" KAPPA "*" E_BOUND ")"},
    [FORMULA_C_G] = {"c_g", "c_{g}", "q_state*w/(4*J*theta_bar*(theta_bar + 1))",
                     "min(q*w/(4*J*B_bar), 1/(4*sqrt(R_norm*w/J + B_bar^2)))"},
    [FORMULA_L_COST] = {"L_cost", "L_{\\mathrm{cost}}",
                        "4*J*q_bar*(2*K_norm + 1/(4*theta_bar))"
                        " + 8*J^(5/2)*theta_bar/sqrt(q*w)*(theta_bar*sqrt(2*J/(q*w)) + 1)",
                        "9*J/(2*q)*" E_BOUND},
    [FORMULA_L_THETA] = {"L_theta", "L_{\\theta}",
                         "4*((2*J)^(5/2)*theta_bar/(q*w)^(3/2)"
                         " + (2*J)^(7/2)*theta_bar*q_bar/(w^(5/2)*q^(7/2))"
                         " + 2*(2*J)^(9/2)*theta_bar^3/(q*w)^(7/2))",
                         "2*J/q*(J/w*(1 + B_bar) + 2*" KAPPA "*(B_bar*J/w + " E_BOUND "))"},
    [FORMULA_G_BAR] = {"G_bar", "\\bar{G}", "L_theta*diam", "min(L_theta*diam, 2*grad_bound)"},
    [FORMULA_SIGMA2] = {"sigma2", "\\sigma^{2}", "G_bar^2",
                        "min((L_theta*diam)^2/2, grad_bound^2)"},
    [FORMULA_EPS_GRAD] = {"eps_grad", "\\varepsilon_{\\nabla}", "min(eps/(16*L_cost), c_g)",
                          "sqrt(eps/(2*dominance))"},
    [FORMULA_DIAM_ALLOWED] = {"diam_allowed", "d_{\\mathrm{allowed}}",
                              "1/(50000*max(theta_bar, 1)*J_lqr_max^6)",
                              "99*(q*w)^2/(400*J*sqrt(J*J_best)*" SPREAD_FACTOR ")"},
    [FORMULA_GRAD_ALLOWED] = {"grad_allowed", "g_{\\mathrm{allowed}}", "1/(256*max(B_bar, 1)*J0^3)",
                              NULL},
    [FORMULA_COST_BOUND] = {"cost_bound", "c", "J0",
                            "max(J0/max(1 - 2*diam*J0/(q*w), 1/2), J0_max)"},
    [FORMULA_BEST_BOUND] = {"J_best", "c_{\\star}", NULL, "J*J_star/J0"},
    [FORMULA_DOMINANCE] = {"dominance", "D", "4",
                           "J_star/(4*(q*w)^2*(1 - 99*diam/(100*diam_allowed)))"},
    [FORMULA_GRAD_BOUND] = {"grad_bound", "G_{\\max}", NULL, "2*J/q*" E_BOUND},
    [FORMULA_R_G] = {"r_g", "r_{g}", "min(q*w/(4*J*B_bar*(F_norm + 1)), K_norm)", NULL},
    [FORMULA_ETA] = {"eta", "\\eta", "1/L_K", NULL},
    [FORMULA_STEPS_GD] = {"N_gd", "N_{\\mathrm{gd}}", "log(gap/eps)/log(1 + 1/(8*L_K - 1))",
                          "log(gap/eps)/log(1 + eta/(8 - eta))"},
    [FORMULA_STEPS] = {"N", "N", "log(gap/eps)/log(1 + 1/(8*L_K - 1))",
                       "log(gap/eps)/log(1 + eta/(4*dominance - eta))"},
    [FORMULA_BATCH] = {"M", "M",
                       "4*(sqrt(2)*sigma2 + G_bar*eps_grad/3)/eps_grad^2"
                       "*log(2*N*(nx*nu + 1)/delta)",
                       "2*(sigma2 + G_bar*eps_grad/3)/eps_grad^2*log(2*N/delta)"},
    [FORMULA_ANNEAL_ROUNDS] = {"anneal_rounds", "N_{\\gamma}", "1024*J_star^4*log(1/gamma0)",
                               "1 + 2*(8*J_star + 1)*log(1/gamma0)"},
    [FORMULA_L_THETA_SYSTEM] = {"L_theta_system", "L_{\\theta}",
                                "4*(J^(5/2)*theta_bar/(q*w)^(3/2)"
                                " + J^(9/2)*theta_bar^3/(q*w)^(7/2))"
                                " + 4*(q_bar + theta_bar^2*J/w)*J^(7/2)*theta_bar"
                                "/(w^(5/2)*q^(7/2))",
                                NULL},
    [FORMULA_BATCH_MAIN] = {"M_main", "M", "4*(sigma2 + G_bar*eps_grad/3)/eps_grad^2*" ONE_STEP_LOG,
                            NULL},
    [FORMULA_BATCH_APPENDIX] = {"M_appendix", "M",
                                "4*(sqrt(2)*sigma2 + G_bar*eps_grad/3)/eps_grad^2*" ONE_STEP_LOG,
                                NULL},
    [FORMULA_BATCH_PROOF] = {"M_proof", "M",
                             "4*(3*sqrt(2)*sigma2 + G_bar*eps_grad)/(3*sqrt(2)*eps_grad^2)"
                             "*" ONE_STEP_LOG,
                             NULL},
    [FORMULA_COERCIVITY] = {"coercivity", "c_{K}", "w", "q*w"},
    [FORMULA_USEFUL_P] = {"P_bound", "\\|P\\|", "J/w", NULL},
    [FORMULA_USEFUL_SIGMA] = {"Sigma_bound", "\\|\\Sigma\\|", "J/q", NULL},
    [FORMULA_USEFUL_GAIN] = {"gain_bound", "\\|[I\\;K^{\\top}]\\|^{2}", KAPPA, NULL},
    [FORMULA_USEFUL_E] = {"E_bound", "\\|E\\|", BLOCK_BOUND "*sqrt(1 + K_norm^2)", NULL},
    [FORMULA_USEFUL_H] = {"H_bound", "\\|H\\|", BLOCK_BOUND, NULL},
    [FORMULA_USEFUL_CROSS] = {"cross_bound", "\\|B\\Delta\\Sigma F\\|_{F}",
                              "theta_bar^2*Sigma_norm*sqrt(1 + K_norm^2)", NULL},
    [FORMULA_USEFUL_DLYAP] = {"dlyap_bound", "\\|\\mathrm{dlyap}\\|", KAPPA, NULL},
    [FORMULA_ANNEAL_GROWTH] = {"anneal_growth", "\\tilde{\\gamma}/\\gamma",
                               "(1/(8*P_norm^4) + 1)^2", "sqrt(1 + 1/(2*P_norm))"},
    [FORMULA_TRANSFER] = {"transfer", "c", NULL, "J/(1 - 2*diam*" KAPPA ")"},
    [FORMULA_COVARIANCE_SHIFT] = {"covariance_shift", "k", NULL, "2*sqrt(" KAPPA "*J_best)/q"},
    [FORMULA_RESIDUAL_SPREAD] = {"residual_spread", "\\lambda", NULL,
                                 "2*sqrt(" KAPPA "*J)*" SPREAD_FACTOR},
    [FORMULA_GRADIENT_SPREAD] = {"gradient_spread", "L_{\\theta}", NULL,
                                 "2*" KAPPA "*(J*(1 + B_bar + 2*B_bar*" KAPPA ") + " KAPPA
                                 "*grad_bound)"},
    [FORMULA_CURVATURE] = {"curvature", "v^{2}", NULL, H_BOUND "*J/q"},
    [FORMULA_HESSIAN_ERROR] = {"hessian_error", "r", NULL, HESSIAN_ERROR},
    [FORMULA_LOCAL_DOMINANCE] = {"local_dominance", "D", NULL, "1/(4*q*w*(1 - " HESSIAN_ERROR "))"},
    [FORMULA_NARROW_OPTIMUM] = {"narrow_optimum", "d_{\\Theta}", NULL,
                                "1/(49000*max(B_bar, 1)*J_star^6)"},
    [FORMULA_NEAR_GAP] = {"near_gap", "b", NULL, "1/(1000*J_star^2)"},
};

const char *edition_name(edition which) {
    return which == EDITION_PRINTED ? "printed" : "repaired";
}

const char *formula_name(formula which) {
    return formulas[which].name;
}

const char *formula_latex(formula which) {
    return formulas[which].latex;
}

const char *formula_source(formula which, edition version) {
    const char *printed = formulas[which].printed, *repaired = formulas[which].repaired;
    return !repaired || (printed && version == EDITION_PRINTED) ? printed : repaired;
}

bool formula_editions_differ(formula which) {
    return formulas[which].printed && formulas[which].repaired;
}

expr_id formula_tree(expr_pool *pool, formula which, edition version) {
    return formula_parse(pool, formula_source(which, version), SYMBOL_COUNT, NULL);
}

expr_id formula_parse(expr_pool *pool, const char *source, int symbol_count, drlqr_error *error) {
    expr_binding bindings[SYMBOL_COUNT];
    for (int i = 0; i < symbol_count; i++)
        bindings[i] = (expr_binding){symbol_names[i], expr_variable(pool, i)};
    const expr_scope scope = {
        .bindings = bindings, .binding_count = symbol_count, .allow_min_max = true};
    return expr_parse(pool, source, &scope, error);
}
