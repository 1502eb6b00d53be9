/* The problem in working coordinates x = T z and u = V v, where a gain K becomes V^-1 K T. Costs do
 * not change. The search picks T and V to make the boxes fit; the proof holds for any. */
#ifndef DRLQR_VERIFY_CHECK_GLOBAL_FRAME_H
#define DRLQR_VERIFY_CHECK_GLOBAL_FRAME_H

#include "src/arith/poly.h"
#include "src/base/precision.h"
#include "verify/check/global/result.h"

enum { FRAME_MAX_BRANCHING_GAINS = 24 };

typedef struct {
    const drlqr_instance *instance;
    int nx, nu, gains;
    taylor_basis basis;
    double *states, *inputs; /* T and V */
    double *seed;            /* a stabilizing gain in the user's coordinates, to start witnesses */
    arb_mat_t state_inverse, input_inverse, stacked; /* T^-1, V^-1 and diag(T, V) */
    poly *cost, *noise, *working_seed;

    poly **test_systems; /* theta at each test_system, or NULL where it has no enclosure */
    int test_system_count;
} working_frame;

/* Probes are points of Theta at which to look for instability: every system of a set, or a coarse
 * grid of parameters that includes the corners. A point has at most CELL_MAX_DIMENSION entries. */
int test_system_count(const drlqr_instance *instance);
void test_system_point(double *point, const drlqr_instance *instance, int test_system);

/* NULL when the method covers the instance; otherwise why not, as in global_result. */
const char *frame_obstacle(const drlqr_instance *instance);

/* NULL when there is an obstacle, or T or V is not proved invertible. */
working_frame *frame_new(const drlqr_instance *instance, const double *states, const double *inputs,
                         const double *seed);
void frame_free(working_frame *frame);

/* Balls about a gain in the other coordinates. */
void frame_to_user(arb_mat_t user, const working_frame *frame, const double *working);
void frame_to_working(arb_mat_t working, const working_frame *frame, const double *user);

/* A gain_ellipsoid in working coordinates: ||matrix (K, 1)||_2 <= 1, with `gains` rows. */
interval *frame_ellipsoid(const working_frame *frame, const gain_ellipsoid *region);

/* True only if the whole box, an interval for each entry of the gain, lies in it. */
bool ellipsoid_contains(const interval *ellipsoid, const interval *box, int gains);

#endif
