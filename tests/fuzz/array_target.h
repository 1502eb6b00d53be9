/* What the targets for the formats of arrays share: whatever is read has all its elements. */
#ifndef DRLQR_TESTS_FUZZ_ARRAY_TARGET_H
#define DRLQR_TESTS_FUZZ_ARRAY_TARGET_H

#include <string.h>

#include "src/read/formats/array.h"
#include "tests/fuzz/target.h"

static inline void fuzz_array(array_reader *reader, const char *path, const uint8_t *data,
                              size_t size) {
    static const char *const variables[] = {NULL, "sys.inner.G", "P"};
    char *bytes = input_string(data, size);
    for (int i = 0; i < COUNT_OF(variables); i++) {
        const array_request request = {path, bytes, size, i ? "K" : "A", variables[i]};
        array parsed = {0};
        drlqr_error error;
        if (reader(&parsed, &request, &error)) {
            const size_t *extent = parsed.extent;
            fmpq_t value;
            fmpq_init(value);
            array_element(value, &parsed, (size_t[]){extent[0] - 1, extent[1] - 1, extent[2] - 1});
            fmpq_clear(value);
        }
        free(parsed.data);
    }
    free(bytes);
}

#endif
