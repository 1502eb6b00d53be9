/* What the tests share. A test program defines add_tests; main is in main.c. */
#ifndef DRLQR_TESTS_SUPPORT_H
#define DRLQR_TESTS_SUPPORT_H

#include <check.h>

#include "reports/json.h"
#include "src/base/budget.h"

void add_tests(TCase *tests);

/* How many times longer the property tests run: DRLQR_TEST_MULTIPLIER, or 1. */
int test_multiplier(void);

/* No time limit, two threads, seed 0. */
budget test_budget(void);

/* These fail the test on bad input. `name` is as "cartpole". */
drlqr_instance *example_instance(const char *name);
drlqr_instance *inline_instance(const char *yaml);

/* A directory that is removed when the test program ends. Tests start inside it, and it has a
 * link to examples/. */
const char *scratch_directory(void);
void write_file(const char *path, const char *content);
char *read_file(const char *path);

typedef struct {
    int status;
    char *out, *err;
    json_t *json; /* standard output, when it is JSON */
} run_result;

/* Runs a shell command line, or the program with these arguments, in the scratch directory. */
run_result run_shell(const char *format, ...) __attribute__((format(printf, 1, 2)));
run_result run_program(const char *format, ...) __attribute__((format(printf, 1, 2)));
void run_result_clear(run_result *result);

/* These fail the test when the path is missing. number_at also reads a decimal string. */
const char *string_at(const json_t *root, const char *path);
double number_at(const json_t *root, const char *path);

/* Fails unless `value` lies in the enclosure, give or take `slack` relative to it. */
void assert_encloses(const enclosure *bounds, double value, double slack);
void assert_encloses_at(const json_t *root, const char *path, double value, double slack);

#endif
