#include "reports/estimates.h"

static void add_estimate(json_t *object, const char *name, const estimate *value) {
    if (value->known)
        json_object_set_new(object, name,
                            json_pack("{s:o, s:o, s:o}", "estimate", json_measurement(value->value),
                                      "lower", json_measurement(value->lower), "upper",
                                      json_measurement(value->upper)));
}

json_t *estimates_json(const estimates *sampled) {
    if (sampled->samples == 0)
        return NULL;
    json_t *object =
        json_pack("{s:s, s:f, s:I, s:f}", "guarantee", guarantee_name(GUARANTEE_STATISTICAL),
                  "confidence", ESTIMATE_CONFIDENCE, "samples", (json_int_t)sampled->samples,
                  "exceedance", sampled->exceedance);
    add_estimate(object, "unstable_probability", &sampled->unstable);
    for (int i = 0; i < QUANTITY_COUNT; i++)
        add_estimate(object, quantity_name((quantity)i), &sampled->values[i]);
    return object;
}

static void append_interval(text *out, bool *first, const char *name, const estimate *value,
                            int digits) {
    if (!value->known)
        return;
    text_printf(out, "%s %s in [%s, %s]", *first ? ":" : ";", name,
                decimal_of_double(value->lower, digits, ROUND_DOWN).digits,
                decimal_of_double(value->upper, digits, ROUND_UP).digits);
    *first = false;
}

void estimates_append_sentence(text *out, const estimates *sampled) {
    if (sampled->samples == 0)
        return;
    bool first = true;
    text_printf(out, "Statistical, from %lld drawn systems at %g%% confidence",
                (long long)sampled->samples, 100 * ESTIMATE_CONFIDENCE);
    append_interval(out, &first, "the chance that K0 fails", &sampled->unstable, 2);
    append_interval(out, &first, "J0", &sampled->values[QUANTITY_J0], 6);
    append_interval(out, &first, "the best gain's cost", &sampled->values[QUANTITY_J_STAR], 6);
    append_interval(out, &first, "the mean LQR cost", &sampled->values[QUANTITY_J_LQR_MEAN], 6);
    text_puts(out, ".");
}
