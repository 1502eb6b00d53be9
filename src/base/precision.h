/* Precisions, in bits, that a search and the check of its witness must agree on. */
#ifndef DRLQR_BASE_PRECISION_H
#define DRLQR_BASE_PRECISION_H

enum {
    DEFAULT_PRECISION = 64,
    /* The most that a witness may ask for, which bounds the work of checking it. */
    MAX_WITNESS_PRECISION = 1 << 14,
};

#endif
