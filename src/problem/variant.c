#include "src/problem/variant.h"

#include <string.h>

#include "src/base/decimal.h"
#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/domains/domains.h"

static void *copy_items(const void *items, int count, size_t size) {
    return items ? memcpy(allocate(count, size), items, (size_t)count * size) : NULL;
}

static char **copy_strings(char *const *strings, int count) {
    char **copy = allocate(count, sizeof *copy);
    for (int i = 0; i < count; i++)
        copy[i] = string_copy(strings[i]);
    return copy;
}

static void compile_system(drlqr_instance *instance) {
    expr_program_clear(&instance->system);
    if (instance->domain != DOMAIN_SET)
        expr_program_init(&instance->system, instance->pool, instance->entries,
                          instance_theta_size(instance));
}

drlqr_instance *instance_copy(const drlqr_instance *instance) {
    const int nx = instance->nx, n = nx + instance->nu, systems = instance->system_count;
    drlqr_instance *copy = copy_items(instance, 1, sizeof *instance);
    copy->name = string_copy(instance->name);
    copy->path = string_copy(instance->path);
    copy->source = (text){0};
    text_append(&copy->source, text_string(&instance->source), instance->source.length);
    copy->width = instance->width ? string_copy(instance->width) : NULL;
    copy->notes = copy_strings(instance->notes, instance->note_count);
    copy->warnings = copy_strings(instance->warnings, instance->warning_count);
    copy->overrides = copy_strings(instance->overrides, instance->override_count);
    copy->pool = expr_pool_copy(instance->pool);
    copy->entries = copy_items(instance->entries, systems * nx * n, sizeof(expr_id));
    copy->cost = copy_items(instance->cost, n * n, sizeof(expr_id));
    copy->noise = copy_items(instance->noise, nx * nx, sizeof(expr_id));
    copy->gain = copy_items(instance->gain, instance_gain_size(instance), sizeof(expr_id));
    copy->parameters =
        copy_items(instance->parameters, instance->parameter_count, sizeof(parameter));
    for (int i = 0; i < instance->parameter_count; i++)
        copy->parameters[i].name = string_copy(instance->parameters[i].name);
    copy->weights = instance->weights ? _fmpq_vec_init(systems) : NULL;
    for (int i = 0; copy->weights && i < systems; i++)
        fmpq_set(copy->weights + i, instance->weights + i);
    copy->system = (expr_program){0};
    compile_system(copy);
    return copy;
}

drlqr_instance *instance_with_note(const drlqr_instance *instance, char *note) {
    drlqr_instance *copy = instance_copy(instance);
    instance_add_note(copy, note);
    return copy;
}

drlqr_instance *instance_with_gain(const drlqr_instance *instance, const double *gain, int digits,
                                   gain_origin origin) {
    fmpq_mat_t exact;
    fmpq_mat_init(exact, instance->nu, instance->nx);
    for (int k = 0; k < instance_gain_size(instance); k++) {
        fmpq *entry = fmpq_mat_entry(exact, k / instance->nx, k % instance->nx);
        const decimal rounded = decimal_of_double(gain[k], digits, ROUND_NEAREST);
        if (!expr_parse_decimal(entry, rounded.digits, NULL))
            fmpq_zero(entry);
    }
    drlqr_instance *copy = instance_with_exact_gain(instance, exact, origin);
    fmpq_mat_clear(exact);
    return copy;
}

drlqr_instance *instance_with_exact_gain(const drlqr_instance *instance, const fmpq_mat_t gain,
                                         gain_origin origin) {
    drlqr_instance *copy = instance_copy(instance);
    copy->gain = reallocate(copy->gain, instance_gain_size(copy), sizeof *copy->gain);
    copy->gain_origin = origin;
    for (int k = 0; k < instance_gain_size(copy); k++)
        copy->gain[k] = expr_number(copy->pool, fmpq_mat_entry(gain, k / copy->nx, k % copy->nx));
    return copy;
}

drlqr_instance *instance_with_double_gain(const drlqr_instance *instance, const double *gain) {
    fmpq_mat_t exact;
    arf_t entry;
    fmpq_mat_init(exact, instance->nu, instance->nx);
    arf_init(entry);
    for (int k = 0; k < instance_gain_size(instance); k++) {
        arf_set_d(entry, gain[k]);
        arf_get_fmpq(fmpq_mat_entry(exact, k / instance->nx, k % instance->nx), entry);
    }
    drlqr_instance *copy = instance_with_exact_gain(instance, exact, GAIN_GIVEN);
    fmpq_mat_clear(exact);
    arf_clear(entry);
    return copy;
}

static void record_width(drlqr_instance *instance, const fmpq_t width) {
    expr_pool *pool = instance->pool;
    fmpq_t total;
    fmpq_init(total);
    expr_rational(total, pool,
                  expr_parse(pool, instance->width ? instance->width : "1", NULL, NULL), NULL);
    fmpq_mul(total, total, width);
    text spelt = {0};
    expr_append_number(&spelt, total);
    fmpq_clear(total);
    free(instance->width);
    instance->width = text_take(&spelt);
}

static bool check_scaled(const drlqr_instance *instance, drlqr_error *error) {
    for (int i = 0; i < instance->parameter_count; i++) {
        const parameter *scaled = &instance->parameters[i];
        const char *objection = law_objection(scaled, instance->pool);
        if (objection)
            return fail_at(error, instance->path, 0,
                           "%.60s %s, which fails at width %.40s; use a smaller width",
                           scaled->name, objection, instance->width);
        const position_law law = law_of(instance, i);
        if (!law_fits_doubles(&law))
            return fail_at(error, instance->path, 0,
                           "at width %.40s the law of %.60s is past the limits of double precision",
                           instance->width, scaled->name);
    }
    return true;
}

/* Takes over `copy`. */
static drlqr_instance *scaled_copy(drlqr_instance *copy, const fmpq_t width, drlqr_error *error) {
    enum { WIDTH_BITS = 2048 };
    if (fmpq_sgn(width) < 0 || fmpq_height_bits(width) > WIDTH_BITS) {
        error_set(error, NULL, 0, "a width must be 0 or more, with at most 600 digits");
        drlqr_instance_free(copy);
        return NULL;
    }
    const expr_id factor = expr_number(copy->pool, width);
    record_width(copy, width);
    if (fmpq_is_one(width))
        return copy;
    domain_definition_of(copy)->scale(copy, factor);
    compile_system(copy);
    if (check_scaled(copy, error))
        return copy;
    drlqr_instance_free(copy);
    return NULL;
}

drlqr_instance *instance_with_width(const drlqr_instance *instance, const fmpq_t width,
                                    drlqr_error *error) {
    return scaled_copy(instance_copy(instance), width, error);
}

drlqr_instance *instance_support_at_width(const drlqr_instance *instance, const fmpq_t width,
                                          drlqr_error *error) {
    drlqr_instance *copy = instance_copy(instance);
    for (int i = 0; i < copy->parameter_count; i++) {
        copy->parameters[i].law = LAW_UNIFORM;
        copy->parameters[i].centre = copy->parameters[i].spread = EXPR_NONE;
    }
    return scaled_copy(copy, width, error);
}
