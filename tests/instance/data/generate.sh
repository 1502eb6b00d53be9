#!/bin/sh
# Writes the fixtures in this folder, and the matrices of examples/, with NumPy and Octave.
# Octave cannot write MATLAB's version 7.3, so matio writes that one.
set -eu
cd "$(dirname "$0")"

"${PYTHON:-python3}" - <<'END'
import numpy as np
a = np.array([[0.1, -2], [3, 4e-5]])
whole = np.array([[1, -2], [3, 4]])
np.save("c_order.npy", a)
np.save("fortran_order.npy", np.asfortranarray(a))
np.save("big_endian.npy", a.astype(">f8"))
np.save("int16.npy", whole.astype(">i2"))
np.save("single.npy", whole.astype("f4"))
np.save("half.npy", whole.astype("f2"))
np.save("complex.npy", a * 1j)
np.save("stack.npy", np.stack([whole, 2 * whole, 3 * whole]))
np.save("stack_fortran.npy", np.asfortranarray(np.stack([whole, 2 * whole, 3 * whole])))
np.savetxt("savetxt.txt", whole, header="A")
np.save("../../../examples/data/motor-K0.npy", np.array([0.9, 0.6, 0.3]))
END

octave --no-gui --norc --quiet --eval '
A = [0.1 -2; 3 4e-5]; W = [1 -2; 3 4]; I = int8(W); F = single(W); P = cat(3, W, 2*W, 3*W);
save -v6 octave_v6.mat A I F P
save -v7 octave_v7.mat A I F P
save -ascii octave_ascii.txt W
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
    return Mat_VarWrite(file, a, MAT_COMPRESSION_NONE) || Mat_Close(file);
}
END
"$writer"
