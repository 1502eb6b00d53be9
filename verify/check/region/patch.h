/* J_DR and the noise of its gradient on one patch. */
#ifndef DRLQR_VERIFY_CHECK_REGION_PATCH_H
#define DRLQR_VERIFY_CHECK_REGION_PATCH_H

#include "verify/check/region/expansion.h"

typedef struct {
    patch_frame frame;
    expansion_plan plan;
    double *cost; /* a polynomial in w, of the plan's degree */
    /* Of that polynomial against J_DR, even after MAX_BOX_DEPTH shifts within [-1, 1]^d. */
    majorant error;
    /* The upper ends hold on the whole patch, and the lower ends at its centre. */
    interval variance, deviation;
} patch_model;

/* True when every gain of the patch is proved to stabilize all of Theta, and the model is set.
 * Clear it either way. The result does not depend on the number of threads. */
bool patch_model_init(patch_model *model, const drlqr_instance *instance,
                      const region_witness *region, const patch_witness *patch,
                      const budget *limits, drlqr_error *error);
void patch_model_clear(patch_model *model);

/* A bound on the norm of the gradient of J_DR, in K, at the patch's centre. */
double patch_centre_gradient(const patch_model *model);

#endif
