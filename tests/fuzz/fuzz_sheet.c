/* Tables, pastes and the remarks around them: whatever is read has equally long rows. */
#include "src/read/formats/format.h"
#include "src/read/formats/sheet.h"
#include "src/read/formats/source.h"
#include "tests/fuzz/target.h"

static void parse(const char *source, table_layout layout) {
    document cells = {0};
    drlqr_error error;
    const table_request request = {&cells, "fuzz", layout, &(remarks){0}, &error};
    sheet parsed;
    const item *rows = sheet_parse(&parsed, &request, source) ? parsed.rows : NULL;
    for (int i = 0; rows && i < rows->count; i++)
        if (rows->children[i]->count < 1 || rows->children[i]->count != rows->children[0]->count)
            abort();
    document_clear(&cells);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *decoded = source_decode((const char *)data, size, "fuzz", NULL);
    if (decoded && !format_of_text(decoded, "fuzz")) {
        table_layout layout = {0};
        parse(decoded, layout);
        for (size_t i = 0; i < TABLE_QUESTIONS; i++, size /= 3)
            layout.answers[i] = (table_answer)(size % 3);
        parse(decoded, layout);
    }
    free(decoded);
    return 0;
}
