#include "verify/empirical/validated/hunt.h"

#include "src/base/memory.h"

void hunt_init(instability_hunt *hunt, const drlqr_instance *instance, const double *minimizer,
               const budget *limits) {
    *hunt = (instability_hunt){0};
    if (instance->domain == DOMAIN_SET || domain_dimension(instance) == 0)
        return;
    domain_climber_init(&hunt->climber, instance, limits);
    charge_every_mode(&hunt->climber.weights, instance, 1);
    hunt->weakest = doubles_new(hunt->climber.dimension);
    hunt->minimizer_fails =
        climb_to_instability(hunt->weakest, &hunt->climber, minimizer, NULL, limits);
}

void hunt_clear(instability_hunt *hunt) {
    if (hunt->weakest)
        domain_climber_clear(&hunt->climber);
    free(hunt->weakest);
}

/* A gain can be too weak for one side of Theta, or too strong for the other. */
bool hunt_finds_instability(const instability_hunt *hunt, const double *gain,
                            const budget *limits) {
    if (!hunt->weakest)
        return false;
    double *opposite = doubles_new(hunt->climber.dimension);
    opposite_point(opposite, hunt->climber.instance, hunt->weakest);
    const bool found = climb_meets_instability(&hunt->climber, gain, hunt->weakest, limits) ||
                       climb_meets_instability(&hunt->climber, gain, opposite, limits);
    free(opposite);
    return found;
}
