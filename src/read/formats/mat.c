/* MATLAB files, through matio. */
#include <matio.h>
#include <string.h>
#include <zlib.h>

#include "src/base/error.h"
#include "src/base/lock.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/problem/limits.h"
#include "src/read/formats/array.h"

enum { HEADER_BYTES = 128, TAG_BYTES = 8 };

/* matio logs only where the host has told it to, but under it HDF5 prints its errors. These are
 * weak, since matio can be built without HDF5. */
typedef int hdf5_reporter(int64_t stack, void *context);
int H5Eget_auto2(int64_t stack, hdf5_reporter **report, void **context) __attribute__((weak));
int H5Eset_auto2(int64_t stack, hdf5_reporter *report, void *context) __attribute__((weak));

static bool describe(array *result, const matvar_t *variable, const char *path,
                     drlqr_error *error) {
    const enum matio_classes type = variable->class_type;
    if (type < MAT_C_DOUBLE || type > MAT_C_UINT64 || variable->isComplex)
        return fail_at(
            error, path, 0, "the variable must be a full real array, and is %s",
            type == MAT_C_SPARSE ? "sparse; save full(A)"
            : variable->isComplex
                ? "complex"
                : "a struct, cell, text or object; save each matrix by itself, as after A = sys.A");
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

/* Whether the stream inflates to its end, and so passes its checksum, within `room` bytes. */
static bool inflates(long *room, const unsigned char *bytes, size_t length) {
    z_stream stream = {.next_in = (unsigned char *)bytes, .avail_in = (uInt)length};
    int status = inflateInit(&stream);
    while (status == Z_OK && *room >= 0) {
        unsigned char block[1 << 14];
        stream.next_out = block;
        stream.avail_out = sizeof block;
        status = inflate(&stream, Z_NO_FLUSH);
        *room -= stream.next_out - block;
    }
    inflateEnd(&stream);
    return status == Z_STREAM_END;
}

static size_t word_at(const unsigned char *bytes, bool big_endian) {
    size_t word = 0;
    for (int i = 0; i < 4; i++)
        word = word << 8 | bytes[big_endian ? i : 3 - i];
    return word;
}

/* In version 5, matio reads a file that was cut short as zeros, and ignores the checksums. */
static bool check_elements(const text *contents, const char *path, drlqr_error *error) {
    const unsigned char *bytes = (const unsigned char *)contents->data;
    long room = (long)LIMIT_INFLATED_MIB << 20;
    for (size_t at = HEADER_BYTES; at + TAG_BYTES <= contents->length;) {
        const bool big_endian = bytes[HEADER_BYTES - 2] == 'M';
        const size_t type = word_at(bytes + at, big_endian);
        const size_t size = word_at(bytes + at + 4, big_endian);
        at += TAG_BYTES;
        if (size > contents->length - at)
            return fail_at(error, path, 0, "the file is truncated");
        if (type == MAT_T_COMPRESSED && !inflates(&room, bytes + at, size))
            return room < 0 ? fail_at(error, path, 0, "the file expands past the limit of %d MiB",
                                      LIMIT_INFLATED_MIB)
                            : fail_at(error, path, 0, "the file is damaged: a checksum fails");
        at += size;
    }
    return true;
}

/* A file that holds only A, or Ad, must not supply B as well. */
static bool names_another_matrix(const char *name, const char *wanted) {
    return strspn(name, "ABQRK") == 1 && name[0] != wanted[0] &&
           (strlen(name) <= 2 || name[1] == '_');
}

static bool choose_and_read(array *result, mat_t *file, const char *path, const char *variable,
                            bool preferred, drlqr_error *error) {
    size_t count = 0;
    char *const *names = Mat_GetDir(file, &count);
    for (size_t i = 0; names && i < count; i++)
        if (names[i] && (strcmp(names[i], variable) == 0 ||
                         (preferred && count == 1 && !names_another_matrix(names[i], variable))))
            return read_variable(result, file, names[i], path, error);
    text present = {0};
    for (size_t i = 0; names && i < count && i < 20; i++)
        text_printf(&present, "%s%.30s", i ? ", " : "", names[i] ? names[i] : "?");
    error_set(error, path, 0, "there is no variable '%.60s'; the file has: %s%s", variable,
              present.length ? present.data : "none",
              preferred && present.length ? "; choose with {file: FILE, variable: NAME}" : "");
    text_clear(&present);
    return false;
}

static bool open_and_read(array *result, const text *contents, const char *path,
                          const char *variable, bool preferred, drlqr_error *error) {
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (!file)
        return fail_at(error, path, 0, "this is not a whole MATLAB file; write it with save -v7");
    const bool read =
        (Mat_GetVersion(file) != MAT_FT_MAT5 || check_elements(contents, path, error)) &&
        choose_and_read(result, file, path, variable, preferred, error);
    Mat_Close(file);
    return read;
}

bool mat_read(array *result, const text *contents, const char *path, const char *variable,
              bool preferred, drlqr_error *error) {
    *result = (array){0};
    hdf5_reporter *report = NULL;
    void *context = NULL;
    lock_take(LOCK_MATIO); /* HDF5 need not be thread-safe */
    const bool silenced =
        H5Eget_auto2 && H5Eget_auto2(0, &report, &context) >= 0 && H5Eset_auto2(0, NULL, NULL) >= 0;
    const bool read = open_and_read(result, contents, path, variable, preferred, error);
    if (silenced)
        H5Eset_auto2(0, report, context);
    lock_release(LOCK_MATIO);
    return read;
}
