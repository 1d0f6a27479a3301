"""An outside extension, compiled against the installed package."""

import importlib.resources
import subprocess
import sys
from pathlib import Path

EXTENSION = """
from libc.math cimport INFINITY, NAN
from minorant cimport capi

def sweep():
    cdef double[2] c = [3, 5]
    cdef double[6] A = [1, 0, 0, 2, 3, 2]
    cdef double[3] b = [4, 12, 18]
    cdef int[4] indptr = [0, 1, 2, 4]
    cdef int[4] indices = [0, 1, 1, 0]
    cdef double[4] values = [1, 2, 2, 3]
    cdef signed char[5] slacks = [0, 0, 1, 1, 1]
    cdef signed char[5] best = [1, 1, 1, 2, 2]
    cdef double[3] found
    cdef int k
    cdef capi.Handle* lp = capi.create()
    with nogil:
        capi.set_option(lp, "maximize", 1)
        capi.set_option(lp, "warm_start", 1)
        for k in range(3):
            b[2] = 18 + k
            if capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.OPTIMAL:
                found[k] = capi.objective(lp)
    assert [round(value, 9) for value in found] == [36, 37, 38]
    assert capi.row_duals(lp)[1] == 1.5 and capi.col_duals(lp)[0] == 0
    assert capi.certificate(lp) == NULL

    b[2] = 18
    assert capi.solve_sparse(lp, 3, 2, c, indptr, indices, values, NULL, b, NULL, NULL) == 0
    assert (capi.x(lp)[0], capi.x(lp)[1]) == (2, 6)
    assert 36 <= capi.bound(lp) <= 36 + 1e-9 and capi.row_values(lp)[2] == 18
    assert capi.set_option(lp, "cutoff", 40) == 0
    assert capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.CUTOFF
    assert 36 <= capi.bound(lp) <= 40
    assert capi.set_option(lp, "cutoff", -INFINITY) == capi.set_option(lp, "max_pivots", 0) == 0
    for k in range(2):
        capi.set_option(lp, "warm_start", k)
        assert capi.set_basis(lp, 3, 2, slacks) == 0
        assert capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.ITERATION_LIMIT
        assert capi.set_basis(lp, 3, 2, best) == 0
        assert capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.OPTIMAL
    assert capi.set_basis(lp, 2, 2, best) == capi.set_option(lp, "max_pivots", INFINITY) == 0
    assert capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.BAD_INPUT
    best[0] = 4
    assert capi.set_basis(lp, 3, 2, best) == capi.BAD_INPUT

    assert capi.solve_dense(lp, 3, 2, c, A, b, NULL, NULL, NULL) == capi.UNBOUNDED
    assert max(capi.certificate(lp)[0], capi.certificate(lp)[1]) == 1

    indices[3] = 2
    assert capi.solve_sparse(lp, 3, 2, c, indptr, indices, values, NULL, b, NULL, NULL) == -1
    c[0] = NAN
    assert capi.solve_dense(lp, 3, 2, c, A, NULL, b, NULL, NULL) == capi.BAD_INPUT
    assert capi.x(lp) == NULL
    assert capi.set_option(lp, "tol", 2) == capi.set_option(lp, "speed", 1) == capi.BAD_INPUT
    capi.destroy(lp)
    return "swept"
"""


def test_an_outside_extension_solves_without_the_gil(tmp_path):
    (tmp_path / "outside.pyx").write_text(EXTENSION)
    header = importlib.resources.files("minorant") / "capi.pxd"
    root = str(
        Path(str(header)).parent.parent
    )  # already on the path unless the install is editable
    build = (
        "from Cython.Build import cythonize; from setuptools import setup;"
        f"setup(ext_modules=cythonize('outside.pyx', include_path=[{root!r}]),"
        "script_args=['-q', 'build_ext', '--inplace'])"
    )
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True)
    use = [sys.executable, "-c", "import outside; print(outside.sweep())"]
    assert subprocess.check_output(use, cwd=tmp_path, text=True) == "swept\n"
