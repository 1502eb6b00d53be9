#include "bounds/certified/hyperparameters.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { DIGITS = 3, MOST_HALVINGS = 300, REFINEMENTS = 16, BISECTIONS = 18 };

/* The search shares out delta, keeping a little back for rounding. A larger batch is worth this
 * factor in gradients. */
static const double MISS_SHARE = 0.95, HANDOVER_SHARE = 0.1, LEAVE_SHARE = 0.04;
static const double BATCH_PREMIUM = 1.15, MOST_BATCH = 1e9;

typedef struct {
    expr_program program;
    double inputs[CERTIFIED_INPUT_COUNT];
    double allowed[CHANCE_COUNT];
    double delta;
} search;

typedef struct {
    certified_run run;
    double eta, batch, steps;
} choice;

static bool chance_is_small(search *state, double steps, int which) {
    double chances[CHANCE_COUNT];
    state->inputs[CERTIFIED_N] = steps;
    expr_program_doubles(chances, &state->program, state->inputs);
    return chances[which] <= state->allowed[which];
}

/* About the least N for the state's inputs, if that is below `most`; else INFINITY. */
static double steps_needed(search *state, double most) {
    double low = 0;
    double high = fmin(most, 700 / (state->inputs[CERTIFIED_ETA] * state->inputs[CERTIFIED_MU]));
    if (!chance_is_small(state, high, CHANCE_MISS) || !chance_is_small(state, 1, CHANCE_LEAVE))
        return INFINITY;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(chance_is_small(state, middle, CHANCE_MISS) ? &high : &low) = middle;
    }
    return chance_is_small(state, ceil(high), CHANCE_LEAVE) ? ceil(high) : INFINITY;
}

/* Sets the stage's gamma, and the fewest steps with it. */
static void plan_stage(certified_run *run, int index, search *state) {
    certified_stage *stage = &run->stages[index];
    const int handovers = run->count - 1;
    const double last_share = MISS_SHARE - (handovers > 0 ? HANDOVER_SHARE : 0);
    state->allowed[CHANCE_MISS] =
        state->delta * (index < handovers ? HANDOVER_SHARE / handovers : last_share);
    state->allowed[CHANCE_LEAVE] = state->delta * LEAVE_SHARE / run->count;
    certified_inputs(state->inputs, run, index);
    const double most_gamma = 0.9999 / state->inputs[CERTIFIED_ETA] - stage->smoothness;
    stage->steps = INFINITY;
    for (int k = 1; ldexp(stage->curvature, k) <= fmin(most_gamma, 64 * stage->smoothness); k++) {
        state->inputs[CERTIFIED_GAMMA] = ldexp(stage->curvature, k);
        const double steps = steps_needed(state, stage->steps);
        if (steps < stage->steps) {
            stage->steps = steps;
            stage->gamma = state->inputs[CERTIFIED_GAMMA];
        }
    }
}

static choice plan_run(const certified_run *run, double eta, double batch, search *state) {
    choice planned = {*run, eta, batch, 0};
    state->inputs[CERTIFIED_ETA] = eta;
    state->inputs[CERTIFIED_M] = batch;
    for (int i = run->count - 1; i >= 0 && isfinite(planned.steps); i--) {
        plan_stage(&planned.run, i, state);
        planned.steps += planned.run.stages[i].steps;
    }
    return planned;
}

static choice choose_step_size(const certified_run *run, double batch, search *state) {
    const double largest = 0.999 / (run->stages[0].smoothness + 2 * run->stages[0].curvature);
    choice best = plan_run(run, largest, batch, state);
    for (int i = 0; i < MOST_HALVINGS && !isfinite(best.steps); i++)
        best = plan_run(run, best.eta / 2, batch, state);
    double eta = fmin(2 * best.eta, largest);
    for (int i = 0; i < REFINEMENTS; i++) {
        eta *= 0.93;
        const choice next = plan_run(run, eta, batch, state);
        if (next.steps < best.steps)
            best = next;
    }
    return best;
}

static double gradients_of(const choice *chosen) {
    return chosen->steps * chosen->batch;
}

/* The bound is not monotone in M, so M is kept to digits that no table has to round. */
static double doubled(double batch) {
    return strtod(decimal_of_double(2 * batch, DIGITS, ROUND_DOWN).digits, NULL);
}

static choice choose_batch(const certified_run *run, search *state) {
    choice chosen = choose_step_size(run, 1, state);
    double fewest = gradients_of(&chosen);
    while (2 * chosen.batch <= MOST_BATCH) {
        const choice next = choose_step_size(run, doubled(chosen.batch), state);
        if (!(gradients_of(&next) < BATCH_PREMIUM * fewest))
            break;
        fewest = fmin(fewest, gradients_of(&next));
        chosen = next;
    }
    return chosen;
}

static choice choose_stages(const certified_run *run, search *state) {
    certified_run shorter = *run;
    choice chosen = choose_batch(run, state);
    while (--shorter.count > 0) {
        const choice next = choose_batch(&shorter, state);
        if (gradients_of(&next) <= gradients_of(&chosen))
            chosen = next;
    }
    return chosen;
}

bool certified_hyperparameters(prescription *values, double *failure_bound, certified_run *run,
                               double delta) {
    const certified_stage *first = run->stages;
    if (!(first->curvature > 0 && isfinite(first->smoothness / first->curvature)))
        return false;
    search state = {.delta = delta};
    certified_compile(&state.program);
    choice chosen = choose_stages(run, &state);
    prescription found = {.has_values = true, .guarantee = GUARANTEE_PROVED};
    if (isfinite(chosen.steps)) {
        found.eta = decimal_of_double(chosen.eta, DIGITS, ROUND_DOWN);
        fmpq_t eta;
        fmpq_init(eta);
        expr_parse_decimal(eta, found.eta.digits, NULL);
        chosen = plan_run(&chosen.run, fmpq_get_d(eta), chosen.batch, &state);
        found.steps = decimal_of_double(chosen.steps, DIGITS, ROUND_UP);
        found.batch = decimal_of_double(chosen.batch, DBL_DIG, ROUND_UP);
        fmpq_clear(eta);
    }
    expr_program_clear(&state.program);
    const double bound =
        isfinite(chosen.steps) ? certified_failure_bound(&chosen.run, &found) : INFINITY;
    if (!(bound <= delta))
        return false;
    *run = chosen.run;
    run->stages[run->count - 1].steps +=
        prescription_gradients(&found) / chosen.batch - chosen.steps;
    *values = found;
    *failure_bound = bound;
    return true;
}
