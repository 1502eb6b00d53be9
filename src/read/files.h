/* Matrices kept in other files, or pasted into the instance. Each function that reads fills
 * `matrix`, which has its name and source. */
#ifndef DRLQR_READ_FILES_H
#define DRLQR_READ_FILES_H

#include "src/read/matrix.h"

#define DIAGONAL_KEY "diag|diagonal"
#define FILE_KEY "file|path"

/* The keys beside `file`; NULL or open where absent. */
typedef struct {
    const item *variable, *axis, *scale;
    table_layout layout;
} file_options;

/* Whether the text is the name of a file that exists, and cannot be an expression. */
bool names_existing_file(const reader *in, const char *string);

/* Whether it is that, or ends like the name of a file. */
bool names_file(const reader *in, const char *string);

bool read_matrix_file(written_matrix *matrix, reader *in, const item *file,
                      const file_options *options);

/* From a mapping such as {file: plant.mat, variable: Ad}. */
bool read_described_file(written_matrix *matrix, reader *in, const item *mapping);

/* Text that states no shape, from source_decode. `path` names it in messages. */
bool read_sheet(written_matrix *matrix, reader *in, const char *source, const char *path,
                const file_options *options);

/* Whether a scalar of the instance is such text, as a console prints it. */
bool is_printed_matrix(const char *string);
bool read_printed(written_matrix *matrix, reader *in, const item *scalar);

/* A format names its own file and line. This adds the line that asked for it, and is false. */
bool blame_source(reader *in, const written_matrix *matrix, const drlqr_error *cause);

/* Multiplies every entry by the constant that `factor` spells. */
bool matrix_scale_by(written_matrix *matrix, reader *in, const item *factor);

#endif
