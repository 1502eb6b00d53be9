#include "src/read/formats/array.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    array parsed;
    if (npy_parse(&parsed, (const char *)data, size, "fuzz", NULL)) {
        const size_t last[] = {parsed.extent[0] - 1, parsed.extent[1] - 1, parsed.extent[2] - 1};
        fmpq_t value;
        fmpq_init(value);
        array_element(value, &parsed, last);
        fmpq_clear(value);
    }
    free(parsed.data);
    return 0;
}
