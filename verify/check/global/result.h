/* What is proved of J_star, the least cost of any gain. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_RESULT_H
#define DRLQR_VERIFY_CHECK_GLOBAL_RESULT_H

#include "src/base/budget.h"
#include "src/base/enclosure.h"
#include "src/problem/instance.h"

/* The gains K with ||shape (K - centre)||_2 <= 1, where K - centre is read row by row as a vector
 * and `shape` is square. The doubles are exact. */
typedef struct {
    const double *centre, *shape;
} gain_ellipsoid;

typedef struct {
    enclosure optimum;   /* J_star */
    double *best_gain;   /* exact doubles; NULL when no gain is proved to stabilize */
    enclosure best_cost; /* its cost */
    bool unsearched;    /* global_narrow could help, but was not called, or had too little effort */
    bool narrow;        /* the bracket is as narrow as was asked */
    bool confined;      /* no gain outside global_confine's ellipsoid is as good as best_gain */
    bool cut_short;     /* the budget ran out */
    const char *reason; /* why it stayed wider, as a static clause in lower case, or NULL */
    int64_t boxes;      /* boxes of gains examined */
} global_result;

#endif
