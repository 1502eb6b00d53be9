#include "tests/fuzz/array_target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_array(c_header_read, "fuzz", data, size);
    return 0;
}
