/* Theta inside a nominal system plus a perturbation, for any number of parameters or a ball. */
#ifndef DRLQR_PROBLEM_WIDE_MODEL_H
#define DRLQR_PROBLEM_WIDE_MODEL_H

#include "src/arith/perturbation.h"
#include "src/problem/instance.h"

/* Every discretized theta is nominal + D for a D of `spread`, and the mean of D is in `drift`. */
enum { WIDE_MOST_TERMS = 24 };

typedef struct {
    arb_mat_t nominal; /* exact */
    arb_mat_t drift;
    perturbation spread;
    int terms; /* in the derivative of the discretization (linearize.h) */
} wide_model;

/* False for a set, and for any kind of domain that the model has not been taught. */
bool wide_model_applies(const drlqr_instance *instance);

/* Only where it applies. False, with nothing to clear, when no finite model was found. */
bool wide_model_init(wide_model *model, const drlqr_instance *instance, int most_terms, slong prec);
void wide_model_clear(wide_model *model);

#endif
