#include "verify/search/claims/simplify.h"

#include <math.h>

#include "src/arith/dense.h"

enum { MODERATING_MOVES = 900, SHORTENING_PASSES = 3, MOST_DIGITS = 12 };

/* Large entries, a large cost and an input far from unit size all make a witness hard to read. */
static double awkwardness(const specimen *instance, const scorer *work) {
    const double input = dense_frobenius(instance->parts[PART_INPUT], instance->nx * instance->nu);
    double total = 2 * log(score_last_cost(work)) + fabs(log(input + 1e-9));
    for (specimen_part part = 0; part < PART_DA; part++)
        for (int i = 0; i < specimen_part_size(instance, part); i++)
            total += log1p(fabs(instance->parts[part][i]));
    return total;
}

static void moderate(specimen *instance, scorer *work, double least_score) {
    random_stream stream = random_open(0, RANDOM_WITNESSES, 5, 0, 0);
    score_specimen(work, instance);
    double least = awkwardness(instance, work);
    for (int i = 0; i < MODERATING_MOVES; i++) {
        specimen next = *instance;
        specimen_mutate(&next, &stream);
        const double score = score_specimen(work, &next);
        /* A little is paid for a wider violation, which leaves room for later moves. */
        const double found = awkwardness(&next, work) - log(fmin(score, 3 * least_score));
        if (score >= least_score && found <= least) {
            *instance = next;
            least = found;
        }
    }
}

static double rounded(double value, int digits) {
    const double scale = pow(10, digits - 1 - floor(log10(fabs(value))));
    return round(value * scale) / scale;
}

/* Tries 0, then 1, then ever more digits. A system keeps its only input. */
static void shorten_entry(specimen *instance, specimen_part part, int index, scorer *work,
                          double least_score) {
    double *entry = &instance->parts[part][index];
    const double original = *entry;
    const bool only_input = part == PART_INPUT && specimen_part_size(instance, part) == 1;
    for (int digits = only_input ? 0 : -1; digits <= MOST_DIGITS && original != 0; digits++) {
        *entry = digits < 0 ? 0 : digits == 0 ? copysign(1, original) : rounded(original, digits);
        if (*entry == original || score_specimen(work, instance) >= least_score)
            return;
    }
    *entry = original;
}

void simplify_violation(specimen *instance, scorer *work) {
    const double excess = fmin(score_specimen(work, instance) - 1, 0.5);
    moderate(instance, work, 1 + 0.8 * excess);
    for (int pass = 0; pass < SHORTENING_PASSES; pass++)
        for (specimen_part part = 0; part < PART_COUNT; part++)
            for (int i = 0; i < specimen_part_size(instance, part); i++)
                shorten_entry(instance, part, i, work, 1 + 0.2 * excess);
}
