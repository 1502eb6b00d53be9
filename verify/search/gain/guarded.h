/* J_DR in doubles, with guards. The nodes of a quadrature rule lie inside Theta, so its minimizer
 * may fail on a rare corner. A guard is such a system, added with a little mass: its cost is a
 * barrier that keeps a descent stable there. Proposes; proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_GAIN_GUARDED_H
#define DRLQR_VERIFY_SEARCH_GAIN_GUARDED_H

#include "src/lqr/objective.h"
#include "verify/search/wide/climb.h"

typedef struct {
    const drlqr_instance *instance;
    dr_objective rule; /* the guards follow its `count` systems, in the same arrays */
    int guard_count;
    domain_climber climber;
    double discount; /* how far the last annealing came; 1 if it succeeded */
    bool cut_short;  /* some annealing ran out of time */
} guarded_objective;

void guarded_init(guarded_objective *problem, const drlqr_instance *instance, const budget *limits);
void guarded_clear(guarded_objective *problem);

/* The optimal gain of the mean system. False when it has none. */
bool guarded_mean_lqr(double *gain, const guarded_objective *problem);

/* False when there is no room, or the point is a guard already or of a set. */
bool guarded_add(guarded_objective *problem, const double *point);

/* Looks for a system that the gain leaves unstable, and if there is one makes it a guard. */
bool guarded_hunt(guarded_objective *problem, const double *gain, const budget *limits);

/* False if the gain's worst system, moved out from the centre by this share, is unstable. */
bool guarded_has_room(const guarded_objective *problem, const double *gain, double room,
                      const budget *limits);

/* Descends, in place, until the gain is a local minimizer in which no hunt finds a fault. `caution`
 * is the mass of each guard, and the share by which a semidefinite weight is made definite. A gain
 * that is unstable on the rule or a guard is first mended by discount annealing. False when that
 * stalls, which suggests but does not prove that no gain stabilizes them all. */
bool guarded_descend(double *gain, guarded_objective *problem, double caution,
                     const budget *limits);

/* As that, having first made a guard of the system on which the gain is nearest to failing. */
bool guarded_strengthen(double *gain, guarded_objective *problem, double caution,
                        const budget *limits);

#endif
