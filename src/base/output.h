/* Files that appear whole or not at all: written beside their target, then renamed over it. */
#ifndef DRLQR_BASE_OUTPUT_H
#define DRLQR_BASE_OUTPUT_H

#include <stdio.h>

#include "drlqr/core.h"
#include "src/base/text.h"

typedef struct {
    FILE *stream;
    char *path;
    char *temporary; /* NULL for a device or pipe, which is written in place */
} output_file;

/* On success the caller must end with output_commit or output_discard. */
bool output_open(output_file *file, const char *path, drlqr_error *error);

/* Fails, leaving any earlier file untouched, if any write failed, as on a full disk. */
bool output_commit(output_file *file, drlqr_error *error);
void output_discard(output_file *file);

bool output_write(const char *path, const text *content, drlqr_error *error);
bool output_write_in(const char *directory, const char *name, const text *content,
                     drlqr_error *error);

/* Makes the directory and its parents, where missing. */
bool output_directory(const char *path, drlqr_error *error);

#endif
