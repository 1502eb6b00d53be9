#include "bounds/certified/formulas.h"

static const named_formula SYMBOLS[CERTIFIED_SYMBOL_COUNT] = {
    [CERTIFIED_L] = {.name = "L"},
    [CERTIFIED_MU] = {.name = "mu"},
    [CERTIFIED_SIGMA2] = {.name = "sigma2"},
    [CERTIFIED_G2] = {.name = "G2"},
    [CERTIFIED_GAP] = {.name = "gap"},
    [CERTIFIED_ROOM] = {.name = "room"},
    [CERTIFIED_EPS] = {.name = "eps"},
    [CERTIFIED_GAMMA] = {.name = "gamma"},
    [CERTIFIED_ETA] = {.name = "eta"},
    [CERTIFIED_N] = {.name = "N"},
    [CERTIFIED_M] = {.name = "M"},
    [CERTIFIED_H] = {"h", "eta * (L + gamma)", false},
    [CERTIFIED_CONTRACTION] = {"m", "eta * mu", false},
    [CERTIFIED_COUPLING] = {"c", "eta * gamma * (1 - eta * gamma)", false},
    [CERTIFIED_PROXY] = {"s2", "(G2^2 - sigma2^2) / (2 * G2 * log(G2 / sigma2))", true},
    [CERTIFIED_LAMBDA] = {"lambda", "2 * M / (5 * eta * s2)", false},
    [CERTIFIED_TILT] = {"x", "M * h * G2 / s2", false},
    [CERTIFIED_GROWTH] = {"growth", "(1 + exp(x)) / 2", true},
    [CERTIFIED_NU] = {"nu", "eta * h * sigma2 * growth / (2 * M)", false},
    [CERTIFIED_DECAY] = {"decay", "exp(-N * m)", true},
    [CERTIFIED_WEIGHT] = {"weight", "m * decay / (m + c * (1 - decay))", false},
    [CERTIFIED_START] = {"start", "weight * gap * (1 + gamma / mu)", false},
    [CERTIFIED_WEIGHT_SUM] = {"S", "1 + log(1 + c / m) / c", true},
    [CERTIFIED_RATE] = {"rate", "m * (3 - (eta * L)^2) / 2", false},
    [CERTIFIED_FLOOR] = {"floor", "nu * L / ((L + gamma) * rate)", false},
    [CERTIFIED_MISS] = {"miss", "exp(-lambda * (eps - start - nu * S))", true},
    [CERTIFIED_LEAVE] = {"leave", "N * exp(-lambda * (room - max(gap, floor)))", true},
};

void formulas_bind(expr_binding *bindings, expr_pool *pool, const named_formula *symbols, int count,
                   bool rational) {
    for (int i = 0; i < count; i++) {
        const expr_scope scope = {.bindings = bindings, .binding_count = i, .allow_min_max = true};
        const bool opaque = !symbols[i].source || (rational && symbols[i].transcendental);
        bindings[i].value =
            opaque ? expr_variable(pool, i) : expr_parse(pool, symbols[i].source, &scope, NULL);
        bindings[i].name = symbols[i].name;
    }
}

void certified_bind(expr_binding bindings[CERTIFIED_SYMBOL_COUNT], expr_pool *pool, bool rational) {
    formulas_bind(bindings, pool, SYMBOLS, CERTIFIED_SYMBOL_COUNT, rational);
}
