/* Every fixed precision, in bits. Too few make an enclosure wider, and never false. */
#ifndef DRLQR_BASE_PRECISION_H
#define DRLQR_BASE_PRECISION_H

enum {
    DEFAULT_PRECISION = 64,
    FINE_PRECISION = 128,  /* gains, coordinates and models, well below the rounding of doubles */
    CLAIM_PRECISION = 192, /* what is compared with the digits of a certificate or an instance */
    HIGH_PRECISION = 256,  /* formulas and linear systems that cancel */
    CONSTANT_PRECISION = 512, /* the sign and the finiteness of an instance's constants */

    CHORD_PRECISION = 96,       /* the test of whether Theta is convex */
    FALLBACK_PRECISION = 160,   /* a cost that doubles cannot resolve */
    SCALAR_PRECISION = 192,     /* the theorems, tried on one scalar system */
    DIFFERENCE_PRECISION = 320, /* finite differences of the cost */
    RANGE_PRECISION = 320,      /* the reader's search for a place where the model is undefined */

    /* What a search adds to the precision that it was asked for: on cells, and on one system. */
    GUARD_BITS = 64,
    SET_GUARD_BITS = 32,

    /* The most that a witness may ask for, which bounds the work of checking it. */
    MAX_WITNESS_PRECISION = 1 << 14,
};

#endif
