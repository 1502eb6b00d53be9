/* How near a probe comes to violating a conjecture, in doubles. Proposes; proves nothing. */
#ifndef DRLQR_CLAIMS_SCORE_H
#define DRLQR_CLAIMS_SCORE_H

#include "verify/claims/inequality.h"
#include "verify/claims/search/probe.h"

/* A workspace for one thread. */
typedef struct {
    const conjecture *claim;
    int nx, nu;
    double letters[LETTER_COUNT][PROBE_MAX_ENTRIES]; /* of the last probe, its step sized */
    double values[MATRIX_MAX_NODES][PROBE_MAX_ENTRIES];
    bool known[MATRIX_MAX_NODES];
    struct remembered_size {
        double matrix[PROBE_MAX_ENTRIES], size;
        int rows, columns;
    } memory[SYSTEM_SYMBOL_COUNT + 2];
    long trials;    /* probes that met the hypotheses */
    long finite;    /* those at which the formulas were finite */
    long undefined; /* and those at which they were not a number */
} scorer;

/* The parts of a probe that the conjecture depends on. */
unsigned score_active_parts(const conjecture *claim);

/* The quantity over its bound, so above 1 for a violation; -INFINITY for a useless probe. When only
 * stability is asserted, it is the share of the stability margin that the step uses up. */
double score_probe(scorer *work, const probe *instance);

/* J at the last probe scored. */
static inline double score_last_cost(const scorer *work) {
    return work->memory[SYMBOL_J].size;
}

#endif
