/* Searches for the nested regions of the theorem for many small steps. Only the checker concludes.
 */
#ifndef DRLQR_VERIFY_SEARCH_PRESCRIPTION_STAGES_H
#define DRLQR_VERIFY_SEARCH_PRESCRIPTION_STAGES_H

#include "verify/check/prescription/promise.h"
#include "verify/check/prescription/stages.h"
#include "verify/search/region/basin.h"

/* How far above a gain's cost to put the level when the usual margin fails: this share of its gap.
 */
#define THIN_MARGIN 0.05

typedef struct {
    stage_findings found;
    json_t *regions; /* the witness of each stage */
} stage_proof;

void stage_proof_init(stage_proof *proof);
void stage_proof_clear(stage_proof *proof);

/* Starts afresh with the region about a gain that is proved to cost at most `cost`, up to `margin`
 * above that. */
void stages_prove_first(stage_proof *proof, const basin *near_minimum, const arb_mat_t gain,
                        double cost, double margin);

/* Adds smaller regions about the minimizer, down to what a gap of epsilon needs. */
void stages_extend(stage_proof *proof, const basin *near_minimum, double epsilon);

/* Puts the stages and their minimum in the basis. False, with no change, when there are none. */
bool basis_take_stages(prescription_basis *basis, const stage_proof *proof);

/* The witness of a run that was chosen from these stages. A new reference. */
json_t *stages_witness(const stage_proof *proof, const certified_run *chosen);

#endif
