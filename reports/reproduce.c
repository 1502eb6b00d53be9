#include "reports/reproduce.h"

#include <math.h>

#include "reports/figure.h"
#include "reports/latex.h"
#include "src/base/memory.h"
#include "src/base/output.h"

static const char *const VERDICTS[] = {[FINDING_UNDECIDED] = "undecided",
                                       [FINDING_HOLDS] = "holds",
                                       [FINDING_FAILS] = "fails",
                                       [FINDING_DEPENDS] = "depends"};
static const char *const STEMS[] = {"batch-sizes", "sgd-against-fixed", "gain-norms"};
static const char GAP_LABEL[] = "cost above the optimum";
static const char NO_START[] = "no gain that stabilizes every system was found to start from";
static const char RUN_TIME_CLAIM[] = "SGD takes 22% longer than the fixed sample on an A100";
static const char RUN_TIME_REMARK[] = "that depends on the hardware; here both take N*M gradients";

typedef struct {
    char label[32];
    double lower[MAX_CHECKPOINTS], median[MAX_CHECKPOINTS], upper[MAX_CHECKPOINTS];
} curve;

static void set_point(curve *storage, int index, const quartiles *gaps) {
    storage->lower[index] = gaps->lower;
    storage->median[index] = gaps->median;
    storage->upper[index] = gaps->upper;
}

static figure_series trace_arm(curve *storage, const experiment *run, int index) {
    const experiment_arm *arm = &run->arms[index];
    snprintf(storage->label, sizeof storage->label, "%s, M = %d",
             arm->method == DESCENT_SA ? "Fixed sample" : "SGD", arm->batch);
    for (int k = 0; k < run->checkpoint_count; k++)
        set_point(storage, k, &arm->gaps[k]);
    return (figure_series){storage->label,  SERIES_LINE,    run->checkpoint_count, run->checkpoints,
                           storage->median, storage->lower, storage->upper};
}

/* The curves of the first panel lie almost on top of each other; this sets their ends apart. */
static bool write_final_gaps(const experiment *run, const char *directory, drlqr_error *error) {
    double batches[ARM_LARGEST + 1];
    curve ends;
    for (int index = ARM_SMALLEST; index <= ARM_LARGEST; index++) {
        batches[index] = run->arms[index].batch;
        set_point(&ends, index, &run->arms[index].gaps[run->checkpoint_count - 1]);
    }
    const figure_series series = {"SGD",       SERIES_LINE, COUNT_OF(batches), batches,
                                  ends.median, ends.lower,  ends.upper};
    const figure plot = {.title = "Median and quartiles at the last step",
                         .x_label = "batch size M",
                         .y_label = GAP_LABEL,
                         .log_x = true,
                         .series = &series,
                         .series_count = 1};
    return figure_write(&plot, directory, "final-gaps", error);
}

static const char CAPTION[] =
    "Left: the median and quartiles of the cost above the optimum under SGD, for each batch size "
    "$M$. Centre: the same for SGD and for descent on one fixed sample of systems. Right: the "
    "spectral norms of the gains at which those two end.";

static bool write_document(const figure *panels, const experiment *run, const char *directory,
                           drlqr_error *error) {
    text fragment = {0}, document = {0};
    figure_append_panels(&fragment, panels, COUNT_OF(STEMS));
    latex_begin_document(&document, LATEX_FIGURES);
    text_printf(&document, "\\pagestyle{empty}\n%s\\par\nThe experiment of Figure~1 in ",
                fragment.data);
    latex_append_citation(&document);
    text_printf(&document,
                ", run here with %d trials at $\\Sigma_w = %g\\,I$, which the paper does not "
                "state. Costs are divided by that scale. %s\n",
                run->trials, run->noise_scale, CAPTION);
    latex_end_document(&document);
    const bool written = output_write_in(directory, "panels.tex", &fragment, error) &&
                         output_write_in(directory, "figure1.tex", &document, error);
    text_clear(&fragment);
    text_clear(&document);
    return written;
}

bool reproduce_write_figures(const experiment *run, const findings *found, const char *directory,
                             drlqr_error *error) {
    curve curves[ARM_COUNT];
    figure_series arms[ARM_COUNT];
    for (int index = 0; index < ARM_COUNT; index++)
        arms[index] = trace_arm(&curves[index], run, index);
    const figure_series pair[] = {arms[ARM_SGD_8], arms[ARM_FIXED_8]};
    const figure_series bars[] = {{pair[0].label, SERIES_BARS, HISTOGRAM_BINS, found->bin_centres,
                                   found->sgd_counts, NULL, NULL},
                                  {pair[1].label, SERIES_BARS, HISTOGRAM_BINS, found->bin_centres,
                                   found->fixed_counts, NULL, NULL}};
    const figure panels[] = {{.title = "Median and quartiles by batch size",
                              .x_label = "step",
                              .y_label = GAP_LABEL,
                              .series = arms,
                              .series_count = ARM_LARGEST + 1},
                             {.title = "SGD against a fixed sample",
                              .x_label = "step",
                              .y_label = GAP_LABEL,
                              .series = pair,
                              .series_count = COUNT_OF(pair)},
                             {.title = "Final gains",
                              .x_label = "final ||K||",
                              .y_label = "trials",
                              .log_y = true,
                              .series = bars,
                              .series_count = COUNT_OF(bars)}};
    for (int i = 0; i < COUNT_OF(panels); i++)
        if (!figure_write(&panels[i], directory, STEMS[i], error))
            return false;
    return write_final_gaps(run, directory, error) && write_document(panels, run, directory, error);
}

static json_t *interval_json(estimate_interval interval) {
    return json_pack("{s:o, s:o, s:o}", "value", json_measurement(interval.value), "lower",
                     json_measurement(interval.lower), "upper", json_measurement(interval.upper));
}

/* Lists the surveyed scales with this verdict, joining neighbours into ranges. */
static void say_scales(text *out, const noise_survey *survey, int claim, finding_verdict wanted) {
    static const char *const verbs[] = {
        [FINDING_UNDECIDED] = "is undecided", [FINDING_HOLDS] = "holds", [FINDING_FAILS] = "fails"};
    const surveyed_setting *all = survey->settings;
    for (int first = 0, ranges = 0; first < survey->count; first++) {
        if (all[first].verdicts[claim] != wanted)
            continue;
        if (ranges++ == 0)
            text_printf(out, "%s%s for s = ", out->length ? "; " : "", verbs[wanted]);
        text_printf(out, "%s%g", ranges > 1 ? ", " : "", all[first].noise_scale);
        const int from = first;
        while (first + 1 < survey->count && all[first + 1].verdicts[claim] == wanted)
            first++;
        if (first > from)
            text_printf(out, " to %g", all[first].noise_scale);
    }
}

/* NULL if the survey agrees with the run at every scale. The caller frees it. */
static char *describe_dependence(const study *done, int claim) {
    const noise_survey *survey = &done->survey;
    bool agrees = true;
    for (int i = 0; i < survey->count; i++)
        agrees &= survey->settings[i].verdicts[claim] == done->found.claims[claim].verdict;
    if (agrees)
        return NULL;
    text scales = {0};
    say_scales(&scales, survey, claim, FINDING_HOLDS);
    say_scales(&scales, survey, claim, FINDING_FAILS);
    say_scales(&scales, survey, claim, FINDING_UNDECIDED);
    char *sentence = string_printf("Sigma_w = s I: in the survey it %s", text_string(&scales));
    text_clear(&scales);
    return sentence;
}

static json_t *claim_json(const study *done, int index) {
    const finding *claim = &done->found.claims[index];
    char *dependence = describe_dependence(done, index);
    json_t *object =
        json_pack("{s:s, s:s, s:s, s:s*, s:s, s:o, s:o}", "claim", claim->claim, "verdict",
                  VERDICTS[done->verdicts[index]], "in_run", VERDICTS[claim->verdict], "depends_on",
                  dependence, "comparison", claim->comparison, "first", interval_json(claim->first),
                  "second", interval_json(claim->second));
    free(dependence);
    return object;
}

static json_t *claims_json(const study *done) {
    json_t *claims = json_object();
    for (int i = 0; i < FINDING_COUNT; i++)
        json_object_set_new(claims, done->found.claims[i].id, claim_json(done, i));
    json_object_set_new(claims, "run_time",
                        json_pack("{s:s, s:s, s:s}", "claim", RUN_TIME_CLAIM, "verdict", "untested",
                                  "reason", RUN_TIME_REMARK));
    return claims;
}

static json_t *arms_json(const experiment *run) {
    json_t *arms = json_array();
    for (const experiment_arm *arm = run->arms; arm < run->arms + ARM_COUNT; arm++) {
        const quartiles *gap = &arm->gaps[run->checkpoint_count - 1];
        json_array_append_new(arms, json_pack("{s:s, s:i, s:i, s:{s:o, s:o, s:o}}", "method",
                                              arm->method == DESCENT_SA ? "sa" : "sgd", "batch",
                                              arm->batch, "failed", arm->failed, "final_gap",
                                              "lower_quartile", json_measurement(gap->lower),
                                              "median", json_measurement(gap->median),
                                              "upper_quartile", json_measurement(gap->upper)));
    }
    return arms;
}

static json_t *survey_json(const study *done) {
    const noise_survey *survey = &done->survey;
    json_t *settings = json_array();
    for (const surveyed_setting *each = survey->settings; each < survey->settings + survey->count;
         each++) {
        json_t *verdicts = json_object();
        for (int i = 0; i < FINDING_COUNT; i++)
            json_object_set_new(verdicts, done->found.claims[i].id,
                                json_string(VERDICTS[each->verdicts[i]]));
        json_array_append_new(settings,
                              json_pack("{s:f, s:f, s:o}", "noise_scale", each->noise_scale,
                                        "worst_final_gap", each->worst_gap, "verdicts", verdicts));
    }
    return json_pack("{s:i, s:b, s:o}", "trials", survey->trials, "finished", survey->finished,
                     "settings", settings);
}

static const char *scale_rule(const study *done) {
    return done->scale_is_tuned
               ? "The paper gives no Sigma_w, and gradients grow with it. It does say that its "
                 "step was "
                 "tuned so that every batch size converges, so Sigma_w is the multiple of I, of "
                 "those "
                 "surveyed, at which the worst batch size ends nearest the optimum."
               : "The paper gives no Sigma_w, and gradients grow with it. It is I here, since "
                 "--eta was "
                 "given or the survey found no scale at which SGD descends.";
}

static const char *why_no_run(const study *done) {
    return isfinite(done->plant.start_cost) ? "time ran out before the first step" : NO_START;
}

json_t *reproduce_json(const study *done) {
    const experiment *run = &done->run;
    json_t *document = json_document("reproduce");
    json_object_update_new(document,
                           json_pack("{s:f, s:I, s:i, s:b, s:b}", "eta", run->eta, "steps",
                                     (json_int_t)run->steps, "trials", run->trials, "finished",
                                     run->finished, "annealed", done->plant.annealed));
    if (run->checkpoint_count == 0) {
        json_object_set_new(document, "reason", json_string(why_no_run(done)));
        return document;
    }
    json_object_update_new(document,
                           json_pack("{s:f, s:s, s:I, s:f, s:f, s:o, s:o, s:o}", "noise_scale",
                                     run->noise_scale, "rule", scale_rule(done), "steps_done",
                                     (json_int_t)run->checkpoints[run->checkpoint_count - 1],
                                     "start_cost", done->plant.start_cost, "optimum_cost",
                                     done->plant.optimum_cost, "runs", arms_json(run), "claims",
                                     claims_json(done), "survey", survey_json(done)));
    return document;
}

static void append_claim(terminal *out, tone shade, const char *word, const char *claim) {
    terminal_cell(out, shade, 13, "  %s", word);
    terminal_cell(out, TONE_PLAIN, 0, "%s", claim);
    terminal_newline(out);
}

static void append_claims(terminal *out, const study *done) {
    static const tone tones[] = {[FINDING_UNDECIDED] = TONE_UNSURE,
                                 [FINDING_HOLDS] = TONE_GOOD,
                                 [FINDING_FAILS] = TONE_BAD,
                                 [FINDING_DEPENDS] = TONE_UNSURE};
    for (int i = 0; i < FINDING_COUNT; i++) {
        const finding *claim = &done->found.claims[i];
        append_claim(out, tones[done->verdicts[i]], VERDICTS[done->verdicts[i]], claim->claim);
        terminal_paragraph(out, TONE_PLAIN, 15, "%.4g vs %.4g: %s", claim->first.value,
                           claim->second.value, claim->comparison);
        char *dependence = describe_dependence(done, i);
        if (dependence)
            terminal_paragraph(out, TONE_PLAIN, 15, "With %s.", dependence);
        free(dependence);
    }
    append_claim(out, TONE_UNSURE, "untested", RUN_TIME_CLAIM);
    terminal_paragraph(out, TONE_PLAIN, 15, "%s", RUN_TIME_REMARK);
}

static void append_tally(terminal *out, const study *done) {
    int tally[COUNT_OF(VERDICTS)] = {0};
    for (int i = 0; i < FINDING_COUNT; i++)
        tally[done->verdicts[i]]++;
    terminal_paragraph(out, TONE_HEADING, 0,
                       "The paper's empirical claims on the cart-pole: %d borne out, %d depending "
                       "on Sigma_w, %d not borne out, %d undecided.",
                       tally[FINDING_HOLDS], tally[FINDING_DEPENDS], tally[FINDING_FAILS],
                       tally[FINDING_UNDECIDED]);
}

static void append_setting(terminal *out, const study *done) {
    const experiment *run = &done->run;
    int failed = 0;
    for (int index = 0; index < ARM_COUNT; index++)
        failed += run->arms[index].failed;
    terminal_paragraph(out, run->finished ? TONE_PLAIN : TONE_UNSURE, 0,
                       "Each run had %d trials of %.0f steps%s at eta = %s and Sigma_w = %g I; %d "
                       "met an unstable system. Costs are divided by that scale, and gaps are "
                       "measured from %.9g, the local minimum near %s.",
                       run->trials, run->checkpoints[run->checkpoint_count - 1],
                       run->finished ? "" : " (cut short)",
                       decimal_of_double(run->eta, 12, ROUND_NEAREST).digits, run->noise_scale,
                       failed, done->plant.optimum_cost,
                       done->plant.annealed ? "an annealed start, since K0 is unstable" : "K0");
    terminal_paragraph(out, TONE_PLAIN, 0, "%s The survey ran %d trials at each of %d scales%s.",
                       scale_rule(done), done->survey.trials, done->survey.count,
                       done->survey.finished ? "" : ", and was cut short");
}

void reproduce_append_report(terminal *out, const study *done, const char *directory) {
    if (done->run.checkpoint_count == 0) {
        terminal_paragraph(out, TONE_BAD, 0, "Nothing was run: %s.", why_no_run(done));
        return;
    }
    append_tally(out, done);
    append_setting(out, done);
    terminal_newline(out);
    append_claims(out, done);
    terminal_newline(out);
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "Verdicts are statistical, from 99%% intervals; \"fails\" rules out an "
                       "advantage of even 1%% at every scale surveyed. The paper also gives no dt, "
                       "K0 or batch sizes, nor the shapes of Q, R and Sigma_w. Those are not "
                       "varied here, and the verdicts may depend on them.");
    terminal_paragraph(
        out, TONE_PLAIN, 0,
        "Wrote to %s: figure1.tex, a document of the three panels; panels.tex, the same for your "
        "own paper; and %s, %s, %s and final-gaps as .svg, .tex and .csv.",
        directory, STEMS[0], STEMS[1], STEMS[2]);
}
