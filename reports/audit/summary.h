/* The tables of one audit, which the terminal and the document share. Clear each after use. */
#ifndef DRLQR_REPORTS_AUDIT_SUMMARY_H
#define DRLQR_REPORTS_AUDIT_SUMMARY_H

#include "reports/table.h"
#include "verify/jobs/audit.h"

table hypothesis_table(const audit *result);

/* Both ends of each enclosure, with `cost_digits` for J0 and `digits` for the others. */
table quantity_table(const audit *result, int cost_digits, int digits);

/* For each constant: printed, repaired, after a full audit certified, and observed. */
table ladder_table(const audit *result);
bool ladder_has_values(const audit *result);

/* For each method: eta, N, M and the guarantee, and with `explained` what it rests on. */
table method_table(const audit *result, bool explained);

/* One method, for one update. */
typedef struct {
    const advice *given;
    method which;
    bool preconditioned;
    const prescription *shown; /* the brief one, for a method that has that */
} rung;

/* Printed and repaired, then after a full audit certified and validated, plain and preconditioned.
 */
int rung_count(const audit *result);
rung rung_at(const audit *result, int index);

/* What follows the method's name. */
const char *rung_suffix(rung offered);

/* Single cells, rounded in the safe direction; "-" where there is no value. */
decimal shown_constant(const audit *result, edition version, formula which);
void put_constant(table *rows, const audit *result, edition version, formula which);
void put_certified(table *rows, const audit *result, check_id which);
void put_bound(table *rows, const audit *result, check_id which);
void put_observed(table *rows, const audit *result, check_id which);
void put_ratio(table *rows, const audit *result, check_id which);
void put_outcome(table *rows, const audit *result, check_id which);
void put_verdict(table *rows, verdict value);
void put_factor(table *rows, const hypothesis *claim);

typedef enum { FIELD_ETA, FIELD_STEPS, FIELD_BATCH, FIELD_GUARANTEE, FIELD_COUNT } method_field;

/* The brief prescription, for a method that has one. */
const prescription *shown_prescription(const audit *result, method offered);

/* With all its digits: a guarantee is about those very numbers. */
decimal shown_field(const prescription *values, method_field field);
void put_field(table *rows, const prescription *values, method_field field);
const char *field_name(method_field field);

/* Whether a method's guarantee is about the global optimum or a local one. */
void put_optimum(table *rows, rung offered);

#endif
