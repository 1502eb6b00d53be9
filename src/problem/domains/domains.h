/* The kinds of domain, and what they share.
 *
 * To add one, write a file here that defines a domain_definition, and name it in domain_kind and in
 * the table in domain.c. Sampling, evaluation, scaling and reports then serve it. It still needs
 * its keys in the reader and the writer, and a prover that knows it. */
#ifndef DRLQR_PROBLEM_DOMAINS_DOMAINS_H
#define DRLQR_PROBLEM_DOMAINS_DOMAINS_H

#include "src/problem/domain.h"
#include "src/problem/law.h"

struct domain_sampler {
    const drlqr_instance *instance;
    double dt;
    position_law *laws; /* one for each parameter */
    double *table;      /* what the kind's `tabulate` made, or NULL */
};

/* The members do what their namesakes in domain.h do, but every system here is [A B] before
 * discretization. */
typedef struct {
    const char *name; /* as reports spell it */
    const char *norm; /* of a ball, as files spell it; else NULL */
    int (*dimension)(const drlqr_instance *instance);
    void (*centre)(double *point, const drlqr_instance *instance);
    void (*project)(double *point, const drlqr_instance *instance);
    void (*append_point)(text *out, const drlqr_instance *instance, const double *point);
    void (*append_summary)(text *out, const drlqr_instance *instance);

    /* False unless the point is proved to lie in Theta. */
    bool (*system_ball)(arb_mat_t system, const drlqr_instance *instance, const double *point,
                        slong prec);
    /* False where a value is not known to be rational. The point lies in Theta. */
    bool (*system_rational)(fmpq_mat_t system, const drlqr_instance *instance, const double *point);

    double *(*tabulate)(const drlqr_instance *instance); /* may be NULL */
    void (*draw)(double *point, const domain_sampler *sampler, random_stream *stream);
    bool (*system)(double *system, const domain_sampler *sampler, const double *point);

    /* Scales a copy that nobody else holds yet, as variant.h says. */
    void (*scale)(drlqr_instance *copy, expr_id width);
} domain_definition;

extern const domain_definition parameters_domain, set_domain, frobenius_ball_domain,
    spectral_ball_domain;

const domain_definition *domain_definition_of(const drlqr_instance *instance);

/* instance->entries, at these values of their variables. */
void domain_entries_ball(arb_mat_t system, const drlqr_instance *instance, arb_srcptr variables,
                         slong prec);
bool domain_entries_rational(fmpq_mat_t system, const drlqr_instance *instance,
                             const fmpq *variables);

/* A point's coordinates as exact fractions, in a new vector of domain_dimension() + 1. */
fmpq *domain_point_rationals(const drlqr_instance *instance, const double *point);

/* centre + width (value - centre). */
expr_id domain_scaled_about(expr_pool *pool, expr_id value, expr_id centre, expr_id width);

#endif
