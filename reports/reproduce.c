#include "reports/reproduce.h"

#include "reports/figure.h"
#include "reports/latex.h"
#include "src/base/memory.h"
#include "src/base/output.h"

static const char *const VERDICTS[] = {
    [FINDING_UNDECIDED] = "undecided", [FINDING_HOLDS] = "holds", [FINDING_FAILS] = "fails"};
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
    text_printf(&document, ", run here with %d trials. %s\n", run->trials, CAPTION);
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

static json_t *claims_json(const findings *found) {
    json_t *claims = json_object();
    for (const finding *claim = found->claims; claim < found->claims + FINDING_COUNT; claim++)
        json_object_set_new(claims, claim->id,
                            json_pack("{s:s, s:s, s:s, s:o, s:o}", "claim", claim->claim, "verdict",
                                      VERDICTS[claim->verdict], "comparison", claim->comparison,
                                      "first", interval_json(claim->first), "second",
                                      interval_json(claim->second)));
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

json_t *reproduce_json(const experiment *run, const findings *found) {
    json_t *document = json_document("reproduce");
    json_object_update_new(document,
                           json_pack("{s:f, s:I, s:i, s:b, s:b}", "eta", run->eta, "steps",
                                     (json_int_t)run->steps, "trials", run->trials, "finished",
                                     run->finished, "annealed", run->annealed));
    json_object_update_new(
        document, found
                      ? json_pack("{s:I, s:f, s:f, s:o, s:o}", "steps_done",
                                  (json_int_t)run->checkpoints[run->checkpoint_count - 1],
                                  "start_cost", run->start_cost, "optimum_cost", run->optimum_cost,
                                  "runs", arms_json(run), "claims", claims_json(found))
                      : json_pack("{s:s}", "reason", NO_START));
    return document;
}

static void append_claim(terminal *out, tone shade, const char *word, const char *claim) {
    terminal_cell(out, shade, 13, "  %s", word);
    terminal_cell(out, TONE_PLAIN, 0, "%s", claim);
    terminal_newline(out);
}

static void append_claims(terminal *out, const findings *found) {
    static const tone tones[] = {
        [FINDING_UNDECIDED] = TONE_UNSURE, [FINDING_HOLDS] = TONE_GOOD, [FINDING_FAILS] = TONE_BAD};
    for (const finding *claim = found->claims; claim < found->claims + FINDING_COUNT; claim++) {
        append_claim(out, tones[claim->verdict], VERDICTS[claim->verdict], claim->claim);
        terminal_paragraph(out, TONE_PLAIN, 15, "%.4g vs %.4g: %s", claim->first.value,
                           claim->second.value, claim->comparison);
    }
    append_claim(out, TONE_UNSURE, "untested", RUN_TIME_CLAIM);
    terminal_paragraph(out, TONE_PLAIN, 15, "%s", RUN_TIME_REMARK);
}

void reproduce_append_report(terminal *out, const experiment *run, const findings *found,
                             const char *directory) {
    if (!found) {
        terminal_paragraph(out, TONE_BAD, 0, "Nothing was run: %s.", NO_START);
        return;
    }
    int tally[COUNT_OF(VERDICTS)] = {0}, failed = 0;
    for (int i = 0; i < FINDING_COUNT; i++)
        tally[found->claims[i].verdict]++;
    for (int index = 0; index < ARM_COUNT; index++)
        failed += run->arms[index].failed;
    terminal_paragraph(out, TONE_HEADING, 0,
                       "The paper's empirical claims on the cart-pole: %d borne out, %d not, %d "
                       "undecided.",
                       tally[FINDING_HOLDS], tally[FINDING_FAILS], tally[FINDING_UNDECIDED]);
    terminal_paragraph(out, run->finished ? TONE_PLAIN : TONE_UNSURE, 0,
                       "Each run had %d trials of %.0f steps%s at eta = %s; %d met an unstable "
                       "system. Gaps are measured from %.9g, the local minimum near %s.",
                       run->trials, run->checkpoints[run->checkpoint_count - 1],
                       run->finished ? "" : " (cut short)",
                       decimal_of_double(run->eta, 12, ROUND_NEAREST).digits, failed,
                       run->optimum_cost,
                       run->annealed ? "an annealed start, since K0 is unstable" : "K0");
    terminal_newline(out);
    append_claims(out, found);
    terminal_newline(out);
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "Verdicts are statistical, from 99%% intervals; \"fails\" rules out an "
                       "advantage of even 1%%. The paper gives no dt, Q, R, Sigma_w, K0 or batch "
                       "sizes, and the verdicts may depend on those chosen here.");
    terminal_paragraph(
        out, TONE_PLAIN, 0,
        "Wrote to %s: figure1.tex, a document of the three panels; panels.tex, the same for your "
        "own paper; and %s, %s, %s and final-gaps as .svg, .tex and .csv.",
        directory, STEMS[0], STEMS[1], STEMS[2]);
}
