/* NumPy's .npy format, versions 1 to 3: a magic string, a Python dict, then the elements. */
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/base/text.h"
#include "src/read/formats/array.h"

static const char *value_of(const char *header, const char *key) {
    const char *found = strstr(header, key);
    return found ? found + strlen(key) + strspn(found + strlen(key), "'\": ") : "";
}

/* Returns what is wrong, or NULL. */
static const char *parse_header(array *result, const char *header) {
    const char *type = value_of(header, "descr"), *order = value_of(header, "fortran_order");
    const char *shape = value_of(header, "shape");
    if (!*type || *shape++ != '(' || (*order != 'T' && *order != 'F'))
        return "the .npy header is damaged";
    if (strspn(type, "<>|") != 1 || strspn(type + 1, "fiub") != 1 ||
        strspn(type + 2, "1248") != 1 || !strchr("'\"", type[3]) || strncmp(type + 1, "f1", 2) == 0)
        return type[1] == 'c'   ? "the array is complex, and must be real"
               : type[1] == 'O' ? "the array holds Python objects; save numpy.asarray(A, float)"
                                : "the array must hold integers, or floats of at most 64 bits";
    *result = (array){.column_major = *order == 'T',
                      .kind = (char)(type[1] == 'b' ? 'u' : type[1]),
                      .width = type[2] - '0',
                      .big_endian = type[0] == '>'};
    while (*(shape += strspn(shape, " ,L")) != ')') {
        if (strspn(shape, "0123456789") == 0)
            return "the .npy header is damaged";
        if (result->rank == ARRAY_MAX_RANK)
            return "the array has more than 3 dimensions";
        char *end;
        result->extent[result->rank++] = strtoul(shape, &end, 10);
        shape = end;
    }
    return NULL;
}

bool npy_read(array *result, const array_request *request, drlqr_error *error) {
    const char *bytes = request->bytes, *path = request->path;
    const size_t length = request->length;
    if (length < 12 || memcmp(bytes, "\x93NUMPY", 6) != 0 || bytes[6] < 1 || bytes[6] > 3)
        return fail_at(error, path, 0, "this is not a .npy file of version 1, 2 or 3");
    const size_t start = bytes[6] == 1 ? 10 : 12;
    size_t header_length = 0, count;
    for (size_t i = start; i > 8; i--)
        header_length = header_length << 8 | (unsigned char)bytes[i - 1];
    if (header_length > length - start)
        return fail_at(error, path, 0, "the file is truncated inside its header");
    text header = {0};
    text_append(&header, bytes + start, header_length);
    const char *problem = parse_header(result, header.data);
    text_clear(&header);
    if (problem)
        return fail_at(error, path, 0, "%s", problem);
    if (!array_count(&count, result, path, error))
        return false;
    const size_t size = count * (size_t)result->width, present = length - start - header_length;
    if (present != size)
        return fail_at(error, path, 0, "the file is %s: it has %zu bytes of data, not %zu",
                       present < size ? "truncated" : "too long", present, size);
    result->data = memcpy(allocate((ptrdiff_t)size, 1), bytes + start + header_length, size);
    return true;
}
