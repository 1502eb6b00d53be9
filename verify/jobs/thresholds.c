#include "verify/jobs/thresholds.h"

#include <math.h>

#include "src/base/memory.h"
#include "src/base/shares.h"
#include "src/read/width.h"
#include "verify/search/gain/start.h"

enum { WIDTH_DIGITS = 3, MOST_STEPS = 24, BLIND_EVERY = 3 };

/* Ratios of two widths. A try aims a little past the expected threshold, so that two of them close
 * the bracket. The goal is short of 1.1 by more than the rounding of a double. */
static const double GOAL = 1.0999, OVERSHOOT = 1.04, FINEST = 1.03;
static const double LEAST_WIDTH = 1e-300, MOST_WIDTH = 1e30;

/* What the audit says at one width. */
typedef struct {
    decimal digits;
    double width;
    bool defined; /* otherwise the instance has no such width, and every verdict is undecided */
    verdict verdicts[ALL_HYPOTHESIS_COUNT], applies[EDITION_COUNT];
    double factors[ALL_HYPOTHESIS_COUNT]; /* about value / limit; NAN where there is none */
} width_trial;

typedef struct {
    const drlqr_instance *instance;
    const budget *limits;
    slong prec;
    width_trial *trials; /* by rising width; the first is at 0 */
    int count;
    bool cut_short;
} width_search;

bool hypothesis_depends_on_width(hypothesis_id which) {
    return which != HYPOTHESIS_COST && which != HYPOTHESIS_NOISE;
}

static double rough_factor(const hypothesis *claim) {
    const double lower = enclosure_lower(&claim->factor), upper = enclosure_upper(&claim->factor);
    const double middle = isfinite(upper) ? sqrt(lower) * sqrt(upper) : lower;
    return claim->has_factor && middle > 0 && isfinite(middle) ? middle : NAN;
}

static void decide_at(width_trial *trial, width_search *search, const drlqr_instance *scaled) {
    const budget share = budget_share(search->limits, SHARE_THRESHOLD_TRY);
    const budget starting = budget_share(&share, SHARE_AUDIT_START);
    drlqr_instance *started = with_starting_gain(scaled, &starting);
    theorem applied;
    theorem_init(&applied);
    theorem_apply_roughly(&applied, started, &applied.goal, &share, search->prec);
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        trial->verdicts[which] = applied.hypotheses[which].verdict;
        trial->factors[which] = rough_factor(&applied.hypotheses[which]);
    }
    trial->applies[EDITION_PRINTED] = applied.applies;
    trial->applies[EDITION_REPAIRED] = applied.repaired_applies;
    search->cut_short |= applied.quantities.cut_short;
    theorem_clear(&applied);
    drlqr_instance_free(started);
}

/* False if that width, once rounded, was tried before. */
static bool try_width(width_search *search, double wanted) {
    width_trial trial = {.digits = decimal_of_double(wanted, WIDTH_DIGITS, ROUND_NEAREST)};
    trial.width = strtod(trial.digits.digits, NULL);
    for (int i = 0; i < search->count; i++)
        if (search->trials[i].width == trial.width)
            return false;
    drlqr_error unused;
    drlqr_instance *scaled = instance_read_width(search->instance, trial.digits.digits, &unused);
    trial.defined = scaled != NULL;
    if (scaled)
        decide_at(&trial, search, scaled);
    drlqr_instance_free(scaled);
    search->trials = reallocate(search->trials, search->count + 1, sizeof trial);
    int place = search->count++;
    for (; place > 0 && search->trials[place - 1].width > trial.width; place--)
        search->trials[place] = search->trials[place - 1];
    search->trials[place] = trial;
    return true;
}

/* Indices of trials. `holds` is the last proved one before `fails`, or 0 if no positive width is
 * proved. `fails` is the first after a proved one that is refuted or undefined, or the count. */
typedef struct {
    int holds, fails;
} bracket;

static bracket bracket_of(const width_search *search, hypothesis_id which) {
    bracket found = {0, 1};
    for (; found.fails < search->count; found.fails++) {
        const width_trial *trial = &search->trials[found.fails];
        if (found.holds && (!trial->defined || trial->verdicts[which] == VERDICT_REFUTED))
            break;
        if (trial->verdicts[which] == VERDICT_PROVED)
            found.holds = found.fails;
    }
    return found;
}

/* Each proposal is a width, or 0 for none. A factor is taken to grow in proportion to the width;
 * a blind step does without it, so that a factor that does not cannot stall the search. */

static double propose_below(const width_search *search, hypothesis_id which, bool blind) {
    const width_trial *least = &search->trials[1];
    if (search->trials[0].verdicts[which] != VERDICT_PROVED || !least->defined)
        return 0;
    const double width = least->width, factor = least->factors[which];
    return fmax(!blind && factor > 1 ? width / factor / OVERSHOOT : fmin(width / 2, width * width),
                LEAST_WIDTH);
}

static double propose_above(const width_trial *most, hypothesis_id which, bool blind) {
    const double width = most->width, factor = most->factors[which];
    return fmin(!blind && factor < 1 ? width / factor * OVERSHOOT : fmax(2 * width, width * width),
                MOST_WIDTH);
}

static double propose_between(const width_trial *below, const width_trial *above,
                              hypothesis_id which, bool blind) {
    const double low = log(below->width), high = log(above->width), reach = log(OVERSHOOT);
    const double from = log(below->factors[which]), to = log(above->factors[which]);
    if (blind || !(from < 0 && to > 0) || high - low < 4 * reach)
        return exp((low + high) / 2);
    const double crossing = low + (high - low) * from / (from - to);
    return exp(crossing - low > high - crossing ? crossing - reach : crossing + reach);
}

static double ratio_above(const width_search *search, int index) {
    return index + 1 < search->count ? search->trials[index + 1].width / search->trials[index].width
                                     : INFINITY;
}

static bool is_tight(const width_search *search, bracket known) {
    return known.fails < search->count &&
           search->trials[known.fails].width <= GOAL * search->trials[known.holds].width;
}

/* Undecided widths may lie inside the bracket. It closes in on them from both sides. */
static double propose(const width_search *search, hypothesis_id which, bool blind) {
    const bracket known = bracket_of(search, which);
    if (!known.holds)
        return propose_below(search, which, blind);
    const int last = known.fails - 1;
    const int below =
        ratio_above(search, known.holds) > ratio_above(search, last) ? known.holds : last;
    if (is_tight(search, known) || ratio_above(search, below) < FINEST)
        return 0;
    return below + 1 == search->count
               ? propose_above(&search->trials[below], which, blind)
               : propose_between(&search->trials[below], &search->trials[below + 1], which, blind);
}

static void narrow(width_search *search, hypothesis_id which) {
    for (int step = 1; step <= MOST_STEPS; step++) {
        const double width = propose(search, which, step % BLIND_EVERY == 0);
        if (width > 0 && budget_spent(search->limits))
            search->cut_short = true;
        if (width == 0 || budget_spent(search->limits) || !try_width(search, width))
            return;
    }
}

static threshold conclude(const width_search *search, hypothesis_id which) {
    const width_trial *trials = search->trials;
    const bracket known = bracket_of(search, which);
    if (!known.holds) {
        for (int i = 0; i < search->count; i++)
            if (trials[i].verdicts[which] == VERDICT_REFUTED)
                return (threshold){THRESHOLD_NEVER_HELD, .upper = trials[i].digits};
        return (threshold){0};
    }
    if (known.fails == search->count || !trials[known.fails].defined)
        return (threshold){THRESHOLD_NEVER_FAILED, trials[known.holds].digits,
                           .at_edge = is_tight(search, known)};
    return (threshold){is_tight(search, known) ? THRESHOLD_BRACKETED : THRESHOLD_WIDE,
                       trials[known.holds].digits, trials[known.fails].digits, false};
}

static void note_what_applies(thresholds *result, const width_trial *trial) {
    for (edition version = 0; version < EDITION_COUNT; version++)
        if (trial->applies[version] == VERDICT_PROVED)
            result->applies_at[version] = trial->digits;
    for (hypothesis_id which = 0; which < HYPOTHESIS_COUNT; which++)
        if (which != HYPOTHESIS_CONVEX && trial->verdicts[which] != VERDICT_PROVED)
            return;
    result->all_but_convexity_at = trial->digits;
}

void thresholds_find(thresholds *result, const drlqr_instance *instance, const budget *limits,
                     slong prec) {
    /* Narrow widths are the quickest to audit. Stability limits the search for the cost's. */
    static const hypothesis_id order[] = {HYPOTHESIS_HETEROGENEITY,
                                          HYPOTHESIS_REPAIRED_HETEROGENEITY, HYPOTHESIS_K0_GRADIENT,
                                          HYPOTHESIS_STABILIZES, HYPOTHESIS_K0_COST};
    width_search search = {.instance = instance, .limits = limits, .prec = prec};
    try_width(&search, 0);
    try_width(&search, 1);
    for (int i = 0; i < COUNT_OF(order); i++)
        narrow(&search, order[i]);
    /* Scaling seldom changes whether Theta is convex: only a change that was seen is looked into.
     */
    if (conclude(&search, HYPOTHESIS_CONVEX).outcome == THRESHOLD_WIDE)
        narrow(&search, HYPOTHESIS_CONVEX);
    *result = (thresholds){.widths_tried = search.count, .cut_short = search.cut_short};
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++)
        result->of[which] = conclude(&search, which);
    for (int i = 0; i < search.count; i++)
        note_what_applies(result, &search.trials[i]);
    free(search.trials);
}
