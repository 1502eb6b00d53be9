/* MATLAB files, through matio. */
#include <matio.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/instance/formats/array.h"

/* matio prints unless it is given somewhere else to log. */
static void discard_log(int level, char *message) {
    (void)level;
    (void)message;
}

static bool describe(array *result, const matvar_t *variable, const char *path,
                     drlqr_error *error) {
    const enum matio_classes type = variable->class_type;
    if (type < MAT_C_DOUBLE || type > MAT_C_UINT64 || variable->isComplex)
        return fail_at(error, path, 0, "the variable is %s, and must be a full real array",
                       type == MAT_C_SPARSE  ? "sparse (save full(A))"
                       : variable->isComplex ? "complex"
                                             : "a struct, cell, text or object");
    if (variable->rank < 1 || variable->rank > ARRAY_MAX_RANK || !variable->dims)
        return fail_at(error, path, 0, "the array has more than 3 dimensions");
    const uint16_t one = 1;
    *result = (array){.rank = variable->rank,
                      .column_major = true,
                      .kind = "iuf"[type <= MAT_C_SINGLE ? 2 : (type - MAT_C_INT8) % 2],
                      .width = (int)Mat_SizeOfClass((int)type),
                      .big_endian = *(const unsigned char *)&one == 0};
    for (int axis = 0; axis < variable->rank; axis++)
        result->extent[axis] = variable->dims[axis];
    return true;
}

static bool read_variable(array *result, mat_t *file, const char *name, const char *path,
                          drlqr_error *error) {
    matvar_t *variable = Mat_VarReadInfo(file, name);
    size_t count = 0;
    bool read = variable ? describe(result, variable, path, error) &&
                               array_count(&count, result, path, error)
                         : fail_at(error, path, 0, "the file is damaged");
    const size_t size = count * (size_t)result->width;
    if (read &&
        (Mat_VarReadDataAll(file, variable) != 0 || !variable->data || variable->nbytes != size))
        read = fail_at(error, path, 0, "the file is damaged");
    if (read)
        result->data = memcpy(allocate((ptrdiff_t)size, 1), variable->data, size);
    Mat_VarFree(variable);
    return read;
}

/* matio reads a version 5 file that was cut short without complaint, as zeros. */
static bool is_whole(const char *path) {
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return false;
    unsigned char tag[8] = {0};
    bool whole = fseek(stream, 120, SEEK_SET) == 0 && fread(tag, 1, 8, stream) == 8;
    const bool big_endian = tag[6] == 'M';
    while (whole && fread(tag, 1, 8, stream) == 8) {
        long size = 0;
        for (int i = 0; i < 4; i++)
            size = size << 8 | tag[big_endian ? 4 + i : 7 - i];
        whole = size == 0 || (fseek(stream, size - 1, SEEK_CUR) == 0 && fgetc(stream) != EOF);
    }
    fclose(stream);
    return whole;
}

static bool choose_and_read(array *result, mat_t *file, const char *path, const char *variable,
                            bool preferred, drlqr_error *error) {
    if (Mat_GetVersion(file) == MAT_FT_MAT5 && !is_whole(path))
        return fail_at(error, path, 0, "the file is truncated");
    size_t count = 0;
    char *const *names = Mat_GetDir(file, &count);
    for (size_t i = 0; names && i < count; i++)
        if (names[i] && (strcmp(names[i], variable) == 0 || (preferred && count == 1)))
            return read_variable(result, file, names[i], path, error);
    text present = {0};
    for (size_t i = 0; names && i < count && i < 20; i++)
        text_printf(&present, "%s%.30s", i ? ", " : "", names[i] ? names[i] : "?");
    error_set(error, path, 0, "there is no variable '%.60s'; the file has: %s", variable,
              present.length ? present.data : "none");
    text_clear(&present);
    return false;
}

bool mat_read(array *result, const char *path, const char *variable, bool preferred,
              drlqr_error *error) {
    *result = (array){0};
    Mat_LogInitFunc("drlqr", discard_log);
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (!file)
        return fail_at(error, path, 0, "this is not a whole MATLAB file; write it with save -v7");
    const bool read = choose_and_read(result, file, path, variable, preferred, error);
    Mat_Close(file);
    return read;
}
