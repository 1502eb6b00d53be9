/* Ctrl-C and SIGTERM. */
#ifndef DRLQR_CLI_INTERRUPT_H
#define DRLQR_CLI_INTERRUPT_H

#include <signal.h>

/* From now on, an interrupt sets the returned flag, which asks the work to stop and report.
 * Another, a second or more later, ends the program. */
volatile sig_atomic_t *interrupt_catch(void);

/* From now on, the first interrupt ends the program: for work that has nothing to report. */
void interrupt_ends_program(void);

#endif
