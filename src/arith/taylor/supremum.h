/* The supremum over a cell of a model's largest eigenvalue; for a 1 by 1 model, of its value. */
#ifndef DRLQR_ARITH_TAYLOR_SUPREMUM_H
#define DRLQR_ARITH_TAYLOR_SUPREMUM_H

#include "src/arith/taylor/model.h"
#include "src/base/budget.h"
#include "src/base/enclosure.h"

/* For a model of a symmetric function. It aims at the relative width `tolerance`, as far as the
 * remainder allows, and does not refine what lies below `known`: a value reached elsewhere, or
 * -inf. The enclosure is valid whatever `known` is. */
void taylor_supremum(enclosure *supremum, const taylor_model *model, const arf_t known,
                     double tolerance, const budget *limits, slong prec);

#endif
