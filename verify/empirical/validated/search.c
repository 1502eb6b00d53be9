#include "verify/empirical/validated/search.h"

#include <math.h>

#include "src/arith/dense.h"
#include "src/base/cluster.h"
#include "src/base/decimal.h"
#include "src/base/memory.h"

enum { WINDOW = 3, MOST_RETREATS = 7, MOST_MOVES = 3 };

/* Checkpoints are this far apart, and start at this part of the expected steps. */
static const double SPACING = 1.05, FIRST_CHECKPOINT = 0.125;
/* A candidate may run this many times its expected steps, or times the steps at which its mean
 * gain, while still short of the goal, last made progress. */
static const double PATIENCE = 2.5, PROGRESS = 0.98;
static const double MOVE = 1.4, SAVING = 0.95, AGREEMENT = 1.2;

static double rounded(double value, int digits, rounding direction) {
    return strtod(decimal_of_double(value, digits, direction).digits, NULL);
}

schedule schedule_rounded(schedule raw) {
    return (schedule){rounded(raw.eta, 2, ROUND_NEAREST), rounded(ceil(raw.steps), 3, ROUND_UP),
                      rounded(ceil(raw.batch), 2, ROUND_UP)};
}

/* The gaps of the trials at one step count. */
typedef struct {
    double steps;
    gap_sample gaps;
} checkpoint;

static double gap_of_mean_gain(const descent *run, const landscape *land) {
    double *mean = doubles_new(land->size), cost;
    for (ptrdiff_t i = 0; i < run->count; i++)
        dense_add(mean, 1.0 / run->count, run->gains + i * land->size, land->size);
    trainer_costs(&cost, run->setup, mean, 1, JUDGE_ON_RULE);
    free(mean);
    return cost - land->optimum_cost.value;
}

gap_sample search_measure_gaps(const descent *run, const schedule_search *search) {
    observed_cost *costs = allocate(run->count, sizeof *costs);
    descent_observe(costs, run, JUDGE_ON_RULE);
    double sum = 0, squares = 0;
    int finite = 0, missed = 0;
    for (int i = 0; i < run->count; i++) {
        const double gap = fmax(0, observed_gap_bound(&costs[i], &search->land->optimum_cost));
        missed += gap > search->goal.gap;
        if (isfinite(gap)) {
            finite++;
            sum += gap;
            squares += gap * gap;
        }
    }
    free(costs);
    const double mean = finite > 0 ? sum / finite : INFINITY;
    return (gap_sample){mean, fmax(0, squares / FLINT_MAX(finite, 1) - mean * mean),
                        (double)missed / run->count};
}

/* Pooling neighbours keeps one lucky checkpoint from ending the search. */
static bool window_meets_goal(const checkpoint window[WINDOW], const schedule_search *search) {
    gap_sample pooled = {0};
    for (int k = 0; k < WINDOW; k++) {
        pooled.mean += window[k].gaps.mean / WINDOW;
        pooled.variance += window[k].gaps.variance / WINDOW;
    }
    return isfinite(pooled.mean) && window[WINDOW / 2].gaps.missed <= 2 * search->probability &&
           window[WINDOW - 1].gaps.missed <= 2 * search->probability &&
           gap_goal_is_met(search->goal, pooled.mean, pooled.variance);
}

bool search_too_many_failed(const descent *run, const schedule_search *search) {
    int failed = 0;
    for (int i = 0; i < run->count; i++)
        failed += run->trials[i].failed;
    return failed > search->probability * run->count / 2;
}

/* The first window to pass tends to be a lucky one, the more so with few trials. */
static double margin_of(const schedule_search *search) {
    return 1 + 1 / sqrt(search->trials);
}

void search_start_trials(descent *run, schedule_search *search, schedule candidate) {
    const descent_settings settings = {.eta = candidate.eta,
                                       .batch = (int64_t)candidate.batch,
                                       .seed = search->seed,
                                       .purpose = RANDOM_SEARCH,
                                       .expected_steps = (int64_t)candidate.steps,
                                       .stage = "Searching for hyperparameters"};
    descent_init(run, search->setup, &settings, search->land->start, search->trials);
    search->trials_run += search->trials;
}

/* Finds the steps that the candidate's eta and batch need, if that is at most `most_steps`. */
static search_outcome find_steps(schedule *candidate, schedule_search *search, double most_steps,
                                 const budget *limits) {
    descent run;
    search_start_trials(&run, search, *candidate);
    const gap_sample far = {.mean = INFINITY};
    checkpoint window[WINDOW] = {{0, far}, {0, far}, {0, far}};
    search_outcome outcome = SEARCH_FAILED;
    double steps = FIRST_CHECKPOINT * candidate->steps, descended = candidate->steps;
    double least_bias = INFINITY;
    while (outcome == SEARCH_FAILED && margin_of(search) * window[WINDOW - 1].steps <= most_steps &&
           steps <= PATIENCE * descended + WINDOW && !search_too_many_failed(&run, search)) {
        steps = rounded(ceil(steps * SPACING), 3, ROUND_UP);
        if (!descent_advance(&run, (int64_t)steps, limits)) {
            outcome = SEARCH_OUT_OF_TIME;
            break;
        }
        const double bias = gap_of_mean_gain(&run, search->land);
        if (bias > search->goal.gap && bias < PROGRESS * least_bias) {
            least_bias = bias;
            descended = fmax(descended, steps);
        }
        for (int k = 1; k < WINDOW; k++)
            window[k - 1] = window[k];
        window[WINDOW - 1] = (checkpoint){
            steps, bias <= 2 * search->goal.gap ? search_measure_gaps(&run, search) : far};
        if (cluster_any(budget_spent(limits)))
            outcome = SEARCH_OUT_OF_TIME;
        else if (window_meets_goal(window, search))
            outcome = SEARCH_FOUND;
    }
    if (outcome == SEARCH_FOUND)
        candidate->steps =
            rounded(floor(margin_of(search) * window[WINDOW / 2].steps), 3, ROUND_UP);
    descent_clear(&run);
    return outcome;
}

/* More noise for a factor above 1, less below; through the batch where that can change. */
static schedule neighbour(schedule base, double factor, const modes *shape) {
    const double eta = base.eta * factor;
    if (base.batch >= 4 || (factor < 1 && base.eta * MOVE * shape->smoothness > 1))
        base.batch = factor > 1 ? floor(base.batch / factor) : base.batch / factor;
    else if (eta * shape->smoothness <= 1)
        base = (schedule){eta, base.steps / factor, base.batch};
    return schedule_rounded(base);
}

/* Moves one way for as long as that saves gradients. */
static search_outcome walk(schedule *best, schedule_search *search, double factor,
                           const budget *limits) {
    search_outcome result = SEARCH_FAILED;
    for (int move = 0; move < MOST_MOVES; move++) {
        schedule next = neighbour(*best, factor, search->shape);
        const double most_steps = SAVING * best->steps * best->batch / next.batch;
        if (next.eta == best->eta && next.batch == best->batch)
            break;
        const search_outcome outcome = find_steps(&next, search, most_steps, limits);
        if (outcome != SEARCH_FOUND)
            return outcome == SEARCH_OUT_OF_TIME ? outcome : result;
        *best = next;
        result = SEARCH_FOUND;
    }
    return result;
}

search_outcome search_schedule(schedule *proposal, schedule_search *search, const budget *limits) {
    *proposal = schedule_rounded(*proposal);
    const double predicted = proposal->steps;
    search_outcome outcome = find_steps(proposal, search, INFINITY, limits);
    /* A smaller step calms both the noise and an overshoot. */
    for (int retreat = 0; retreat < MOST_RETREATS && outcome == SEARCH_FAILED; retreat++) {
        *proposal =
            schedule_rounded((schedule){proposal->eta / 2, proposal->steps * 2, proposal->batch});
        outcome = find_steps(proposal, search, INFINITY, limits);
    }
    /* Where trials bear the model out, it has compared the neighbours more finely than they could.
     */
    const bool as_predicted =
        fabs(log(proposal->steps / (margin_of(search) * predicted))) < log(AGREEMENT);
    if (outcome != SEARCH_FOUND || !search->tries_neighbours || as_predicted)
        return outcome;
    outcome = walk(proposal, search, MOVE, limits);
    if (outcome == SEARCH_FAILED)
        outcome = walk(proposal, search, 1 / MOVE, limits);
    return outcome == SEARCH_OUT_OF_TIME ? outcome : SEARCH_FOUND;
}
