/* The laws that a parameter may have. A position t in [0, 1] stands for lower + t (upper - lower).
 *
 * To add one, write a file in laws/ that defines a law_definition, and name it in law_kind and in
 * the table in law.c. Reading, writing, sampling and proving all go through that table. */
#ifndef DRLQR_PROBLEM_LAW_H
#define DRLQR_PROBLEM_LAW_H

#include "src/problem/instance.h"

/* moments[k], for k < count, encloses the integral of ((t - centre) / radius)^k over the positions
 * t in [centre - radius, centre + radius], against the law of parameter `index`. So moments[0] is
 * the probability of that interval. The doubles are taken as exact. Unless the interval has a
 * positive length and lies in [0, 1], the balls are not finite. */
void law_moments(arb_ptr moments, int count, const drlqr_instance *instance, int index,
                 double centre, double radius, slong prec);

/* A law in doubles, for sampling. It proves nothing. */
typedef struct position_law position_law;
typedef struct law_definition law_definition;

struct position_law {
    const law_definition *definition;
    double lower, upper, width; /* of the value */
    double shape[2];            /* whatever else the definition needs */
};

position_law law_of(const drlqr_instance *instance, int index);

/* False when doubles overflow or cannot tell the ends apart. */
bool law_fits_doubles(const position_law *law);

double law_value(const position_law *law, double position);
double law_quantile(const position_law *law, double probability);
double law_density(const position_law *law, double position);

/* The members of a `parameter` that hold its law's numbers. */
typedef enum { LAW_LOWER, LAW_UPPER, LAW_CENTRE, LAW_SPREAD, LAW_FIELD_COUNT } law_field;

/* A law's numbers as balls, and an interval on which the parameter is middle + half u, for u in
 * [-1, 1]. `share` is the interval's length over that of the whole range. */
typedef struct {
    arb_t lower, upper, centre, spread, middle, half, share;
} law_interval;

struct law_definition {
    const char *name;     /* as files and reports spell it */
    const char *synonyms; /* other spellings in files, separated by '|' */
    const char *usage;    /* how to write it, for error messages */
    /* The keys of its numbers besides the ends; NULL for one that it lacks. A spread is positive.
     */
    const char *centre_name, *spread_name;
    law_field order[LAW_FIELD_COUNT]; /* of its numbers, when they are written as a list */
    bool truncates;                   /* it is unbounded until it is given its ends */

    /* The density is smooth on each side of the centre. A quadrature may leave out this much
     * probability at each end. */
    double negligible_tail;

    /* NULL when the numbers make a law; else what is wrong, to follow the parameter's name. The
     * caller sees to it that lower <= upper. The function may be NULL. */
    const char *(*objection)(const parameter *source, const expr_pool *pool);

    /* Fills in `shape`, and may put a simpler definition in its own place. It may be NULL. */
    void (*prepare)(position_law *law, const parameter *source, const expr_pool *pool);
    double (*quantile)(const position_law *law, double probability); /* inside (0, 1) */
    double (*density)(const position_law *law, double position);

    /* Encloses the integrals of u^k. It may lose accuracy: law_moments raises the precision. */
    void (*moments)(arb_ptr moments, int count, const law_interval *on, slong prec);
};

const law_definition *law_definition_of(law_kind law);

/* The objection of the parameter's definition, or NULL. */
const char *law_objection(const parameter *source, const expr_pool *pool);

#endif
