/* Lower bounds on the state covariance Sigma_K, for every stabilizing gain of a box and every
 * system of a piece. They need no gain of the box to be stable. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_COVARIANCE_H
#define DRLQR_VERIFY_CHECK_GLOBAL_COVARIANCE_H

#include "verify/check/global/piece.h"

/* The gains centre + Delta, where entry i of Delta is radius[i] delta_i, delta in [-1, 1]^gains. */
typedef struct {
    const double *centre, *radius;
} gain_box;

typedef enum {
    COVARIANCE_NOISE,    /* Sigma_K >= Sigma_w, which holds outside the box too */
    COVARIANCE_CONSTANT, /* one matrix for the whole box */
    COVARIANCE_AFFINE,   /* affine in the gain, so its error is of second order in the box */
} covariance_kind;

enum { CODES_PER_OCTAVE = 32, CODE_COUNT = 4096 };

/* All that a certificate says of a witness. */
typedef struct {
    covariance_kind kind;
    int degree;   /* in the parameters */
    int discount; /* the code of lambda / (1 - lambda) */
    int drain;    /* the code of a */
} covariance_recipe;

/* A rising function from 2^-64 to 2^64. */
double code_value(int code);

/* The witness solves (1 + mu) S = (1 - lambda) F S F' + Sigma_w - a B B'. The discount lambda and
 * the drain a pay for the width of the box, and mu for the residual. */
typedef struct {
    double keep, growth; /* 1 - lambda and 1 + mu */
} discounting;

discounting discounting_of(int code);

/* Sigma_K >= T (S + sum of delta_i S_i) T' >= retained T S T' >= 0. */
typedef struct {
    const poly *factor, *level;                    /* T and S */
    const poly *slopes[FRAME_MAX_BRANCHING_GAINS]; /* S_i */
    int slope_count;                               /* 0 or the number of gains */
    double retained;
    /* Guides for the search, set on failure too. */
    double variation;    /* of S over the piece */
    double drain_needed; /* after COVARIANCE_SHORT_OF_DRAIN */
} covariance_bound;

typedef enum {
    COVARIANCE_PROVED,
    COVARIANCE_INDEFINITE, /* the witness does not exist, or varies too much */
    COVARIANCE_SHORT_OF_DRAIN,
    COVARIANCE_INACCURATE, /* the residual is too large */
} covariance_outcome;

/* For a usable piece. The bound lives in the pool, and claims nothing unless proved. */
covariance_outcome covariance_prove(covariance_bound *bound, poly_pool *pool,
                                    const working_frame *frame, const theta_piece *piece,
                                    const gain_box *box, const covariance_recipe *recipe);

#endif
