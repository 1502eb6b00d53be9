/* Arithmetic on matrices, with a parameter and a named matrix at hand. */
#include <string.h>

#include "src/read/matrix.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *source = input_string(data, size);
    drlqr_error error;
    drlqr_instance instance = {.parameter_count = 1};
    reader in = {.instance = &instance, .pool = expr_pool_new(), .error = &error, .sealed = true};
    const expr_id p = expr_variable(in.pool, 0);
    bind_name(&in, document_add(&in.document, ITEM_SCALAR, 1, "p", 1), p);
    in.matrices = allocate(++in.matrix_count, sizeof *in.matrices);
    in.matrices[0].name = "C";
    matrix_allocate(in.matrices, &in, 1, 1, 2);
    in.matrices[0].entries[1] = p;

    const item *scalar = document_add(&in.document, ITEM_SCALAR, 1, source, strlen(source));
    written_matrix matrix = {.name = "A", .source = scalar};
    const bool read = read_algebra(&matrix, &in, scalar, USES_PARAMETERS);
    for (int k = 0; read && k < matrix.pages * matrix.rows * matrix.columns; k++)
        if (matrix.entries[k] < 0 || matrix.entries[k] >= expr_count(in.pool))
            abort();
    free(matrix.entries);
    reader_clear(&in);
    expr_pool_free(in.pool);
    free(source);
    return 0;
}
