/* What libFuzzer calls, and the input as a string. */
#ifndef DRLQR_TESTS_FUZZ_TARGET_H
#define DRLQR_TESTS_FUZZ_TARGET_H

#include <stdint.h>

#include "src/base/memory.h"
#include "src/base/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline char *input_string(const uint8_t *data, size_t size) {
    text input = {0};
    text_append(&input, (const char *)data, size);
    return text_take(&input);
}

#endif
