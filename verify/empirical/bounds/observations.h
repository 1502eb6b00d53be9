/* Empirical checks: how large the quantities that Theorem 2 bounds are seen to get.
 *
 * Observations are floating point and prove nothing. Only a witness that ball arithmetic confirms,
 * with the premises of the claim, makes a bound violated. */
#ifndef DRLQR_VERIFY_EMPIRICAL_BOUNDS_OBSERVATIONS_H
#define DRLQR_VERIFY_EMPIRICAL_BOUNDS_OBSERVATIONS_H

#include "src/lqr/objective.h"
#include "verify/search/enclose/quantities.h"

/* The first six are in the order of the formulas that they check. Each is over the gains K with
 * J_DR(K) <= J0. */
typedef enum {
    CHECK_L_K,     /* the norm of the Hessian of J_DR */
    CHECK_C_G,     /* the distance to a gain that leaves some system unstable: a lower bound */
    CHECK_L_COST,  /* the slope of J_DR from K to a gain within c_g */
    CHECK_L_THETA, /* the norm of the derivative in theta of one system's gradient */
    CHECK_G_BAR,   /* the deviation of one system's gradient from the mean */
    CHECK_SIGMA2,  /* its mean square */
    CHECK_BERNSTEIN,
    CHECK_COUNT,
    BOUND_CHECK_COUNT = CHECK_BERNSTEIN,
} check_id;

/* The JSON key, as "L_K". */
const char *check_name(check_id which);

/* Whether a probe of this check has a point of Theta. */
bool check_uses_point(check_id which);

/* A place where a quantity was observed. */
typedef struct {
    double value;
    bool at_start; /* the gain stands for K0, as exact as it was written */
    double *gain;
    double *point; /* as in domain.h */
    /* L_K: a unit change of the gain. c_g and L_cost: K' - K. L_theta: a unit change of theta. */
    double *direction;
} probe;

typedef enum {
    OUTCOME_CONSISTENT,
    OUTCOME_UNCONFIRMED, /* seen past the bound in floating point, but no witness was confirmed */
    OUTCOME_VIOLATED,
} check_outcome;

typedef struct {
    check_outcome outcome;
    double at_start, observed; /* at K0, and the worst found */
    enclosure bound;
    double ratio; /* observed / bound, or the reverse for c_g: above 1 is past the bound */
    int probes;
    probe witness;       /* when violated; it need not be the worst probe */
    enclosure confirmed; /* when violated: the quantity at the witness */
} check;

typedef struct {
    double norm;             /* by finite differences */
    double analytic;         /* from the formula for the Hessian */
    bool in_mpfr;            /* doubles cancelled, so the differences were taken again in MPFR */
    bool along_leading_only; /* the plant is large: `analytic` is along the direction of `norm` */
} hessian_measurement;

enum { TAIL_POINTS = 32, TAIL_BATCH = 16 };

/* How often the error of a minibatch gradient at K0 reached each threshold. */
typedef struct {
    int batches;
    double variance, deviation; /* what Bernstein's bound was given */
    double confidence;          /* of each interval from `low` to `high` */
    double threshold[TAIL_POINTS], bound[TAIL_POINTS];
    double frequency[TAIL_POINTS], low[TAIL_POINTS], high[TAIL_POINTS];
    int shown;            /* the threshold that the check reports */
    bool measured;        /* `variance` or `deviation` is a measurement, below the printed value */
    double printed_bound; /* at that threshold, with the printed values; 1 says nothing */
} tail_curve;

typedef struct {
    const char *skipped; /* why nothing below was measured, or NULL; static */
    bool cut_short;      /* time ran out first */
    rule_kind rule;      /* how means over Theta were taken */
    int rule_systems;
    double rule_error; /* how far, relatively, the rule's cost of K0 lies outside the proved J0 */
    hessian_measurement hessian;
    tail_curve tail;
    check checks[CHECK_COUNT];
} observations;

void observations_init(observations *result);
void observations_clear(observations *result);

/* Probes at K0 and across its sublevel set, climbs toward the worst case, and holds each finding
 * against `bounds`: BOUND_CHECK_COUNT enclosures in the user's units. The effort depends on the
 * size of the instance alone. */
void run_checks(observations *result, const drlqr_instance *instance, const quantities *proved,
                const enclosure *bounds, const budget *limits);

/* The end of the check's bound that an observation has to pass. */
double check_bound(const check *result, check_id which);

/* Whether that end is infinite, or for c_g zero, so that no observation could pass it. */
bool check_is_vacuous(const check *result, check_id which);

#endif
