#include "verify/search/global/planner.h"

#include "src/base/memory.h"
#include "verify/search/global/instability.h"
#include "verify/search/global/tuner.h"

enum {
    MOST_ATTEMPTS = 10,
    MORE_CELLS = 4,
    FIRST_DEGREE = 2,
    MOST_DEGREE = 6,
    MOST_START_CELLS = 256
};

static const double STEADY = 0.3;

/* Shares of the way to the goal: less than the first, from halving every side of a box, is no
 * progress; more than the second is worth twice the pieces. */
static const double STAGNANT = 0.02, WORTH_PIECES = 0.02;

typedef struct planned_cell {
    plan_step step;
    minorant term;    /* made on first use */
    double shortfall; /* about what halving the piece again and again could add to the bound */
    bool retreated;   /* the recipe that suits its centre failed on the whole piece */
} planned_cell;

typedef struct {
    double upper;
    double need;       /* an excess cost that would dispose of any box */
    double resolution; /* one too small to matter */
    bool noise_only;
    bool thrifty; /* try a lower degree than before */
} cell_policy;

void planner_init(box_planner *planner, piece_atlas *atlas, const budget *limits) {
    prover_init(&planner->prover, atlas, limits);
    planner->cells = allocate(planner->prover.capacity, sizeof *planner->cells);
    planner->count = 0;
}

void planner_clear(box_planner *planner) {
    for (int i = 0; i < planner->prover.capacity; i++)
        minorant_clear(&planner->cells[i].term);
    free(planner->cells);
    prover_clear(&planner->prover);
}

static int most_degree(const working_frame *frame) {
    return frame->basis.degree < MOST_DEGREE ? frame->basis.degree : MOST_DEGREE;
}

/* A larger discount makes the witness smoother, and leaves more room for its residual. */
static tuning retreat(const centre_model *model, const tuning *failed, int step) {
    const int discount = failed->recipe.discount + step;
    tuning best = tuning_at(model, COVARIANCE_NOISE, 0);
    for (covariance_kind kind = COVARIANCE_CONSTANT; kind <= failed->recipe.kind; kind++) {
        const tuning next = tuning_at(model, kind, discount);
        if (next.excess > best.excess)
            best = next;
    }
    return best;
}

/* Proves the best recipe it can, and returns the excess cost lost against the one it wanted. */
static double prove_tuned(planned_cell *part, box_prover *prover, const cell_policy *policy) {
    const theta_piece *piece = part->step.piece;
    const covariance_recipe earlier = part->step.recipe;
    const int most = most_degree(prover->frame);
    int degree = earlier.kind == COVARIANCE_NOISE ? FIRST_DEGREE : earlier.degree - policy->thrifty;
    degree = degree < 1 ? 1 : degree;
    centre_model model;
    centre_model_init(&model, &prover->pool, prover->frame, piece, &prover->box,
                      policy->need / piece->moments->upper, policy->resolution);
    tuning tried = tuning_near(&model, &earlier);
    double wanted = fmin(tried.excess, model.ambition);
    for (int attempt = 1, step = CODES_PER_OCTAVE / 2, top_ups = 0;; attempt++) {
        if (attempt == MOST_ATTEMPTS)
            tried = tuning_at(&model, COVARIANCE_NOISE, 0);
        part->step.recipe = tried.recipe;
        part->step.recipe.degree = degree = degree < most ? degree : most;
        covariance_bound bound;
        const covariance_outcome outcome = prover_step(&part->term, &bound, prover, &part->step);
        if (outcome == COVARIANCE_PROVED)
            return fmax(wanted - tried.excess, 0);
        if (outcome == COVARIANCE_INACCURATE && degree < most) {
            degree += attempt == 1 ? 1 : 2;
        } else if (outcome == COVARIANCE_SHORT_OF_DRAIN && top_ups++ < 2) {
            const int drain = code_above(1.1 * bound.drain_needed);
            tried.excess -=
                tried.drain_price * (code_value(drain) - code_value(tried.recipe.drain));
            tried.recipe.drain = drain;
        } else {
            tried = retreat(&model, &tried, step);
            step *= 2;
            /* Smaller pieces would not mend a witness that fails though it hardly varies. */
            part->retreated |= outcome == COVARIANCE_INACCURATE || !(bound.variation < STEADY);
            if (!part->retreated)
                wanted = fmin(tried.excess, wanted);
        }
    }
}

static void solve_cell(planned_cell *part, box_prover *prover, const cell_policy *policy) {
    const theta_piece *piece = part->step.piece;
    if (!part->term.constant)
        minorant_init(&part->term, prover->frame);
    poly_pool_reset(&prover->pool);
    part->retreated = false;
    double lost = piece->usable ? 0 : policy->upper;
    if (piece->usable && !policy->noise_only) {
        lost = prove_tuned(part, prover, policy);
    } else {
        covariance_bound bound;
        part->step.recipe = (covariance_recipe){.kind = COVARIANCE_NOISE};
        prover_step(&part->term, &bound, prover, &part->step);
    }
    part->shortfall = lost * piece->moments->upper;
    if (piece->usable)
        part->shortfall += piece->baseline_loss + interval_radius(*part->term.constant);
    for (int i = 0; !policy->noise_only && i < prover->frame->gains; i++)
        part->shortfall += interval_radius(part->term.linear[i]);
    if (piece->best_axis < 0 || !(part->shortfall > 0))
        part->shortfall = 0;
}

/* Takes the steps that the prover has read. */
static bool solve_cells(box_planner *planner, const cell_policy *policy) {
    box_prover *prover = &planner->prover;
    planner->count = prover->step_count;
    for (int i = 0; i < planner->count; i++) {
        if (budget_spent(prover->limits))
            return false;
        planner->cells[i].step = prover->steps[i];
        solve_cell(&planner->cells[i], prover, policy);
    }
    return true;
}

typedef struct {
    double total, worst;
    bool worst_retreated;
} shortfalls;

/* Sums the terms into the prover, in the order of the plan. */
static shortfalls add_up(box_planner *planner) {
    shortfalls found = {0};
    minorant_zero(&planner->prover.sum);
    for (int i = 0; i < planner->count; i++) {
        const planned_cell *part = &planner->cells[i];
        minorant_add(&planner->prover.sum, &part->term);
        found.total += part->shortfall;
        if (part->shortfall > found.worst) {
            found.worst = part->shortfall;
            found.worst_retreated = part->retreated;
        }
    }
    return found;
}

/* Halves the pieces whose shortfall is at least this, while there is room. */
static bool halve_cells(box_planner *planner, double threshold, int room, cell_policy policy) {
    box_prover *prover = &planner->prover;
    planned_cell *cells = planner->cells;
    policy.thrifty = true;
    for (int i = planner->count - 1; i >= 0 && planner->count < room; i--) {
        if (!(cells[i].shortfall >= threshold))
            continue;
        if (budget_spent(prover->limits))
            return false;
        const planned_cell spare = cells[planner->count];
        for (int k = planner->count++; k > i + 1; k--)
            cells[k] = cells[k - 1];
        cells[i + 1] = spare;
        const plan_step whole = cells[i].step;
        for (int side = 0; side < 2; side++) {
            cells[i + side].step.recipe = whole.recipe;
            cells[i + side].step.piece =
                atlas_half(prover->atlas, whole.piece, whole.piece->best_axis, side);
            solve_cell(&cells[i + side], prover, &policy);
        }
    }
    return true;
}

static void append_plan(text *plan, const box_planner *planner) {
    for (int i = 0; i < planner->count; i++)
        plan_append(plan, &planner->cells[i].step);
}

/* The axis along which the box is widest in the metric of the covariance. */
static int widest_axis(const box_prover *prover) {
    const int nx = prover->frame->nx;
    int widest = 0;
    double most = 0;
    for (int i = 0; i < prover->frame->gains; i++) {
        const double weight = fmax(prover->sum.convex[i % nx * (nx + 1)].upper, DBL_MIN);
        const double width = prover->radius[i] * prover->radius[i] * weight;
        if (width > most) {
            most = width;
            widest = i;
        }
    }
    return widest;
}

static bool is_within_reach(double goal, double bound, double shortfall) {
    return bound < goal && (bound + 1.5 * shortfall >= goal || bound == -INFINITY);
}

/* Shortfalls are judged at the centres of pieces, where the loop may be far calmer than elsewhere.
 * So when smaller boxes do not help, halve every piece and see. Replaces the plan if that pays. */
static void try_finer_pieces(text *plan, plan_outcome *outcome, box_planner *planner,
                             const cell_policy *policy, double goal) {
    box_prover *prover = &planner->prover;
    for (int i = 0; i < planner->count; i++)
        planner->cells[i].shortfall = planner->cells[i].step.piece->best_axis >= 0;
    if (!halve_cells(planner, 1, prover->capacity, *policy))
        return;
    add_up(planner);
    const double bound = minorant_least(&prover->sum, &prover->pool, &prover->box);
    if (!(bound - outcome->bound > WORTH_PIECES * (goal - outcome->bound)))
        return;
    outcome->bound = bound;
    text_clear(plan);
    append_plan(plan, planner);
}

plan_outcome planner_plan(text *plan, box_planner *planner, const interval *box,
                          const box_history *history, const plan_goals *goals) {
    const int depth = history->depth;
    box_prover *prover = &planner->prover;
    const bool periodic = depth % prover->frame->gains == 0;
    const cell_policy policy = {.upper = goals->upper,
                                .need = 2 * (goals->upper - goals->least),
                                .resolution = (goals->upper - goals->next) / 100,
                                .thrifty = depth % 4 == 0};
    plan_outcome outcome = {.bound = -INFINITY};
    prover->pool.operations = 0;
    prover_set_box(prover, box);
    if (plan_instability(plan, &prover->pool, prover->frame, &prover->box))
        return (plan_outcome){.bound = INFINITY, .operations = prover->pool.operations};
    if (!plan_read(prover, history->plan) || !solve_cells(planner, &policy))
        return outcome;
    /* The halves inherit the pieces, so a box that needs many more can leave some to them. */
    const int allowance = planner->count + planner->count / 2 + MORE_CELLS;
    const int room = allowance < prover->capacity ? allowance : prover->capacity;
    for (int round = 0;; round++) {
        const shortfalls found = add_up(planner);
        const double bound = minorant_least(&prover->sum, &prover->pool, &prover->box);
        const bool promising = is_within_reach(goals->next, bound, found.total) ||
                               is_within_reach(goals->final, bound, found.total);
        /* A piece's centre does not show an unstable edge, so now and then look closer anyway. */
        const bool curious =
            round == 0 && periodic && bound < goals->final && found.worst_retreated;
        outcome.crowded = promising && found.worst > 0 && planner->count == prover->capacity;
        if (!(promising || curious) || found.worst == 0 || planner->count == room) {
            outcome.bound = bound;
            break;
        }
        if (!halve_cells(planner, found.worst / (promising ? 2 : 1), room, policy))
            return outcome;
    }
    append_plan(plan, planner);
    if (periodic &&
        fabs(outcome.bound - history->bound) < STAGNANT * (goals->final - outcome.bound))
        try_finer_pieces(plan, &outcome, planner, &policy, goals->final);
    outcome.axis = widest_axis(prover);
    outcome.operations = prover->pool.operations;
    return outcome;
}

bool planner_plan_start(text *plan, box_planner *planner, const interval *box, double tolerance,
                        double upper) {
    box_prover *prover = &planner->prover;
    const cell_policy policy = {.upper = upper, .noise_only = true};
    const int room = prover->capacity < MOST_START_CELLS ? prover->capacity : MOST_START_CELLS;
    prover_set_unit_box(prover, box);
    char *coarsest = plan_coarsest(prover->atlas);
    bool in_time = plan_read(prover, coarsest) && solve_cells(planner, &policy);
    free(coarsest);
    while (in_time) {
        const shortfalls found = add_up(planner);
        const bool good = found.total <= tolerance && interval_is_known(*prover->sum.constant);
        if (good || found.worst == 0 || planner->count >= room)
            break;
        in_time = halve_cells(planner, found.worst / 3, room, policy);
    }
    if (in_time)
        append_plan(plan, planner);
    return in_time;
}
