/* Writes certificates. One is a JSON document, to which each job adds the sections that it proved.
 * Claims are a little wider than what was proved, so that a checker which rounds otherwise still
 * proves them. */
#ifndef DRLQR_VERIFY_JOBS_CERTIFICATE_H
#define DRLQR_VERIFY_JOBS_CERTIFICATE_H

#include "verify/jobs/certify.h"

/* A new reference, which claims nothing of the instance and its K0. */
json_t *certificate_new(const drlqr_instance *instance);

/* Adds what enclose_cost_with_proof found of K0. The proof is not taken over. */
void certificate_add_gain(json_t *certificate, const drlqr_instance *instance,
                          const stability *status, const enclosure *cost, json_t *proof);

/* Adds the search's bracket of J_star, and the core that confined it unless that is empty. */
void certificate_add_optimum(json_t *certificate, const drlqr_instance *instance,
                             const global_search *search, const region_witness *core);

/* Adds a further section (verify/check/certificate/sections.h), taking over both references. */
void certificate_add(json_t *certificate, const char *key, json_t *claim, json_t *witness);

/* A new certificate of all that `certify` proved. */
json_t *certificate_of(const certification *result, const drlqr_instance *instance);

/* A claim whose ends lie outside those of `value` by `share` of themselves. */
json_t *certificate_claim(const enclosure *value, double share, int digits);

/* Finds out before the long work whether the file can be made. */
bool certificate_can_save(const char *path, drlqr_error *error);

/* Writes the file atomically. */
bool certificate_save(const json_t *certificate, const char *path, drlqr_error *error);

#endif
