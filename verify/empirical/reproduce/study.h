/* The paper's experiment, with care for what the paper leaves unstated.
 *
 * It gives no Sigma_w, Q or R, and gradients grow in proportion to each. So a survey first runs a
 * small experiment at Sigma_w = s I for a ladder of scales s >= 1, which ends where SGD no longer
 * descends. The paper tuned its step so that every batch size converges, so the full experiment
 * takes the scale at which the worst batch size ends nearest the optimum. */
#ifndef DRLQR_VERIFY_EMPIRICAL_REPRODUCE_STUDY_H
#define DRLQR_VERIFY_EMPIRICAL_REPRODUCE_STUDY_H

#include "verify/empirical/reproduce/findings.h"

enum { MAX_SETTINGS = 13 };

typedef struct {
    double noise_scale;
    double worst_gap; /* the largest median final gap of any batch size */
    finding_verdict verdicts[FINDING_COUNT];
} surveyed_setting;

typedef struct {
    surveyed_setting settings[MAX_SETTINGS]; /* by rising scale */
    int count, trials;
    bool finished;
} noise_survey;

typedef struct {
    experiment_plant plant;
    noise_survey survey;
    bool scale_is_tuned; /* otherwise it is 1 */
    experiment run;      /* nothing below is set unless the plant has a start */
    findings found;      /* of that run alone */
    finding_verdict verdicts[FINDING_COUNT];
} study;

/* A claim that holds in the run holds. Otherwise it depends on the scale if it holds at another,
 * and fails only if it fails in the run and at every scale of a finished survey. */
finding_verdict judge_across(finding_verdict in_run, const noise_survey *survey, int claim);

/* `plan` has eta, steps and trials. Collective over MPI ranks. */
void study_run(study *result, const drlqr_instance *instance, const experiment *plan,
               bool tune_scale, const budget *limits);
void study_clear(study *result);

#endif
