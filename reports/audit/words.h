/* The audit's sentences, as plain text, for the terminal, JSON and LaTeX alike. */
#ifndef DRLQR_REPORTS_AUDIT_WORDS_H
#define DRLQR_REPORTS_AUDIT_WORDS_H

#include "verify/jobs/audit.h"

/* Whether the theorem applies and, if not, why. */
void say_answer(text *out, const audit *result);

/* What is known of K0, and which printed bounds the instance breaks. */
void say_findings(text *out, const audit *result);

/* What to do next. `command` stays empty when there is none to run. */
void say_next(text *words, text *command, const audit *result);

/* The value and the limit that a hypothesis compares, or what else decides it. `out` is empty. */
void say_evidence(text *out, const hypothesis *claim, hypothesis_id which);

/* Where a check was violated, or that it could not be confirmed; nothing for a consistent one. */
void say_witness(text *out, const audit *result, check_id which);

/* Whether the bernstein check rests on a measured variance or deviation, not the printed ones. */
bool tail_bound_is_measured(const audit *result);

/* How the constants were observed, or why none was. */
void say_measurements(text *out, const audit *result);

/* The bernstein check, if it was made. */
void say_tail(text *out, const audit *result);

/* Theorem 1's step count and the annealing bound. */
void say_other_bounds(text *out, const audit *result);

/* Scaling, time limits and what the reader decided for the user. */
void say_notes(text *out, const audit *result);

/* How the audit reads the paper where it is silent. Ends with NULL. The terminal has room for the
 * first few, which change the numbers most. */
extern const char *const audit_readings[];
enum { CHIEF_READINGS = 5 };

const char *outcome_name(check_outcome outcome);

/* True of a radius or an allowance. */
bool smaller_is_safe(formula which);

/* The end of a constant that errs on the safe side, as tables show it. */
decimal safe_constant(const enclosure *value, formula which);

#endif
