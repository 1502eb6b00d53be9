/* Ranges of expressions over boxes, by interval arithmetic on the ends. A ball cannot say that
 * exp(x) stays positive over a wide range; these can. */
#ifndef DRLQR_READ_RANGE_H
#define DRLQR_READ_RANGE_H

#include "src/base/enclosure.h"
#include "src/base/precision.h"
#include "src/expr/expr.h"

enclosure *ranges_new(int count);
void ranges_free(enclosure *ranges, int count);

/* ranges[i] contains every value that node i takes where it is defined. */
void program_ranges(enclosure *ranges, const expr_program *program, const enclosure *variables);

#endif
