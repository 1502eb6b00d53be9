/* J_DR in doubles, as a weighted sum over systems. Proposes; proves nothing. */
#ifndef DRLQR_LQR_OBJECTIVE_H
#define DRLQR_LQR_OBJECTIVE_H

#include "src/base/budget.h"
#include "src/lqr/loop.h"

typedef enum {
    RULE_EXACT,   /* one system, or a whole set */
    RULE_GAUSS,   /* a product rule; converges fast for a smooth integrand */
    RULE_SAMPLED, /* quasi-random, where a product rule would be too large */
} rule_kind;

typedef struct {
    lqr_weights weights;
    rule_kind kind;
    int count, dimension;
    double *points; /* count by dimension, as in domain.h */
    double *thetas; /* count systems */
    double *masses; /* they sum to 1 */
} dr_objective;

/* `wanted`, or fewer on a plant so large that one pass over them would take many seconds. */
int dr_affordable_count(const drlqr_instance *instance, int wanted);

/* At most `max_count` systems, except that a set is always taken whole. */
void dr_objective_init(dr_objective *objective, const drlqr_instance *instance, int max_count,
                       uint64_t seed);
void dr_objective_clear(dr_objective *objective);

/* A sampled rule in RULE_REPLICATES independent parts of equal length, one after another, whose
 * spread shows its error. For a Theta that is neither a set nor one system. */
enum { RULE_REPLICATES = 8 };
void dr_objective_init_replicated(dr_objective *objective, const drlqr_instance *instance,
                                  int max_count);

/* J_DR, or INFINITY when one of the systems is unstable. `gradient` and `hessian` may be NULL. The
 * result does not depend on `threads`. */
double dr_evaluate(double *gradient, double *hessian, const dr_objective *objective,
                   const double *gain, int threads);

/* Descends from a gain of finite cost to a local minimizer, in place, and returns its cost. */
double dr_minimize(double *gain, const dr_objective *objective, const budget *limits);

/* The same, with another way to get the objective's cost and gradient. */
typedef struct {
    double (*evaluate)(double *gradient, const double *gain, const void *context);
    const void *context;
} dr_evaluator;

double dr_minimize_by(double *gain, const dr_objective *objective, dr_evaluator evaluator,
                      const budget *limits);

/* The mean of theta. */
void dr_mean_system(double *theta, const dr_objective *objective);

#endif
