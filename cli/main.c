#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/arguments.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "src/base/cluster.h"
#include "src/expr/spelling.h"

#define COMMAND(name) extern const command command_##name;
#include "commands.inc" // NOLINT(readability-duplicate-include)
#undef COMMAND

#define COMMAND(name) &command_##name,
static const command *const commands[] = {
#include "commands.inc" // NOLINT(readability-duplicate-include)
    NULL};

static bool wants_colour(void) {
    const char *refusal = getenv("NO_COLOR"), *kind = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(refusal && *refusal) && !(kind && strcmp(kind, "dumb") == 0);
}

static int run(const command *chosen, int count, char **words) {
    invocation call = {.command = chosen};
    progress_meter meter = progress_start();
    int status = EXIT_RAN;
    if (!arguments_parse(&call, count, words)) {
        fprintf(stderr, "drlqr-verify: %s\nSee 'drlqr-verify %s --help'.\n", call.error.message,
                chosen->name);
        status = EXIT_BAD_INPUT;
    } else if (option_flag(&call, "help")) {
        print_command_help(chosen);
    } else {
        const bool quiet = option_flag(&call, "quiet") || cluster_rank() != 0;
        call.settings.colour = wants_colour();
        call.settings.cancel = interrupt_catch();
        call.settings.progress = quiet ? NULL : progress_show;
        call.settings.progress_context = &meter;
        signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then a write error */
        status = chosen->run(&call);
        progress_show(&meter, NULL, 1);
        if (status == EXIT_BAD_INPUT)
            fprintf(stderr, "drlqr-verify: %s\n", call.error.message);
        else if (*call.settings.cancel && !quiet)
            fputs("drlqr-verify: interrupted; the report holds what was known by then\n", stderr);
    }
    free(call.overrides);
    return status;
}

static int dispatch(int count, char **words) {
    const char *first = count > 1 ? words[1] : NULL;
    if (!first) {
        fputs("drlqr-verify: no command given\nSee 'drlqr-verify --help'.\n", stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        print_program_help(commands);
        return EXIT_RAN;
    }
    if (strcmp(first, "--version") == 0) {
        printf("drlqr-verify %s\n", drlqr_version());
        return EXIT_RAN;
    }
    suggestion search = {.typed = first};
    for (const command *const *known = commands; *known; known++) {
        if (strcmp(first, (*known)->name) == 0)
            return run(*known, count - 1, words + 1);
        suggestion_consider(&search, (*known)->name);
    }
    fprintf(stderr, "drlqr-verify: no command '%s'", first);
    if (search.best)
        fprintf(stderr, "; did you mean '%s'?", search.best);
    fputs("\nSee 'drlqr-verify --help'.\n", stderr);
    return EXIT_BAD_INPUT;
}

int main(int count, char **words) {
    cluster_start();
    /* Every rank reaches the same result, and the first prints it. */
    if (cluster_rank() != 0 && !freopen("/dev/null", "w", stdout))
        return EXIT_BAD_INPUT;
    int status = dispatch(count, words);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "drlqr-verify: cannot write the result: %s\n", strerror(errno));
        status = EXIT_BAD_INPUT;
    }
    cluster_stop();
    return status;
}
