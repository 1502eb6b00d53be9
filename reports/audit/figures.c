#include "reports/audit/figures.h"

#include <math.h>

#include "reports/figure.h"
#include "reports/prose.h"
#include "src/base/memory.h"

typedef struct {
    text *out;
    const char *directory;
    drlqr_error *error;
} gallery;

/* Two to a line. */
static bool add_figure(const gallery *album, const figure *plot, const char *stem,
                       const char *caption) {
    text_puts(album->out, "\\parbox[t]{0.48\\linewidth}{%\n");
    figure_append_pgfplots(album->out, plot);
    text_puts(album->out, "\\par\\smallskip\\small\\raggedright ");
    latex_append_prose(album->out, caption);
    text_puts(album->out, "\\par\\vspace{2ex}}\\hfill\n");
    return figure_write(plot, album->directory, stem, album->error);
}

/* Whether the finite costs span enough to call for a logarithmic axis. */
static bool spans_decades(const cost_profile *profile) {
    double least = INFINITY, most = 0;
    for (int curve = 0; curve < PROFILE_CURVES; curve++) {
        for (int i = 0; i < profile->count; i++) {
            const double cost = profile->costs[curve][i];
            least = fmin(least, cost);
            most = isfinite(cost) ? fmax(most, cost) : most;
        }
    }
    return least > 0 && most > 30 * least;
}

static bool add_profile(const gallery *album, const audit *result, int index) {
    const cost_profile *profile = &result->profiles[index];
    const bool sliced = profile->parameter != PROFILE_QUANTILES;
    const char *const labels[PROFILE_CURVES] = {"K0", "best gain found",
                                                "each system's own optimum"};
    figure_series series[PROFILE_CURVES];
    for (int curve = 0; curve < PROFILE_CURVES; curve++)
        series[curve] = (figure_series){.label = labels[curve],
                                        .style = curve == PROFILE_LQR ? SERIES_DASHED : SERIES_LINE,
                                        .count = profile->count,
                                        .x = profile->x,
                                        .y = profile->costs[curve]};
    const figure plot = {.title = "Cost over Theta",
                         .x_label = sliced ? result->instance->parameters[profile->parameter].name
                                           : "share of drawn systems",
                         .x_label_is_name = sliced,
                         .y_label = "cost J(K, theta)",
                         .log_y = spans_decades(profile),
                         .series = series,
                         .series_count = PROFILE_CURVES};
    char *stem =
        result->profile_count > 1 ? string_printf("cost-%d", index + 1) : string_copy("cost");
    char *caption =
        string_printf("%s Systems that a gain leaves unstable have no point on its curve.",
                      !sliced ? "The quantiles of the cost over systems drawn from Theta."
                      : result->profile_count > 1
                          ? "The cost along one parameter, with the others at their middles."
                          : "The cost on each system of Theta.");
    const bool added = add_figure(album, &plot, stem, caption);
    free(stem);
    free(caption);
    return added;
}

/* As in the tables: above 1, the observation is past the bound. */
static double ratio_to(const audit *result, const enclosure *bound, check_id which) {
    const double observed = result->observed.checks[which].observed;
    if (!bound)
        return NAN;
    return which == CHECK_C_G ? enclosure_lower(bound) / observed
                              : observed / enclosure_upper(bound);
}

static bool add_bounds(const gallery *album, const audit *result) {
    const char *names[BOUND_CHECK_COUNT];
    enum { RUNGS = EDITION_COUNT + 1 };
    double x[BOUND_CHECK_COUNT], ones[BOUND_CHECK_COUNT], ratios[RUNGS][BOUND_CHECK_COUNT];
    for (check_id which = 0; which < BOUND_CHECK_COUNT; which++) {
        names[which] = check_name(which);
        x[which] = 1 + which;
        ones[which] = 1;
        for (edition version = 0; version < EDITION_COUNT; version++)
            ratios[version][which] = ratio_to(result, &result->constants[version][which], which);
        ratios[EDITION_COUNT][which] =
            ratio_to(result, audit_certified_bound(result, which), which);
    }
    const figure_series series[] = {
        {"printed", SERIES_POINTS, BOUND_CHECK_COUNT, x, ratios[EDITION_PRINTED], NULL, NULL},
        {"repaired", SERIES_POINTS, BOUND_CHECK_COUNT, x, ratios[EDITION_REPAIRED], NULL, NULL},
        {NULL, SERIES_DASHED, BOUND_CHECK_COUNT, x, ones, NULL, NULL},
        {"certified", SERIES_POINTS, BOUND_CHECK_COUNT, x, ratios[EDITION_COUNT], NULL, NULL},
    };
    const figure plot = {.title = "Each observation against its bound",
                         .x_names = names,
                         .x_name_count = BOUND_CHECK_COUNT,
                         .y_label = "ratio of observed to bound",
                         .log_y = true,
                         .series = series,
                         .series_count =
                             COUNT_OF(series) - !result->advice.asked[METHOD_CERTIFIED]};
    return add_figure(album, &plot, "bounds",
                      "The worst value found over its bound, and the reverse for the radius c_g. "
                      "A point above the dashed line is past its bound.");
}

static bool add_tail(const gallery *album, const tail_curve *tail) {
    const figure_series series[] = {
        {"observed", SERIES_POINTS, TAIL_POINTS, tail->threshold, tail->frequency, tail->low,
         tail->high},
        {"Bernstein's bound", SERIES_LINE, TAIL_POINTS, tail->threshold, tail->bound, NULL, NULL},
        {"upper confidence limit", SERIES_DASHED, TAIL_POINTS, tail->threshold, tail->high, NULL,
         NULL},
    };
    const figure plot = {.title = "Tail of the minibatch gradient's error at K0",
                         .x_label = "error, in the Frobenius norm",
                         .y_label = "probability of a larger error",
                         .log_y = true,
                         .series = series,
                         .series_count = COUNT_OF(series)};
    char *caption = string_printf(
        "%d minibatches of %d systems, with %g%% Clopper-Pearson intervals. The bound is given "
        "the measured sigma2 and G_bar at K0, or the printed ones where those are smaller.",
        tail->batches, TAIL_BATCH, 100 * tail->confidence);
    const bool added = add_figure(album, &plot, "tail", caption);
    free(caption);
    return added;
}

bool append_audit_figures(text *out, const audit *result, const char *directory,
                          drlqr_error *error) {
    const gallery album = {out, directory, error};
    const observations *seen = &result->observed;
    for (int i = 0; i < result->profile_count; i++)
        if (!add_profile(&album, result, i))
            return false;
    if (!seen->skipped && result->theorem.in_reach && !add_bounds(&album, result))
        return false;
    const bool written = seen->tail.batches == 0 || add_tail(&album, &seen->tail);
    text_puts(out, "\\mbox{}\\par\n");
    return written;
}
