/* The two matrices of a preconditioned update, in the digits that a guarantee is about. */
#ifndef DRLQR_REPORTS_PRECONDITIONER_H
#define DRLQR_REPORTS_PRECONDITIONER_H

#include "reports/json.h"
#include "reports/terminal.h"
#include "src/train/preconditioner.h"

/* {left, right}, as a new reference. */
json_t *preconditioner_json(const preconditioner *scaling);

/* Lines of NumPy that define `left` and `right`. */
void preconditioner_append_matrices(terminal *out, const preconditioner *scaling);

/* Those lines, and a loop that runs the prescription from K0, with a sentence to introduce them.
 * For a NULL prescription the loop names eta, N and M. */
void preconditioner_append_update(terminal *out, const preconditioner *scaling,
                                  const prescription *values, const drlqr_instance *instance);

#endif
