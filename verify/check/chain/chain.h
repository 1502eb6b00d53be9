/* A chain of anchors as a witness, and its check. */
#ifndef DRLQR_VERIFY_CHECK_CHAIN_CHAIN_H
#define DRLQR_VERIFY_CHECK_CHAIN_CHAIN_H

#include <jansson.h>

#include "verify/check/chain/anchor.h"

/* A chain as it is proved, one anchor at a time. */
typedef struct {
    const chain_frame *frame;
    anchor_chain proved;
    double *offset, *gradient; /* of the last anchor, */
    double gradient_error;     /* and how far that is from its true gradient */
} chain_findings;

/* With no anchors yet. The frame must outlive the findings. */
void chain_findings_init(chain_findings *found, const chain_frame *frame, interval eta);
void chain_findings_clear(chain_findings *found);

/* Appends an anchor, of which the first must have no offset. False, with the findings as they
 * were, unless anchor_enclose succeeds. */
bool chain_append(chain_findings *found, const anchor_witness *witness, const budget *limits);

/* A new reference. The witness of a chain is a list of these. */
json_t *anchor_witness_json(const anchor_witness *witness, int gain_size);

/* Appends each anchor of such a list. */
bool chain_check(chain_findings *found, const json_t *list, const budget *limits,
                 drlqr_error *error);

#endif
