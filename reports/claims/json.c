#include "reports/claims/claims.h"

static void set_text(json_t *object, const char *key, const char *value) {
    if (value)
        json_object_set_new(object, key, json_user_text(value));
}

static void set_list(json_t *object, const char *key, const string_list *list) {
    if (list->count == 0)
        return;
    json_t *array = json_array();
    for (int i = 0; i < list->count; i++)
        json_array_append_new(array, json_user_text(list->items[i]));
    json_object_set_new(object, key, array);
}

static json_t *json_scaling(const scaling_check *check) {
    json_t *object = json_verdict(check->agrees);
    set_text(object, "summary", check->summary);
    return object;
}

static json_t *json_witnesses(const finding *result) {
    json_t *array = json_array();
    for (int i = 0; i < result->witness_count; i++) {
        json_t *object = json_object();
        set_text(object, "summary", result->witnesses[i].summary);
        set_text(object, "instance", result->witnesses[i].instance);
        json_array_append_new(array, object);
    }
    return array;
}

static void add_finding(json_t *object, const finding *result) {
    set_text(object, "verdict", finding_status(result));
    set_text(object, "reason", finding_reason(result));
    set_text(object, "statement", result->statement);
    set_text(object, "formula", result->formula);
    set_text(object, "missing", result->missing);
    set_list(object, "premises", &result->premises);
    set_list(object, "derivation", &result->steps);
    set_list(object, "facts", &result->facts);
    set_list(object, "argued", &result->argued);
    set_list(object, "lemmas", &result->lemmas);
    set_list(object, "notes", &result->notes);
    if (result->scaling[SCALE_NOISE].summary)
        json_object_set_new(object, "scaling",
                            json_pack("{s:o, s:o}", "noise",
                                      json_scaling(&result->scaling[SCALE_NOISE]), "cost",
                                      json_scaling(&result->scaling[SCALE_COST])));
    json_t *search = json_pack("{s:I}", "trials", (json_int_t)result->trials);
    if (result->closest > 0 && result->witness_count == 0)
        json_object_set_new(search, "closest", json_measurement(result->closest));
    json_object_set_new(object, "search", search);
    if (result->witness_count > 0)
        json_object_set_new(object, "witnesses", json_witnesses(result));
}

static json_t *json_entry(const ledger_entry *entry) {
    static const char *const kinds[] = {"identity", "inequality", "added"};
    json_t *object = json_pack("{s:s, s:s}", "title", entry->title, "kind", kinds[entry->kind]);
    set_text(object, "source", entry->source);
    add_finding(object, &entry->stated);
    set_text(object, "severity", ledger_severity(entry));
    set_text(object, "caveat", entry->caveat);
    if (entry->change) {
        json_t *repair = json_pack("{s:s}", "change", entry->change);
        add_finding(repair, &entry->repair);
        json_object_set_new(object, "repair", repair);
    }
    return object;
}

static json_t *start_document(const ledger *book) {
    json_t *document = json_document("claims");
    json_object_set_new(document, "cut_short", json_boolean(book->cut_short));
    return document;
}

static void add_opening(json_t *document, const ledger *book) {
    text words = {0};
    json_t *counts = json_object();
    ledger_opening(&words, book);
    set_text(document, "answer", words.data);
    text_clear(&words);
    for (claim_severity severity = SEVERITY_NOTATION; severity < SEVERITY_COUNT; severity++)
        json_object_set_new(counts, severity_name(severity),
                            json_integer(ledger_count_severity(book, severity)));
    json_object_set_new(document, "severities", counts);
}

json_t *claims_ledger_json(const ledger *book) {
    json_t *document = start_document(book), *summary = json_object(), *claims = json_object();
    for (verdict value = VERDICT_UNDECIDED; value <= VERDICT_REFUTED; value++)
        json_object_set_new(summary, verdict_name(value), json_integer(ledger_tally(book, value)));
    for (int i = 0; i < book->count; i++)
        json_object_set_new(claims, book->entries[i].id, json_entry(&book->entries[i]));
    add_opening(document, book);
    json_object_set_new(document, "summary", summary);
    json_object_set_new(document, "claims", claims);
    return document;
}

json_t *claims_formula_json(const ledger *book) {
    json_t *document = start_document(book);
    set_text(document, "bound", book->entries[0].id);
    add_finding(document, &book->entries[0].stated);
    return document;
}
