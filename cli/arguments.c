#include "cli/arguments.h"

#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "src/base/error.h"
#include "src/base/memory.h"
#include "src/expr/spelling.h"

enum { FIRST_CODE = 256, MAX_THREADS = 1024 };

static const option common_options[] = {
    {"json", NULL, "print JSON instead of the report", false},
    {"seed", "N", "seed of all random draws (default 0)", false},
    {"threads", "N", "threads to use (default: all cores)", false},
    {"time-limit", "SECONDS", "stop then, and report what is known", false},
    {"set", "NAME=VALUE", "override a constant of the instance; may be repeated", false},
    {"quiet", NULL, "no progress on standard error", false},
    {"help", NULL, "print this help", false},
    {0},
};

/* The command's own options, then the common ones, then one without a name. */
static const option *option_at(const command *chosen, int index) {
    int own = 0;
    while (chosen->options[own].name)
        own++;
    return index < own ? &chosen->options[index] : &common_options[index - own];
}

const char *option_text(const invocation *call, const char *name) {
    for (int i = 0; option_at(call->command, i)->name; i++)
        if (strcmp(option_at(call->command, i)->name, name) == 0)
            return call->values[i];
    return NULL;
}

bool option_flag(const invocation *call, const char *name) {
    return option_text(call, name) != NULL;
}

bool option_count(int64_t *value, invocation *call, const char *name, int64_t least, int64_t most) {
    const char *typed = option_text(call, name);
    if (!typed)
        return true;
    char *end;
    const long double number = strtold(typed, &end);
    if (end == typed || *end || !(number >= least && number <= most) || number != floorl(number))
        return fail(&call->error,
                    "--%s takes a whole number from %" PRId64 " to %" PRId64 ", not '%s'", name,
                    least, most, typed);
    *value = (int64_t)number;
    return true;
}

bool option_positive(double *value, invocation *call, const char *name) {
    const char *typed = option_text(call, name);
    if (!typed)
        return true;
    char *end;
    const double number = strtod(typed, &end);
    if (*end || !(number > 0 && isfinite(number)))
        return fail(&call->error, "--%s takes a positive number, not '%s'", name, typed);
    *value = number;
    return true;
}

static bool read_settings(invocation *call) {
    const char *seed = option_text(call, "seed");
    if (seed) {
        char *end;
        errno = 0;
        call->settings.seed = strtoull(seed, &end, 10);
        if (!isdigit((unsigned char)seed[0]) || *end || errno)
            return fail(&call->error, "--seed takes a whole number below 2^64, not '%s'", seed);
    }
    int64_t threads = 0;
    if (!option_count(&threads, call, "threads", 1, MAX_THREADS))
        return false;
    call->settings.threads = (int)threads;
    return option_positive(&call->settings.time_limit, call, "time-limit");
}

static bool check_complete(invocation *call) {
    const command *chosen = call->command;
    const int least = chosen->operands[0] != '\0';
    if (call->operand_count < least)
        return fail(&call->error, "%s needs %s", chosen->name, chosen->operands);
    if (call->operand_count > least && !strstr(chosen->operands, "..."))
        return fail(&call->error, "unexpected argument '%s'", call->operands[least]);
    for (int i = 0; chosen->options[i].name; i++)
        if (chosen->options[i].required && !call->values[i])
            return fail(&call->error, "%s needs --%s %s", chosen->name, chosen->options[i].name,
                        chosen->options[i].value);
    return true;
}

static bool refuse_option(invocation *call, const char *typed) {
    suggestion search = {.typed = typed + strspn(typed, "-")};
    for (int i = 0; option_at(call->command, i)->name; i++)
        suggestion_consider(&search, option_at(call->command, i)->name);
    if (search.best)
        return fail(&call->error, "%s has no option %s; did you mean --%s?", call->command->name,
                    typed, search.best);
    return fail(&call->error, "%s has no option %s", call->command->name, typed);
}

bool arguments_parse(invocation *call, int count, char **words) {
    struct option table[MAX_OPTIONS + 1] = {{0}};
    for (int i = 0; option_at(call->command, i)->name; i++) {
        const option *known = option_at(call->command, i);
        table[i] = (struct option){known->name, known->value ? required_argument : no_argument,
                                   NULL, FIRST_CODE + i};
    }
    call->overrides = allocate(count, sizeof *call->overrides);
    opterr = 0;
    for (int code; (code = getopt_long(count, words, ":", table, NULL)) != -1;) {
        if (code == ':')
            return fail(&call->error, "%s needs a value", words[optind - 1]);
        if (code < FIRST_CODE && optopt > 0 && optopt < FIRST_CODE)
            return fail(&call->error, "%s has no option -%c", call->command->name, optopt);
        if (code < FIRST_CODE)
            return refuse_option(call, words[optind - 1]);
        const int index = code - FIRST_CODE;
        call->values[index] = optarg ? optarg : "";
        if (strcmp(option_at(call->command, index)->name, "set") == 0)
            call->overrides[call->override_count++] = optarg;
        if (strcmp(option_at(call->command, index)->name, "help") == 0)
            return true;
    }
    call->operands = words + optind;
    call->operand_count = count - optind;
    return check_complete(call) && read_settings(call);
}

static void print_options(const char *heading, const option *options) {
    if (options->name)
        printf("\n%s:\n", heading);
    for (; options->name; options++) {
        const int used = printf("  --%s %s", options->name, options->value ? options->value : "");
        printf("%*s  %s\n", used < 24 ? 24 - used : 0, "", options->help);
    }
}

void print_command_help(const command *chosen) {
    printf("Usage: drlqr-verify %s%s%s", chosen->name, *chosen->operands ? " " : "",
           chosen->operands);
    for (const option *known = chosen->options; known->name; known++)
        if (known->required)
            printf(" --%s %s", known->name, known->value);
    printf(" [OPTIONS]\n\n%s\n", chosen->summary);
    print_options("Options", chosen->options);
    print_options("Common options", common_options);
}

void print_program_help(const command *const *commands) {
    printf("Usage: drlqr-verify COMMAND [OPTIONS]\n\n"
           "Verified bounds and hyperparameters for policy gradient on domain-randomized LQR.\n\n"
           "Commands:\n");
    for (; *commands; commands++)
        printf("  %-11s%s\n", (*commands)->name, (*commands)->summary);
    print_options("Common options", common_options);
    printf("\nStart with 'drlqr-verify init plant', then 'drlqr-verify audit plant.yaml'.\n"
           "'drlqr-verify COMMAND --help' lists a command's own options.\n");
}
