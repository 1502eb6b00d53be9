#include "cli/interrupt.h"

#include <stdbool.h>
#include <unistd.h>

static volatile sig_atomic_t interrupted, at_once;

static void lose_patience(int number) {
    (void)number;
    at_once = true;
}

/* A launcher may pass one interrupt on twice, so a prompt repeat does not count. */
static void note_interrupt(int number) {
    if (at_once) {
        signal(number, SIG_DFL);
        raise(number);
    } else if (!interrupted) {
        interrupted = number;
        alarm(1);
    }
}

static void handle(int number, void (*handler)(int)) {
    const struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigaction(number, &action, NULL);
}

volatile sig_atomic_t *interrupt_catch(void) {
    handle(SIGALRM, lose_patience);
    handle(SIGINT, note_interrupt);
    handle(SIGTERM, note_interrupt);
    return &interrupted;
}

void interrupt_ends_program(void) {
    handle(SIGINT, SIG_DFL);
    handle(SIGTERM, SIG_DFL);
}
