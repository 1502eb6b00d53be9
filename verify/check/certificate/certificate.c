#include "verify/check/certificate/certificate.h"

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/problem/plain.h"
#include "verify/check/certificate/sections.h"
#include "verify/check/global/check.h"

/* An optional section is checked only when its claim or its witness is there. */
typedef enum { REQUIRED, OPTIONAL } presence;

/* In the order in which they are checked. */
static const struct {
    const char *claim, *witness; /* keys, or NULL */
    presence need;
    section_check *check;
} SECTIONS[] = {
    {NULL, "unstable_point", OPTIONAL, unstable_point_section},
    {"stabilizes", "gain", REQUIRED, stability_section},
    {"cost", NULL, REQUIRED, cost_section},
    {"margin", "margin", OPTIONAL, margin_section},
    {"J_star", "core", REQUIRED, optimum_section},
    {"region", "region", OPTIONAL, region_section},
    {"prescription", "prescription", OPTIONAL, prescription_section},
};

void certificate_state(certificate_findings *found, const char *key, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    json_object_set_new(found->statements, key, json_vsprintf(format, arguments));
    va_end(arguments);
}

static bool has_only_sections(const json_t *claims, const json_t *witnesses, drlqr_error *error) {
    const char *claim_keys[COUNT_OF(SECTIONS) + 1] = {0};
    const char *witness_keys[COUNT_OF(SECTIONS) + 1] = {0};
    for (int i = 0, claim_count = 0, witness_count = 0; i < COUNT_OF(SECTIONS); i++) {
        if (SECTIONS[i].claim)
            claim_keys[claim_count++] = SECTIONS[i].claim;
        if (SECTIONS[i].witness)
            witness_keys[witness_count++] = SECTIONS[i].witness;
    }
    return has_only_keys(claims, "claims", claim_keys, error) &&
           has_only_keys(witnesses, "witnesses", witness_keys, error);
}

static const json_t *member(const json_t *object, const char *key) {
    return key ? json_object_get(object, key) : NULL;
}

static bool check_sections(certificate_findings *found, const budget *limits) {
    const json_t *claims = json_object_get(found->document, "claims");
    const json_t *witnesses = json_object_get(found->document, "witnesses");
    bool holds = has_only_sections(claims, witnesses, &found->reason);
    for (int i = 0; holds && i < COUNT_OF(SECTIONS); i++) {
        const json_t *claim = member(claims, SECTIONS[i].claim);
        const json_t *witness = member(witnesses, SECTIONS[i].witness);
        if (SECTIONS[i].need == REQUIRED || claim || witness)
            holds = SECTIONS[i].check(found, claim, witness, limits);
    }
    return holds;
}

static bool read_instance(certificate_findings *found) {
    static const char *const keys[] = {"format",    "version", "instance", "claims",
                                       "witnesses", "global",  NULL};
    const char *source = json_string_value(json_object_get(found->document, "instance"));
    if (!has_only_keys(found->document, "certificate", keys, &found->reason))
        return false;
    if (!source)
        return fail(&found->reason, "'instance' is missing, or is not text");
    found->instance = instance_from_plain(source, "the certificate's instance", &found->reason);
    return found->instance != NULL;
}

void certificate_check(certificate_findings *found, json_t *document, const budget *limits) {
    *found = (certificate_findings){.document = json_incref(document), .statements = json_object()};
    enclosure_init(&found->cost);
    region_findings_init(&found->region);
    global_result_init(&found->global);
    found->accepted = read_instance(found) && check_sections(found, limits);
    found->cut_short = !found->accepted && (found->global.cut_short || budget_spent(limits));
}

void certificate_findings_clear(certificate_findings *found) {
    json_decref(found->document);
    json_decref(found->statements);
    drlqr_instance_free(found->instance);
    free(found->unstable_point);
    enclosure_clear(&found->cost);
    region_findings_clear(&found->region);
    global_result_clear(&found->global);
}
