/* An entrywise box or a norm ball around the nominal [A B]. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/read/matrix.h"

enum { BOX_A, BOX_B, BOX_RADIUS, BOX_RELATIVE, BOX_ABSOLUTE, BOX_FIELDS };

static const char *const box_words[] = {"A|dA", "B|dB", "radius|radii", "relative|rel",
                                        "absolute|abs"};

/* A block of [A B]. */
typedef struct {
    const char *name;
    int first, columns;
} block;

static bool add_block(expr_id *radii, reader *in, const item *source, block part, bool relative) {
    const drlqr_instance *instance = in->instance;
    expr_id *given = allocate(instance->nx * part.columns, sizeof *given);
    bool read = read_shaped(given, in, source, part.name, instance->nx, part.columns, SCALAR_FILLS);
    double largest = 0;
    for (int k = 0; read && k < instance->nx * part.columns; k++) {
        largest = fmax(largest, expr_double(in->pool, given[k], NULL));
        const int at =
            k / part.columns * (instance->nx + instance->nu) + part.first + k % part.columns;
        const expr_id nominal = instance->entries[at];
        expr_id radius = given[k];
        if (constant_sign(in, radius) < 0)
            read = refuse(in, source, "a radius must not be negative");
        if (relative)
            radius = expr_binary(in->pool, EXPR_MUL, radius, nominal);
        if (expr_get(in->pool, radius)->last_variable >= 0)
            read = refuse(in, source, "a relative radius needs an entry free of parameters");
        if (constant_sign(in, radius) < 0)
            radius = expr_unary(in->pool, EXPR_NEG, radius);
        radii[at] = expr_binary(in->pool, EXPR_ADD, radii[at], radius);
    }
    if (read && relative && largest >= 1)
        add_note(in, "A relative radius of %g means %g%%.", largest, 100 * largest);
    free(given);
    return read;
}

/* Adds the radii that `source` gives: a number, a matrix like [A B], or a mapping of them. */
static bool add_radii(expr_id *radii, reader *in, const item *source, bool relative) {
    const int nx = in->instance->nx, nu = in->instance->nu;
    if (source->kind != ITEM_MAPPING || has_field(source, "file|path"))
        return add_block(radii, in, source, (block){"the box of [A B]", 0, nx + nu}, relative);
    const item *fields[BOX_FIELDS];
    if (!read_fields(fields, in, source, "box", box_words, BOX_FIELDS))
        return false;
    if (fields[BOX_RELATIVE] && is_word(fields[BOX_RELATIVE]->string, "true|yes|false|no")) {
        relative = is_word(fields[BOX_RELATIVE]->string, "true|yes");
        fields[BOX_RELATIVE] = NULL;
    }
    const block parts[] = {{"the box of A", 0, nx}, {"the box of B", nx, nu}};
    for (int i = BOX_A; i <= BOX_B; i++) {
        const bool nested = fields[i] && (has_field(fields[i], box_words[BOX_RELATIVE]) ||
                                          has_field(fields[i], box_words[BOX_ABSOLUTE]));
        const item *kinds[2] = {relative ? fields[i] : NULL, relative ? NULL : fields[i]};
        if ((nested && !read_fields(kinds, in, fields[i], "box", box_words + BOX_RELATIVE, 2)) ||
            (kinds[0] && !add_block(radii, in, kinds[0], parts[i], true)) ||
            (kinds[1] && !add_block(radii, in, kinds[1], parts[i], false)))
            return false;
    }
    for (int i = BOX_RADIUS; i < BOX_FIELDS; i++)
        if (fields[i] &&
            !add_radii(radii, in, fields[i], i == BOX_RADIUS ? relative : i == BOX_RELATIVE))
            return false;
    return true;
}

/* A constant entry becomes a parameter; one that already varies gains an offset. */
static bool widen_entry(reader *in, const item *source, int index, expr_id radius) {
    drlqr_instance *instance = in->instance;
    const int nx = instance->nx, columns = nx + instance->nu, column = index % columns;
    const expr_id nominal = instance->entries[index], zero = expr_integer(in->pool, 0);
    const bool varies = expr_get(in->pool, nominal)->last_variable >= 0;
    text name = {0};
    text_printf(&name, "%s%c_%d_%d", varies ? "d" : "", column < nx ? 'A' : 'B',
                index / columns + 1, (column < nx ? column : column - nx) + 1);
    for (int i = 0; i < in->name_count; i++)
        if (strcmp(in->names[i].name, name.data) == 0) {
            text_puts(&name, "_box");
            i = -1;
        }
    const expr_id centre = varies ? zero : nominal;
    const parameter fresh = {text_take(&name),
                             LAW_UNIFORM,
                             expr_binary(in->pool, EXPR_SUB, centre, radius),
                             expr_binary(in->pool, EXPR_ADD, centre, radius),
                             EXPR_NONE,
                             EXPR_NONE};
    expr_id variable;
    const bool added = add_parameter(&variable, in, source, fresh);
    instance->entries[index] = expr_binary(in->pool, EXPR_ADD, varies ? nominal : zero, variable);
    return added;
}

static bool read_box(reader *in, const item *source) {
    written_matrix radii = {.name = "box", .source = source};
    const int size = instance_theta_size(in->instance);
    bool read =
        matrix_allocate(&radii, in, 1, 1, size) && add_radii(radii.entries, in, source, false);
    for (int k = 0; read && k < size; k++)
        if (constant_sign(in, radii.entries[k]) > 0)
            read = widen_entry(in, source, k, radii.entries[k]);
    free(radii.entries);
    return read;
}

static bool read_ball(reader *in, const item *source) {
    enum { RADIUS, NORM, FROBENIUS, SPECTRAL, FIELDS };
    static const char *const words[] = {"radius|r", "norm", "frobenius|fro|F",
                                        "spectral|2|operator"};
    drlqr_instance *instance = in->instance;
    const item *fields[FIELDS] = {source};
    if (instance->parameter_count > 0)
        return refuse(in, source, "a ball needs one nominal system, without parameters");
    if (source->kind == ITEM_MAPPING && !read_fields(fields, in, source, "ball", words, FIELDS))
        return false;
    const item *named = fields[SPECTRAL] ? fields[SPECTRAL] : fields[FROBENIUS];
    if (named ? fields[RADIUS] || fields[NORM] || (fields[SPECTRAL] && fields[FROBENIUS])
              : !fields[RADIUS])
        return refuse(in, source, "write a ball as {radius: R, norm: frobenius or spectral}");
    int spectral = fields[SPECTRAL] != NULL;
    if (fields[NORM] && !read_word(&spectral, in, fields[NORM], "norm", words + FROBENIUS, 2))
        return false;
    if (!named && !fields[NORM])
        add_note(in, "The ball names no norm, so it is the Frobenius norm.");
    const item *radius = named ? named : fields[RADIUS];
    if (!read_shaped(&instance->radius, in, radius, "the radius", 1, 1, SCALAR_ZERO))
        return false;
    if (constant_sign(in, instance->radius) <= 0)
        return constant_sign(in, instance->radius) == 0 ||
               refuse(in, radius, "a radius must not be negative");
    instance->domain = spectral ? DOMAIN_SPECTRAL_BALL : DOMAIN_FROBENIUS_BALL;
    for (int k = 0; k < instance_theta_size(instance); k++)
        instance->entries[k] = expr_binary(
            in->pool, EXPR_ADD, instance->entries[k],
            expr_binary(in->pool, EXPR_MUL, instance->radius, expr_variable(in->pool, k)));
    return true;
}

bool read_uncertainty(reader *in) {
    static const char *const words[] = {"box|entrywise|entrywise_box", "ball|norm_ball"};
    const item *outer = in->top[KEY_UNCERTAINTY], *inner[2] = {0};
    if (outer && !read_fields(inner, in, outer, "uncertainty", words, COUNT_OF(words)))
        return false;
    const item *box = inner[0] ? inner[0] : in->top[KEY_BOX];
    const item *ball = inner[1] ? inner[1] : in->top[KEY_BALL];
    if (!box && !ball)
        return true;
    if (!!inner[0] + !!inner[1] + !!in->top[KEY_BOX] + !!in->top[KEY_BALL] > 1 ||
        in->instance->domain == DOMAIN_SET)
        return refuse(in, box ? box : ball, "give only one of a box, a ball and a set of systems");
    return box ? read_box(in, box) : read_ball(in, ball);
}
