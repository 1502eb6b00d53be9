/* A gain as a file, in the format that its name ends in: .npy, .mat, .csv, .json or .h. The binary
 * formats hold the doubles, and the others the shortest decimals that read back as them. Where the
 * format has names, the matrix is called K. */
#ifndef DRLQR_REPORTS_GAIN_FILE_H
#define DRLQR_REPORTS_GAIN_FILE_H

#include "drlqr/core.h"

/* Finds out, before any long work, whether the ending is known and the file can be made. */
bool gain_file_check(const char *path, drlqr_error *error);

/* The gain is nu by nx, row-major and finite. The file appears whole or not at all. */
bool gain_file_write(const char *path, const double *gain, int nu, int nx, drlqr_error *error);

#endif
