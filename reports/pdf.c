/* For posix_spawn_file_actions_addchdir_np. */
#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "reports/pdf.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "src/base/memory.h"
#include "src/base/text.h"

enum { MOST_SECONDS = 120, POLL_NANOSECONDS = 10000000 };

/* Returns 0 or an errno. The directory is entered, so its name never passes through TeX. */
static int start_pdflatex(pid_t *child, const char *directory, const char *stem, const char *job) {
    char *job_option = string_printf("-jobname=%s", job), *source = string_printf("%s.tex", stem);
    char *arguments[] = {"pdflatex",
                         "-no-shell-escape",
                         "-interaction=batchmode",
                         "-halt-on-error",
                         job_option,
                         source,
                         NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, directory);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    const int failure = posix_spawnp(child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    free(job_option);
    free(source);
    return failure;
}

static pdf_outcome await(pid_t child, const budget *limits) {
    budget patience = *limits;
    patience.deadline = seconds_now() + MOST_SECONDS;
    int status = 0;
    pid_t ended;
    while ((ended = waitpid(child, &status, WNOHANG)) == 0) {
        if (budget_spent(&patience)) {
            kill(child, SIGKILL);
            waitpid(child, &status, 0);
            return PDF_CANCELLED;
        }
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
    }
    return ended == child && WIFEXITED(status) && WEXITSTATUS(status) == 0 ? PDF_WRITTEN
                                                                           : PDF_FAILED;
}

/* Gives the job's file its final name, or else removes both it and any earlier one of that name. */
static bool settle_file(const char *directory, const char *job, const char *stem,
                        const char *extension, bool keep) {
    char *made = string_printf("%s/%s.%s", directory, job, extension);
    char *final = string_printf("%s/%s.%s", directory, stem, extension);
    const bool kept = keep && rename(made, final) == 0;
    if (!kept) {
        remove(made);
        remove(final);
    }
    free(made);
    free(final);
    return kept;
}

pdf_outcome pdf_compile(const char *directory, const char *stem, const budget *limits) {
    char *job = string_printf("%s-unfinished-%ld", stem, (long)getpid());
    pid_t child;
    budget_progress(limits, "Running pdflatex", -1);
    const int failure = start_pdflatex(&child, directory, stem, job);
    pdf_outcome outcome = !failure            ? await(child, limits)
                          : failure == ENOENT ? PDF_NO_PDFLATEX
                                              : PDF_FAILED;
    if (!settle_file(directory, job, stem, "pdf", outcome == PDF_WRITTEN) && outcome == PDF_WRITTEN)
        outcome = PDF_FAILED;
    settle_file(directory, job, stem, "log", outcome == PDF_FAILED);
    settle_file(directory, job, stem, "aux", false);
    free(job);
    return outcome;
}
