/* Correcting the model's proposal by real trials. None of them counts as evidence. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_SEARCH_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_SEARCH_H

#include "verify/empirical/validated/model.h"

/* To the few digits in which it is printed, so that what is run is what is prescribed. */
schedule schedule_rounded(schedule raw);

typedef struct {
    const trainer *setup;
    const landscape *land;
    const modes *shape;
    gap_goal goal;      /* for the bound of the gap, which includes its error */
    double probability; /* of missing the goal, as in goal.score */
    int trials;         /* for each candidate */
    bool tries_neighbours;
    uint64_t seed;
    int64_t trials_run;
} schedule_search;

typedef enum { SEARCH_FOUND, SEARCH_FAILED, SEARCH_OUT_OF_TIME } search_outcome;

/* Initializes the trials of one candidate, and counts them. */
void search_start_trials(descent *run, schedule_search *search, schedule candidate);
bool search_too_many_failed(const descent *run, const schedule_search *search);

/* The moments are of the finite gaps; `missed` is the share of all that exceed the goal. */
typedef struct {
    double mean, variance, missed;
} gap_sample;

gap_sample search_measure_gaps(const descent *run, const schedule_search *search);

/* Replaces the proposal by the cheapest schedule whose trials met the goal. On failure it is the
 * last one tried. */
search_outcome search_schedule(schedule *proposal, schedule_search *search, const budget *limits);

#endif
