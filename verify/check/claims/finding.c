#include "verify/check/claims/finding.h"

#include "src/base/error.h"
#include "src/base/memory.h"

void string_list_add(string_list *list, char *item) {
    list->items = reallocate(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count++] = item;
}

void string_list_clear(string_list *list) {
    for (int i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (string_list){0};
}

void finding_add_witness(finding *result, char *summary, char *instance) {
    if (result->witness_count < MAX_WITNESSES) {
        result->witnesses[result->witness_count++] = (witness){summary, instance};
        return;
    }
    free(summary);
    free(instance);
}

verdict finding_verdict(const finding *result) {
    if (result->witness_count > 0)
        return VERDICT_REFUTED;
    return result->derived ? VERDICT_PROVED : VERDICT_UNDECIDED;
}

const char *finding_status(const finding *result) {
    return verdict_name(finding_verdict(result));
}

const char *finding_reason(const finding *result) {
    const char *reason = result->witness_count > 0 ? result->witnesses[0].summary
                         : result->derived         ? result->proof
                                                   : result->missing;
    return reason ? reason : "No derivation is known.";
}

bool finding_is_coherent(const finding *result, const char *id, drlqr_error *error) {
    if (result->derived && result->witness_count > 0)
        return fail(error,
                    "internal contradiction: %s was both proved and refuted, so no verdict of this "
                    "build can be trusted. The counterexample: %s",
                    id, result->witnesses[0].summary);
    return true;
}

void finding_clear(finding *result) {
    free(result->statement);
    free(result->formula);
    free(result->formula_latex);
    free(result->proof);
    free(result->missing);
    string_list_clear(&result->steps);
    string_list_clear(&result->facts);
    string_list_clear(&result->premises);
    string_list_clear(&result->argued);
    string_list_clear(&result->lemmas);
    string_list_clear(&result->notes);
    for (int i = 0; i < SCALE_COUNT; i++)
        free(result->scaling[i].summary);
    for (int i = 0; i < result->witness_count; i++) {
        free(result->witnesses[i].summary);
        free(result->witnesses[i].instance);
    }
    *result = (finding){0};
}
