/* No certificate crashes the checker, and none that it accepts contradicts a system of Theta. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "src/problem/domain.h"
#include "tests/fuzz/target.h"
#include "verify/check/certificate/certificate.h"
#include "verify/check/system/ball_stability.h"

size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);

enum { SYSTEMS_TRIED = 8, STRING_GROWTH = 16, PRECISION = 64 };

static const double SECONDS_EACH = 2;

static json_t *mutated_string(const json_t *value) {
    const size_t length = json_string_length(value);
    char *bytes = allocate((ptrdiff_t)length + STRING_GROWTH, 1);
    memcpy(bytes, json_string_value(value), length);
    json_t *changed =
        json_stringn(bytes, LLVMFuzzerMutate((uint8_t *)bytes, length, length + STRING_GROWTH));
    free(bytes);
    return changed;
}

/* A new reference, or NULL to remove the value. */
static json_t *mutated(const json_t *value, random_stream *stream) {
    static const double factors[] = {0, -1, 0.5, 0.999, 1.001, 2, 1e-300, 1e300};
    static const char *const others[] = {"null", "true", "-1", "\"inf\"", "[]", "{}"};
    if (random_between(stream, 0, 7) == 0)
        return json_loads(others[random_between(stream, 0, COUNT_OF(others) - 1)], JSON_DECODE_ANY,
                          NULL);
    if (json_is_integer(value))
        return json_integer(json_integer_value(value) % 100000 + random_between(stream, -8, 8));
    if (json_is_real(value))
        return json_real(json_real_value(value) *
                         factors[random_between(stream, 0, COUNT_OF(factors) - 1)]);
    if (json_is_boolean(value))
        return json_boolean(json_is_false(value));
    return json_is_string(value) ? mutated_string(value) : NULL;
}

static void mutate_inside(json_t *parent, random_stream *stream) {
    const int count = (int)(json_array_size(parent) + json_object_size(parent));
    if (count == 0)
        return;
    const size_t index = (size_t)random_between(stream, 0, count - 1);
    void *member = json_object_iter(parent);
    for (size_t i = 0; member && i < index; i++)
        member = json_object_iter_next(parent, member);
    json_t *child = member ? json_object_iter_value(member) : json_array_get(parent, index);
    if ((json_is_array(child) || json_is_object(child)) && random_between(stream, 0, 9) > 0) {
        mutate_inside(child, stream);
        return;
    }
    json_t *replacement = mutated(child, stream);
    if (member && replacement)
        json_object_iter_set_new(parent, member, replacement);
    else if (member)
        json_object_del(parent, json_object_iter_key(member));
    else if (replacement)
        json_array_set_new(parent, index, replacement);
    else
        json_array_remove(parent, index);
}

/* Changing bytes at random would seldom get past Jansson, so this changes one value. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed) {
    json_t *document = json_loadb((const char *)data, size, 0, NULL);
    if (!document)
        return LLVMFuzzerMutate(data, size, max_size);
    random_stream stream = random_open(seed, RANDOM_TESTS, 0, 0, 0);
    mutate_inside(document, &stream);
    const size_t length = json_dumpb(document, NULL, 0, JSON_COMPACT);
    if (length > 0 && length <= max_size)
        size = json_dumpb(document, (char *)data, max_size, JSON_COMPACT);
    json_decref(document);
    return size;
}

static bool some_system_is_unstable(const drlqr_instance *instance) {
    double *point = doubles_new(domain_dimension(instance));
    random_stream stream = random_open(0, RANDOM_TESTS, 0, 0, 0);
    bool unstable = false;
    for (int i = 0; i < SYSTEMS_TRIED && !unstable; i++) {
        for (int k = 0; k < domain_dimension(instance); k++)
            point[k] = 4 * random_normal(&stream); /* most land on the boundary */
        domain_project(point, instance);
        unstable = point_stability(instance, point, NULL, PRECISION) == VERDICT_REFUTED;
    }
    free(point);
    return unstable;
}

static bool is_consistent(const certificate_findings *found) {
    return arf_cmp(found->cost.lower, found->cost.upper) <= 0 &&
           arf_cmp(found->global.optimum.lower, found->cost.upper) <= 0 &&
           (found->stable == VERDICT_PROVED ? !some_system_is_unstable(found->instance)
                                            : !arf_is_finite(found->cost.upper));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    json_t *document = json_loadb((const char *)data, size, JSON_REJECT_DUPLICATES, NULL);
    if (!document)
        return 0;
    const budget limits = budget_start(&(drlqr_settings){.threads = 1}, SECONDS_EACH);
    certificate_findings found;
    certificate_check(&found, document, &limits);
    if (found.accepted && !is_consistent(&found))
        abort();
    certificate_findings_clear(&found);
    json_decref(document);
    return 0;
}
