/* Every bound, as printed and as repaired, written once as an expression tree. The same tree is
 * evaluated for an instance, checked symbolically and typeset. */
#ifndef DRLQR_BOUNDS_FORMULAS_H
#define DRLQR_BOUNDS_FORMULAS_H

#include "src/expr/expr.h"

/* Variable i of a formula is symbol i. Norms are spectral. */
typedef enum {
    SYMBOL_J,         /* J_DR(K0) in the printed constants; elsewhere a bound on J(K, theta) */
    SYMBOL_Q,         /* least eigenvalue of the whole cost matrix [Q S; S' R] */
    SYMBOL_Q_BAR,     /* its norm */
    SYMBOL_W,         /* least eigenvalue of Sigma_w */
    SYMBOL_THETA_BAR, /* ||[A B]|| */
    SYMBOL_B_BAR,     /* ||B|| */
    SYMBOL_R_NORM,
    SYMBOL_K_NORM,
    SYMBOL_Q_STATE, /* least eigenvalue of Q */
    SYMBOL_W_TRACE, /* the last of the symbols that a user's formula may have */
    SYMBOL_F_NORM,  /* ||A - B K|| */
    SYMBOL_P_NORM,
    SYMBOL_SIGMA_NORM,
    SYMBOL_J0,
    SYMBOL_J_MAX, /* sup J(K0, theta) */
    SYMBOL_J_STAR,
    SYMBOL_J_LQR_MAX,
    SYMBOL_GAP,    /* J_DR(K0) - J_star */
    SYMBOL_EXCESS, /* J(K, theta) less the least cost on that system */
    SYMBOL_DIAM,
    SYMBOL_NX,
    SYMBOL_NU,
    SYMBOL_EPS,
    SYMBOL_DELTA,
    SYMBOL_GAMMA0, /* the first discount of the annealing */
    SYMBOL_ETA,
    SYMBOL_N,
    SYMBOL_L_K, /* from here on, the values of other formulas */
    SYMBOL_C_G,
    SYMBOL_L_COST,
    SYMBOL_L_THETA,
    SYMBOL_GRAD_BOUND,
    SYMBOL_G_BAR,
    SYMBOL_SIGMA2,
    SYMBOL_EPS_GRAD,
    SYMBOL_J_BEST,
    SYMBOL_DIAM_ALLOWED,
    SYMBOL_DOMINANCE,
    SYMBOL_COUNT,
    USER_SYMBOL_COUNT = SYMBOL_W_TRACE + 1,
} formula_symbol;

/* For expr_append_plain and expr_append_latex. */
extern const char *const symbol_names[SYMBOL_COUNT];
extern const char *const symbol_latex[SYMBOL_COUNT];

typedef enum { EDITION_PRINTED, EDITION_REPAIRED, EDITION_COUNT } edition;

/* "printed" or "repaired". */
const char *edition_name(edition which);

typedef enum {
    /* The constants of Theorem 2. */
    FORMULA_L_K,
    FORMULA_C_G,
    FORMULA_L_COST,
    FORMULA_L_THETA,
    FORMULA_G_BAR,
    FORMULA_SIGMA2,
    FORMULA_EPS_GRAD,
    FORMULA_DIAM_ALLOWED,
    FORMULA_GRAD_ALLOWED,
    /* What stands for J in those: J_DR(K0) as printed. As repaired it bounds K0's cost on every
     * system, and where diam <= diam_allowed that of every gain with J_DR <= J0. */
    FORMULA_COST_BOUND,
    FORMULA_BEST_BOUND,    /* there, bounds the optimal gain's cost on every system */
    FORMULA_DOMINANCE,     /* the D in J_DR - J_star <= D ||grad J_DR||_F^2 */
    FORMULA_GRAD_BOUND,    /* on ||grad J(K, theta)||_F; the paper has none */
    FORMULA_R_G,           /* the guard radius on one system */
    FORMULA_ETA,           /* the largest step */
    FORMULA_STEPS_GD,      /* Theorem 1, before rounding up */
    FORMULA_STEPS,         /* Theorem 2, before rounding up */
    FORMULA_BATCH,         /* Theorem 2, for all N steps */
    FORMULA_ANNEAL_ROUNDS, /* repaired: whether the discount scales theta or its square */
    /* The lemmas' own forms, on one system or one step. */
    FORMULA_L_THETA_SYSTEM, /* where the proof of L_theta ends, before J becomes 2 J_DR */
    FORMULA_BATCH_MAIN,     /* Bernstein's lemma in the main text, */
    FORMULA_BATCH_APPENDIX, /* in the appendix, */
    FORMULA_BATCH_PROOF,    /* and where its proof ends */
    FORMULA_COERCIVITY,     /* the c in J >= c ||K||_F^2 */
    FORMULA_USEFUL_P,       /* the right sides of the seven useful inequalities, in order */
    FORMULA_USEFUL_SIGMA,
    FORMULA_USEFUL_GAIN, /* bounds ||[I K']||^2 */
    FORMULA_USEFUL_E,
    FORMULA_USEFUL_H,
    FORMULA_USEFUL_CROSS, /* per unit of ||Delta||_F */
    FORMULA_USEFUL_DLYAP,
    FORMULA_ANNEAL_GROWTH, /* the factor by which the discount may grow */
    /* The lemmas behind gradient dominance. Their derivations say what each bounds. */
    FORMULA_TRANSFER,
    FORMULA_COVARIANCE_SHIFT,
    FORMULA_RESIDUAL_SPREAD,
    FORMULA_GRADIENT_SPREAD,
    FORMULA_CURVATURE,
    FORMULA_HESSIAN_ERROR,
    FORMULA_LOCAL_DOMINANCE,
    FORMULA_NARROW_OPTIMUM,
    FORMULA_NEAR_GAP,
    FORMULA_COUNT,
    CONSTANT_COUNT = FORMULA_GRAD_ALLOWED + 1,
} formula;

/* The JSON key, as "L_K", and the name in LaTeX math. */
const char *formula_name(formula which);
const char *formula_latex(formula which);

/* The text that the tree is parsed from. A formula that only one edition has serves for both. */
const char *formula_source(formula which, edition version);
bool formula_editions_differ(formula which);

expr_id formula_tree(expr_pool *pool, formula which, edition version);

/* Parses text over the first `symbol_count` symbols: USER_SYMBOL_COUNT or SYMBOL_COUNT. EXPR_NONE
 * on failure. */
expr_id formula_parse(expr_pool *pool, const char *source, int symbol_count, drlqr_error *error);

#endif
