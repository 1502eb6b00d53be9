/* The cost on one cell of Theta. A search and a saved witness both go through these.
 *
 * The Taylor coefficients are not part of a witness: fixed recurrences compute them again, and only
 * their residuals are trusted. */
#ifndef DRLQR_VERIFY_CHECK_CELLS_COST_H
#define DRLQR_VERIFY_CHECK_CELLS_COST_H

#include "verify/check/cells/loop.h"

/* What the cells of one subdivision share. */
typedef struct {
    const drlqr_instance *instance;
    taylor_basis basis;
    ball_weights weights;
    bool nonnegative; /* no cost is below zero */
    slong bits, prec; /* of accuracy sought, and of arithmetic */
} cell_method;

/* The highest degree that is affordable, or -1 when the instance cannot be cut into cells. */
int cell_max_degree(const drlqr_instance *instance);

void cell_method_init(cell_method *method, const drlqr_instance *instance, int degree, slong bits,
                      slong prec);
void cell_method_clear(cell_method *method);

/* It points into itself, so it cannot be copied. */
typedef struct {
    const cell_method *method;
    cell box;
    bool modelled; /* loop.theta encloses the system */
    taylor_loop loop;
    enclosure integral; /* of the cost against the law; valid whatever happened */
    taylor_model cost;  /* set by a check that succeeds, with */
    arb_ptr moments;
} cell_cost;

/* Models the system. `scores` is as for taylor_system. */
void cell_cost_init(cell_cost *state, double *scores, const cell_method *method, const cell *box);
void cell_cost_clear(cell_cost *state);

/* True when the gain is proved to stabilize the whole cell; false implies nothing. */
bool cell_check_gain(cell_cost *state, const arb_mat_t gain);

/* The same for each system's own optimal cost, as in taylor_loop_optimal_cost. */
optimum_outcome cell_check_optimal(cell_cost *state, const double *centre_gain);

/* A state is silent if it costs nothing and drives only silent states, as the position of a cart
 * does when only its speed is weighted. True when there are any, and the noise is semidefinite. */
bool find_silent_states(bool *silent, const drlqr_instance *instance);

/* Makes the model reset those states at every step, which cannot raise an optimal cost. */
void cell_reset_silent_states(cell_cost *state, const bool *silent);

/* Adds the integral over a further cell. */
void cell_add_integral(enclosure *sum, const enclosure *part, slong prec);

#endif
