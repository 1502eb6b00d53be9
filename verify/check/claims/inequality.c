#include "verify/check/claims/inequality.h"

static const measure SYMBOL_MEASURES[SYSTEM_SYMBOL_COUNT] = {
    [SYMBOL_J] = {.matrix = "J"},
    [SYMBOL_Q] = {.matrix = "cost", .size = SIZE_LEAST_EIGENVALUE},
    [SYMBOL_Q_BAR] = {.matrix = "cost"},
    [SYMBOL_W] = {.matrix = "Sigma_w", .size = SIZE_LEAST_EIGENVALUE},
    [SYMBOL_THETA_BAR] = {.matrix = "theta"},
    [SYMBOL_B_BAR] = {.matrix = "B"},
    [SYMBOL_R_NORM] = {.matrix = "R"},
    [SYMBOL_K_NORM] = {.matrix = "K"},
    [SYMBOL_Q_STATE] = {.matrix = "Q", .size = SIZE_LEAST_EIGENVALUE},
    [SYMBOL_W_TRACE] = {.matrix = "tr(Sigma_w)"},
    [SYMBOL_F_NORM] = {.matrix = "F"},
    [SYMBOL_P_NORM] = {.matrix = "P"},
    [SYMBOL_SIGMA_NORM] = {.matrix = "Sigma"},
};

const measure *symbol_measure(formula_symbol symbol) {
    return &SYMBOL_MEASURES[symbol];
}

compiled_measure measure_compile(matrix_tree *tree, const measure *source) {
    const int root = source->matrix ? matrix_parse(tree, source->matrix, NULL) : MATRIX_NONE;
    return (compiled_measure){root, source->size, source->squared};
}

static bool has_symbol(const expr_program *program, int symbol) {
    for (int i = 0; i < program->node_count; i++)
        if (program->nodes[i].op == EXPR_VARIABLE && program->nodes[i].variable == symbol)
            return true;
    return false;
}

void conjecture_init(conjecture *claim, const inequality *shape, const expr_pool *pool,
                     expr_id bound, expr_id limit) {
    const expr_id roots[ROOT_COUNT] = {bound, limit};
    *claim = (conjecture){.step = shape->step};
    expr_program_init(&claim->formulas, pool, roots, ROOT_COUNT);
    for (int i = 0; i < SYSTEM_SYMBOL_COUNT; i++) {
        const bool needed = i == SYMBOL_J || has_symbol(&claim->formulas, i);
        claim->symbols[i] =
            measure_compile(&claim->tree, needed ? &SYMBOL_MEASURES[i] : &(measure){0});
    }
    claim->quantity = measure_compile(&claim->tree, &shape->quantity);
    claim->unit = measure_compile(&claim->tree, &shape->unit);
    const char *const loops[] = {[STEP_NONE] = "F", [STEP_GAIN] = "F2", [STEP_DISCOUNT] = "g F"};
    claim->stepped_loop = matrix_parse(&claim->tree, loops[shape->step], NULL);
}

void conjecture_clear(conjecture *claim) {
    expr_program_clear(&claim->formulas);
}
