/* drlqr-check: verifies a certificate with the trusted code alone. cmake/Checker.cmake lists it. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "src/base/boundary.h"
#include "src/base/decimal.h"
#include "src/problem/domain.h"
#include "verify/check/certificate/certificate.h"
#include "verify/check/certificate/format.h"

enum { EXIT_ACCEPTED, EXIT_REJECTED, EXIT_BAD_INPUT };
enum { DIGITS = 10, EXTREME_DIGITS = 5, MOST_THREADS = 1024 };

static const char USAGE[] =
    "Usage: drlqr-check [OPTION...] CERT\n"
    "Prove every claim of a certificate again from its witnesses, and print what holds.\n"
    "\n"
    "  --strict          exit with 1 unless the gain is proved to stabilize\n"
    "  --instance        also print the instance that the claims are about\n"
    "  --threads N       use N threads (default: one for each core)\n"
    "  --time-limit S    give up after S seconds (default: never)\n"
    "  --help, --version\n"
    "\n"
    "The exit status is 0 if the certificate is accepted, 1 if it is not, and 2 for a file\n"
    "that this program cannot check.\n";

typedef struct {
    const char *path;
    bool strict, show_instance;
    drlqr_settings settings;
} request;

static bool read_number(double *value, const char *source, double most) {
    if (!source)
        return false;
    char *end;
    *value = strtod(source, &end);
    return *value > 0 && *value <= most && *end == '\0';
}

static bool read_arguments(request *asked, char **arguments) {
    double threads = 0;
    bool read = true;
    for (char **at = arguments; read && *at; at++)
        if (strcmp(*at, "--strict") == 0)
            asked->strict = true;
        else if (strcmp(*at, "--instance") == 0)
            asked->show_instance = true;
        else if (strcmp(*at, "--threads") == 0)
            read = read_number(&threads, *++at, MOST_THREADS) && threads == floor(threads);
        else if (strcmp(*at, "--time-limit") == 0)
            read = read_number(&asked->settings.time_limit, *++at, INFINITY);
        else if ((read = **at != '-' && !asked->path))
            asked->path = *at;
    asked->settings.threads = read ? (int)threads : 0;
    return read && asked->path;
}

static void print_enclosure(const char *label, const enclosure *value, int digits) {
    printf("%s lies in [%s, %s].\n", label, decimal_of(value->lower, digits, ROUND_DOWN).digits,
           decimal_of(value->upper, digits, ROUND_UP).digits);
}

static void print_instability(const certificate_findings *found) {
    text system = {0};
    if (found->unstable_point)
        domain_append_point(&system, found->instance, found->unstable_point);
    printf("The gain is proved not to stabilize every system%s%s.\n",
           found->unstable_point ? ": it is unstable at " : "", text_string(&system));
    text_clear(&system);
}

static void print_stability(const certificate_findings *found) {
    if (found->stable == VERDICT_PROVED) {
        puts("The gain is proved to stabilize every system.");
        print_enclosure("Its mean cost", &found->cost, DIGITS);
    } else if (found->stable == VERDICT_REFUTED) {
        print_instability(found);
    } else {
        puts(found->instance->gain ? "Whether the gain stabilizes every system is undecided."
                                   : "There is no gain, so nothing is proved of one.");
    }
}

static void print_region(const region_findings *region) {
    printf(
        "Every gain stabilizes in the gain's component of the sublevel set at about %s. There:\n",
        decimal_of_double(region->level, DIGITS, ROUND_NEAREST).digits);
    for (int i = 0; i < REGION_EXTREME_COUNT; i++) {
        printf("  ");
        print_enclosure(region_extreme_name((region_extreme)i), &region->extremes[i],
                        EXTREME_DIGITS);
    }
    if (region->convex)
        print_enclosure("That component is convex, and its least cost", &region->minimum, DIGITS);
}

static void print_findings(const certificate_findings *found) {
    print_stability(found);
    const char *key;
    json_t *statement;
    json_object_foreach(found->statements, key, statement) puts(json_string_value(statement));
    if (found->region.proved)
        print_region(&found->region);
    if (arf_is_finite(found->global.optimum.lower) || found->global.best_gain)
        print_enclosure("The least mean cost of any gain", &found->global.optimum, DIGITS);
    if (found->global.confined)
        puts("Only one gain attains it.");
    printf("\nThe certificate is accepted. It is about the instance inside it, named \"%.60s\".\n",
           found->instance->name);
}

static int check(json_t *document, const request *asked) {
    const budget limits = budget_start(&asked->settings, INFINITY);
    certificate_findings found;
    certificate_check(&found, document, &limits);
    if (found.accepted)
        print_findings(&found);
    else if (found.cut_short)
        puts("The certificate is not accepted: time ran out before every claim was checked.");
    else
        printf("The certificate is rejected: %s.\n", found.reason.message);
    if (asked->show_instance && found.instance)
        printf("\n%s", json_string_value(json_object_get(document, "instance")));
    const bool passed = found.accepted && (!asked->strict || found.stable == VERDICT_PROVED);
    certificate_findings_clear(&found);
    return passed ? EXIT_ACCEPTED : EXIT_REJECTED;
}

static int run(const request *asked) {
    WITHIN_BOUNDARY;
    drlqr_error error;
    json_t *document = certificate_load(asked->path, &error);
    int status = EXIT_BAD_INPUT;
    if (!document)
        fprintf(stderr, "drlqr-check: %s\n", error.message);
    else if (certificate_version(document) < CERTIFICATE_VERSION)
        fprintf(stderr,
                "drlqr-check: %s: a certificate of version 1 lacks the witnesses of its costs; "
                "'drlqr-verify recheck CERT --out NEW' checks it, and saves one that has them\n",
                asked->path);
    else
        status = check(document, asked);
    json_decref(document);
    return status;
}

int main(int count, char **arguments) {
    request asked = {0};
    int status = EXIT_ACCEPTED;
    if (count == 2 && strcmp(arguments[1], "--help") == 0) {
        fputs(USAGE, stdout);
    } else if (count == 2 && strcmp(arguments[1], "--version") == 0) {
        puts("drlqr-check " DRLQR_VERSION);
    } else if (count > 1 && read_arguments(&asked, arguments + 1)) {
        status = run(&asked);
    } else {
        fputs(USAGE, stderr);
        status = EXIT_BAD_INPUT;
    }
    return fflush(stdout) == 0 && !ferror(stdout) ? status : EXIT_BAD_INPUT;
}
