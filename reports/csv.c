#include "reports/csv.h"

#include <string.h>

void csv_append_text(text *out, const char *string) {
    text_puts(out, *string && strchr("=+-@\t\r", *string) ? "\"'" : "\"");
    for (const char *c = string; *c; c++)
        text_append(out, *c == '"' ? "\"\"" : c, *c == '"' ? 2 : 1);
    text_puts(out, "\"");
}
