#include "verify/search/enclose/tiny_diameter.h"

#include "src/base/memory.h"
#include "src/base/precision.h"
#include "src/problem/domain.h"
#include "verify/check/wide/slope_diameter.h"
#include "verify/search/wide/wide.h"

/* In discrete time, no two points of a norm ball are farther apart than these. */
static void raise_across_ball(enclosure *diameter, const drlqr_instance *instance) {
    const int size = instance_theta_size(instance);
    double *point = doubles_new(size), *opposite = doubles_new(size);
    for (int i = 0; i < instance->nx; i++)
        point[i * (instance->nx + instance->nu + 1)] = 1;
    domain_project(point, instance);
    for (int k = 0; k < size; k++)
        opposite[k] = -point[k];
    raise_diameter(diameter, instance, point, opposite, CONSTANT_PRECISION);
    free(point);
    free(opposite);
}

void narrow_tiny_diameter(enclosure *diameter, const drlqr_instance *instance,
                          const budget *limits) {
    if (budget_spent(limits))
        return;
    if (instance->domain == DOMAIN_PARAMETERS)
        narrow_diameter_by_slopes(diameter, instance, limits);
    else if (instance->domain == DOMAIN_SET)
        set_diameter(diameter, instance, limits, CONSTANT_PRECISION);
    else
        raise_across_ball(diameter, instance);
}
