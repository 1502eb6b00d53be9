#include "src/read/formats/source.h"
#include "src/read/formats/table.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *decoded = source_decode((const char *)data, size, "fuzz", NULL);
    document cells = {0};
    if (decoded)
        table_parse(&(table_doubts){0}, &cells, decoded, "fuzz", NULL);
    document_clear(&cells);
    free(decoded);
    return 0;
}
