/* What a preconditioner would save, by the linear model and without trials. It is no guarantee. */
#ifndef DRLQR_VERIFY_EMPIRICAL_VALIDATED_FORECAST_H
#define DRLQR_VERIFY_EMPIRICAL_VALIDATED_FORECAST_H

#include "verify/empirical/validated/landscape.h"

/* The gradients that each update needs. A figure is 0 when the model gives none, when K0 is within
 * epsilon, and on a plant so large that it would take long. */
typedef struct {
    double plain, preconditioned;
} saving_forecast;

saving_forecast forecast_on(const landscape *land, const drlqr_instance *instance, double epsilon,
                            double delta, const budget *limits);

/* The same, after measuring the landscape. The instance has a K0. Collective over MPI ranks. */
saving_forecast forecast_for(const drlqr_instance *instance, double epsilon, double delta,
                             const budget *limits);

#endif
