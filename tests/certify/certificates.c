#include "tests/certify/certificates.h"

#include <string.h>

#include "src/base/memory.h"

static void expect(run_result run, int status, const char *words, const char *arguments) {
    ck_assert_msg(run.status == status && (strstr(run.out, words) || strstr(run.err, words)),
                  "%s: expected status %d and '%s', got %d\n%.1000s%.1000s", arguments, status,
                  words, run.status, run.out, run.err);
    run_result_clear(&run);
}

void expect_program(int status, const char *words, const char *arguments) {
    expect(run_program("%s", arguments), status, words, arguments);
}

void expect_checker(int status, const char *words, const char *arguments) {
    expect(run_shell("'" CHECKER "' %s", arguments), status, words, arguments);
}

void alter_certificate(const char *source, const char *path, const char *replacement) {
    json_t *root = json_load_file(source, 0, NULL);
    char *parent_path = string_copy(path), *dot = strrchr(parent_path, '.');
    const char *key = dot ? dot + 1 : path;
    if (dot)
        *dot = '\0';
    json_t *parent = dot ? json_at(root, parent_path) : root;
    json_t *value = replacement ? json_loads(replacement, JSON_DECODE_ANY, NULL) : NULL;
    const size_t index = strtoul(key, NULL, 10);
    if (json_is_array(parent))
        ck_assert(
            !(value ? json_array_set_new(parent, index, value) : json_array_remove(parent, index)));
    else
        ck_assert(
            !(value ? json_object_set_new(parent, key, value) : json_object_del(parent, key)));
    ck_assert(json_dump_file(root, "altered.json", 0) == 0);
    json_decref(root);
    free(parent_path);
}
