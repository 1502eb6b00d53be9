/* Proposes the witness of one box, and has it checked. */
#ifndef DRLQR_VERIFY_SEARCH_SPARSE_BOX_H
#define DRLQR_VERIFY_SEARCH_SPARSE_BOX_H

#include "verify/search/sparse/view.h"

typedef enum {
    BOX_UNTRIED,
    BOX_UNDEFINED, /* an entry of [A B] is not proved to be defined */
    BOX_SUSPECT,   /* the loop at `point` seems unstable */
    BOX_UNPROVED,  /* no witness was found, or time ran out */
    BOX_STABLE,
} box_state;

typedef struct {
    sparse_box box;
    box_state state;
    box_witness witness;
    box_findings findings; /* of that witness */
    double tolerance;      /* to which its costs were fitted; 0 if it has none */
    bool saturated;        /* a lower tolerance would not help: only halving would */
    int axis;              /* the one best halved */
    double point[SPARSE_VARIABLES];
    double amplification; /* from the tolerance of the entries to the error of the system */
    double work;          /* all that went into it */
} box_attempt;

box_attempt box_attempt_new(const sparse_box *box);
void box_attempt_clear(box_attempt *attempt);

/* How many halvings made the box, and whether it is too small to be worth another. */
int box_attempt_depth(const box_attempt *attempt);
bool box_attempt_is_tiny(const box_attempt *attempt);

/* What a witness is fitted for, besides stability. */
typedef enum { FOR_NOTHING, FOR_MEANS, FOR_GREATEST } box_purpose;

/* Seeks a proof of stability for an untried box, with room to spare if it has a further purpose. */
void box_attempt_secure(box_attempt *attempt, const box_search *search, box_purpose purpose);

/* Fits the costs of a stable box anew, and keeps the better witness. */
void box_attempt_tighten(box_attempt *attempt, const box_search *search, box_purpose purpose,
                         double tolerance);

/* What that purpose wants to be small. */
double box_attempt_error(const box_findings *findings, box_purpose purpose);

#endif
