/* How near a specimen comes to violating a conjecture, in doubles. Proposes; proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_CLAIMS_SCORE_H
#define DRLQR_VERIFY_SEARCH_CLAIMS_SCORE_H

#include "verify/check/claims/inequality.h"
#include "verify/search/claims/specimen.h"

/* A workspace for one thread. */
typedef struct {
    const conjecture *claim;
    int nx, nu;
    double letters[LETTER_COUNT][SPECIMEN_MAX_ENTRIES]; /* of the last specimen, its step sized */
    double values[MATRIX_MAX_NODES][SPECIMEN_MAX_ENTRIES];
    bool known[MATRIX_MAX_NODES];
    struct remembered_size {
        double matrix[SPECIMEN_MAX_ENTRIES], size;
        int rows, columns;
    } memory[SYSTEM_SYMBOL_COUNT + 2];
    long trials;    /* specimens that met the hypotheses */
    long finite;    /* those at which the formulas were finite */
    long undefined; /* and those at which they were not a number */
} scorer;

/* The parts of a specimen that the conjecture depends on. */
unsigned score_active_parts(const conjecture *claim);

/* The quantity over its bound, so above 1 for a violation; -INFINITY for a useless specimen. When
 * only stability is asserted, it is the share of the stability margin that the step uses up. */
double score_specimen(scorer *work, const specimen *instance);

/* J at the last specimen scored. */
static inline double score_last_cost(const scorer *work) {
    return work->memory[SYMBOL_J].size;
}

#endif
