/* What is known of a claim. Zero is "undecided", so a field never set claims nothing. */
#ifndef DRLQR_BASE_VERDICT_H
#define DRLQR_BASE_VERDICT_H

typedef enum { VERDICT_UNDECIDED, VERDICT_PROVED, VERDICT_REFUTED } verdict;

static inline const char *verdict_name(verdict value) {
    return value == VERDICT_PROVED ? "proved" : value == VERDICT_REFUTED ? "refuted" : "undecided";
}

#endif
