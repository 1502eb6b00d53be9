/* The theorem for many small steps, applied to constants. A run may be analysed in stages, each on
 * a smaller sublevel set than the one before; docs/proofs/small-steps.md proves that failure bounds
 * add. */
#ifndef DRLQR_BOUNDS_CERTIFIED_GUARANTEE_H
#define DRLQR_BOUNDS_CERTIFIED_GUARANTEE_H

#include "bounds/certified/formulas.h"
#include "bounds/prescription.h"

enum { MAX_STAGES = 6 };

/* One component of a sublevel set, and the steps taken in it. The doubles are exact. */
typedef struct {
    double smoothness, variance, deviation; /* at least L, sigma^2 and G_bar */
    double curvature;                       /* at most mu */
    double gap;                             /* at least the start's cost less the minimum */
    double room;                            /* at most the level less the minimum */
    double gamma;                           /* the theorem's free parameter */
    double steps;                           /* the last stage takes all that remain instead */
} certified_stage;

/* The components are nested about one minimizer. Each stage ends within the gap of the next, and
 * the last within epsilon. */
typedef struct {
    certified_stage stages[MAX_STAGES];
    int count;
    double epsilon;
} certified_run;

double certified_stage_epsilon(const certified_run *run, int stage);

/* The roots of the program that certified_compile makes. */
enum { CHANCE_MISS, CHANCE_LEAVE, CHANCE_COUNT };
void certified_compile(expr_program *program);

/* The program's inputs for one stage, but for eta, N and M. */
void certified_inputs(double inputs[CERTIFIED_INPUT_COUNT], const certified_run *run, int stage);

/* A proved bound on the probability that SGD with these very decimals leaves the first component or
 * ends more than epsilon above its minimum. INFINITY when a hypothesis is not proved. */
double certified_failure_bound(const certified_run *run, const prescription *values);

#endif
