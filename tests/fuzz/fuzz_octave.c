#include "tests/fuzz/array_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_array(octave_read, "fuzz", data, size);
    return 0;
}
