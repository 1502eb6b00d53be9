/* How much each of the paper's slips matters, and what a bare verdict would leave out. These are
 * judgements. Where a caveat says that something holds, it names the claim that proves it. */
#ifndef DRLQR_VERIFY_JOBS_CLAIMS_GRADES_H
#define DRLQR_VERIFY_JOBS_CLAIMS_GRADES_H

typedef enum {
    SEVERITY_NONE,
    SEVERITY_NOTATION,  /* a sign or a transpose */
    SEVERITY_STATEMENT, /* true once a missing hypothesis or case is added */
    SEVERITY_SUBSTANCE,
    SEVERITY_COUNT,
} claim_severity;

/* NULL for SEVERITY_NONE. */
const char *severity_name(claim_severity severity);

/* With a severity it describes a refutation, and without one a proof. */
typedef struct {
    claim_severity severity;
    const char *caveat; /* whole sentences; may be NULL */
} claim_grade;

claim_grade grade_of(const char *id);

#endif
