/* From YAML text to an instance: the top-level keys and the order of the steps. */
#include <string.h>

#include "src/base/boundary.h"
#include "src/base/memory.h"
#include "src/read/formats/literal.h"
#include "src/read/formats/source.h"
#include "src/read/readings.h"

enum { MOST_WARNINGS = 20 };

static const char *const top_words[KEY_COUNT] = {
    [KEY_FORMAT] = "format",
    [KEY_NAME] = "name|title",
    [KEY_CONSTANTS] = "constants",
    [KEY_PARAMETERS] = "parameters|params",
    [KEY_STATES] = "states",
    [KEY_INPUTS] = "inputs",
    [KEY_DEFINITIONS] = "definitions",
    [KEY_TIME] = "time",
    [KEY_DT] = "dt|Ts|sample_time",
    [KEY_DISCRETIZATION] = "discretization|discretisation",
    [KEY_A] = "A",
    [KEY_B] = "B",
    [KEY_DYNAMICS] = "dynamics",
    [KEY_EQUILIBRIUM] = "equilibrium",
    [KEY_SYSTEMS] = "systems|set|models",
    [KEY_WEIGHTS] = "weights",
    [KEY_UNCERTAINTY] = "uncertainty",
    [KEY_BOX] = "box",
    [KEY_BALL] = "ball",
    [KEY_Q] = "Q",
    [KEY_R] = "R",
    [KEY_S] = "S",
    [KEY_NOISE] = "Sigma_w",
    [KEY_GAIN] = "K0",
};

void add_note(reader *in, const char *format, ...) {
    text note = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&note, format, arguments);
    va_end(arguments);
    instance_add_note(in->instance, text_take(&note));
}

void add_warning(reader *in, const char *format, ...) {
    drlqr_instance *instance = in->instance;
    text warning = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&warning, format, arguments);
    va_end(arguments);
    bool known = instance->warning_count > MOST_WARNINGS;
    for (int i = 0; i < instance->warning_count; i++)
        known = known || strcmp(instance->warnings[i], warning.data) == 0;
    if (!known) {
        instance->warnings =
            reallocate(instance->warnings, instance->warning_count + 1, sizeof(char *));
        instance->warnings[instance->warning_count] = string_copy(
            instance->warning_count < MOST_WARNINGS ? warning.data : "There are more warnings.");
        instance->warning_count++;
    }
    text_clear(&warning);
}

void reader_clear(reader *in) {
    for (int i = 0; i < in->matrix_count; i++)
        free(in->matrices[i].entries);
    free(in->matrices);
    free(in->names);
    document_clear(&in->document);
}

/* Before the other keys, which a later format may have added. */
static bool check_format(reader *in, const item *root) {
    for (int i = 0; root->kind == ITEM_MAPPING && i < root->count; i += 2) {
        const item *version = root->children[i + 1];
        if (!is_word(root->children[i]->string, top_words[KEY_FORMAT]))
            continue;
        const expr_id number = expr_parse(in->pool, version->string, NULL, NULL);
        if (number == EXPR_NONE || !expr_is_integer(in->pool, number, INSTANCE_FORMAT))
            return refuse(in, version,
                          "the file has format '%.20s', and this version reads only format %d; a "
                          "later format needs a newer drlqr-verify",
                          version->string, INSTANCE_FORMAT);
    }
    return true;
}

static bool read_top_keys(reader *in, const item *root) {
    if (!check_format(in, root) ||
        !read_fields(in->top, in, root, "an instance", top_words, KEY_COUNT))
        return false;
    for (top_key key = KEY_CONSTANTS; key < KEY_COUNT; key++) {
        const item *value = in->top[key];
        const bool named = key == KEY_CONSTANTS || key == KEY_PARAMETERS || key == KEY_DEFINITIONS;
        const bool empty = value && value->count == 0 && !value->string[0];
        if ((value && is_word(value->string, "null|~")) || (empty && (named || key == KEY_GAIN)))
            in->top[key] = NULL;
    }
    const item *name = in->top[KEY_NAME];
    if (name && name->kind != ITEM_SCALAR)
        return refuse(in, name, "the name must be text; put it in quotes");
    const char *slash = strrchr(in->path, '/'), *file = slash ? slash + 1 : in->path;
    const char *dot = strrchr(file, '.');
    in->instance->name = name && name->string[0] && strcmp(name->string, "null") != 0
                             ? string_copy(name->string)
                         : dot && dot > file ? string_printf("%.*s", (int)(dot - file), file)
                                             : string_copy(file);
    return true;
}

bool read_time(reader *in) {
    static const char *const times[] = {"discrete|discrete_time", "continuous|continuous_time"};
    static const char *const methods[] = {"zoh|zero_order_hold", "euler|forward_euler",
                                          "tustin|bilinear"};
    const item *time = in->top[KEY_TIME], *dt = in->top[KEY_DT];
    const item *method = in->top[KEY_DISCRETIZATION];
    int continuous, index = 0;
    if (!time)
        return fail_at(in->error, in->path, 0,
                       "time is missing; add 'time: discrete' or 'time: continuous'");
    if (!read_word(&continuous, in, time, "time", times, COUNT_OF(times)))
        return false;
    if (!continuous)
        return (!dt && !method) ||
               refuse(in, dt ? dt : method, "%s applies only to 'time: continuous'",
                      dt ? "dt" : "discretization");
    if (!dt)
        return refuse(in, time, "continuous time needs dt, the sampling period");
    if (method && !read_word(&index, in, method, "discretization", methods, COUNT_OF(methods)))
        return false;
    in->instance->time = (time_kind)(TIME_ZOH + index);
    return read_positive(&in->instance->dt, in, dt, "dt");
}

bool read_gain(reader *in, const item *source) {
    drlqr_instance *instance = in->instance;
    expr_id *gain = allocate(instance_gain_size(instance), sizeof *gain);
    if (!read_shaped(gain, in, source, in->top[KEY_GAIN] ? "K0" : "K", instance->nu, instance->nx,
                     SCALAR_ZERO)) {
        free(gain);
        return false;
    }
    free(instance->gain);
    instance->gain = gain;
    instance->gain_origin = GAIN_GIVEN;
    return true;
}

static bool read_problem(reader *in, const item *root) {
    drlqr_instance *instance = in->instance;
    if (!read_top_keys(in, root) || !read_constants(in) || !read_parameters(in))
        return false;
    const expr_id unchecked = expr_count(in->pool);
    if (!read_signals(in) || !read_definitions(in) || !read_time(in) ||
        !(in->top[KEY_DYNAMICS] ? read_dynamics(in) : read_systems(in)) ||
        !check_defined(in, unchecked) || !read_weights(in) ||
        (in->top[KEY_GAIN] && !read_gain(in, in->top[KEY_GAIN])) || !read_uncertainty(in))
        return false;
    if (instance->domain != DOMAIN_SET)
        expr_program_init(&instance->system, in->pool, instance->entries,
                          instance_theta_size(instance));
    return check_discretization(in);
}

const item *parse_text(reader *in, const char *bytes, size_t length) {
    if (strncmp(bytes, "\x93NUMPY", 6) == 0 || strncmp(bytes, "MATLAB ", 7) == 0) {
        error_set(in->error, in->path, 0,
                  "this file holds matrices, not an instance; name it in a YAML file, as in "
                  "'A: {file: NAME}'");
        return NULL;
    }
    char *decoded = source_decode(bytes, length, in->path, in->error);
    if (!decoded)
        return NULL;
    if (!source_is_unicode(bytes, length))
        add_note(in, "The file is not Unicode, so its text is read as Windows-1252.");
    char *protected = literal_protect(decoded);
    const item *root = document_parse(&in->document, protected, in->path, in->error);
    free(protected);
    free(decoded);
    return root;
}

static drlqr_instance *read_once(reader *in, const char *bytes, size_t length) {
    in->instance = allocate(1, sizeof *in->instance);
    in->instance->pool = in->pool = expr_pool_new();
    in->instance->path = string_copy(in->path);
    text_append(&in->instance->source, bytes, length);
    in->instance->dt = in->instance->radius = EXPR_NONE;
    in->instance->override_count = (int)in->override_count;
    in->instance->overrides = allocate(in->instance->override_count, sizeof(char *));
    for (size_t i = 0; i < in->override_count; i++)
        in->instance->overrides[i] = string_copy(in->overrides[i]);
    const item *root = parse_text(in, bytes, length);
    const bool read = root && read_problem(in, root);
    reader_clear(in);
    if (!read)
        drlqr_instance_free(in->instance);
    return read ? in->instance : NULL;
}

static drlqr_instance *read_bytes(reader in, const char *bytes, size_t length) {
    WITHIN_BOUNDARY;
    in.path = in.path ? in.path : "instance";
    return read_every_way(&in, read_once, bytes, length);
}

drlqr_instance *drlqr_instance_read(const char *path, const char *const *overrides,
                                    size_t override_count, drlqr_error *error) {
    WITHIN_BOUNDARY;
    const reader in = {
        .path = path, .error = error, .overrides = overrides, .override_count = override_count};
    text bytes = {0};
    drlqr_instance *instance =
        source_read(&bytes, path, error) ? read_bytes(in, text_string(&bytes), bytes.length) : NULL;
    text_clear(&bytes);
    return instance;
}

drlqr_instance *drlqr_instance_parse(const char *yaml, const char *origin, drlqr_error *error) {
    return instance_parse_with(yaml, origin, NULL, 0, error);
}

drlqr_instance *instance_parse_with(const char *yaml, const char *origin,
                                    const char *const *overrides, size_t override_count,
                                    drlqr_error *error) {
    const reader in = {
        .path = origin, .error = error, .overrides = overrides, .override_count = override_count};
    return read_bytes(in, yaml, strlen(yaml));
}

drlqr_instance *instance_read_again(const drlqr_instance *instance, const char *const *overrides,
                                    int override_count, drlqr_error *error) {
    const int own = instance->override_count, total = own + override_count;
    const char **all = allocate(total, sizeof *all);
    for (int i = 0; i < total; i++)
        all[i] = i < own ? instance->overrides[i] : overrides[i - own];
    const reader in = {
        .path = instance->path, .error = error, .overrides = all, .override_count = (size_t)total};
    drlqr_instance *fresh = read_bytes(in, text_string(&instance->source), instance->source.length);
    free(all);
    return fresh;
}

drlqr_instance *instance_parse_sealed(const char *yaml, const char *origin, drlqr_error *error) {
    return read_bytes((reader){.path = origin, .error = error, .sealed = true}, yaml, strlen(yaml));
}
