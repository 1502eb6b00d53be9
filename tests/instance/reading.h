/* What the tests of the reader share. */
#ifndef DRLQR_TESTS_INSTANCE_READING_H
#define DRLQR_TESTS_INSTANCE_READING_H

#include <string.h>

#include "src/base/memory.h"
#include "src/problem/instance.h"
#include "tests/support/support.h"

#define REST "\ntime: discrete\nQ: 1\nR: 1\n"
#define WITH_A(a) "A: " a "\nB: [0, 1]" REST
#define WITH_Q(q) "A: eye(2)\nB: [0, 1]\ntime: discrete\nR: 1\nQ: " q
#define DATA SOURCE_DIR "/tests/instance/data/"
#define DECIMALS "[[0.1, -2], [3, 4e-5]]"
#define WHOLE "[[1, -2], [3, 4]]"
#define STACK "systems: [{A: " WHOLE "}, {A: [2 -4; 6 8]}, {A: [3 -6; 9 12]}]\nB: [0, 1]" REST
#define WITH_B(b) "A: eye(2)\nB: " b REST

static inline char *canonical(const char *yaml) {
    drlqr_instance *instance = inline_instance(yaml);
    text out = {0};
    instance_append_yaml(&out, instance);
    drlqr_instance_free(instance);
    return text_take(&out);
}

static inline void assert_same(const char *left, const char *right) {
    char *a = canonical(left), *b = canonical(right);
    ck_assert_str_eq(a, b);
    free(a);
    free(b);
}

static inline void assert_refused(const char *yaml, const char *cause) {
    drlqr_error error = {0};
    ck_assert_msg(!drlqr_instance_parse(yaml, "f.yaml", &error), "accepted: %s", yaml);
    ck_assert_msg(strstr(error.message, cause), "'%s' lacks '%s'", error.message, cause);
}

/* The instance has one warning, which contains these words, or none if they are NULL. */
static inline void assert_warns(const char *yaml, const char *words) {
    drlqr_instance *instance = inline_instance(yaml);
    const char *first = instance->warning_count ? instance->warnings[0] : "";
    ck_assert_msg(instance->warning_count == (words != NULL) && (!words || strstr(first, words)),
                  "%d warnings, the first '%s', from %s", instance->warning_count, first, yaml);
    drlqr_instance_free(instance);
}

#endif
