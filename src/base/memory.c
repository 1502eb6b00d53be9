#include "src/base/memory.h"

#include <stdint.h>
#include <string.h>

static size_t byte_count(ptrdiff_t count, size_t size) {
    if (count < 0 || (size_t)count > SIZE_MAX / size)
        abort();
    return count == 0 ? 1 : (size_t)count * size;
}

void *allocate(ptrdiff_t count, size_t size) {
    void *block = calloc(byte_count(count, size), 1);
    if (!block)
        abort();
    return block;
}

void *reallocate(void *block, ptrdiff_t count, size_t size) {
    void *moved = realloc(block, byte_count(count, size));
    if (!moved)
        abort();
    return moved;
}

char *string_copy(const char *string) {
    const size_t size = strlen(string) + 1;
    return memcpy(allocate((ptrdiff_t)size, 1), string, size);
}

double *doubles_new(ptrdiff_t count) {
    return allocate(count, sizeof(double));
}

double *doubles_clone(const double *source, ptrdiff_t count) {
    double *clone = doubles_new(count);
    doubles_copy(clone, source, count);
    return clone;
}

void doubles_copy(double *target, const double *source, ptrdiff_t count) {
    if (count > 0)
        memmove(target, source, (size_t)count * sizeof(double));
}

void doubles_zero(double *target, ptrdiff_t count) {
    if (count > 0)
        memset(target, 0, (size_t)count * sizeof(double));
}
