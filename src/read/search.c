#include "src/read/search.h"

#include <math.h>

#include "src/base/decimal.h"
#include "src/base/memory.h"
#include "src/base/precision.h"

/* Work is counted in nodes evaluated, so that the outcome does not depend on the machine. */
enum { HALVINGS = 150, MAX_DEPTH = 4000, MAX_SLOPES = 4, NAMED = 6 };
enum { WORK_PER_SEARCH = 300000, WORK_PER_INSTANCE = 1000000 };

typedef struct {
    int order, count; /* `count` variables are in use */
    int *variables;
    requirement wanted;
    expr_program program; /* the function, then its slope in each variable if they are few */
    enclosure *nodes;
    enclosure *box, *middle; /* indexed by parameter */
    bool seen_positive, seen_negative;
    long work; /* left to spend */
} search;

static bool is_invertible(const arb_mat_t matrix) {
    arb_mat_t column, solution;
    arb_mat_init(column, arb_mat_nrows(matrix), 1);
    arb_mat_init(solution, arb_mat_nrows(matrix), 1);
    arb_mat_ones(column);
    const bool invertible = arb_mat_solve_precond(solution, matrix, column, DEFAULT_PRECISION);
    arb_mat_clear(column);
    arb_mat_clear(solution);
    return invertible;
}

/* Only the sign counts, so where every matrix is invertible the middle one speaks for all. */
static void determinant_range(enclosure *value, const search *state) {
    arb_mat_t matrix;
    arb_mat_init(matrix, state->order, state->order);
    for (int k = 0; k < state->order * state->order; k++)
        enclosure_get_ball(arb_mat_entry(matrix, k / state->order, k % state->order),
                           state->nodes + state->program.roots[k], RANGE_PRECISION);
    if (state->order > 3 && is_invertible(matrix))
        arb_mat_get_mid(matrix, matrix);
    arb_t determinant;
    arb_init(determinant);
    arb_mat_det(determinant, matrix, state->order > 10 ? 64 : RANGE_PRECISION);
    enclosure_set_ball(value, determinant, RANGE_PRECISION);
    arb_clear(determinant);
    arb_mat_clear(matrix);
}

static void evaluate(enclosure *value, search *state, const enclosure *box) {
    state->work -= state->program.node_count + state->order * state->order * state->order / 8;
    program_ranges(state->nodes, &state->program, box);
    if (state->order > 0)
        determinant_range(value, state);
    else
        enclosure_set(value, state->nodes + state->program.roots[0]);
}

static void evaluate_middle(enclosure *value, search *state) {
    for (int i = 0; i < state->count; i++) {
        const enclosure *side = state->box + state->variables[i];
        enclosure *middle = state->middle + state->variables[i];
        arf_add(middle->lower, side->lower, side->upper, RANGE_PRECISION, ARF_RND_NEAR);
        arf_mul_2exp_si(middle->lower, middle->lower, -1);
        arf_set(middle->upper, middle->lower);
    }
    evaluate(value, state, state->middle);
}

/* The mean-value form, which settles a double root or a near miss in few cells. The nodes must
 * hold the ranges over the box. */
static void sharpen(enclosure *range, search *state, const enclosure *at_middle) {
    arb_t sum, slope, offset;
    arb_init(sum);
    arb_init(slope);
    arb_init(offset);
    enclosure_get_ball(sum, at_middle, RANGE_PRECISION);
    for (int i = 0; i < state->count; i++) {
        enclosure_get_ball(slope, state->nodes + state->program.roots[1 + i], RANGE_PRECISION);
        enclosure_get_ball(offset, state->box + state->variables[i], RANGE_PRECISION);
        arb_sub_arf(offset, offset, state->middle[state->variables[i]].lower, RANGE_PRECISION);
        arb_addmul(sum, slope, offset, RANGE_PRECISION);
    }
    enclosure sharper;
    enclosure_init(&sharper);
    enclosure_set_ball(&sharper, sum, RANGE_PRECISION);
    enclosure_intersect(range, &sharper);
    enclosure_clear(&sharper);
    arb_clear(sum);
    arb_clear(slope);
    arb_clear(offset);
}

static int sign_of(const enclosure *range) {
    return arf_sgn(range->lower) > 0 ? 1 : arf_sgn(range->upper) < 0 ? -1 : 0;
}

/* SEARCH_EXHAUSTED when the cell must be split. */
static search_outcome examine(search *state, bool smallest) {
    enclosure *at_middle = ranges_new(2), *range = at_middle + 1;
    evaluate_middle(at_middle, state);
    evaluate(range, state, state->box);
    if (state->order == 0 && state->program.root_count > 1)
        sharpen(range, state, at_middle);
    const bool finite = enclosure_is_finite(at_middle),
               closed = state->wanted == MUST_BE_NONNEGATIVE;
    search_outcome outcome = SEARCH_EXHAUSTED;
    const bool negative = state->wanted != MUST_BE_NONZERO && sign_of(at_middle) < 0;
    const bool vanishes = arf_is_zero(at_middle->lower) && arf_is_zero(at_middle->upper);
    if (!negative && (sign_of(range) != 0 || (closed && (smallest || arf_sgn(range->lower) >= 0))))
        outcome = SEARCH_HOLDS;
    else if (negative || (!closed && finite && (smallest || vanishes)))
        outcome = SEARCH_FAILS;
    else if (smallest)
        state->work = 0;
    state->seen_positive |= sign_of(at_middle) > 0;
    state->seen_negative |= sign_of(at_middle) < 0;
    ranges_free(at_middle, 2);
    return outcome;
}

static void swap_half(enclosure *side, arf_t cut, bool upper_half) {
    arf_swap(upper_half ? side->lower : side->upper, cut);
}

/* Whether the function is nearer to zero in the middle of the upper half than of the lower. */
static bool upper_is_nearer(search *state, enclosure *side, arf_t cut) {
    enclosure *values = ranges_new(2);
    for (int half = 0; half < 2; half++) {
        swap_half(side, cut, half);
        evaluate_middle(values + half, state);
        swap_half(side, cut, half);
    }
    const bool nearer = arf_cmpabs(values[1].lower, values[0].lower) < 0;
    ranges_free(values, 2);
    return nearer;
}

/* On failure, state->middle is the place. */
static search_outcome bisect(search *state, int depth) {
    search_outcome outcome = examine(state, depth >= HALVINGS * state->count);
    if (outcome != SEARCH_EXHAUSTED || state->work <= 0 || depth == MAX_DEPTH)
        return outcome;
    const int variable = state->variables[depth % state->count];
    enclosure *side = state->box + variable;
    arf_t cut;
    arf_init(cut);
    arf_set(cut, state->middle[variable].lower);
    const bool first = upper_is_nearer(state, side, cut);
    outcome = SEARCH_HOLDS;
    for (int turn = 0; turn < 2 && outcome == SEARCH_HOLDS; turn++) {
        swap_half(side, cut, first != turn);
        outcome = bisect(state, depth + 1);
        swap_half(side, cut, first != turn);
    }
    arf_clear(cut);
    return outcome;
}

static void append_place(text *place, const search *state, const drlqr_instance *instance) {
    for (int i = 0; i < state->count && i < NAMED; i++) {
        const int variable = state->variables[i];
        const enclosure *side = state->box + variable;
        const double value = enclosure_lower(state->middle + variable);
        const double width = enclosure_upper(side) - enclosure_lower(side);
        const bool zero = fabs(value) < 1e-40 * width && sign_of(side) == 0;
        text_printf(place, "%s%s = %s", i ? ", " : " at ", instance->parameters[variable].name,
                    decimal_of_double(zero ? 0 : value, 10, ROUND_NEAREST).digits);
    }
    text_puts(place, state->count > NAMED ? ", ..." : "");
}

static void prepare(search *state, reader *in, const expr_id *roots) {
    expr_program_init(&state->program, in->pool, roots, FLINT_MAX(state->order * state->order, 1));
    state->variables = allocate(state->program.node_count, sizeof(int));
    for (int i = 0; i < state->program.node_count; i++)
        if (state->program.nodes[i].op == EXPR_VARIABLE)
            state->variables[state->count++] = state->program.nodes[i].variable;
    if (state->order == 0 && state->count <= MAX_SLOPES) {
        expr_id outputs[1 + MAX_SLOPES] = {roots[0]};
        for (int i = 0; i < state->count; i++)
            outputs[1 + i] = expr_derivative(in->pool, roots[0], state->variables[i]);
        expr_program_clear(&state->program);
        expr_program_init(&state->program, in->pool, outputs, 1 + state->count);
    }
    state->nodes = ranges_new(state->program.node_count);
    arb_t end;
    arb_init(end);
    for (int i = 0; i < state->count; i++) {
        const parameter *source = &in->instance->parameters[state->variables[i]];
        expr_ball(end, in->pool, source->lower, NULL, RANGE_PRECISION);
        arb_get_lbound_arf(state->box[state->variables[i]].lower, end, RANGE_PRECISION);
        expr_ball(end, in->pool, source->upper, NULL, RANGE_PRECISION);
        arb_get_ubound_arf(state->box[state->variables[i]].upper, end, RANGE_PRECISION);
    }
    arb_clear(end);
}

search_outcome search_theta(text *place, reader *in, const expr_id *roots, int order,
                            requirement wanted) {
    const long allowed = FLINT_MIN(WORK_PER_SEARCH, WORK_PER_INSTANCE - in->search_work);
    if (allowed <= 0)
        return SEARCH_EXHAUSTED;
    int size = 0;
    for (int k = 0; k < FLINT_MAX(order * order, 1); k++)
        size = FLINT_MAX(size, expr_get(in->pool, roots[k])->last_variable + 1);
    search state = {.order = order, .wanted = wanted, .work = allowed, .box = ranges_new(2 * size)};
    state.middle = state.box + size;
    prepare(&state, in, roots);
    search_outcome outcome = bisect(&state, 0);
    if (outcome == SEARCH_FAILS)
        append_place(place, &state, in->instance);
    /* Between opposite signs lies a zero, even if the work ran out before it was located. */
    if (outcome == SEARCH_EXHAUSTED && state.seen_positive && state.seen_negative) {
        outcome = SEARCH_FAILS;
        text_puts(place, " somewhere in the parameters' ranges");
    }
    in->search_work += allowed - state.work;
    ranges_free(state.nodes, state.program.node_count);
    ranges_free(state.box, 2 * size);
    expr_program_clear(&state.program);
    free(state.variables);
    return outcome;
}
