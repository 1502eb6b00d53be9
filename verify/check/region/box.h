/* Boxes of gains within one patch, and what can be proved of each. */
#ifndef DRLQR_VERIFY_CHECK_REGION_BOX_H
#define DRLQR_VERIFY_CHECK_REGION_BOX_H

#include "verify/check/region/patch.h"

/* Within these ranges of z, rounding moves a distance by far less than GEOMETRY_SLACK. */
#define GEOMETRY_SLACK 1e-8
#define LEAST_RADIUS 0x1p-12
#define MOST_EXTENT 16.0

typedef struct {
    const region_witness *region;
    int index; /* of the patch */
    const patch_model *model;
    const double *gain; /* z of the gain under study, to within GEOMETRY_SLACK / 16 */
    bool sealed;        /* kept boxes may reach the patch's boundary */
} patch_view;

/* In w. What is said of a box holds on its part within the patch. */
typedef struct {
    int depth;
    double centre[MAX_GAIN_SIZE], half[MAX_GAIN_SIZE];
    double radius; /* at least the distance from the centre to any point of that part */
    double *cost;  /* the patch's polynomial, about the centre */
    double *hessian;
    majorant rest; /* of its terms past the quadratic, in (w - centre) / radius */
} patch_box;

/* The whole patch, and one half of a box of depth below MAX_BOX_DEPTH. */
void box_init_root(patch_box *box, const patch_model *model);
void box_init_half(patch_box *box, const patch_box *parent, int side, const patch_model *model);
void box_clear(patch_box *box);

/* Sets `sealed` when there is one patch, and either no level or a cost above it all round. */
patch_view patch_view_of(const region_witness *region, int index, const patch_model *model,
                         const double *gain, const patch_box *root);

/* The distance from a point z to a patch's centre, over its radius. */
double patch_distance(const patch_witness *patch, const double *point, int d);

/* z of the box's centre. */
void box_position(double *point, const patch_box *box, const patch_view *view);

/* Each point is outside the patch, or at a smaller patch_distance from another. */
bool box_is_elsewhere(const patch_box *box, const patch_view *view);

/* The cost is above the level, and the segment from z = 0 to the gain misses the box. */
bool box_is_above(const patch_box *box, const patch_view *view);

bool box_may_be_kept(const patch_box *box, const patch_view *view);

/* Its centre is a gain of the region. */
bool box_centre_is_inside(const patch_box *box, const patch_view *view);

/* How far the Hessian of J_DR in w is from box->hessian, in norm. */
double box_hessian_spread(const patch_box *box, const patch_model *model);

#endif
