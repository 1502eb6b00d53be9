#include "reports/certify.h"

#include "reports/global.h"
#include "reports/margin.h"
#include "reports/region.h"
#include "src/base/memory.h"
#include "src/problem/domain.h"
#include "verify/search/enclose/obstacle.h"

enum { INDENT = 2, COST_DIGITS = 10, GAIN_DIGITS = 7 };

/* What the two commands have in common. */
typedef struct {
    const drlqr_instance *instance;
    stability status;
    const enclosure *cost;
    const region_findings *region;
    const global_result *global;
    bool searched; /* so that the status names its obstacle */
} findings;

static findings of_certification(const certification *result, const drlqr_instance *instance) {
    return (findings){
        instance, result->status, &result->cost, &result->region, global_result_of(result->search),
        true};
}

static findings of_recheck(const certificate_findings *result) {
    return (findings){
        result->instance, {.stable = result->stable, .witness = result->unstable_point},
        &result->cost,    &result->region,
        &result->global,  false};
}

static double *gain_of(const drlqr_instance *instance) {
    double *gain = doubles_new(instance_gain_size(instance));
    instance_doubles(gain, instance, instance->gain, instance_gain_size(instance));
    return gain;
}

/* The system that the gain fails on, in the user's terms; empty when there is none to name. */
static text unstable_system(const findings *found) {
    text point = {0};
    if (found->status.witness && domain_dimension(found->instance) > 0)
        domain_append_point(&point, found->instance, found->status.witness);
    return point;
}

/* Empty unless a search left stability undecided. */
static text obstacle_of(const findings *found) {
    text words = {0};
    if (found->searched && found->instance->gain && found->status.stable == VERDICT_UNDECIDED)
        say_obstacle_and_remedy(&words, found->instance, &found->status);
    return words;
}

static void add_findings(json_t *document, const findings *found) {
    const drlqr_instance *instance = found->instance;
    json_t *stabilizes = json_verdict(found->status.stable);
    text point = unstable_system(found);
    if (point.length > 0)
        json_object_set_new(stabilizes, "witness", json_user_text(text_string(&point)));
    text_clear(&point);
    text obstacle = obstacle_of(found);
    if (obstacle.length > 0)
        json_object_set_new(stabilizes, "reason", json_user_text(text_string(&obstacle)));
    text_clear(&obstacle);
    double *gain = instance->gain ? gain_of(instance) : NULL;
    json_object_set_new(document, "name", json_user_text(instance->name));
    json_object_set_new(document, "K",
                        gain ? json_matrix(gain, instance->nu, instance->nx) : json_null());
    json_object_set_new(document, "stabilizes", stabilizes);
    json_object_set_new(document, "cost", json_enclosure(found->cost));
    json_object_set_new(document, "region", region_json(found->region, instance->nu, instance->nx));
    global_add_json(document, found->global, found->cost, instance);
    free(gain);
}

static void append_gain(terminal *out, const char *label, const double *gain,
                        const drlqr_instance *instance) {
    text entries = {0};
    terminal_matrix(&entries, gain, instance->nu, instance->nx, GAIN_DIGITS);
    terminal_paragraph(out, TONE_PLAIN, INDENT, "%s %s", label, text_string(&entries));
    text_clear(&entries);
}

static void append_verdict(terminal *out, const char *heading, const findings *found) {
    const drlqr_instance *instance = found->instance;
    const tone shade = verdict_tone(found->status.stable);
    text point = unstable_system(found), obstacle = obstacle_of(found);
    if (!instance->gain)
        terminal_paragraph(out, shade, 0,
                           "%s: there is no gain to certify: none was given with --gain or as K0, "
                           "and none was found.",
                           heading);
    else if (found->status.stable == VERDICT_PROVED)
        terminal_paragraph(out, shade, 0,
                           "%s: the gain is proved to stabilize every system, at a cost of %s.",
                           heading, terminal_enclosure(found->cost, COST_DIGITS).digits);
    else if (found->status.stable == VERDICT_REFUTED)
        terminal_paragraph(out, shade, 0, "%s: the gain is proved not to stabilize%s%s.", heading,
                           point.length > 0 ? " the system at " : "", text_string(&point));
    else
        terminal_paragraph(out, shade, 0,
                           "%s: whether the gain stabilizes every system is undecided. %s", heading,
                           text_string(&obstacle));
    text_clear(&point);
    text_clear(&obstacle);
    if (instance->gain) {
        double *gain = gain_of(instance);
        append_gain(out, "Rounded, it is", gain, instance);
        free(gain);
    }
}

static void append_region(terminal *out, const findings *found) {
    const region_findings *region = found->region;
    terminal_newline(out);
    if (!region->proved) {
        terminal_paragraph(out, TONE_UNSURE, 0, "The region about the gain is undecided: %s.",
                           region->reason ? region->reason : "nothing is claimed of it");
        region_append_offer(out, region, found->instance->nu, found->instance->nx);
        return;
    }
    terminal_paragraph(
        out, TONE_PLAIN, 0,
        "The region is the gains of cost up to about %s within %d ellipsoid%s. It contains "
        "the gain's component of its sublevel set, and all of it stabilizes.",
        decimal_of_double(region->level, GAIN_DIGITS, ROUND_NEAREST).digits, region->ellipsoids,
        region->ellipsoids == 1 ? "" : "s");
    region_append_extremes(out, region);
    if (!region->convex) {
        terminal_paragraph(out, TONE_UNSURE, 0,
                           "The curvature is not proved positive, so there may be several minima.");
        return;
    }
    terminal_paragraph(out, TONE_GOOD, 0, "That component is convex. Its one minimizer costs %s.",
                       terminal_enclosure(&region->minimum, COST_DIGITS).digits);
    char *label = string_printf("It lies within %s of the gain that rounds to",
                                decimal_of_double(region->distance, 2, ROUND_UP).digits);
    append_gain(out, label, region->centre, found->instance);
    free(label);
}

static void append_findings(terminal *out, const findings *found) {
    append_verdict(out, found->instance->name, found);
    if (found->status.stable == VERDICT_PROVED)
        append_region(out, found);
    terminal_newline(out);
    global_append_terminal(out, found->global, found->cost, found->instance);
}

json_t *certify_json(const char *command, const certification *result,
                     const drlqr_instance *instance) {
    json_t *document = json_document(command);
    const findings found = of_certification(result, instance);
    add_findings(document, &found);
    if (result->has_margin)
        margin_add_json(document, &result->margin);
    json_t *notes = json_array();
    for (int i = 0; i < instance->note_count; i++)
        json_array_append_new(notes, json_user_text(instance->notes[i]));
    json_object_set_new(document, "notes", notes);
    return document;
}

static void append_ending(terminal *out, const certification *result,
                          const drlqr_instance *instance, const char *certificate) {
    if (result->has_margin && instance->gain) {
        terminal_newline(out);
        margin_append_terminal(out, &result->margin, instance);
    }
    if (instance->note_count > 0 || certificate)
        terminal_newline(out);
    for (int i = 0; i < instance->note_count; i++)
        terminal_paragraph(out, TONE_PLAIN, 0, "Note: %s", instance->notes[i]);
    if (certificate)
        terminal_paragraph(out, TONE_PLAIN, 0, "The certificate is in %s; 'recheck' verifies it.",
                           certificate);
}

void certify_append_terminal(terminal *out, const certification *result,
                             const drlqr_instance *instance, const char *certificate) {
    const findings found = of_certification(result, instance);
    append_findings(out, &found);
    append_ending(out, result, instance, certificate);
}

static void append_failed_design(terminal *out, const certification *result,
                                 const findings *found) {
    terminal_paragraph(out, TONE_BAD, 0, "%s: no gain is proved to stabilize every system.",
                       found->instance->name);
    if (found->instance->gain) {
        terminal_paragraph(
            out, TONE_PLAIN, 0, "%s",
            global_candidate(result->search)
                ? "What follows is about the best gain on which no failure was found."
                : "The search found no candidate, so what follows is about the starting gain.");
        terminal_newline(out);
        append_verdict(out, found->instance->name, found);
    }
    if (found->instance->gain && !result->has_margin)
        terminal_paragraph(out, TONE_PLAIN, 0,
                           "Add --margin to see how much of Theta it is proved to stabilize, or "
                           "design for less of Theta with --width.");
}

void design_append_terminal(terminal *out, const certification *result,
                            const drlqr_instance *instance, const char *gain_file,
                            const char *certificate) {
    const findings found = of_certification(result, instance);
    const bool proved = result->status.stable == VERDICT_PROVED;
    if (proved) {
        append_verdict(out, found.instance->name, &found);
        terminal_newline(out);
        global_append_terminal(out, found.global, found.cost, instance);
    } else {
        append_failed_design(out, result, &found);
    }
    if (result->region.proved)
        append_region(out, &found);
    append_ending(out, result, instance, certificate);
    if (gain_file && !certificate && instance->note_count == 0)
        terminal_newline(out);
    if (gain_file)
        terminal_paragraph(out, TONE_PLAIN, 0,
                           proved ? "The gain, for u = -K x, is in %s with all its digits."
                                  : "Nothing was written to %s.",
                           gain_file);
}

static const char *rejection(const certificate_findings *result) {
    return result->cut_short ? "time ran out before every claim was checked"
                             : result->reason.message;
}

json_t *recheck_json(const certificate_findings *result) {
    json_t *document = json_document("recheck");
    json_object_set_new(document, "accepted", json_boolean(result->accepted));
    if (result->accepted) {
        const findings found = of_recheck(result);
        add_findings(document, &found);
        const char *key;
        json_t *statement;
        json_object_foreach(result->statements, key, statement) json_object_set(
            document, key, json_object_get(json_object_get(result->document, "claims"), key));
    } else
        json_object_set_new(document, "reason", json_user_text(rejection(result)));
    return document;
}

static void append_statements(terminal *out, json_t *statements) {
    const char *key;
    json_t *statement;
    json_object_foreach(statements, key, statement) {
        terminal_newline(out);
        terminal_paragraph(out, TONE_GOOD, 0, "%s", json_string_value(statement));
    }
}

void recheck_append_terminal(terminal *out, const certificate_findings *result) {
    if (!result->accepted) {
        terminal_paragraph(out, TONE_BAD, 0, "The certificate is %s: %s.",
                           result->cut_short ? "not accepted" : "rejected", rejection(result));
        return;
    }
    const findings found = of_recheck(result);
    /* The name is whatever the certificate's author wrote, so it must not open the report. */
    append_verdict(out, "Finding", &found);
    append_statements(out, result->statements);
    if (result->region.proved)
        append_region(out, &found);
    if (arf_is_finite(result->global.optimum.lower) || result->global.best_gain) {
        terminal_newline(out);
        global_append_terminal(out, found.global, found.cost, found.instance);
    }
    terminal_newline(out);
    terminal_paragraph(
        out, TONE_PLAIN, 0,
        "The certificate is accepted: every claim in it was proved again. It is about "
        "the instance inside it, named \"%.60s\".",
        result->instance->name);
}
