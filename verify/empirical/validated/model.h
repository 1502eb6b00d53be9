/* SGD linearized at the minimizer: e <- (I - eta H) e + eta xi, with xi of covariance C / M. The
 * gap e' H e / 2 then has a mean and a variance in closed form. This only proposes. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_MODEL_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_MODEL_H

#include "verify/empirical/validated/modes.h"

/* In doubles, since a proposal may be far too large to run. */
typedef struct {
    double eta, steps, batch;
} schedule;

/* That the gap exceed `gap` no more often than a normal variable exceeds `score`. */
typedef struct {
    double gap, score;
} gap_goal;

gap_goal gap_goal_of(double gap, double probability);

/* Judges by the gamma law of this mean and variance. */
bool gap_goal_is_met(gap_goal goal, double mean, double variance);

/* The gap's mean is bias + noise / M, and its variance is cross / M + square / M^2. */
typedef struct {
    double bias, noise, cross, square;
} gap_moments;

gap_moments model_moments(const modes *shape, double eta, double steps);

/* For a bias that is known in size, but not in direction. */
gap_moments moments_with_bias(gap_moments moments, double bias);

/* The least M that meets the goal, or INFINITY. */
double model_batch(gap_moments moments, gap_goal goal);

/* Schedules that meet a goal in the model, over a grid of eta <= 1 / smoothness and of N. */
typedef struct {
    schedule *schedules;
    int count;
} frontier;

/* It may come out empty: no schedule meets the goal, or time ran out. */
void frontier_init(frontier *options, const modes *shape, gap_goal goal, const budget *limits);
void frontier_clear(frontier *options);

/* The least N M; among near ties, the fewest steps. The frontier must not be empty. */
schedule frontier_cheapest(const frontier *options);

/* The fewest steps with at most this batch, or infinitely many when there is no such schedule. */
schedule frontier_shortest(const frontier *options, double batch);

#endif
