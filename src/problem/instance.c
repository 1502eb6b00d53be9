#include "src/problem/instance.h"

#include "src/base/memory.h"

void drlqr_instance_free(drlqr_instance *instance) {
    if (!instance)
        return;
    for (int i = 0; i < instance->parameter_count; i++)
        free(instance->parameters[i].name);
    for (int i = 0; i < instance->note_count; i++)
        free(instance->notes[i]);
    for (int i = 0; i < instance->override_count; i++)
        free(instance->overrides[i]);
    for (int i = 0; i < instance->warning_count; i++)
        free(instance->warnings[i]);
    free(instance->overrides);
    free(instance->warnings);
    free(instance->width);
    if (instance->weights)
        _fmpq_vec_clear(instance->weights, instance->system_count);
    expr_program_clear(&instance->system);
    expr_pool_free(instance->pool);
    free(instance->name);
    free(instance->path);
    text_clear(&instance->source);
    free(instance->parameters);
    free(instance->entries);
    free(instance->cost);
    free(instance->noise);
    free(instance->gain);
    free(instance->notes);
    free(instance);
}

void instance_doubles(double *values, const drlqr_instance *instance, const expr_id *entries,
                      int count) {
    for (int i = 0; i < count; i++)
        values[i] = expr_double(instance->pool, entries[i], NULL);
}

void instance_balls(arb_mat_t matrix, const drlqr_instance *instance, const expr_id *entries,
                    slong prec) {
    for (slong i = 0; i < arb_mat_nrows(matrix); i++)
        for (slong j = 0; j < arb_mat_ncols(matrix); j++)
            expr_ball(arb_mat_entry(matrix, i, j), instance->pool, *entries++, NULL, prec);
}

bool instance_rationals(fmpq_mat_t matrix, const drlqr_instance *instance, const expr_id *entries) {
    for (slong i = 0; i < fmpq_mat_nrows(matrix); i++)
        for (slong j = 0; j < fmpq_mat_ncols(matrix); j++)
            if (!expr_rational(fmpq_mat_entry(matrix, i, j), instance->pool, *entries++, NULL))
                return false;
    return true;
}

void instance_add_note(drlqr_instance *instance, char *note) {
    instance->notes = reallocate(instance->notes, instance->note_count + 1, sizeof(char *));
    instance->notes[instance->note_count++] = note;
}

const char *discretization_name(time_kind time) {
    static const char *const names[] = {"none", "zoh", "euler", "tustin"};
    return names[time];
}
