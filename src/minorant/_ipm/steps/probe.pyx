"""The step rules called from Python, for tests, pictures and benchmarks."""

cimport numpy as cnp
from libc.math cimport INFINITY

from minorant._ipm.steps.bounds cimport Bounds, closed_forms
from minorant._ipm.steps.merit cimport Merit, Step, StepRule
from minorant._ipm.steps.registry cimport find_rule

import numpy as np

cnp.import_array()


cdef Merit merit_through(cnp.ndarray z, double delta, double cap, double fraction) except *:
    if cnp.PyArray_NDIM(z) != 1 or cnp.PyArray_SIZE(z) == 0:
        raise ValueError(f"z has shape {np.shape(z)}; it must be a vector with at least one entry")
    return Merit(<double*>cnp.PyArray_DATA(z), cnp.PyArray_SIZE(z), delta, cap, fraction)


def bounds(z, double delta):
    """α̂ and the minimisers of the majorant and of the minorant."""
    z = np.require(z, np.float64, "CA")
    cdef Merit merit = merit_through(z, delta, INFINITY, 1)
    cdef Bounds found = closed_forms(&merit)
    return found.limit, found.majorant, found.minorant


def step(
    str rule, z, double delta, double cap=INFINITY, double fraction=0.99, Py_ssize_t repeat=1
):
    """α, the passes over z and whether α is a closed form. `repeat` is for timing."""
    z = np.require(z, np.float64, "CA")
    cdef Merit merit = merit_through(z, delta, cap, fraction)
    cdef StepRule choose = find_rule(rule)
    cdef Step found = choose(&merit)
    for _ in range(repeat - 1):
        found = choose(&merit)
    return found.alpha, found.passes, found.closed_form
