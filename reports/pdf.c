#include "reports/pdf.h"

#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "src/base/memory.h"
#include "src/base/text.h"

enum { MOST_SECONDS = 120, POLL_NANOSECONDS = 10000000 };
enum { NOT_FOUND = 127, STATUS_LOST = -1, CANCELLED = -2 }; /* beside exit statuses */

extern char **environ;

/* The child starts with no signal blocked, and may wait for children of its own. */
static int spawn_quietly(pid_t *child, char *const *arguments) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&attributes, &signals);
    sigaddset(&signals, SIGCHLD);
    posix_spawnattr_setsigdefault(&attributes, &signals);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    const int failure = posix_spawn(child, arguments[0], &actions, &attributes, arguments, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* The directory is entered, so its name never passes through TeX. POSIX has no way to spawn in
 * another directory, so a fixed script does that; it gets the names as arguments, never as code. */
static bool start_pdflatex(pid_t *child, const char *directory, const char *stem, const char *job) {
    char *place = realpath(directory, NULL);
    char *job_option = string_printf("-jobname=%s", job), *source = string_printf("%s.tex", stem);
    char *const arguments[] = {"/bin/sh",
                               "-c",
                               "cd \"$0\" && exec pdflatex \"$@\"",
                               place,
                               "-no-shell-escape",
                               "-interaction=batchmode",
                               "-halt-on-error",
                               job_option,
                               source,
                               NULL};
    const bool started = place && spawn_quietly(child, arguments) == 0;
    free(place);
    free(job_option);
    free(source);
    return started;
}

/* The status is lost when the host ignores SIGCHLD, or reaps every child itself. */
static int await(pid_t child, const budget *limits) {
    budget patience = *limits;
    patience.deadline = seconds_now() + MOST_SECONDS;
    int status = 0;
    pid_t ended;
    while ((ended = waitpid(child, &status, WNOHANG)) == 0) {
        if (budget_spent(&patience)) {
            kill(child, SIGKILL);
            waitpid(child, &status, 0);
            return CANCELLED;
        }
        nanosleep(&(struct timespec){.tv_nsec = POLL_NANOSECONDS}, NULL);
    }
    return ended != child ? STATUS_LOST : WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE;
}

static FILE *open_output(const char *directory, const char *job, const char *extension) {
    char *path = string_printf("%s/%s.%s", directory, job, extension);
    FILE *file = fopen(path, "rb");
    free(path);
    return file;
}

/* pdflatex always opens a log, and ends the PDF only when it has met no error. */
static pdf_outcome judge_by_files(const char *directory, const char *job) {
    FILE *log = open_output(directory, job, "log");
    if (!log)
        return PDF_NO_PDFLATEX;
    fclose(log);
    FILE *pdf = open_output(directory, job, "pdf");
    if (!pdf)
        return PDF_FAILED;
    char tail[16] = "";
    const bool whole = fseek(pdf, 1 - (long)sizeof tail, SEEK_END) == 0 &&
                       fread(tail, sizeof tail - 1, 1, pdf) == 1 && strstr(tail, "%%EOF");
    fclose(pdf);
    return whole ? PDF_WRITTEN : PDF_FAILED;
}

static pdf_outcome run_pdflatex(const char *directory, const char *stem, const char *job,
                                const budget *limits) {
    pid_t child;
    if (!start_pdflatex(&child, directory, stem, job))
        return PDF_FAILED;
    switch (await(child, limits)) {
    case EXIT_SUCCESS:
        return PDF_WRITTEN;
    case NOT_FOUND:
        return PDF_NO_PDFLATEX;
    case CANCELLED:
        return PDF_CANCELLED;
    case STATUS_LOST:
        return judge_by_files(directory, job);
    default:
        return PDF_FAILED;
    }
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
    budget_progress(limits, "Running pdflatex", -1);
    pdf_outcome outcome = run_pdflatex(directory, stem, job, limits);
    if (!settle_file(directory, job, stem, "pdf", outcome == PDF_WRITTEN) && outcome == PDF_WRITTEN)
        outcome = PDF_FAILED;
    settle_file(directory, job, stem, "log", outcome == PDF_FAILED);
    settle_file(directory, job, stem, "aux", false);
    free(job);
    return outcome;
}
