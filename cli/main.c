#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/arguments.h"
#include "cli/help.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "drlqr/ranks.h"

enum { EXIT_RAN = 0, EXIT_BAD_INPUT = 2 };

static bool wants_colour(void) {
    const char *refusal = getenv("NO_COLOR"), *kind = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(refusal && *refusal) && !(kind && strcmp(kind, "dumb") == 0);
}

static int complain(drlqr_status status, const char *command, const drlqr_error *error) {
    fprintf(stderr, "drlqr-verify: %s\n", error->message);
    if (status == DRLQR_UNKNOWN_COMMAND)
        fputs("See 'drlqr-verify --help'.\n", stderr);
    else if (status != DRLQR_BAD_INSTANCE && status != DRLQR_FAILED)
        fprintf(stderr, "See 'drlqr-verify %s --help'.\n", command);
    return EXIT_BAD_INPUT;
}

/* Standard output may go to a file or a script, where nobody would see them. */
static void repeat_warnings(const drlqr_result *result) {
    for (int i = 0; drlqr_rank() == 0; i++) {
        char path[32];
        snprintf(path, sizeof path, "warnings.%d", i);
        const char *warning = drlqr_result_string(result, path);
        if (!warning)
            return;
        fprintf(stderr, "drlqr-verify: warning: %s\n", warning);
    }
}

static int run(const char *command, const drlqr_options *options, const display_options *display) {
    const bool quiet = display->quiet || drlqr_rank() != 0;
    progress_meter meter = progress_start();
    const drlqr_settings settings = {.colour = wants_colour(),
                                     .progress = quiet ? NULL : progress_show,
                                     .progress_context = &meter,
                                     .cancel = interrupt_catch()};
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit is then a write error */
    drlqr_result *result;
    drlqr_error error;
    const drlqr_status status = drlqr_run(&result, options, &settings, &error);
    progress_show(&meter, NULL, 1);
    if (status != DRLQR_OK)
        return complain(status, command, &error);
    repeat_warnings(result);
    fputs(display->json ? drlqr_result_json(result) : drlqr_result_text(result), stdout);
    if (*settings.cancel && !quiet)
        fputs("drlqr-verify: interrupted; the report holds what was known by then\n", stderr);
    const int exit_status = drlqr_result_exit_status(result);
    drlqr_result_free(result);
    return exit_status;
}

/* Reading has nothing to report, so until the run starts an interrupt ends the program. */
static int parse_and_run(int count, char **words) {
    drlqr_options *options;
    display_options display = {0};
    drlqr_error error;
    interrupt_ends_program();
    drlqr_status status = drlqr_options_new(&options, words[0], &error);
    if (status == DRLQR_OK)
        status = arguments_parse(options, &display, count, words, &error);
    int exit_status = EXIT_RAN;
    if (status != DRLQR_OK)
        exit_status = complain(status, words[0], &error);
    else if (display.help)
        print_command_help(words[0]);
    else
        exit_status = run(words[0], options, &display);
    drlqr_options_free(options);
    return exit_status;
}

static int dispatch(int count, char **words) {
    const char *first = count > 1 ? words[1] : NULL;
    if (!first) {
        fputs("drlqr-verify: no command given\nSee 'drlqr-verify --help'.\n", stderr);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        print_program_help();
        return EXIT_RAN;
    }
    if (strcmp(first, "--version") == 0) {
        printf("drlqr-verify %s\n", drlqr_version());
        return EXIT_RAN;
    }
    return parse_and_run(count - 1, words + 1);
}

int main(int count, char **words) {
    drlqr_ranks_start();
    /* Every rank reaches the same result, and the first prints it. */
    if (drlqr_rank() != 0 && !freopen("/dev/null", "w", stdout))
        return EXIT_BAD_INPUT;
    int status = dispatch(count, words);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "drlqr-verify: cannot write the result: %s\n", strerror(errno));
        status = EXIT_BAD_INPUT;
    }
    drlqr_ranks_stop();
    return status;
}
