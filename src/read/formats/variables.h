/* Choosing among the variables of a file. */
#ifndef DRLQR_READ_FORMATS_VARIABLES_H
#define DRLQR_READ_FORMATS_VARIABLES_H

#include "src/read/formats/array.h"

typedef struct {
    char *name;        /* that of a struct's field is as in sys.A */
    const void *place; /* whatever the format finds it by */
} file_variable;

/* `variable_list list = {0}` is empty. */
typedef struct {
    file_variable *items;
    int count;
    bool overflowed;    /* a name was left out, at the limit */
    const char *advice; /* about what the file holds besides, or NULL */
} variable_list;

/* "parent.own", or "own" under an empty parent, for the caller to free. */
char *variable_path(const char *parent, const char *own, size_t own_length);

/* Adds a copy of the name, unless the list is at the limit. */
void variables_add(variable_list *list, const char *name, const void *place);

/* The variable that the user named, or its field named like the matrix. If none was named: the one
 * named like the matrix, that field of the file's only struct, or the file's only variable. NULL
 * after an error. */
const file_variable *variables_choose(const variable_list *list, const array_request *request,
                                      drlqr_error *error);

void variables_clear(variable_list *list);

#endif
