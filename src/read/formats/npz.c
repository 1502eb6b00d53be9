/* NumPy's .npz format, a zip archive of .npy files, through libzip. */
#include <string.h>
#include <zip.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/problem/limits.h"
#include "src/read/formats/variables.h"

static const char ENDING[] = ".npy";

static zip_t *open_archive(const array_request *request) {
    zip_source_t *source = zip_source_buffer_create(request->bytes, request->length, 0, NULL);
    zip_t *archive = source ? zip_open_from_source(source, ZIP_RDONLY, NULL) : NULL;
    if (!archive)
        zip_source_free(source);
    return archive;
}

/* False unless every member is an array, so that variable i is member i. */
static bool list_members(variable_list *list, zip_t *archive) {
    const zip_int64_t count = zip_get_num_entries(archive, 0);
    for (zip_int64_t i = 0; i < count && !list->overflowed; i++) {
        const char *member = zip_get_name(archive, (zip_uint64_t)i, 0);
        const char *ending = member ? strrchr(member, '.') : NULL;
        if (!ending || strcmp(ending, ENDING) != 0)
            return false;
        char *name = variable_path("", member, (size_t)(ending - member));
        variables_add(list, name, NULL);
        free(name);
    }
    if (zip_name_locate(archive, "format.npy", 0) >= 0 &&
        zip_name_locate(archive, "shape.npy", 0) >= 0)
        list->advice = "it is one of SciPy's sparse matrices: save A.toarray() with numpy.save";
    return true;
}

/* libzip compares the checksum when it reaches the end. */
static bool extract(text *bytes, zip_t *archive, int index, const char *path, drlqr_error *error) {
    const size_t limit = (size_t)LIMIT_FILE_MIB << 20;
    zip_file_t *member = zip_fopen_index(archive, (zip_uint64_t)index, 0);
    if (!member)
        return fail_at(error, path, 0, "the archive cannot be read: %s", zip_strerror(archive));
    zip_int64_t length = 0;
    char block[1 << 14];
    while (bytes->length <= limit && (length = zip_fread(member, block, sizeof block)) > 0)
        text_append(bytes, block, (size_t)length);
    if (length < 0)
        error_set(error, path, 0, "the file is damaged: %s", zip_file_strerror(member));
    else if (length > 0)
        error_set(error, path, 0, "the array expands past the limit of %d MiB", LIMIT_FILE_MIB);
    zip_fclose(member);
    return length == 0;
}

static bool read_member(array *result, zip_t *archive, int index, const char *path,
                        drlqr_error *error) {
    text bytes = {0};
    const bool read =
        extract(&bytes, archive, index, path, error) &&
        npy_read(
            result,
            &(array_request){.path = path, .bytes = text_string(&bytes), .length = bytes.length},
            error);
    text_clear(&bytes);
    return read;
}

bool npz_read(array *result, const array_request *request, drlqr_error *error) {
    const char *path = request->path;
    zip_t *archive = open_archive(request);
    if (!archive)
        return fail_at(error, path, 0,
                       "the archive is truncated or damaged; copy or save it again");
    variable_list list = {0};
    const bool of_arrays =
        list_members(&list, archive) ||
        fail_at(error, path, 0,
                "this is a zip archive, such as an Excel workbook (.xlsx) or a PyTorch file, and "
                "not NumPy's .npz; save the matrix as CSV or .npy");
    const file_variable *chosen = of_arrays ? variables_choose(&list, request, error) : NULL;
    const bool read =
        chosen && read_member(result, archive, (int)(chosen - list.items), path, error);
    variables_clear(&list);
    zip_discard(archive);
    return read;
}
