/* A program compiled against the headers beside it, which are those of the first release and must
 * never change. It calls each of their functions in the shared library of today.
 *
 * Every struct that it passes ends where its memory does, so a library that takes one to have grown
 * crashes. */
#define _DEFAULT_SOURCE // NOLINT(bugprone-reserved-identifier): MAP_ANONYMOUS
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "drlqr/drlqr.h"

static drlqr_error *error;

static void *before_guard(const void *value, size_t size) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED || mprotect(pages + page, page, PROT_NONE) != 0)
        abort();
    return memcpy(pages + page - size, value, size);
}

#define GUARDED(type, ...) ((type *)before_guard(&(type){__VA_ARGS__}, sizeof(type)))

static void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "failed: %s (%s)\n", what, error->message);
    exit(EXIT_FAILURE);
}

/* These two free the result. */
static void expect_string(drlqr_result *result, const char *path, const char *expected) {
    require(result && *drlqr_result_json(result) == '{' && *drlqr_result_text(result), path);
    const char *found = drlqr_result_string(result, path);
    require(found && strcmp(found, expected) == 0, path);
    drlqr_result_free(result);
}

static void expect_number(drlqr_result *result, const char *path, double expected) {
    require(result && drlqr_result_number(result, path) == expected, path);
    drlqr_result_free(result);
}

static void study(drlqr_instance *plant, const drlqr_settings *settings) {
    const drlqr_audit_options *audit = GUARDED(drlqr_audit_options, .delta = "0.25");
    expect_number(drlqr_show(plant, settings, error), "n_x", 1);
    expect_string(drlqr_audit(plant, audit, settings, error), "delta", "0.25");
    expect_string(drlqr_audit_report(plant, NULL, audit, settings, error), "delta", "0.25");
    expect_string(drlqr_tables(&plant, 1, "tables", audit, settings, error), "command", "tables");

    const drlqr_prescribe_options *prescribe =
        GUARDED(drlqr_prescribe_options, .epsilon = "0.5", .method = "certified");
    expect_string(drlqr_prescribe(plant, prescribe, settings, error),
                  "prescriptions.certified.guarantee", "proved");

    const drlqr_train_options *train =
        GUARDED(drlqr_train_options, .method = DRLQR_SA, .eta = 0.01, .steps = 7, .batch = 2);
    expect_number(drlqr_train(plant, train, settings, error), "trials.0.steps", 7);

    const drlqr_certify_options *certify =
        GUARDED(drlqr_certify_options, .gain = "[0.25]", .out = "proof.json");
    expect_number(drlqr_certify(plant, certify, settings, error), "K.0.0", 0.25);
    drlqr_result *checked = drlqr_recheck("proof.json", settings, error);
    require(checked && drlqr_result_passed(checked), "recheck");
    drlqr_result_free(checked);
}

int main(void) {
    error = GUARDED(drlqr_error, .message = "");
    const drlqr_settings *settings = GUARDED(drlqr_settings, .seed = 3, .threads = 1);
    require(*drlqr_version(), "version");
    remove("starter.yaml");
    expect_string(drlqr_init("starter", settings, error), "path", "starter.yaml");
    drlqr_instance *plant = drlqr_instance_read("starter.yaml", &(const char *){"k=3"}, 1, error);
    require(plant, "read");
    drlqr_instance_free(plant);

    plant = drlqr_instance_parse("{parameters: {a: {uniform: [0.5, 0.501]}}, time: discrete,"
                                 " A: a, B: 1, Q: 1, R: 1}",
                                 "scalar", error);
    require(plant, "parse");
    study(plant, settings);
    drlqr_instance_free(plant);

    const drlqr_claims_options *claims =
        GUARDED(drlqr_claims_options, .bound = "smoothness", .formula = "0");
    expect_string(drlqr_claims(claims, settings, error), "verdict", "refuted");
    const drlqr_reproduce_options *reproduce =
        GUARDED(drlqr_reproduce_options, .directory = "figure", .trials = 2, .steps = 2);
    expect_string(drlqr_reproduce(reproduce, settings, error), "command", "reproduce");
    return EXIT_SUCCESS;
}
