/* The prescriptions of several methods for one target, and which of them to run. */
#ifndef DRLQR_VERIFY_JOBS_ADVICE_H
#define DRLQR_VERIFY_JOBS_ADVICE_H

#include "src/train/preconditioner.h"
#include "verify/empirical/validated/validated.h"
#include "verify/jobs/certified.h"
#include "verify/jobs/theorem/theorem.h"

typedef enum {
    METHOD_PRINTED,
    METHOD_REPAIRED,
    METHOD_CERTIFIED,
    METHOD_VALIDATED,
    METHOD_COUNT
} method;

/* "printed", "repaired", "certified" or "validated". */
const char *method_name(method which);

typedef struct {
    bool wanted[METHOD_COUNT];
    double confidence; /* 0 for the default */
    bool global;
    const enclosure *optimum; /* J_star, as far as an earlier advice proved it; or NULL */
    bool certificate;         /* keep one for the certified method */
    bool precondition;
    bool forecast; /* for the plain update, say what a preconditioner would save */
} advice_request;

typedef struct {
    bool asked[METHOD_COUNT];
    /* A method that was asked, but has nothing to say of this update, has only a reason here. */
    prescription declined[METHOD_COUNT];
    preconditioner *scaling; /* every prescription with values is about it; NULL for plain SGD */
    target goal;             /* with the default epsilon filled in, where there is one */
    const theorem *theorem;  /* borrowed */
    certified_result certified;
    validated_result validated;
    bool plain; /* no preconditioner was asked for */
    saving_forecast forecast;
    method recommended; /* METHOD_COUNT when none has a guarantee and can be run */
} advice;

/* Initializes `result`. Find K0 first (with_starting_gain). `applied` is Theorem 2 for the same
 * goal, and may be NULL unless the printed or the repaired method is wanted for the plain update.
 */
void advise(advice *result, const drlqr_instance *instance, const target *goal,
            const theorem *applied, const advice_request *request, const budget *limits);
void advice_clear(advice *result);

/* Whether the method was asked and did not decline, so that its own result is there. */
bool advice_ran(const advice *given, method which);

/* For a method that was asked. */
const prescription *advice_prescription(const advice *given, method which);

/* Whether the method measures its gap from a minimum that is not proved global. */
bool advice_is_local(const advice *given, method which);

#endif
