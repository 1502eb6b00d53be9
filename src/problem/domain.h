/* Points of Theta, and the discrete-time system at each. Any thread may call these.
 *
 * A point is domain_dimension() doubles, each taken as exact:
 *   parameters  position t in [0, 1], for the value lower + t (upper - lower)
 *   a set       the index of the system
 *   a ball      the perturbation over the radius, shaped like theta, of norm at most 1 */
#ifndef DRLQR_PROBLEM_DOMAIN_H
#define DRLQR_PROBLEM_DOMAIN_H

#include "src/base/random.h"
#include "src/problem/instance.h"

/* The kind, as reports spell it. domains/domains.h says how to add one. */
const char *domain_name(const drlqr_instance *instance);

/* "frobenius" or "spectral"; NULL unless Theta is a ball. */
const char *domain_ball_norm(const drlqr_instance *instance);

/* Appends a phrase such as "A weighted set of 3 systems". */
void domain_append_summary(text *out, const drlqr_instance *instance);

/* Entry k of [A B] before discretization; for a ball, that of its centre. */
expr_id instance_nominal_entry(const drlqr_instance *instance, int k);

int domain_dimension(const drlqr_instance *instance);

/* The middle of the box or ball; the heaviest system of a set. */
void domain_centre(double *point, const drlqr_instance *instance);

/* Moves a point into Theta, far enough that rounding cannot leave it outside. */
void domain_project(double *point, const drlqr_instance *instance);

/* Holds in doubles what sampling and evaluation need. Read-only once made. */
typedef struct domain_sampler domain_sampler;

domain_sampler *domain_sampler_new(const drlqr_instance *instance);
void domain_sampler_free(domain_sampler *sampler);

/* A point drawn from the instance's law. */
void domain_draw(double *point, const domain_sampler *sampler, random_stream *stream);

/* The position of a parameter at which its distribution function is `probability`, and the
 * density of the position there. */
double domain_quantile(const domain_sampler *sampler, int index, double probability);
double domain_density(const domain_sampler *sampler, int index, double position);

/* theta at a point, discretized. False when it is not finite. */
bool domain_system(double *theta, const domain_sampler *sampler, const double *point);

/* A ball containing the exact theta. False when the point is not proved to lie in Theta, or the
 * ball is not finite. */
bool domain_system_ball(arb_mat_t theta, const drlqr_instance *instance, const double *point,
                        slong prec);

/* Discretizes [A B] as the instance says, for every system in the ball. They may be one matrix. */
bool domain_discretize_ball(arb_mat_t theta, const drlqr_instance *instance,
                            const arb_mat_t continuous, slong prec);

/* The value of a parameter at a position. */
double domain_parameter_value(const drlqr_instance *instance, int index, double position);

/* Appends the point in the user's terms, as "l = 0.2" or "system 17" (counting from 1). */
void domain_append_point(text *out, const drlqr_instance *instance, const double *point);

#endif
