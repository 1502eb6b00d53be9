/* Matrices in MATLAB's notation, such as [1 0; 0 1], or as NumPy prints them. */
#ifndef DRLQR_READ_FORMATS_LITERAL_H
#define DRLQR_READ_FORMATS_LITERAL_H

#include "src/read/formats/document.h"

/* A copy of the YAML, for the caller to free, in which each literal that YAML would misread or
 * reject is a quoted scalar. Line numbers do not change. */
char *literal_protect(const char *yaml);

/* A list of rows, or a flat list for one row, from text that starts with '['. As in MATLAB,
 * "1 -2" is two entries and "1 - 2" is one. NULL on failure. */
const item *literal_parse(document *owner, const char *source, int line, const char *path,
                          drlqr_error *error);

/* The same for the literal at *at, in text that spelling_plain made, and moves *at past it. If it
 * `wraps`, as in Python, the end of a line does not end a row. */
const item *literal_scan(document *owner, const char **at, bool wraps, int line, const char *path,
                         drlqr_error *error);

#endif
