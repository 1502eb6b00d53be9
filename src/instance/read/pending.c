#include "src/instance/read/reader.h"

bool check_defined(reader *in, expr_id first) {
    return first <= expr_count(in->pool);
}

bool read_uncertainty(reader *in) {
    return !(in->top[KEY_UNCERTAINTY] || in->top[KEY_BOX] || in->top[KEY_BALL]) ||
           fail(in->error, "boxes and balls are not implemented");
}

bool check_discretization(reader *in) {
    return in->instance != NULL;
}
