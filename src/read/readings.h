/* Tables that can be read in more than one way.
 *
 * Shapes decide. A table is taken as it is written if that fits, and else in the one other way that
 * fits. Only the first B has a shape that nothing fixes beforehand, so the whole instance is read
 * once for each way to read that. Where several ways fit, the user is warned. */
#ifndef DRLQR_READ_READINGS_H
#define DRLQR_READ_READINGS_H

#include "src/read/matrix.h"

enum { ANY_SQUARE = 0 };

/* For a matrix that lacks this shape. True if exactly one other reading has it; that then replaces
 * the matrix. False is no error. */
bool settle_by_shape(written_matrix *matrix, reader *in, int rows, int columns);

/* For a matrix that no shape will settle. */
void warn_of_doubts(written_matrix *matrix, reader *in);

/* Makes `b` the reading that this pass is to try. */
bool take_first_b(written_matrix *b, reader *in);

/* One pass. It leaves nothing in the reader to free. */
typedef drlqr_instance *instance_reader(reader *in, const char *bytes, size_t length);

drlqr_instance *read_every_way(const reader *fresh, instance_reader *read_once, const char *bytes,
                               size_t length);

#endif
