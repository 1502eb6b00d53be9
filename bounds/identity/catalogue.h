/* The identities that the paper prints or relies on, as text for identity_decide. */
#ifndef DRLQR_IDENTITY_CATALOGUE_H
#define DRLQR_IDENTITY_CATALOGUE_H

typedef struct {
    const char *id, *title;
    const char *source; /* where the paper has it */
    const char *printed;
    const char *repair, *change; /* the corrected identity and what differs, or NULL */
} identity_claim;

/* Ends with an entry whose id is NULL. */
const identity_claim *identity_catalogue(void);

#endif
