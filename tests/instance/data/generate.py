"""Writes the fixtures that come from NumPy, SciPy and pandas. generate.sh runs it."""

from pathlib import Path

import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

a = np.array([[0.1, -2], [3, 4e-5]])
whole = np.array([[1, -2], [3, 4]])
gappy = np.array([[0, -2.5], [0, 4]])
stack = np.stack([whole, 2 * whole, 3 * whole])

np.save("c_order.npy", a)
np.save("fortran_order.npy", np.asfortranarray(a))
np.save("big_endian.npy", a.astype(">f8"))
np.save("int16.npy", whole.astype(">i2"))
np.save("single.npy", whole.astype("f4"))
np.save("half.npy", whole.astype("f2"))
np.save("complex.npy", a * 1j)
np.save("stack.npy", stack)
np.save("stack_fortran.npy", np.asfortranarray(stack))
np.savetxt("savetxt.txt", whole, header="A")
np.save("../../../examples/data/motor-K0.npy", np.array([0.9, 0.6, 0.3]))

np.savez("stored.npz", B=np.array([0, 1]), A=a, P=stack)
np.savez_compressed("compressed.npz", a)
scipy.sparse.save_npz("sparse.npz", scipy.sparse.csr_matrix(gappy))
Path("numpy_repr.txt").write_text(f">>> A\n{a!r}\n>>> \n")
Path("numpy_print.txt").write_text(f"{a}\n")

fields = {"A": a, "name": "plant", "inner": {"W": whole, "G": scipy.sparse.csc_matrix(gappy)}}
scipy.io.savemat("scipy_struct.mat", {"sys": fields})
scipy.io.savemat("scipy_sparse.mat", {"A": scipy.sparse.csc_matrix(whole)}, do_compression=True)
scipy.io.mmwrite("scipy.mtx", scipy.sparse.coo_matrix(gappy))

frame = pd.DataFrame(a)
frame.to_csv("pandas.csv")
frame.to_csv("pandas.tsv", sep="\t")
frame.to_csv("pandas_no_index.csv", index=False)
frame.to_csv("pandas_no_header.csv", header=False)
frame.to_csv("pandas_german.csv", sep=";", decimal=",")
frame.rename_axis("state").to_csv("pandas_named_index.csv")
frame.rename(columns={0: "cart x", 1: "cart v"}).to_csv("pandas_named.tsv", sep="\t")
Path("pandas_print.txt").write_text(f"{frame}\n")
