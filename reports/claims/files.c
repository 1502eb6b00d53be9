#include "reports/claims/claims.h"
#include "reports/latex.h"
#include "src/base/memory.h"
#include "src/base/output.h"

static bool write_latex(const ledger *book, const char *directory, drlqr_error *error) {
    text fragment = {0}, document = {0};
    claims_append_latex(&fragment, book);
    latex_begin_document(&document, LATEX_TWO_COLUMNS);
    text_puts(&document, "\\section*{Ledger of claims}\nThe paper examined here is ");
    latex_append_citation(&document);
    text_printf(&document, ".\n\n%s", fragment.data);
    latex_end_document(&document);
    const bool written = output_write_in(directory, "ledger.tex", &fragment, error) &&
                         output_write_in(directory, "main.tex", &document, error);
    text_clear(&fragment);
    text_clear(&document);
    return written;
}

static bool write_witness(const char *directory, const char *id, int index, const char *instance,
                          drlqr_error *error) {
    char *name = index ? string_printf("%s-%d.yaml", id, index + 1) : string_printf("%s.yaml", id);
    text content = {0};
    text_puts(&content, instance);
    const bool written = output_write_in(directory, name, &content, error);
    text_clear(&content);
    free(name);
    return written;
}

bool claims_write(const ledger *book, const char *directory, drlqr_error *error) {
    bool written = output_directory(directory, error) && write_latex(book, directory, error);
    for (int i = 0; i < book->count; i++) {
        const finding *result = &book->entries[i].stated;
        for (int j = 0; written && j < result->witness_count; j++)
            if (result->witnesses[j].instance)
                written = write_witness(directory, book->entries[i].id, j,
                                        result->witnesses[j].instance, error);
    }
    return written;
}
