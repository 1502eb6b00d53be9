#include "bounds/prescription.h"

#include <math.h>
#include <stdlib.h>

const char *guarantee_name(guarantee value) {
    static const char *const names[] = {"none", "conditional", "statistical", "proved"};
    return names[value];
}

double prescription_gradients(const prescription *value) {
    if (!value->has_values)
        return INFINITY;
    const double steps = strtod(value->steps.digits, NULL);
    return steps == 0 ? 0 : steps * strtod(value->batch.digits, NULL);
}

void prescription_clear(prescription *value) {
    free(value->reason);
    *value = (prescription){0};
}
