"""What a Solver has learnt, on its way to a copy or to a later solve."""

cimport numpy as cnp

from minorant._driver.warm.memory cimport WarmStart, note_basis_of_factors, remember_basis
from minorant._kernels.vector cimport copy
from minorant._model.arrays cimport data, real_array, require_finite, require_length, vector_from

from minorant._model.basis import pack_basis, unpack_basis

cnp.import_array()

# The oldest edge weights are dropped once there are this many.
cdef const double MOST_WEIGHTS = 2e6


cdef dict save_warm_start(WarmStart* warm):
    cdef Py_ssize_t variables = <Py_ssize_t>warm.cols + warm.rows
    cdef dict state = {"fresh_work": warm.fresh_work, "is_same_matrix": warm.is_same_matrix}
    note_basis_of_factors(warm)
    if warm.has_point:
        state["point"] = vector_from(warm.last.point, variables)
    if warm.has_basis:
        state["basis"] = unpack_basis((<char*>warm.last.status)[:variables], warm.cols)
        state["edge_weights"] = vector_from(warm.last.edge_weight, variables)
    if warm.has_units:
        state["units"] = vector_from(warm.last.unit, variables)
        state["cost_level"], state["joined"] = warm.cost_level, warm.joined
    return state


cdef int load_vector(dict state, str name, Py_ssize_t variables, double* out) except -1:
    cdef cnp.ndarray vector = real_array(name, state[name])
    require_length(name, vector, variables, "variable")
    copy(variables, data(vector), out)
    return 0


cdef int load_warm_start(WarmStart* warm, dict state) except -1:
    cdef Py_ssize_t variables = <Py_ssize_t>warm.cols + warm.rows
    cdef bytes statuses
    warm.fresh_work, warm.is_same_matrix = state["fresh_work"], state["is_same_matrix"]
    if "point" in state:
        load_vector(state, "point", variables, warm.last.point)
        warm.has_point = True
    if "basis" in state:
        statuses = pack_basis(state["basis"], warm.rows, warm.cols)
        remember_basis(warm, <const signed char*><const char*>statuses)
        load_vector(state, "edge_weights", variables, warm.last.edge_weight)
    if "units" in state:
        require_finite("units", real_array("units", state["units"]))
        load_vector(state, "units", variables, warm.last.unit)
        warm.has_units, warm.cost_level, warm.joined = True, state["cost_level"], state["joined"]
    return 0


cdef int recall_weights(WarmStart* warm, dict kept, bytes statuses, bint is_current) except -1:
    """With those of another node, a tree search can take twice the pivots."""
    if is_current:
        if kept and len(kept) * <double>len(statuses) > MOST_WEIGHTS:
            del kept[next(iter(kept))]
        kept[statuses] = vector_from(warm.last.edge_weight, len(statuses))
    elif statuses in kept:
        copy(len(statuses), data(kept[statuses]), warm.last.edge_weight)
    return 0
