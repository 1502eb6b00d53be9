#include "bounds/identity/catalogue.h"

#include <stddef.h>

/* Each entry takes the others in their corrected form, so that one slip is counted once. */
static const identity_claim CLAIMS[] = {
    {"cost_to_go", "Equation for P", "Section II", "P = dlyap(F', Q - S K - S' K' + K' R K)",
     "P = dlyap(F', Q - S K - K' S' + K' R K)", "the cross term is -S K - K' S'"},
    {"cost_duality", "Cost through Sigma", "Useful Inequalities, proof",
     "J = tr((Ex + Eu K)' cost (Ex + Eu K) Sigma)", "J = tr(Z' cost Z Sigma)",
     "[I; -K] in place of [I; K]"},
    {"gradient", "Gradient formula", "Lemma 1", "D_K(J) = 2 tr(dK' E dlyap(F', Sigma_w))",
     "D_K(J) = tr(dK' gradient)", "Sigma = dlyap(F, Sigma_w), without the transpose"},
    {"hessian", "Hessian formula", "Lemma 1, proof", "D_K(D_K(J)) = hessian", NULL, NULL},
    {"block_E", "Block form of E", "Useful Inequalities, proof",
     "E = -Eu' (cost + theta' P theta) Z", NULL, NULL},
    {"block_H", "Block form of R + B'PB", "Useful Inequalities, proof",
     "H = Eu' (cost + theta' P theta) Eu", NULL, NULL},
    {"block_cross", "Block form of B dK Sigma F", "Useful Inequalities, proof",
     "B dK Sigma F = theta Eu dK Sigma Z' theta'", "B dK Sigma F' = theta Eu dK Sigma Z' theta'",
     "the last factor on the left is F'"},
    {"dtheta_E", "Derivative of E in theta", "Useful Derivatives",
     "D_theta(E) = -Eu' dtheta' P theta Z + Eu' theta' D_theta(P) theta Z + Eu' theta' P dtheta Z",
     "D_theta(E) = -Eu' dtheta' P theta Z - Eu' theta' D_theta(P) theta Z - Eu' theta' P dtheta Z",
     "all three terms are negative"},
    {"dtheta_P", "Derivative of P in theta", "Useful Derivatives",
     "D_theta(P) = dlyap(F', Z' theta' P dtheta Z) + dlyap(F', Z' dtheta' P theta Z)", NULL, NULL},
    {"dtheta_Sigma", "Derivative of Sigma in theta", "Useful Derivatives",
     "D_theta(Sigma) = dlyap(F, theta Z Sigma Z' dtheta') + dlyap(F, dtheta Z Sigma Z' theta')",
     NULL, NULL},
    {"dtheta_gradient", "Gradient's derivative in theta", "Perturbation Bound",
     "D_theta(gradient) = dgradient", NULL, NULL},
    {"cost_difference", "Cost difference of two gains", "Lemma 2, proof",
     "P2 - P = dlyap(F2', dK' E + E' dK + dK' H dK)", NULL, NULL},
    {"covariance_difference", "Difference of two covariances", "Gradient Domination, proof",
     "Sigma2 - Sigma = dlyap(F, B dK Sigma2 F' + F Sigma2 dK' B' + B dK Sigma2 dK' B')",
     "Sigma2 - Sigma = dlyap(F, -B dK Sigma2 F' - F Sigma2 dK' B' + B dK Sigma2 dK' B')",
     "the two terms linear in dK are negative"},
    {"discount_equation", "Equation for the discounted P", "Discount Annealing",
     "P_g = Q_K + g F' P_g F", "P_g = Q_K + g g F' P_g F",
     "a discount gamma scales theta by g = sqrt(gamma)"},
    {0},
};

const identity_claim *identity_catalogue(void) {
    return CLAIMS;
}
