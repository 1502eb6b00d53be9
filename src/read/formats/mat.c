/* MATLAB files, through matio. */
#include <math.h>
#include <matio.h>
#include <string.h>
#include <zlib.h>

#include "src/base/error.h"
#include "src/base/lock.h"
#include "src/base/memory.h"
#include "src/problem/limits.h"
#include "src/read/formats/variables.h"

enum { HEADER_BYTES = 128, TAG_BYTES = 8 };

/* matio logs only where the host has told it to, but under it HDF5 prints its errors. These are
 * weak, since matio can be built without HDF5. */
typedef int hdf5_reporter(int64_t stack, void *context);
int H5Eget_auto2(int64_t stack, hdf5_reporter **report, void **context) __attribute__((weak));
int H5Eset_auto2(int64_t stack, hdf5_reporter *report, void *context) __attribute__((weak));

/* The variables of a file, with the fields of each struct in its place. */
typedef struct {
    variable_list names;
    matvar_t **roots; /* these own the places of the names */
    int root_count;
} directory;

/* NULL for a real array. */
static const char *objection(const matvar_t *variable) {
    switch (variable->class_type) {
    case MAT_C_STRUCT:
        return "is an array of structs, or an empty one; save the matrix by itself";
    case MAT_C_CELL:
        return "is a cell array; save the matrix by itself, or a stack as cat(3, C{:})";
    case MAT_C_CHAR:
        return "is text, and must be a real array";
    default:
        if (variable->class_type < MAT_C_SPARSE || variable->class_type > MAT_C_UINT64)
            return "is an object; save its matrices, as after [A, B] = ssdata(sys)";
        if (variable->rank < 1 || variable->rank > ARRAY_MAX_RANK || !variable->dims)
            return "has more than 3 dimensions";
        return variable->isComplex ? "is complex, and must be real" : NULL;
    }
}

static bool copy_dense(array *result, const matvar_t *variable, size_t count) {
    const enum matio_classes type = variable->class_type;
    result->kind = "iuf"[type <= MAT_C_SINGLE ? 2 : (type - MAT_C_INT8) % 2];
    result->width = (int)Mat_SizeOfClass((int)type);
    result->big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    const size_t size = count * (size_t)result->width;
    if (variable->nbytes != size)
        return false;
    result->data = memcpy(allocate((ptrdiff_t)size, 1), variable->data, size);
    return true;
}

/* A writer may store the values of a sparse matrix in any type that holds them. */
static double stored_value(const void *values, enum matio_types type, size_t index) {
    switch (type) {
    case MAT_T_DOUBLE:
        return ((const double *)values)[index];
    case MAT_T_SINGLE:
        return ((const float *)values)[index];
    case MAT_T_INT8:
        return ((const int8_t *)values)[index];
    case MAT_T_UINT8:
        return ((const uint8_t *)values)[index];
    case MAT_T_INT16:
        return ((const int16_t *)values)[index];
    case MAT_T_UINT16:
        return ((const uint16_t *)values)[index];
    case MAT_T_INT32:
        return ((const int32_t *)values)[index];
    case MAT_T_UINT32:
        return ((const uint32_t *)values)[index];
    case MAT_T_INT64:
        return (double)((const int64_t *)values)[index];
    case MAT_T_UINT64:
        return (double)((const uint64_t *)values)[index];
    default:
        return NAN;
    }
}

static bool copy_sparse(array *result, const matvar_t *variable) {
    const mat_sparse_t *sparse = variable->data;
    const size_t rows = result->extent[0], columns = result->extent[1];
    double *entries = array_of_doubles(result, NULL, NULL);
    if (result->rank != 2 || !sparse->jc || sparse->njc != columns + 1 || sparse->jc[0] != 0)
        return false;
    for (size_t j = 0; j < columns; j++) {
        const size_t end = sparse->jc[j + 1];
        if (end < sparse->jc[j] || end > sparse->nir || end > sparse->ndata)
            return false;
        for (size_t k = sparse->jc[j]; k < end; k++) {
            if (!sparse->ir || !sparse->data || sparse->ir[k] >= rows)
                return false;
            /* SciPy may store an entry in several parts. */
            entries[j * rows + sparse->ir[k]] += stored_value(sparse->data, variable->data_type, k);
        }
    }
    return true;
}

static bool read_variable(array *result, mat_t *file, matvar_t *variable, const char *name,
                          const char *path, drlqr_error *error) {
    if (objection(variable))
        return fail_at(error, path, 0, "'%s' %s", name, objection(variable));
    if (variable->class_type == MAT_C_SPARSE && Mat_GetVersion(file) == MAT_FT_MAT4)
        return fail_at(error, path, 0, "'%s' is sparse, in version 4; write it with save -v7",
                       name);
    *result = (array){.rank = variable->rank, .column_major = true};
    for (int axis = 0; axis < variable->rank; axis++)
        result->extent[axis] = variable->dims[axis];
    size_t count;
    if (!array_count(&count, result, path, error))
        return false;
    return (Mat_VarReadDataAll(file, variable) == 0 && variable->data &&
            (variable->class_type == MAT_C_SPARSE ? copy_sparse(result, variable)
                                                  : copy_dense(result, variable, count))) ||
           fail_at(error, path, 0, "the file is damaged");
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
static bool check_elements(const array_request *contents, drlqr_error *error) {
    const char *path = contents->path;
    const unsigned char *bytes = (const unsigned char *)contents->bytes;
    long room = (long)LIMIT_INFLATED_MIB << 20;
    for (size_t at = HEADER_BYTES; at + TAG_BYTES <= contents->length;) {
        const bool big_endian = bytes[HEADER_BYTES - 2] == 'M';
        const size_t type = word_at(bytes + at, big_endian);
        const size_t size = word_at(bytes + at + 4, big_endian);
        at += TAG_BYTES;
        if (size > contents->length - at)
            return fail_at(error, path, 0, "the file is truncated; copy or save it again");
        if (type == MAT_T_COMPRESSED && !inflates(&room, bytes + at, size))
            return room < 0 ? fail_at(error, path, 0, "the file expands past the limit of %d MiB",
                                      LIMIT_INFLATED_MIB)
                            : fail_at(error, path, 0, "the file is damaged: a checksum fails");
        at += size;
    }
    return true;
}

/* In version 7.3, the superblock of HDF5 says where the file should end. */
static bool is_truncated_hdf5(const array_request *contents) {
    enum { SUPERBLOCK = 512, SUPERBLOCK_BYTES = 56 };
    if (strncmp(contents->bytes, "MATLAB 7.3", 10) != 0)
        return false;
    if (contents->length < SUPERBLOCK + SUPERBLOCK_BYTES)
        return true;
    const unsigned char *block = (const unsigned char *)contents->bytes + SUPERBLOCK;
    const int version = block[8], end = version == 0 ? 40 : version == 1 ? 44 : 28;
    return word_at(block + end, false) > contents->length;
}

static bool is_one_struct(const matvar_t *variable) {
    bool single = variable->class_type == MAT_C_STRUCT && variable->data && variable->dims;
    for (int axis = 0; single && axis < variable->rank; axis++)
        single = variable->dims[axis] == 1;
    return single;
}

static void list_variable(directory *found, matvar_t *variable, const char *parent, const char *own,
                          int depth) {
    char *name = variable_path(parent, own, strlen(own));
    if (is_one_struct(variable) && depth < LIMIT_NESTING) {
        char *const *fields = Mat_VarGetStructFieldnames(variable);
        for (unsigned i = 0; fields && i < Mat_VarGetNumberOfFields(variable); i++) {
            matvar_t *field = Mat_VarGetStructFieldByIndex(variable, i, 0);
            if (field && fields[i])
                list_variable(found, field, name, fields[i], depth + 1);
        }
    } else {
        variables_add(&found->names, name, variable);
    }
    free(name);
}

/* MATLAB keeps an object, such as an ss model, in variables that have no name. */
static void list_file(directory *found, mat_t *file) {
    for (matvar_t *root; !found->names.overflowed && (root = Mat_VarReadNextInfo(file));) {
        found->roots = reallocate(found->roots, found->root_count + 1, sizeof(matvar_t *));
        found->roots[found->root_count++] = root;
        if (root->name && root->name[0])
            list_variable(found, root, "", root->name, 0);
        else
            found->names.advice =
                "it also has a variable that cannot be read, such as an object: save its "
                "matrices, as after [A, B] = ssdata(sys)";
    }
}

static bool choose_and_read(array *result, mat_t *file, const array_request *request,
                            drlqr_error *error) {
    directory found = {0};
    list_file(&found, file);
    const file_variable *chosen = variables_choose(&found.names, request, error);
    const bool read = chosen && read_variable(result, file, (matvar_t *)chosen->place, chosen->name,
                                              request->path, error);
    for (int i = 0; i < found.root_count; i++)
        Mat_VarFree(found.roots[i]);
    free(found.roots);
    variables_clear(&found.names);
    return read;
}

static bool open_and_read(array *result, const array_request *request, drlqr_error *error) {
    const char *path = request->path;
    if (is_truncated_hdf5(request))
        return fail_at(error, path, 0, "the file is truncated; copy or save it again");
    mat_t *file = Mat_Open(path, MAT_ACC_RDONLY);
    if (!file)
        return fail_at(error, path, 0,
                       "this is not a MATLAB file, or it is truncated; write it with save -v7");
    const bool read = (Mat_GetVersion(file) != MAT_FT_MAT5 || check_elements(request, error)) &&
                      choose_and_read(result, file, request, error);
    Mat_Close(file);
    return read;
}

bool mat_read(array *result, const array_request *request, drlqr_error *error) {
    hdf5_reporter *report = NULL;
    void *context = NULL;
    lock_take(LOCK_MATIO); /* HDF5 need not be thread-safe */
    const bool silenced =
        H5Eget_auto2 && H5Eget_auto2(0, &report, &context) >= 0 && H5Eset_auto2(0, NULL, NULL) >= 0;
    const bool read = open_and_read(result, request, error);
    if (silenced)
        H5Eset_auto2(0, report, context);
    lock_release(LOCK_MATIO);
    return read;
}
