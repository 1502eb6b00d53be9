#include "verify/empirical/reproduce/study.h"

#include <math.h>

#include "src/base/shares.h"

enum { FEWEST_SURVEY_TRIALS = 32, TRIALS_PER_SURVEY_TRIAL = 16 };

static const double SCALES[MAX_SETTINGS] = {1,   2,   4,    10,   20,   40,   100,
                                            200, 400, 1000, 2000, 4000, 10000};

finding_verdict judge_across(finding_verdict in_run, const noise_survey *survey, int claim) {
    bool holds_somewhere = false, fails_everywhere = in_run == FINDING_FAILS && survey->finished;
    for (int i = 0; i < survey->count; i++) {
        holds_somewhere |= survey->settings[i].verdicts[claim] == FINDING_HOLDS;
        fails_everywhere &= survey->settings[i].verdicts[claim] == FINDING_FAILS;
    }
    if (in_run == FINDING_HOLDS)
        return FINDING_HOLDS;
    if (holds_somewhere)
        return FINDING_DEPENDS;
    return fails_everywhere ? FINDING_FAILS : FINDING_UNDECIDED;
}

static surveyed_setting summarize(const experiment *run) {
    findings found;
    findings_draw(&found, run);
    surveyed_setting setting = {run->noise_scale, .worst_gap = worst_final_gap(run).value};
    for (int i = 0; i < FINDING_COUNT; i++)
        setting.verdicts[i] = found.claims[i].verdict;
    return setting;
}

/* Its draws are not those of the full experiment, which therefore tests the choice afresh. */
static void run_survey(noise_survey *survey, const experiment_plant *plant, const experiment *plan,
                       const budget *limits) {
    const double first_gap = plant->start_cost - plant->optimum_cost;
    survey->trials = FLINT_MIN(
        plan->trials, FLINT_MAX(FEWEST_SURVEY_TRIALS, plan->trials / TRIALS_PER_SURVEY_TRIAL));
    survey->finished = true;
    bool descends = true;
    for (int i = 0; i < MAX_SETTINGS && descends && survey->finished; i++) {
        experiment run = {.eta = plan->eta,
                          .steps = plan->steps,
                          .trials = survey->trials,
                          .noise_scale = SCALES[i],
                          .purpose = RANDOM_SEARCH};
        experiment_run(&run, plant, limits);
        survey->finished = run.finished;
        descends = run.finished && worst_final_gap(&run).value < first_gap;
        if (descends)
            survey->settings[survey->count++] = summarize(&run);
        experiment_clear(&run);
    }
}

static double best_scale(const noise_survey *survey) {
    const surveyed_setting *best = survey->settings;
    for (int i = 1; i < survey->count; i++)
        if (survey->settings[i].worst_gap < best->worst_gap)
            best = &survey->settings[i];
    return best->noise_scale;
}

void study_run(study *result, const drlqr_instance *instance, const experiment *plan,
               bool tune_scale, const budget *limits) {
    *result = (study){.run = *plan};
    experiment_plant_init(&result->plant, instance, limits);
    if (!isfinite(result->plant.start_cost))
        return;
    const budget surveying = budget_share(limits, SHARE_STUDY_TUNING);
    run_survey(&result->survey, &result->plant, plan, &surveying);
    result->scale_is_tuned = tune_scale && result->survey.count > 0;
    result->run.noise_scale = result->scale_is_tuned ? best_scale(&result->survey) : 1;
    result->run.purpose = RANDOM_TRAINING;
    experiment_run(&result->run, &result->plant, limits);
    if (result->run.checkpoint_count == 0)
        return;
    findings_draw(&result->found, &result->run);
    for (int i = 0; i < FINDING_COUNT && result->run.finished; i++)
        result->verdicts[i] = judge_across(result->found.claims[i].verdict, &result->survey, i);
}

void study_clear(study *result) {
    experiment_clear(&result->run);
    experiment_plant_clear(&result->plant);
}
