/* A and B: one pair, or a weighted set given as a list or as stacks. */
#include <string.h>

#include "src/base/memory.h"
#include "src/read/readings.h"

enum { FIELD_A, FIELD_B, FIELD_WEIGHT, FIELD_NAME, FIELD_COUNT };

static const char *const field_words[] = {"A", "B", "weight|weights|w|probability|probabilities",
                                          "name|label"};

/* The first pair fixes the dimensions. */
static bool settle_dimensions(reader *in, written_matrix *a, written_matrix *b) {
    drlqr_instance *instance = in->instance;
    if (instance->nx > 0)
        return true;
    if (a->rows != a->columns && !settle_by_shape(a, in, ANY_SQUARE, ANY_SQUARE) &&
        a->doubts.table.advice)
        return refuse(in, a->source, "A is %d by %d, but its shape must be square; %s", a->rows,
                      a->columns, a->doubts.table.advice);
    if (a->rows != a->columns)
        return refuse(in, a->source, "A is %d by %d, but its shape must be square%s", a->rows,
                      a->columns,
                      a->pages > 1 ? "; set 'axis: first' or 'axis: last' to say how it is stacked"
                      : a->shape == SHAPE_FLAT ? "; write a list of rows"
                                               : "");
    if (!take_first_b(b, in))
        return false;
    const bool column =
        a->rows > 1 && b->rows == 1 && (b->shape == SHAPE_FLAT || b->columns == a->rows);
    instance->nx = a->rows;
    instance->nu = column ? 1 : b->columns;
    if (instance->nx > LIMIT_DIMENSION || instance->nu > LIMIT_DIMENSION)
        return refuse(in, a->source,
                      "the plant has %d states and %d inputs; the limit is %d of each",
                      instance->nx, instance->nu, LIMIT_DIMENSION);
    if (in->states && in->states->count != instance->nx)
        return refuse(in, in->states, "%d states are named, but A has %d rows", in->states->count,
                      instance->nx);
    if (in->inputs && in->inputs->count != instance->nu)
        return refuse(in, in->inputs, "%d inputs are named, but B has %d columns",
                      in->inputs->count, instance->nu);
    return true;
}

/* A single matrix goes with every page of the other. */
static bool append_pages(reader *in, const written_matrix *a, const written_matrix *b) {
    drlqr_instance *instance = in->instance;
    const int nx = instance->nx, nu = instance->nu, size = instance_theta_size(instance);
    const int pages = FLINT_MAX(a->pages, b->pages), before = instance->system_count;
    if (a->pages > 1 && b->pages > 1 && a->pages != b->pages)
        return refuse(in, b->source, "A is a stack of %d matrices, but B of %d", a->pages,
                      b->pages);
    if (before + pages > LIMIT_SYSTEMS || (double)(before + pages) * size > LIMIT_ENTRIES)
        return refuse(in, a->source, "the set passes the limit of %d systems or %d entries",
                      LIMIT_SYSTEMS, LIMIT_ENTRIES);
    for (int page = 0; page < pages; page++) {
        const int index = instance->system_count++;
        if ((index & (index - 1)) == 0)
            instance->entries =
                reallocate(instance->entries, (index ? 2 * index : 1) * size, sizeof(expr_id));
        for (int i = 0; i < nx; i++) {
            expr_id *row = instance->entries + index * size + i * (nx + nu);
            memcpy(row, a->entries + (page % a->pages * nx + i) * nx, (size_t)nx * sizeof *row);
            memcpy(row + nx, b->entries + (page % b->pages * nx + i) * nu,
                   (size_t)nu * sizeof *row);
        }
    }
    return true;
}

/* `shared` holds the top-level A and B, for a system that does not give its own. */
static bool read_pair(reader *in, const item *const *fields, written_matrix *shared,
                      const item *source) {
    written_matrix own[2] = {{0}}, *pair[2] = {&own[0], &own[1]};
    bool read = true;
    for (int i = FIELD_A; read && i <= FIELD_B; i++) {
        if (fields[i])
            read = read_matrix(&own[i], in, fields[i], field_words[i], USES_PARAMETERS);
        else if (shared[i].entries)
            pair[i] = &shared[i];
        else
            read = fail_at(in->error, in->path, source ? source->line : 0, "%s is missing%s",
                           field_words[i], source ? "" : "; give A and B, or dynamics, or systems");
    }
    const drlqr_instance *instance = in->instance;
    read = read && settle_dimensions(in, pair[0], pair[1]) &&
           matrix_conform(pair[0], in, instance->nx, instance->nx, SCALAR_ZERO) &&
           matrix_conform(pair[1], in, instance->nx, instance->nu, SCALAR_ZERO) &&
           append_pages(in, pair[0], pair[1]);
    free(own[0].entries);
    free(own[1].entries);
    return read;
}

static bool store_weights(reader *in, const item *source, const expr_id *values) {
    drlqr_instance *instance = in->instance;
    fmpq_t total;
    fmpq_init(total);
    bool read = true;
    for (int i = 0; read && i < instance->system_count; i++) {
        fmpq *weight = instance->weights + i;
        if (!expr_rational(weight, in->pool, values[i], NULL) || fmpq_sgn(weight) <= 0)
            read =
                refuse(in, source->count == instance->system_count ? source->children[i] : source,
                       "the weight of system %d must be a positive rational number", i + 1);
        fmpq_add(total, total, weight);
        if (read && fmpz_bits(fmpq_denref(total)) > 4096)
            read = refuse(in, source, "the weights' common denominator passes the limit of 2^4096");
    }
    for (int i = 0; read && i < instance->system_count; i++)
        fmpq_div(instance->weights + i, instance->weights + i, total);
    if (read && !fmpq_is_one(total))
        add_note(in, "The weights are divided by their sum, %g.", fmpq_get_d(total));
    fmpq_clear(total);
    return read;
}

static bool read_set_weights(reader *in, const item *source) {
    drlqr_instance *instance = in->instance;
    const int count = instance->system_count;
    instance->domain = DOMAIN_SET;
    instance->weights = _fmpq_vec_init(count);
    if (instance->parameter_count > 0)
        return refuse(in, in->top[KEY_PARAMETERS], "a set of systems cannot have parameters too");
    for (int i = 0; i < count; i++)
        fmpq_set_si(instance->weights + i, 1, (ulong)count);
    if (!source)
        return true;
    written_matrix weights;
    bool read = read_matrix(&weights, in, source, "weights", USES_CONSTANTS);
    if (read && weights.pages * weights.rows * weights.columns != count)
        settle_by_shape(&weights, in, 1, count);
    if (read && (weights.pages * weights.rows * weights.columns != count ||
                 (weights.rows > 1) + (weights.columns > 1) + (weights.pages > 1) > 1))
        read = refuse(in, source, "weights must list one number for each of the %d systems", count);
    read = read && store_weights(in, source, weights.entries);
    free(weights.entries);
    return read;
}

static bool read_member_list(reader *in, const item *members, written_matrix *shared) {
    if (members->count == 0)
        return refuse(in, members, "systems is empty");
    item *weights = document_add(&in->document, ITEM_LIST, members->line, "", 0);
    for (int i = 0; i < members->count; i++) {
        const item *member = members->children[i], *fields[FIELD_COUNT];
        if (!read_fields(fields, in, member, "a system", field_words, FIELD_COUNT) ||
            !read_pair(in, fields, shared, member))
            return false;
        if (fields[FIELD_WEIGHT])
            item_append(weights, (item *)fields[FIELD_WEIGHT]);
        if (weights->count > 0 && (weights->count != i + 1 || in->top[KEY_WEIGHTS]))
            return refuse(in, member, "give every system one weight, or none of them");
    }
    return read_set_weights(in, weights->count > 0 ? weights : in->top[KEY_WEIGHTS]);
}

static bool read_members(reader *in, written_matrix *shared) {
    const item *systems = in->top[KEY_SYSTEMS], *fields[FIELD_COUNT] = {0};
    if (systems && systems->kind == ITEM_LIST)
        return read_member_list(in, systems, shared);
    if (systems && !read_fields(fields, in, systems, "systems", field_words, FIELD_COUNT))
        return false;
    if (fields[FIELD_WEIGHT] && in->top[KEY_WEIGHTS])
        return refuse(in, fields[FIELD_WEIGHT], "the weights are given twice");
    const item *weights = fields[FIELD_WEIGHT] ? fields[FIELD_WEIGHT] : in->top[KEY_WEIGHTS];
    if (!read_pair(in, fields, shared, systems))
        return false;
    return (!systems && !weights && in->instance->system_count == 1) ||
           read_set_weights(in, weights);
}

bool read_systems(reader *in) {
    if (in->top[KEY_EQUILIBRIUM])
        return refuse(in, in->top[KEY_EQUILIBRIUM], "equilibrium applies only to dynamics");
    written_matrix shared[2] = {{0}};
    bool read = true;
    for (int i = FIELD_A; read && i <= FIELD_B; i++)
        if (in->top[KEY_A + i])
            read = read_matrix(&shared[i], in, in->top[KEY_A + i], field_words[i], USES_PARAMETERS);
    read = read && read_members(in, shared);
    free(shared[0].entries);
    free(shared[1].entries);
    return read;
}
