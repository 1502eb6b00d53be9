#include "verify/search/chain/schedule.h"

enum { BISECTIONS = 14 };

static const double LARGEST_BATCH = 1e14;

/* Step counts are tried in these ratios, until they cost GIVE_UP times the best. */
static const double STEP_RATIO = 1.15, GIVE_UP = 1.3;

/* To a whole number of at most three significant digits. */
static double round_up(double batch) {
    const double unit = pow(10, fmax(floor(log10(batch)) - 2, 0));
    return ceil(batch / unit) * unit;
}

static double least_batch(const anchor_chain *chain, double steps, double epsilon, double delta) {
    double failing = 0.5, working = LARGEST_BATCH;
    if (!(chain_gap(chain, steps, working, delta) <= epsilon))
        return INFINITY;
    for (int k = 0; k < BISECTIONS; k++) {
        const double middle = sqrt(failing * working);
        const bool works = chain_gap(chain, steps, round_up(middle), delta) <= epsilon;
        *(works ? &working : &failing) = middle;
    }
    return round_up(working);
}

chain_schedule cheapest_schedule(const anchor_chain *chain, double epsilon, double delta) {
    chain_schedule best = {.gradients = INFINITY};
    for (int steps = FLINT_MAX(chain->count - 1, 1); steps <= MAX_CHAIN_STEPS;
         steps = (int)ceil(STEP_RATIO * steps)) {
        const double batch = least_batch(chain, steps, epsilon, delta);
        if (steps * batch < best.gradients)
            best = (chain_schedule){steps, batch, steps * batch};
        else if (steps * batch > GIVE_UP * best.gradients)
            break;
    }
    return best;
}
