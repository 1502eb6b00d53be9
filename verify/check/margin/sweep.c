#include "verify/check/margin/sweep.h"

#include "src/base/memory.h"
#include "src/problem/variant.h"

void width_sweep_init(width_sweep *sweep, const drlqr_instance *instance) {
    fmpq_t zero;
    fmpq_init(zero);
    *sweep = (width_sweep){instance, instance_support_at_width(instance, zero, NULL),
                           instance->system_count};
    fmpq_clear(zero);
}

void width_sweep_clear(width_sweep *sweep) {
    drlqr_instance_free(sweep->centre);
}

/* The same constants in another pool, as a new array. */
static expr_id *transplant(expr_pool *pool, const drlqr_instance *source, const expr_id *entries,
                           int count) {
    expr_program program;
    expr_program_init(&program, source->pool, entries, count);
    expr_id *images = allocate(program.node_count, sizeof *images);
    expr_id *roots = allocate(count, sizeof *roots);
    for (int i = 0; i < program.node_count; i++)
        images[i] = expr_rebuild(pool, &program.nodes[i], images);
    for (int i = 0; i < count; i++)
        roots[i] = images[program.roots[i]];
    free(images);
    expr_program_clear(&program);
    return roots;
}

static expr_id *segment_entries(expr_pool *pool, const width_sweep *sweep, int part) {
    const drlqr_instance *set = sweep->instance;
    const int size = instance_theta_size(set);
    expr_id *entries = transplant(pool, sweep->centre, sweep->centre->entries, size);
    expr_id *member = transplant(pool, set, set->entries + (ptrdiff_t)part * size, size);
    for (int k = 0; k < size; k++) {
        const expr_id offset = expr_binary(pool, EXPR_SUB, member[k], entries[k]);
        const expr_id move = expr_binary(pool, EXPR_MUL, offset, expr_variable(pool, 0));
        entries[k] = expr_binary(pool, EXPR_ADD, entries[k], move);
    }
    free(member);
    return entries;
}

/* It gets a pool of its own, since copying the set's for each system would take quadratic time. */
static drlqr_instance *segment(const width_sweep *sweep, int part, const fmpq_t width) {
    const drlqr_instance *centre = sweep->centre;
    const int nx = centre->nx, order = nx + centre->nu;
    expr_pool *pool = expr_pool_new();
    char name[] = "width";
    parameter along = {name,      LAW_UNIFORM, expr_integer(pool, 0), expr_number(pool, width),
                       EXPR_NONE, EXPR_NONE};
    expr_id *step = transplant(pool, centre, &centre->dt, centre->time != TIME_DISCRETE);
    drlqr_instance draft = *centre;
    draft.pool = pool;
    draft.parameters = &along;
    draft.parameter_count = 1;
    draft.entries = segment_entries(pool, sweep, part);
    draft.dt = centre->time != TIME_DISCRETE ? *step : EXPR_NONE;
    draft.cost = transplant(pool, centre, centre->cost, order * order);
    draft.noise = transplant(pool, centre, centre->noise, nx * nx);
    draft.gain = transplant(pool, centre, centre->gain, instance_gain_size(centre));
    drlqr_instance *made = instance_copy(&draft);
    free(step);
    free(draft.entries);
    free(draft.cost);
    free(draft.noise);
    free(draft.gain);
    expr_pool_free(pool);
    return made;
}

drlqr_instance *width_sweep_part(const width_sweep *sweep, int part, const fmpq_t width) {
    if (fmpq_sgn(width) <= 0 || part < 0 || part >= sweep->part_count)
        return NULL;
    return sweep->instance->domain == DOMAIN_SET
               ? segment(sweep, part, width)
               : instance_support_at_width(sweep->instance, width, NULL);
}
