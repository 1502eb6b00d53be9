#include "reports/margin.h"

#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/problem/domain.h"

enum { LISTED_PARAMETERS = 24, VALUE_DIGITS = 6, NAME_COLUMNS = 14, VALUE_COLUMNS = 14 };

/* Ends farther apart than this are explained. */
static const double CLOSE = 1.05;

static bool is_ball(const drlqr_instance *instance) {
    return instance->domain == DOMAIN_FROBENIUS_BALL || instance->domain == DOMAIN_SPECTRAL_BALL;
}

static json_t *parameters_json(const drlqr_instance *failing, const double *point) {
    json_t *values = json_object();
    for (int i = 0; i < failing->parameter_count; i++)
        json_object_set_new(values, failing->parameters[i].name,
                            json_measurement(domain_parameter_value(failing, i, point[i])));
    return values;
}

static json_t *perturbation_json(const drlqr_instance *failing, const double *point) {
    double *change = doubles_clone(point, instance_theta_size(failing));
    for (int k = 0; k < instance_theta_size(failing); k++)
        change[k] *= expr_double(failing->pool, failing->radius, NULL);
    json_t *matrix = json_matrix(change, failing->nx, failing->nx + failing->nu);
    free(change);
    return matrix;
}

static json_t *witness_json(const margin_findings *margin) {
    const drlqr_instance *failing = margin->failing;
    json_t *witness = json_pack("{ss}", "failure",
                                margin->failure == FAILURE_UNSTABLE ? "unstable" : "undefined");
    if (failing->parameter_count > 0)
        json_object_set_new(witness, "parameters", parameters_json(failing, margin->point));
    if (failing->domain == DOMAIN_SET)
        json_object_set_new(witness, "system", json_integer((json_int_t)margin->point[0] + 1));
    if (is_ball(failing))
        json_object_set_new(witness, "perturbation", perturbation_json(failing, margin->point));
    return witness;
}

void margin_add_json(json_t *document, const margin_findings *margin) {
    json_object_set_new(
        document, "margin",
        json_pack("{ss ss}", "lower", margin->lower.digits, "upper", margin->upper.digits));
    if (margin->failing)
        json_object_set_new(document, "margin_witness", witness_json(margin));
}

static void append_parameters(terminal *out, const margin_findings *margin,
                              const drlqr_instance *instance) {
    const int count = margin->failing->parameter_count;
    for (int i = 0; i < count && i < LISTED_PARAMETERS; i++) {
        const double ends[] = {domain_parameter_value(margin->failing, i, margin->point[i]),
                               domain_parameter_value(instance, i, 0),
                               domain_parameter_value(instance, i, 1)};
        decimal shown[COUNT_OF(ends)];
        for (int k = 0; k < COUNT_OF(ends); k++)
            shown[k] = decimal_of_double(ends[k], VALUE_DIGITS, ROUND_NEAREST);
        terminal_cell(out, TONE_PLAIN, NAME_COLUMNS, "  %s ", instance->parameters[i].name);
        terminal_cell(out, TONE_PLAIN, VALUE_COLUMNS, "%s ", shown[0].digits);
        terminal_cell(out, TONE_PLAIN, 0, "its range is [%s, %s]", shown[1].digits,
                      shown[2].digits);
        terminal_newline(out);
    }
    if (count > LISTED_PARAMETERS)
        terminal_paragraph(out, TONE_PLAIN, 2, "and %d more, which --json lists",
                           count - LISTED_PARAMETERS);
}

static void append_failure(terminal *out, const margin_findings *margin,
                           const drlqr_instance *instance) {
    const char *upper = margin->upper.digits;
    text place = {0};
    if (margin->failing)
        domain_append_point(&place, margin->failing, margin->point);
    if (!margin->failing)
        terminal_paragraph(out, TONE_PLAIN, 0, "No width was found at which it fails.");
    else if (margin->failure == FAILURE_UNDEFINED)
        terminal_paragraph(out, TONE_PLAIN, 0,
                           "At width %s the model is proved to be undefined, at these values or "
                           "on the way to them from the centre:",
                           upper);
    else
        terminal_paragraph(out, TONE_PLAIN, 0, "At width %s it is proved unstable at %s%s", upper,
                           instance->parameter_count > 0 ? "these values" : text_string(&place),
                           instance->parameter_count > 0 ? ":"
                           : is_ball(instance)           ? ", which --json lists."
                                                         : ".");
    if (margin->failing)
        append_parameters(out, margin, instance);
    text_clear(&place);
}

static void append_bracket(terminal *out, const margin_findings *margin,
                           const drlqr_instance *instance) {
    const double lower = strtod(margin->lower.digits, NULL);
    const double upper = strtod(margin->upper.digits, NULL);
    terminal_paragraph(
        out,
        lower >= 1   ? TONE_GOOD
        : upper <= 1 ? TONE_BAD
                     : TONE_UNSURE,
        0,
        "The margin is in [%s, %s]. It is the factor, or width, by which Theta can be "
        "scaled about its centre before the gain fails.",
        margin->lower.digits, margin->upper.digits);
    if (lower > 0)
        terminal_paragraph(out, TONE_PLAIN, 0,
                           "The gain is proved to stabilize every system at all widths up to %s.",
                           margin->lower.digits);
    append_failure(out, margin, instance);
    if (upper > CLOSE * lower && (isfinite(upper) || margin->cut_short))
        terminal_paragraph(out, TONE_UNSURE, 0,
                           "Between the two ends no proof was found, and no failure%s.",
                           margin->cut_short ? ", in the time allowed" : "");
}

void margin_append_terminal(terminal *out, const margin_findings *margin,
                            const drlqr_instance *instance) {
    if (strcmp(margin->upper.digits, "0") == 0)
        terminal_paragraph(out, TONE_BAD, 0,
                           "The margin is 0: the gain fails at the very centre of Theta.");
    else if (strcmp(margin->lower.digits, "inf") == 0)
        terminal_paragraph(out, TONE_PLAIN, 0,
                           "The margin is infinite: Theta is one system, so widening changes "
                           "nothing.");
    else
        append_bracket(out, margin, instance);
}
