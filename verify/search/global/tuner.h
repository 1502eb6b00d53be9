/* Picks the recipe of a covariance witness from a model of the system at the centre of a piece.
 * It proposes; it proves nothing. */
#ifndef DRLQR_VERIFY_SEARCH_GLOBAL_TUNER_H
#define DRLQR_VERIFY_SEARCH_GLOBAL_TUNER_H

#include "verify/check/global/covariance.h"

/* It lives in a pool. */
typedef struct {
    poly_pool *pool;
    const working_frame *frame;
    const gain_box *box;
    const poly *loop, *loop_transposed, *input, *input_gram; /* F, F', B and B B' */
    const poly *weight; /* the excess cost is tr(weight Sigma_K) */
    double ambition;    /* an excess cost beyond which more is of no use */
    double resolution;  /* a change in it too small to matter */
} centre_model;

typedef struct {
    covariance_recipe recipe; /* but for its degree */
    double excess;            /* that the recipe should prove; -INFINITY if it should fail */
    double drain_price;       /* the excess lost for each unit of drain */
} tuning;

/* `need` is how far the excess should at most be raised above that of COVARIANCE_NOISE. */
void centre_model_init(centre_model *model, poly_pool *pool, const working_frame *frame,
                       const theta_piece *piece, const gain_box *box, double need,
                       double resolution);

/* With the least drain that is likely to do. */
tuning tuning_at(const centre_model *model, covariance_kind kind, int discount);

/* Climbs from an earlier recipe to a local best. */
tuning tuning_near(const centre_model *model, const covariance_recipe *earlier);

/* The least code whose value is at least this, or the last code. */
int code_above(double value);

#endif
