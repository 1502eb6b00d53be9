#include "verify/empirical/validated/forecast.h"

#include <math.h>

#include "verify/empirical/validated/model.h"

enum { MOST_STATES = 24, MOST_GAIN_ENTRIES = 128 };

static const double FAILURE_SHARE = 0.1; /* of delta, as the validated method usually aims */

static bool is_quick(const drlqr_instance *instance) {
    return instance->nx <= MOST_STATES && instance_gain_size(instance) <= MOST_GAIN_ENTRIES;
}

static double fewest_gradients(const landscape *land, const preconditioner *scaling, gap_goal goal,
                               const budget *limits) {
    modes shape;
    frontier options = {0};
    if (modes_init(&shape, land, scaling))
        frontier_init(&options, &shape, goal, limits);
    const schedule cheapest =
        options.count > 0 && !budget_spent(limits) ? frontier_cheapest(&options) : (schedule){0};
    frontier_clear(&options);
    modes_clear(&shape);
    return cheapest.steps * cheapest.batch;
}

saving_forecast forecast_on(const landscape *land, const drlqr_instance *instance, double epsilon,
                            double delta, const budget *limits) {
    saving_forecast forecast = {0};
    if (!is_quick(instance) || landscape_starts_within(land, epsilon))
        return forecast;
    const gap_goal goal = gap_goal_of(epsilon, FAILURE_SHARE * delta);
    preconditioner *scaling = preconditioner_new(instance);
    forecast.plain = fewest_gradients(land, NULL, goal, limits);
    forecast.preconditioned = scaling ? fewest_gradients(land, scaling, goal, limits) : 0;
    preconditioner_free(scaling);
    return forecast;
}

saving_forecast forecast_for(const drlqr_instance *instance, double epsilon, double delta,
                             const budget *limits) {
    saving_forecast forecast = {0};
    if (!is_quick(instance))
        return forecast;
    trainer setup;
    landscape land;
    trainer_init(&setup, instance, limits);
    if (landscape_measure(&land, &setup, INFINITY, limits) == LANDSCAPE_MEASURED)
        forecast = forecast_on(&land, instance, epsilon, delta, limits);
    landscape_clear(&land);
    trainer_clear(&setup);
    return forecast;
}
