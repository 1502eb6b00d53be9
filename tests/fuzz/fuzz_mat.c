/* matio parses the bytes of a .mat file, but checks no index. So the input becomes the shape and
 * the indices of a sparse matrix, at some depth in a struct, in a file that matio writes. */
#include <matio.h>

#include "tests/fuzz/array_target.h"

enum { DEPTH, ROWS, COLUMNS, STARTS, INDICES, VALUES, SIZES, MOST = 8 };

static matvar_t *sparse_of(const uint8_t *data) {
    mat_uint32_t starts[MOST], indices[MOST];
    double values[MOST];
    for (int i = 0; i < MOST; i++) {
        starts[i] = data[SIZES + i] % (MOST + 2U);
        indices[i] = data[SIZES + MOST + i] % (MOST + 2U);
        values[i] = data[i];
    }
    mat_sparse_t sparse = {.nzmax = MOST, .ir = indices, .jc = starts, .data = values};
    sparse.njc = 1 + data[STARTS] % (unsigned)MOST;
    sparse.nir = 1 + data[INDICES] % (unsigned)MOST;
    sparse.ndata = 1 + data[VALUES] % (unsigned)MOST;
    size_t shape[] = {data[ROWS] % MOST, data[COLUMNS] % MOST};
    return Mat_VarCreate("A", MAT_C_SPARSE, MAT_T_DOUBLE, 2, shape, &sparse, 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < SIZES + 2 * MOST)
        return 0;
    matvar_t *variable = sparse_of(data);
    for (int depth = data[DEPTH] % 40; depth > 0; depth--) {
        matvar_t *outer = Mat_VarCreateStruct("sys", 2, (size_t[]){1, 1}, (const char *[]){"A"}, 1);
        Mat_VarSetStructFieldByName(outer, "A", 0, variable);
        variable = outer;
    }
    mat_t *file = Mat_CreateVer("fuzz.mat", NULL, MAT_FT_MAT5);
    if (!file || Mat_VarWrite(file, variable, MAT_COMPRESSION_NONE) != 0)
        abort();
    Mat_Close(file);
    Mat_VarFree(variable);
    fuzz_array(mat_read, "fuzz.mat", data, 0);
    return 0;
}
