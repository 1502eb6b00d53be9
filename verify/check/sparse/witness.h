/* The kind "sparse" of proof.h: {"tree": the partition of box.h, "boxes": a witness for each}. */
#ifndef DRLQR_VERIFY_CHECK_SPARSE_WITNESS_H
#define DRLQR_VERIFY_CHECK_SPARSE_WITNESS_H

#include "verify/check/proof/proof.h"
#include "verify/check/sparse/box.h"

gain_witness_check sparse_gain_witness;
optimal_witness_check sparse_optimal_witness;

/* One item of "boxes". Its series must have been through series_round. */
json_t *box_witness_to_json(const box_witness *witness, const drlqr_instance *instance);

/* Narrows the findings by the total over a partition. */
void narrow_gain_by_boxes(gain_findings *findings, const box_findings *total);
void narrow_optimal_by_boxes(domain_findings *findings, const box_findings *total);

/* The gain of a box_question, for a gain that is NULL if it is K0. */
void box_gain_init(arb_mat_t balls, const drlqr_instance *instance, const arb_mat_struct *gain);

#endif
