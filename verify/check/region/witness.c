#include "verify/check/region/witness.h"

#include <math.h>

#include "src/base/error.h"
#include "src/base/memory.h"

void patch_witness_clear(patch_witness *patch) {
    for (int i = 0; i < patch->cell_count; i++)
        free(patch->cells[i].storage);
    free(patch->cells);
    free(patch->centre);
    free(patch->boxes);
    *patch = (patch_witness){0};
}

void region_witness_clear(region_witness *witness) {
    for (int i = 0; i < witness->patch_count; i++)
        patch_witness_clear(&witness->patches[i]);
    free(witness->patches);
    free(witness->centre);
    free(witness->input_map);
    free(witness->state_map);
    free(witness->stiff);
    free(witness->soft);
    json_decref(witness->centre_proof);
    *witness = (region_witness){0};
}

static json_t *numbers_json(const double *values, int count) {
    json_t *list = json_array();
    for (int i = 0; i < count; i++)
        json_array_append_new(list, json_real(values[i]));
    return list;
}

static json_t *patch_json(const patch_witness *patch, const drlqr_instance *instance) {
    json_t *cells = json_array();
    for (int i = 0; i < patch->cell_count; i++) {
        const cell_witness *one = &patch->cells[i];
        json_array_append_new(cells,
                              json_pack("[ifo]", one->depth, one->loop_gain,
                                        numbers_json(one->storage, instance->nx * instance->nx)));
    }
    return json_pack("{so sf si so ss}", "centre",
                     numbers_json(patch->centre, instance_gain_size(instance)), "radius",
                     patch->radius, "degree", patch->degree, "cells", cells, "boxes", patch->boxes);
}

json_t *region_witness_json(const region_witness *witness, const drlqr_instance *instance) {
    const int nx = instance->nx, nu = instance->nu;
    json_t *patches = json_array();
    for (int i = 0; i < witness->patch_count; i++)
        json_array_append_new(patches, patch_json(&witness->patches[i], instance));
    return json_pack("{so so so so so so so sO*}", "centre", numbers_json(witness->centre, nu * nx),
                     "input_map", numbers_json(witness->input_map, nu * nu), "state_map",
                     numbers_json(witness->state_map, nx * nx), "stiff",
                     numbers_json(witness->stiff, nu * nx), "soft",
                     numbers_json(witness->soft, nu * nx), "level",
                     isfinite(witness->level) ? json_real(witness->level) : json_null(), "patches",
                     patches, "centre_cost", witness->centre_proof);
}

static bool is_list(const json_t *json, int least, int most) {
    return json_is_array(json) && json_array_size(json) >= (size_t)least &&
           json_array_size(json) <= (size_t)most;
}

static bool read_numbers(double **values, const json_t *list, int count) {
    if (!is_list(list, count, count))
        return false;
    *values = doubles_new(count);
    for (int i = 0; i < count; i++) {
        const json_t *entry = json_array_get(list, (size_t)i);
        if (!json_is_number(entry))
            return false;
        (*values)[i] = json_number_value(entry);
    }
    return true;
}

static bool read_small_integer(int *value, const json_t *json) {
    const json_int_t number = json_integer_value(json);
    if (!json_is_integer(json) || number < 0 || number > 1000)
        return false;
    *value = (int)number;
    return true;
}

static bool read_patch(patch_witness *patch, json_t *json, const drlqr_instance *instance) {
    json_t *centre, *degree, *cells;
    const char *boxes;
    if (json_unpack(json, "{so sF so so ss!}", "centre", &centre, "radius", &patch->radius,
                    "degree", &degree, "cells", &cells, "boxes", &boxes) != 0 ||
        !read_small_integer(&patch->degree, degree) || !is_list(cells, 1, MAX_CELLS) ||
        !read_numbers(&patch->centre, centre, instance_gain_size(instance)))
        return false;
    patch->boxes = string_copy(boxes);
    patch->cell_count = (int)json_array_size(cells);
    patch->cells = allocate(patch->cell_count, sizeof(cell_witness));
    for (int i = 0; i < patch->cell_count; i++) {
        cell_witness *one = &patch->cells[i];
        json_t *depth, *storage;
        if (json_unpack(json_array_get(cells, (size_t)i), "[oFo!]", &depth, &one->loop_gain,
                        &storage) != 0 ||
            !read_small_integer(&one->depth, depth) ||
            !read_numbers(&one->storage, storage, instance->nx * instance->nx))
            return false;
    }
    return true;
}

bool region_witness_read(region_witness *witness, const json_t *json,
                         const drlqr_instance *instance, drlqr_error *error) {
    const int nx = instance->nx, nu = instance->nu;
    const json_t *level = json_object_get(json, "level");
    const json_t *patches = json_object_get(json, "patches");
    *witness = (region_witness){.level = json_is_null(level) ? INFINITY : json_number_value(level)};
    witness->centre_proof = json_incref(json_object_get(json, "centre_cost"));
    if (json_object_size(json) != (witness->centre_proof ? 8 : 7) ||
        !(json_is_null(level) || json_is_number(level)) || !is_list(patches, 1, MAX_PATCHES) ||
        !read_numbers(&witness->centre, json_object_get(json, "centre"), nu * nx) ||
        !read_numbers(&witness->input_map, json_object_get(json, "input_map"), nu * nu) ||
        !read_numbers(&witness->state_map, json_object_get(json, "state_map"), nx * nx) ||
        !read_numbers(&witness->stiff, json_object_get(json, "stiff"), nu * nx) ||
        !read_numbers(&witness->soft, json_object_get(json, "soft"), nu * nx))
        return fail(error, "the witness of a region has a missing, unknown or misshapen entry");
    witness->patch_count = (int)json_array_size(patches);
    witness->patches = allocate(witness->patch_count, sizeof(patch_witness));
    for (int i = 0; i < witness->patch_count; i++)
        if (!read_patch(&witness->patches[i], json_array_get(patches, (size_t)i), instance))
            return fail(error, "patch %d has a missing, unknown or misshapen entry", i);
    return true;
}
