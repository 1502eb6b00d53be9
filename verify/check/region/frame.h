/* The problem in a patch's coordinates.
 *
 * With U the state map, S the input map, r the patch's radius and K the gain at its centre, the
 * state is U x and the input v is given by u = -K x + r S v. The gain at w is then v = -w (U x). */
#ifndef DRLQR_VERIFY_CHECK_REGION_FRAME_H
#define DRLQR_VERIFY_CHECK_REGION_FRAME_H

#include "src/arith/taylor/cell.h"
#include "src/base/precision.h"
#include "verify/check/region/rounding.h"
#include "verify/check/region/witness.h"

enum { REGION_PRECISION = DEFAULT_PRECISION, REGION_MAX_PARAMETERS = 4, MAX_CELL_DEGREE = 6 };

/* A matrix of doubles within `slack` of the true one in the Frobenius norm. */
typedef struct {
    double *entries;
    double slack;
} near_matrix;

/* Read-only once made. */
typedef struct {
    const drlqr_instance *instance;
    int nx, nu;
    taylor_basis cell_basis; /* of dimension 0 for a set or a single system */
    arb_mat_t state_map;     /* U */
    arb_mat_t variables;     /* [x; u] = variables [U x; v] */
    arb_mat_t noise_above;   /* at least the absolute value of U Sigma_w U' */
    near_matrix cost, noise;
    metric distance;     /* the squared Frobenius distance of gains, as a form in w */
    near_matrix to_gain; /* takes a gradient in w to the gradient in K */
} patch_frame;

/* NULL when regions can be tried for this instance; otherwise why not, as a static clause. */
const char *region_obstacle(const drlqr_instance *instance);

/* False when there is an obstacle, or a map is not proved invertible. Clear the frame either way.
 */
bool patch_frame_init(patch_frame *frame, const drlqr_instance *instance,
                      const region_witness *region, const patch_witness *patch);
void patch_frame_clear(patch_frame *frame);

/* `map`, square of the gain's size, takes K - centre to z / radius; both are read row by row. */
bool region_coordinates(arb_mat_t map, const drlqr_instance *instance, const region_witness *region,
                        double radius);

#endif
