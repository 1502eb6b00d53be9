#include "reports/audit/glossary.h"

const char *quantity_meaning(quantity which) {
    static const char *const meanings[QUANTITY_COUNT] = {
        [QUANTITY_J0] = "the mean cost of the starting gain K0",
        [QUANTITY_J0_MAX] = "the cost of K0 on its worst system",
        [QUANTITY_J_STAR] = "the least mean cost of any gain",
        [QUANTITY_J_LQR_MEAN] = "the mean of each system's own optimal cost",
        [QUANTITY_J_LQR_MAX] = "the largest of those optimal costs",
        [QUANTITY_THETA_BAR] = "the largest norm of [A B]",
        [QUANTITY_B_BAR] = "the largest norm of B",
        [QUANTITY_DIAM] = "the largest distance between two systems",
        [QUANTITY_GRAD_NORM] = "the norm of the mean cost's gradient at K0",
    };
    return meanings[which];
}

const char *constant_meaning(formula which) {
    static const char *const meanings[FORMULA_COUNT] = {
        [FORMULA_L_K] = "largest curvature of the cost",
        [FORMULA_C_G] = "change of gain that stays stable",
        [FORMULA_L_COST] = "largest slope of the cost",
        [FORMULA_L_THETA] = "slope of the gradient in theta",
        [FORMULA_G_BAR] = "largest error of one gradient",
        [FORMULA_SIGMA2] = "variance of one gradient",
        [FORMULA_EPS_GRAD] = "gradient error that SGD can bear",
        [FORMULA_DIAM_ALLOWED] = "limit on the diameter of Theta",
        [FORMULA_GRAD_ALLOWED] = "limit on the gradient at K0",
        [FORMULA_R_G] = "like c_g, but for one system",
        [FORMULA_STEPS_GD] = "steps with exact gradients",
        [FORMULA_ANNEAL_ROUNDS] = "rounds of discount annealing",
    };
    return meanings[which];
}

const char *hypothesis_label(hypothesis_id which) {
    static const char *const labels[ALL_HYPOTHESIS_COUNT] = {
        [HYPOTHESIS_COST] = "cost_matrix >> I",
        [HYPOTHESIS_NOISE] = "Sigma_w >> I",
        [HYPOTHESIS_CONVEX] = "Theta is convex",
        [HYPOTHESIS_STABILIZES] = "K0 stabilizes Theta",
        [HYPOTHESIS_HETEROGENEITY] = "Theta is narrow",
        [HYPOTHESIS_K0_COST] = "K0 is cheap",
        [HYPOTHESIS_K0_GRADIENT] = "small gradient",
        [HYPOTHESIS_REPAIRED_HETEROGENEITY] = "Theta is narrow, as repaired",
    };
    return labels[which];
}

void append_gloss(text *note, const char *name, const char *meaning) {
    text_printf(note, "%s%s: %s.", note->length > 0 ? " " : "", name, meaning);
}
