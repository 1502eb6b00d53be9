#include "reports/sweep/thresholds.h"

#include <string.h>

#include "reports/audit/glossary.h"
#include "reports/csv.h"
#include "reports/tabular.h"

#define WIDTH_MEANING                                                                              \
    "A width scales Theta about its centre: 1 is Theta as it was given, and 0 is one system. "     \
    "Each "                                                                                        \
    "hypothesis is proved at the first width and refuted at the second."

static const char *theorem_of(hypothesis_id which) {
    if (which == HYPOTHESIS_REPAIRED_HETEROGENEITY)
        return "repaired";
    return which == HYPOTHESIS_STABILIZES || !hypothesis_depends_on_width(which) ? "both"
                                                                                 : "printed";
}

static bool is_zero(const decimal *width) {
    return strcmp(width->digits, "0") == 0;
}

static const char *remark_on(const threshold *found, hypothesis_id which) {
    if (!hypothesis_depends_on_width(which))
        return found->outcome == THRESHOLD_NEVER_FAILED ? "holds at any width"
               : found->outcome == THRESHOLD_NEVER_HELD ? "fails at any width"
                                                        : "undecided at any width";
    switch (found->outcome) {
    case THRESHOLD_BRACKETED:
        return "";
    case THRESHOLD_WIDE:
        return "no closer pair was decided";
    case THRESHOLD_NEVER_FAILED:
        return found->at_edge ? "the model ends just beyond" : "no failure was found";
    case THRESHOLD_NEVER_HELD:
        return is_zero(&found->upper) ? "fails even for one system" : "proved at no positive width";
    default:
        return "undecided wherever tried";
    }
}

static void put_widths(table *rows, const threshold *found, hypothesis_id which) {
    const bool any = !hypothesis_depends_on_width(which);
    const decimal *ends[] = {&found->lower, &found->upper};
    table_put(rows, theorem_of(which));
    for (int i = 0; i < 2; i++)
        table_put(rows, !*ends[i]->digits ? "-" : any ? "any" : table_notation(*ends[i]).digits);
}

static table thresholds_table(const thresholds *found, bool narrow) {
    table rows = {.columns = 5 - narrow};
    table_put(&rows, "Hypothesis");
    table_put(&rows, "theorem");
    table_put(&rows, "holds at");
    table_put(&rows, "fails at");
    if (!narrow)
        table_put(&rows, "");
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        table_put(&rows, narrow ? hypothesis_label(which) : hypothesis_statement(which));
        put_widths(&rows, &found->of[which], which);
        if (!narrow)
            table_put(&rows, hypothesis_depends_on_width(which)
                                 ? remark_on(&found->of[which], which)
                                 : "");
    }
    return rows;
}

static void say_edition(text *out, const thresholds *found, edition version) {
    const decimal *width = &found->applies_at[version];
    const char *name =
        version == EDITION_PRINTED ? "Theorem 2 as printed" : " The repaired theorem";
    if (!*width->digits)
        text_printf(out, "%s was not proved to apply at any width.", name);
    else if (is_zero(width))
        text_printf(out, "%s was proved to apply only to the one system at width 0.", name);
    else
        text_printf(out, "%s applies when Theta is %s times as wide as it was given.", name,
                    table_notation(*width).digits);
}

static bool lacks_only_convexity(const thresholds *found) {
    const decimal *width = &found->all_but_convexity_at;
    return *width->digits && strcmp(width->digits, found->applies_at[EDITION_PRINTED].digits) != 0;
}

static void say_answer(text *out, const thresholds *found) {
    const threshold *gradient = &found->of[HYPOTHESIS_K0_GRADIENT];
    say_edition(out, found, EDITION_PRINTED);
    if (gradient->outcome == THRESHOLD_NEVER_HELD && is_zero(&gradient->upper))
        text_puts(out, " It needs a K0 nearer the optimum, even for one system.");
    else if (lacks_only_convexity(found))
        text_printf(out,
                    " At the width %s, every hypothesis is proved except that Theta is convex.",
                    table_notation(found->all_but_convexity_at).digits);
    say_edition(out, found, EDITION_REPAIRED);
}

void thresholds_append_terminal(terminal *out, const thresholds *found,
                                const drlqr_instance *instance) {
    text words = {0};
    say_answer(&words, found);
    terminal_paragraph(out, TONE_HEADING, 0, "%s: %s", instance->name, words.data);
    text_clear(&words);
    terminal_newline(out);
    table rows = thresholds_table(found, false);
    table_append_terminal(out, &rows);
    table_clear(&rows);
    terminal_paragraph(
        out, TONE_PLAIN, 0, WIDTH_MEANING " Pass one to audit as --width to see why.%s",
        instance->gain ? "" : " No K0 was given, so each width has one found for it.");
    if (found->cut_short)
        terminal_paragraph(
            out, TONE_UNSURE, 0,
            "Some of the work was cut short, so a longer --time-limit may decide more.");
}

static json_t *width_or_null(const decimal *width) {
    return *width->digits ? json_string(width->digits) : json_null();
}

void thresholds_add_json(json_t *document, const thresholds *found) {
    json_t *pairs = json_object(), *others = json_object();
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        const threshold *each = &found->of[which];
        if (each->outcome == THRESHOLD_BRACKETED || each->outcome == THRESHOLD_WIDE)
            json_object_set_new(
                pairs, hypothesis_name(which),
                json_pack("{s:s, s:s}", "lower", each->lower.digits, "upper", each->upper.digits));
        else
            json_object_set_new(
                others, hypothesis_name(which),
                json_pack("{s:o, s:o, s:s}", "holds_at", width_or_null(&each->lower), "fails_at",
                          width_or_null(&each->upper), "reason", remark_on(each, which)));
    }
    json_object_set_new(document, "thresholds", pairs);
    json_object_set_new(document, "no_threshold", others);
    json_object_set_new(document, "applies_at",
                        json_pack("{s:o, s:o}", "printed",
                                  width_or_null(&found->applies_at[EDITION_PRINTED]), "repaired",
                                  width_or_null(&found->applies_at[EDITION_REPAIRED])));
    json_object_set_new(document, "widths_tried", json_integer(found->widths_tried));
}

void thresholds_append_latex(text *out, const thresholds *found) {
    table rows = thresholds_table(found, true);
    const fragment_layout layout = {
        .label_columns = 1,
        .labels_width = 9,
        .narrow_values = 3,
        .note = WIDTH_MEANING
        " A dash means that no such width was found. K0 is cheap if it costs at most 8 J_star."};
    tabular_append_fragment(out, &rows, &layout);
    table_clear(&rows);
}

void thresholds_append_csv(text *out, const thresholds *found) {
    text_puts(out, "hypothesis,theorem,holds_at,fails_at,remark\n");
    for (hypothesis_id which = 0; which < ALL_HYPOTHESIS_COUNT; which++) {
        const threshold *each = &found->of[which];
        text_printf(out, "%s,%s,%s,%s,", hypothesis_name(which), theorem_of(which),
                    each->lower.digits, each->upper.digits);
        csv_append_text(out, remark_on(each, which));
        text_puts(out, "\n");
    }
}
