/* Correcting the model's proposal by real trials. None of them counts as evidence. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_SEARCH_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_SEARCH_H

#include "verify/empirical/validated/model.h"

/* To the few digits in which it is printed, so that what is run is what is prescribed. */
schedule schedule_rounded(schedule raw);

typedef struct {
    const trainer *setup;
    const landscape *land;
    gap_goal goal;
    double probability; /* of missing the goal, as in goal.score */
    int trials;         /* for each candidate */
    bool tries_neighbours;
    int64_t trials_run;
} schedule_search;

typedef enum { SEARCH_FOUND, SEARCH_FAILED, SEARCH_OUT_OF_TIME } search_outcome;

/* Replaces the proposal by the cheapest schedule whose trials met the goal. On failure it is the
 * last one tried. */
search_outcome search_schedule(schedule *proposal, schedule_search *search, const budget *limits);

#endif
