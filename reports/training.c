#include "reports/training.h"

#include <inttypes.h>
#include <math.h>

#include "reports/preconditioner.h"
#include "src/base/memory.h"

enum { GAIN_DIGITS = 7 };

static const char *const METHOD_KEYS[] = {
    [DESCENT_SGD] = "sgd", [DESCENT_SA] = "sa", [DESCENT_GD] = "gd"};
static const char *const METHOD_NAMES[] = {[DESCENT_SGD] = "minibatch SGD",
                                           [DESCENT_SA] = "descent on a fixed sample",
                                           [DESCENT_GD] = "gradient descent"};
static const char *const ORIGINS[] = {[GAIN_ABSENT] = "none",
                                      [GAIN_GIVEN] = "given",
                                      [GAIN_MEAN_LQR] = "the mean system's LQR gain",
                                      [GAIN_ANNEALED] = "discount annealing"};

static const char *plural(int64_t count) {
    return count == 1 ? "" : "s";
}

static char *why_no_trials(const training *result) {
    const drlqr_instance *instance = result->instance;
    if (result->start)
        return string_copy("There is no preconditioner, since the start does not stabilize every "
                           "system in double precision: try --anneal.");
    if (!result->request.anneal)
        return string_copy(instance->notes[instance->note_count - 1]);
    return string_printf(
        "No stabilizing gain was found: discount annealing %s at a discount of %.6g.",
        result->annealing.ending == ANNEAL_STALLED ? "stalled" : "ran out of time",
        result->annealing.discount);
}

static const double *gain_of(const training *result, int trial) {
    return result->gains + (ptrdiff_t)trial * instance_gain_size(result->instance);
}

static json_t *trial_json(const training *result, int index) {
    const trained_trial *trial = &result->trials[index];
    json_t *object =
        json_pack("{s:o, s:o, s:b, s:b, s:I}", "K",
                  json_matrix(gain_of(result, index), result->instance->nu, result->instance->nx),
                  "cost", json_measurement(trial->cost), "stable", isfinite(trial->cost), "failed",
                  trial->unstable_at != NULL, "steps", (json_int_t)trial->steps);
    if (isfinite(trial->cost))
        json_object_set_new(object, "cost_error", json_measurement(trial->cost_error));
    if (trial->unstable_at)
        json_object_set_new(object, "unstable_at", json_user_text(trial->unstable_at));
    return object;
}

static json_t *summary_json(const training *result) {
    const quartiles *costs = &result->costs;
    return json_pack("{s:i, s:i, s:i, s:o, s:o, s:o, s:o}", "stable",
                     result->count - result->failed - result->unstable, "failed", result->failed,
                     "ended_unstable", result->unstable, "best_cost",
                     json_measurement(costs->least), "median_cost", json_measurement(costs->median),
                     "worst_cost", json_measurement(costs->greatest), "local_optimum",
                     json_measurement(result->optimum_cost));
}

static json_t *start_json(const training *result) {
    const drlqr_instance *instance = result->instance;
    return json_pack(
        "{s:o, s:o, s:o, s:s}", "K", json_matrix(result->start, instance->nu, instance->nx), "cost",
        json_measurement(result->start_cost), "cost_error",
        json_measurement(isfinite(result->start_cost) ? result->start_cost_error : NAN), "origin",
        ORIGINS[instance->gain_origin]);
}

json_t *training_json(const training *result) {
    const training_request *request = &result->request;
    json_t *document = json_document("train"), *trials = json_array();
    json_object_update_new(
        document,
        json_pack("{s:o, s:s, s:f, s:I, s:o, s:b, s:{s:s, s:s, s:i, s:i}}", "name",
                  json_user_text(result->instance->name), "method", METHOD_KEYS[request->method],
                  "eta", request->eta, "steps", (json_int_t)request->steps, "batch",
                  request->method == DESCENT_GD ? json_null() : json_integer(request->batch),
                  "finished", result->finished, "evidence", "kind", "observed", "cost_rule",
                  rule_name(result->rule), "cost_systems", result->rule_systems,
                  "stability_systems", result->rule_systems + result->stress_systems));
    if (request->anneal)
        json_object_set_new(document, "annealing",
                            json_pack("{s:i, s:f}", "rounds", result->annealing.rounds, "discount",
                                      result->annealing.discount));
    if (result->scaling)
        json_object_set_new(document, "preconditioner", preconditioner_json(result->scaling));
    if (training_median_gain(result))
        json_object_set_new(
            document, "K",
            json_matrix(training_median_gain(result), result->instance->nu, result->instance->nx));
    if (result->count > 0) {
        json_object_set_new(document, "start", start_json(result));
        json_object_set_new(document, "summary", summary_json(result));
    } else {
        char *reason = why_no_trials(result);
        json_object_set_new(document, "reason", json_user_text(reason));
        free(reason);
    }
    for (int i = 0; i < result->count; i++)
        json_array_append_new(trials, trial_json(result, i));
    json_object_set_new(document, "trials", trials);
    return document;
}

static void append_answer(terminal *out, const training *result) {
    const int stable = result->count - result->failed - result->unstable;
    const double before = result->start_cost, after = result->costs.median;
    text answer = {0};
    text_printf(&answer, "%s: %d of %d trial%s of %s%s ended with a stable gain.",
                result->instance->name, stable, result->count, plural(result->count),
                result->scaling ? "preconditioned " : "", METHOD_NAMES[result->request.method]);
    if (isfinite(after) && isfinite(before))
        text_printf(&answer, " The %scost went from %.9g to %.9g.",
                    result->count > 1 ? "median " : "", before, after);
    terminal_paragraph(out, stable == result->count ? TONE_GOOD : TONE_BAD, 0, "%s", answer.data);
    text_clear(&answer);
    if (result->finished)
        return;
    int64_t fewest = result->request.steps;
    for (int i = 0; i < result->count; i++)
        if (!result->trials[i].unstable_at)
            fewest = FLINT_MIN(fewest, result->trials[i].steps);
    terminal_paragraph(out, TONE_UNSURE, 0,
                       "The run was cut short: some trials took only %" PRId64 " of %" PRId64
                       " steps.",
                       fewest, result->request.steps);
}

static void append_failures(terminal *out, const training *result) {
    for (int i = 0; i < result->count; i++)
        if (result->trials[i].unstable_at) {
            terminal_paragraph(
                out, TONE_BAD, 0,
                "%d trial%s failed on meeting an unstable system; trial %d met %s after %" PRId64
                " step%s. %s",
                result->failed, plural(result->failed), i, result->trials[i].unstable_at,
                result->trials[i].steps, plural(result->trials[i].steps),
                isinf(result->start_cost)
                    ? "The start itself does not stabilize every system: try --anneal."
                    : "Try a smaller --eta or a larger --batch.");
            break;
        }
    if (result->unstable > 0)
        terminal_paragraph(out, TONE_BAD, 0,
                           "%d trial%s met no unstable system, but ended with a gain that leaves "
                           "some system unstable.",
                           result->unstable, plural(result->unstable));
}

static void append_gain(terminal *out, const char *label, const double *gain,
                        const drlqr_instance *instance) {
    text matrix = {0};
    terminal_matrix(&matrix, gain, instance->nu, instance->nx, GAIN_DIGITS);
    terminal_cell(out, TONE_PLAIN, 0, "  %-10s%s", label, matrix.data);
    terminal_newline(out);
    text_clear(&matrix);
}

static void append_settings(terminal *out, const training *result) {
    const training_request *request = &result->request;
    terminal_cell(out, TONE_PLAIN, 0, "  %-10seta = %s, N = %" PRId64, "Settings",
                  decimal_of_double(request->eta, 12, ROUND_NEAREST).digits, request->steps);
    if (request->method != DESCENT_GD)
        terminal_cell(out, TONE_PLAIN, 0, ", M = %" PRId64, request->batch);
    terminal_cell(out, TONE_PLAIN, 0, "; start: %s", ORIGINS[result->instance->gain_origin]);
    if (request->anneal)
        terminal_cell(out, TONE_PLAIN, 0, " in %d round%s", result->annealing.rounds,
                      plural(result->annealing.rounds));
    terminal_newline(out);
    append_gain(out, "Start", result->start, result->instance);
    if (result->median_trial >= 0)
        append_gain(out, result->count > 1 ? "Median K" : "Final K",
                    gain_of(result, result->median_trial), result->instance);
}

static void append_error(terminal *out, const training *result) {
    if (result->median_trial < 0)
        return;
    const double error =
        fmax(result->start_cost_error, result->trials[result->median_trial].cost_error);
    terminal_cell(out, TONE_PLAIN, 0, "  %-10sat most about %s in the cost of either gain", "Error",
                  decimal_of_double(error, 1, ROUND_UP).digits);
    terminal_newline(out);
}

static void append_gaps(terminal *out, const training *result) {
    const quartiles *costs = &result->costs;
    const double optimum = result->optimum_cost;
    if (isnan(optimum))
        return;
    terminal_cell(out, TONE_PLAIN, 0, "  %-10s%.9g, a local minimum near the result", "Optimum",
                  optimum);
    terminal_newline(out);
    terminal_cell(out, TONE_PLAIN, 0, "  %-10s%.3g", "Gap to it", costs->median - optimum);
    if (result->count > 1)
        terminal_cell(out, TONE_PLAIN, 0,
                      " (median); quartiles %.3g and %.3g; best %.3g, worst %.3g",
                      costs->lower - optimum, costs->upper - optimum, costs->least - optimum,
                      costs->greatest - optimum);
    terminal_newline(out);
}

void training_append_report(terminal *out, const training *result) {
    if (result->count == 0) {
        char *reason = why_no_trials(result);
        terminal_paragraph(out, TONE_BAD, 0, "%s: nothing was trained. %s", result->instance->name,
                           reason);
        free(reason);
        return;
    }
    append_answer(out, result);
    append_failures(out, result);
    terminal_newline(out);
    append_settings(out, result);
    append_error(out, result);
    append_gaps(out, result);
    terminal_newline(out);
    if (result->scaling) {
        terminal_paragraph(
            out, TONE_PLAIN, 0,
            "Each step was K = K - eta * left @ g @ right, for the mean gradient g and");
        preconditioner_append_matrices(out, result->scaling);
        terminal_newline(out);
    }
    terminal_paragraph(out, TONE_PLAIN, 0,
                       "Observed, not proved: costs are by %s over %d system%s, and stability was "
                       "checked on %d. To prove both for a gain, run 'certify --gain'.",
                       rule_name(result->rule), result->rule_systems, plural(result->rule_systems),
                       result->rule_systems + result->stress_systems);
}

void training_append_saving(terminal *out, const training *result, const char *path) {
    if (training_median_gain(result))
        terminal_paragraph(out, TONE_PLAIN, 0, "Wrote the %s gain to %s.",
                           result->count > 1 ? "median trial's" : "final", path);
    else
        terminal_paragraph(out, TONE_BAD, 0, "Did not write %s: %s.", path,
                           result->count > 1 ? "the median trial has no stable gain"
                                             : "there is no stable gain");
}

void trajectory_write_header(FILE *stream, const drlqr_instance *instance) {
    fputs("trial,step,cost", stream);
    for (int e = 0; e < instance_gain_size(instance); e++)
        fprintf(stream, ",K_%d_%d", e / instance->nx + 1, e % instance->nx + 1);
    fputc('\n', stream);
}

bool trajectory_write_rows(void *stream, const descent *run, const double *costs, int64_t since) {
    const ptrdiff_t size = run->setup->gain_size;
    for (int i = 0; i < run->count && stream; i++) {
        if (run->trials[i].steps <= since)
            continue;
        fprintf(stream, "%d,%" PRId64 ",%.17g", i, run->trials[i].steps, costs[i]);
        for (int e = 0; e < size; e++)
            fprintf(stream, ",%.17g", run->gains[i * size + e]);
        fputc('\n', stream);
    }
    return !stream || !ferror(stream);
}
