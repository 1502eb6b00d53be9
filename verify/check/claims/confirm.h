/* Judging a conjecture at one rational instance. Only this says that an inequality is refuted. */
#ifndef DRLQR_VERIFY_CHECK_CLAIMS_CONFIRM_H
#define DRLQR_VERIFY_CHECK_CLAIMS_CONFIRM_H

#include "bounds/identity/exact_point.h"
#include "src/base/decimal.h"
#include "verify/check/claims/inequality.h"

/* Encloses the symbols of one system, and leaves the rest of the SYMBOL_COUNT not finite. Given
 * `far_end`, the scalar A is uniform between its own value and that one. False unless cost >= I,
 * Sigma_w >= I and K stabilizes every system. */
bool enclose_symbols(arb_ptr symbols, const exact_point *point, const fmpq *far_end);

/* A ball's midpoint, for a summary. */
decimal summary_digits(const arb_t value);

typedef struct {
    bool violated;
    double ratio;  /* quantity over its bound, roughly; 0 when there is none */
    char *summary; /* when violated; the caller frees it */
} judgement;

/* `violated` is set only when every hypothesis is proved to hold at the point, and the conclusion
 * is proved to fail: matrices are exact, and their norms are balls. `far_end` is the other end of
 * A's interval for a uniform conjecture, and is otherwise ignored. */
judgement conjecture_judge(const conjecture *claim, const exact_point *point, const fmpq_t far_end);

#endif
