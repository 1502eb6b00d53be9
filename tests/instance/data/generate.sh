#!/bin/sh
# Writes the fixtures in this folder, and the matrices of examples/, with Python and Octave.
# Octave cannot write MATLAB's version 7.3, so matio writes those.
set -eu
cd "$(dirname "$0")"

"${PYTHON:-python3}" generate.py

octave --no-gui --norc --quiet --eval '
A = [0.1 -2; 3 4e-5]; W = [1 -2; 3 4]; I = int8(W); F = single(W); P = cat(3, W, 2*W, 3*W);
save -v6 octave_v6.mat A I F P
save -v7 octave_v7.mat A I F P
save -ascii octave_ascii.txt W
save -ascii octave_ascii.mat W
save_header_format_string("# Created by Octave");
G = sparse([0 -2.5; 0 4]); D = 3*eye(2); L = A > 0; Z = A*1i; c = {W, struct("A", W)};
sys.note = "\n# name: A\n"; sys.A = A; sys.inner.W = W; sys.inner.G = G; sys.c = c; many(2).A = W;
save -text octave_text.txt c sys many A I F P G D L Z
save -v7 octave_struct.mat sys many G L
save -binary octave_binary.mat A
function paste(name, shown), file = fopen(name, "w"); fputs(file, shown); fclose(file); end
paste("octave_diagonal.txt", evalc("D"));
paste("octave_sparse.txt", evalc("G"));
fixed_point_format(true); A = 1000*W; paste("octave_scale.txt", evalc("A"));
K = (1:12)/8000; paste("octave_columns.txt", evalc("K"));
A = [0 1 0; 0 -0.5 2; 0 -1 -4]; B = [0; 0; 4];
save -v7 ../../../examples/data/motor.mat A B
csvwrite("../../../examples/data/motor-Q.csv", diag([2 1 1]))'

writer=$(mktemp)
trap 'rm -f "$writer"' EXIT
cc -x c - -o "$writer" -lmatio <<'END'
#include <matio.h>
int main(void) {
    double entries[] = {0.1, 3, -2, 4e-5};
    size_t shape[] = {2, 2};
    mat_t *file = Mat_CreateVer("matio_v73.mat", NULL, MAT_FT_MAT73);
    matvar_t *a = Mat_VarCreate("A", MAT_C_DOUBLE, MAT_T_DOUBLE, 2, shape, entries, 0);
    if (Mat_VarWrite(file, a, MAT_COMPRESSION_NONE) || Mat_Close(file))
        return 1;
    const char *fields[] = {"A", "G", NULL};
    mat_uint32_t rows[] = {0, 1}, starts[] = {0, 0, 2};
    mat_sparse_t sparse = {2, rows, 2, starts, 3, 2, (double[]){-2.5, 4}};
    matvar_t *sys = Mat_VarCreateStruct("sys", 2, (size_t[]){1, 1}, fields, 2);
    Mat_VarSetStructFieldByName(sys, "A", 0, a);
    Mat_VarSetStructFieldByName(
        sys, "G", 0, Mat_VarCreate("G", MAT_C_SPARSE, MAT_T_DOUBLE, 2, shape, &sparse, 0));
    file = Mat_CreateVer("matio_v73_struct.mat", NULL, MAT_FT_MAT73);
    return Mat_VarWrite(file, sys, MAT_COMPRESSION_NONE) || Mat_Close(file);
}
END
"$writer"
