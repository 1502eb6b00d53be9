/* What is kept of each audit of a sweep, and the tables made of that. Clear a table after use. */
#ifndef DRLQR_REPORTS_SWEEP_ROWS_H
#define DRLQR_REPORTS_SWEEP_ROWS_H

#include "reports/audit/summary.h"
#include "reports/sweep.h"

enum { SWEPT_CONSTANTS = FORMULA_EPS_GRAD + 1 };

typedef struct {
    bool asked, local;
    decimal fields[FIELD_GUARANTEE];
    guarantee guarantee;
} swept_method;

/* Numbers are as the tables show them; "-" is none. */
struct sweep_row {
    decimal value;
    json_t *json; /* the value, and the keys of `audit` */
    decimal constants[EDITION_COUNT][SWEPT_CONSTANTS];
    swept_method methods[METHOD_COUNT];
    bool default_epsilon;
};

/* A string in the row's JSON, or "" if there is none. */
const char *sweep_row_string(const sweep_row *row, const char *path);

/* Whether the constant differs between rows. */
bool sweep_constant_moves(const sweep_report *report, edition version, formula which);

/* The value, and each constant that moves. */
table sweep_constants_table(const sweep_report *report, edition version);

/* The value, eta, N, M and the guarantee. */
table sweep_method_table(const sweep_report *report, method offered);

/* Prose. The first two add sentences to a note; the last says what is the same in every row. */
const char *sweep_method_title(method offered);
void say_swept_constants(text *note, const sweep_report *report, edition version);
void say_swept_method(text *note, const sweep_report *report, method offered);
void say_sweep_setting(text *out, const sweep_report *report);

#endif
