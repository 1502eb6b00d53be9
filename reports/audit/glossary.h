/* What each name in a report means, in a few words. All of it is prose, as in reports/prose.h. */
#ifndef DRLQR_REPORTS_AUDIT_GLOSSARY_H
#define DRLQR_REPORTS_AUDIT_GLOSSARY_H

#include "verify/jobs/theorem/theorem.h"

#define PRECONDITIONED_MEANING                                                                     \
    "Preconditioned values are for the update K - eta left g right, whose two matrices "           \
    "the prescribe command prints."

#define SCHEDULE_MEANING                                                                           \
    "SGD takes N steps of size eta, with M fresh systems in each. It is to end within epsilon of " \
    "the optimum, and may fail with probability delta."

const char *quantity_meaning(quantity which);

/* For the constants that reports show. */
const char *constant_meaning(formula which);

/* The hypothesis in few enough words for the side of a narrow table. */
const char *hypothesis_label(hypothesis_id which);

/* Adds " name: meaning." to a note. */
void append_gloss(text *note, const char *name, const char *meaning);

#endif
