/* Short names for the shared or long parts of an instance's expressions. Written out in full,
 * nested definitions could grow exponentially. */
#ifndef DRLQR_PROBLEM_WRITE_H
#define DRLQR_PROBLEM_WRITE_H

#include "src/problem/instance.h"

typedef struct {
    expr_pool *pool;
    expr_id *roots; /* the roots as given, in `pool` */
    /* The instance's parameters, then one name for each of `definitions`, which may use earlier
     * ones. Those that are `constant` use no parameter. */
    char **names;
    int name_count, definition_count;
    expr_id *definitions;
    bool *constant;
} abbreviation;

void abbreviation_init(abbreviation *brief, const drlqr_instance *instance, const expr_id *roots,
                       int root_count);
void abbreviation_clear(abbreviation *brief);
void abbreviation_append(text *out, const abbreviation *brief, expr_id id);

#endif
