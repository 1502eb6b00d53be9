/* Whatever parses can be differentiated and evaluated. */
#include "src/expr/expr.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *source = input_string(data, size);
    expr_pool *pool = expr_pool_new();
    const expr_binding x = {"x", expr_variable(pool, 0)};
    const expr_id root = expr_parse(pool, source, &(expr_scope){&x, 1, true, 0}, NULL);
    if (root != EXPR_NONE) {
        text printed = {0};
        expr_append_latex(&printed, pool, root, &x.name);
        expr_double(pool, expr_derivative(pool, root, 0), &(double){0.5});
        text_clear(&printed);
    }
    expr_pool_free(pool);
    free(source);
    return 0;
}
