/* A proof about a gain, or about the systems' own optimal costs, is a list of witnesses, each an
 * object {KIND: WITNESS}. Each narrows the findings in turn. proof.c has the table of kinds. */
#ifndef DRLQR_VERIFY_CHECK_PROOF_PROOF_H
#define DRLQR_VERIFY_CHECK_PROOF_PROOF_H

#include "src/base/budget.h"
#include "verify/check/proof/findings.h"

/* The check of one kind. False only for a misshapen witness: one that fails, or outlasts the
 * budget, proves less or nothing. A NULL gain stands for the instance's K0, which then exists. */
typedef bool gain_witness_check(gain_findings *findings, const json_t *witness,
                                const drlqr_instance *instance, const arb_mat_struct *gain,
                                const budget *limits);
typedef bool optimal_witness_check(domain_findings *findings, const json_t *witness,
                                   const drlqr_instance *instance, const budget *limits);

/* Appends a witness, taking over its reference. */
void proof_add(json_t *proof, const char *kind, json_t *witness);

/* Narrows the verdict of stability and the costs. False for a misshapen proof. */
bool gain_proof_check(gain_findings *findings, const json_t *proof, const drlqr_instance *instance,
                      const arb_mat_struct *gain, const budget *limits, drlqr_error *error);

/* Raises the lower end of optimal_mean. False for a misshapen proof. */
bool optimal_proof_check(domain_findings *findings, const json_t *proof,
                         const drlqr_instance *instance, const budget *limits, drlqr_error *error);

/* True when the list is a point of Theta at which the instance's K0 is proved unstable. */
bool unstable_point_check(const json_t *point, const drlqr_instance *instance);

#endif
