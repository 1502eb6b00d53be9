/* Nonlinear right-hand sides, linearized by symbolic differentiation. */
#include <math.h>
#include <string.h>

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/expr/spelling.h"
#include "src/problem/law.h"
#include "src/read/reader.h"

enum { PROBES = 5 };

/* States, then inputs. */
static const char *signal_name(const reader *in, int index) {
    const int nx = in->states->count;
    return (index < nx ? in->states->children[index] : in->inputs->children[index - nx])->string;
}

static bool find_signal(int *index, reader *in, const item *key, int count) {
    suggestion search = {.typed = key->string};
    for (*index = 0; *index < count; ++*index) {
        if (strcmp(key->string, signal_name(in, *index)) == 0)
            return true;
        suggestion_consider(&search, signal_name(in, *index));
    }
    const char *kind = count > in->states->count ? "state or input" : "state";
    if (search.best)
        return refuse(in, key, "unknown %s '%.60s'; did you mean '%s'?", kind, key->string,
                      search.best);
    return refuse(in, key, "unknown %s '%.60s'", kind, key->string);
}

/* The item for each of the first `count` signals, from a mapping by name or a list in order. A
 * list may stop after the states. */
static bool assign_items(const item **items, reader *in, const item *source, const char *what,
                         int count) {
    for (int i = 0, index; source->kind == ITEM_MAPPING && i < source->count; i += 2) {
        if (!find_signal(&index, in, source->children[i], count))
            return false;
        items[index] = source->children[i + 1];
    }
    if (source->kind == ITEM_MAPPING)
        return true;
    const item *list = read_list(in, source, what);
    if (!list)
        return false;
    if (list->count != count && list->count != in->states->count)
        return refuse(in, source, "%s lists %d values for %d states", what, list->count,
                      in->states->count);
    for (int i = 0; i < list->count; i++)
        items[i] = list->children[i];
    return true;
}

static bool read_right_sides(expr_id *sides, reader *in) {
    const item *source = in->top[KEY_DYNAMICS], *items[LIMIT_DIMENSION] = {0};
    if (!assign_items(items, in, source, "dynamics", in->instance->nx))
        return false;
    for (int i = 0; i < in->instance->nx; i++) {
        char what[96];
        snprintf(what, sizeof what, "the dynamics of %.60s", signal_name(in, i));
        if (!items[i])
            return refuse(in, source, "%s are missing", what);
        if (!read_expression(&sides[i], in, items[i], what, USES_ANYTHING))
            return false;
    }
    return true;
}

static bool read_equilibrium(expr_id *point, reader *in) {
    const int count = in->instance->nx + in->instance->nu;
    const item *source = in->top[KEY_EQUILIBRIUM], *items[2 * LIMIT_DIMENSION] = {0};
    if (source && !assign_items(items, in, source, "equilibrium", count))
        return false;
    for (int i = 0; i < count; i++) {
        point[i] = expr_integer(in->pool, 0);
        if (items[i] &&
            !read_expression(&point[i], in, items[i], "the equilibrium", USES_PARAMETERS))
            return false;
    }
    return true;
}

static bool differentiate(reader *in, const expr_id *sides) {
    drlqr_instance *instance = in->instance;
    const int nx = instance->nx, columns = nx + instance->nu;
    for (int j = 0; j < columns; j++) {
        expr_id slopes[LIMIT_DIMENSION];
        memcpy(slopes, sides, (size_t)nx * sizeof *slopes);
        const int before = expr_count(in->pool);
        expr_derivatives(slopes, nx, in->pool, instance->parameter_count + j);
        if (!count_operations(in, in->top[KEY_DYNAMICS], before))
            return false;
        for (int i = 0; i < nx; i++)
            instance->entries[i * columns + j] = slopes[i];
    }
    return true;
}

/* The image of every node in the pool, so that check_defined sees even those that folding took
 * out of the Jacobian. */
static expr_id *evaluate_pool(reader *in, const expr_id *replacements, int variable_count) {
    const int count = expr_count(in->pool);
    expr_id *images = allocate(count, sizeof *images);
    for (expr_id id = 0; id < count; id++)
        images[id] = id;
    expr_substitute_all(images, count, in->pool, replacements, variable_count);
    return images;
}

/* The largest value of `drift` at a few points of Theta, if it is proved not to be zero. */
static double observed_drift(const reader *in, expr_id drift) {
    const slong prec = FINE_PRECISION;
    const int count = in->instance->parameter_count;
    arb_ptr values = _arb_vec_init(count + 1), result = values + count;
    double largest = 0;
    for (int probe = 1; probe <= PROBES && !expr_is_integer(in->pool, drift, 0); probe++) {
        for (int i = 0; i < count; i++) {
            const position_law law = law_of(in->instance, i);
            arb_set_d(values + i, law_value(&law, fmod(probe * sqrt(i + M_PI), 1)));
        }
        expr_ball(result, in->pool, drift, values, prec);
        const double value = arf_get_d(arb_midref(result), ARF_RND_NEAR);
        if (arb_is_finite(result) && !arb_contains_zero(result) && fabs(value) > fabs(largest))
            largest = value;
    }
    _arb_vec_clear(values, count + 1);
    return largest;
}

static void note_drift(reader *in, const expr_id *sides, const expr_id *point) {
    for (int i = 0; i < in->instance->nx; i++) {
        const bool discrete = in->instance->time == TIME_DISCRETE;
        const double drift = observed_drift(
            in, discrete ? expr_binary(in->pool, EXPR_SUB, sides[i], point[i]) : sides[i]);
        if (drift == 0)
            continue;
        add_note(in,
                 "%s is not an equilibrium: there %.60s changes by %.3g a %s. Every result is "
                 "about the linearization, which leaves that drift out.",
                 in->top[KEY_EQUILIBRIUM] ? "The point given as 'equilibrium'" : "The origin",
                 signal_name(in, i), drift, discrete ? "step" : "unit of time");
        return;
    }
}

static bool linearize(reader *in, expr_id *replacements) {
    drlqr_instance *instance = in->instance;
    const int first = instance->parameter_count, count = first + instance->nx + instance->nu;
    expr_id sides[LIMIT_DIMENSION];
    if (!read_right_sides(sides, in) || !read_equilibrium(replacements + first, in) ||
        !differentiate(in, sides))
        return false;
    for (int i = 0; i < first; i++)
        replacements[i] = EXPR_NONE;
    expr_id *images = evaluate_pool(in, replacements, count);
    for (int k = 0; k < instance_theta_size(instance); k++)
        instance->entries[k] = images[instance->entries[k]];
    for (int i = 0; i < instance->nx; i++)
        sides[i] = images[sides[i]];
    free(images);
    note_drift(in, sides, replacements + first);
    return true;
}

bool read_dynamics(reader *in) {
    const item *source = in->top[KEY_DYNAMICS];
    drlqr_instance *instance = in->instance;
    if (in->top[KEY_A] || in->top[KEY_B] || in->top[KEY_SYSTEMS] || in->top[KEY_WEIGHTS])
        return refuse(in, source,
                      "dynamics take the place of A, B and systems; give only one kind");
    if (!in->states || !in->inputs)
        return refuse(in, source, "dynamics need the lists 'states' and 'inputs'");
    instance->nx = in->states->count;
    instance->nu = in->inputs->count;
    instance->system_count = 1;
    instance->entries = allocate(instance_theta_size(instance), sizeof(expr_id));
    expr_id *replacements =
        allocate(instance->parameter_count + instance->nx + instance->nu, sizeof(expr_id));
    const bool read = linearize(in, replacements);
    free(replacements);
    return read;
}
