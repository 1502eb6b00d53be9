#include "src/read/width.h"

#include "src/problem/variant.h"
#include "src/read/reader.h"

static bool parse_width(fmpq_t width, const char *typed, drlqr_error *error) {
    expr_pool *pool = expr_pool_new();
    const expr_id value = expr_parse(pool, typed, NULL, NULL);
    const bool read =
        value != EXPR_NONE && expr_rational(width, pool, value, NULL) && fmpq_sgn(width) >= 0;
    expr_pool_free(pool);
    return read ||
           fail(error, "the width must be a decimal or a fraction, 0 or more, not '%.60s'", typed);
}

drlqr_instance *instance_read_width(const drlqr_instance *instance, const char *typed,
                                    drlqr_error *error) {
    fmpq_t width;
    fmpq_init(width);
    drlqr_instance *scaled =
        parse_width(width, typed, error) ? instance_with_width(instance, width, error) : NULL;
    fmpq_clear(width);
    if (!scaled)
        return NULL;
    drlqr_error cause = {0};
    reader in = {.instance = scaled, .pool = scaled->pool, .path = scaled->path, .error = &cause};
    if (!check_system(&in)) {
        error_set(error, NULL, 0,
                  "%s, once Theta is scaled by the width %.40s; use a smaller width", cause.message,
                  scaled->width);
        drlqr_instance_free(scaled);
        return NULL;
    }
    add_note(&in, "Theta is the file's, scaled about its centre by the width %s.", scaled->width);
    return scaled;
}
