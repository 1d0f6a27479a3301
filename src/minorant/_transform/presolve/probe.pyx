"""Presolve alone, for its tests: a solve would hide a faulty undo by falling back."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY

from minorant._base.arena cimport Arena, release
from minorant._base.watch cimport Watch, start_watch
from minorant._linalg.matrix cimport LP, as_sparse
from minorant._model.arrays cimport data, new_vector, real_array, require_length, vector_from
from minorant._model.problem cimport Problem
from minorant._transform.presolve.reduction cimport (
    Reduction, presolve, restore_farkas, restore_ray, restore_solution,
)

cnp.import_array()


cdef cnp.ndarray checked(values, Py_ssize_t length):
    cdef cnp.ndarray array = real_array("the answer", values)
    require_length("the answer", array, length, "reduced variable")
    return array


@cython.final
cdef class Probe:
    cdef Arena arena
    cdef LP lp
    cdef Reduction reduction
    cdef Problem problem
    cdef readonly object farkas, ray

    def __cinit__(self, Problem problem not None, double time_limit=INFINITY):
        cdef Watch watch
        start_watch(&watch, time_limit, True)
        self.problem, self.lp = problem, problem.lp
        as_sparse(&problem.lp.A, &self.lp.A, &self.arena)
        presolve(&self.lp, &self.reduction, &self.arena, &watch)
        if self.reduction.farkas:
            self.farkas = vector_from(self.reduction.farkas, self.lp.A.rows)
        if self.reduction.ray:
            self.ray = vector_from(self.reduction.ray, self.lp.A.cols)

    def __dealloc__(self):
        release(&self.arena)

    cdef require_reduced(self):
        if self.farkas is not None:
            raise ValueError("presolve found the problem infeasible, and left no reduced one")

    def reduced(self):
        """The cost, the offset, the bounds of the variables, and A as (data, indices, indptr)."""
        self.require_reduced()
        cdef LP lp = self.reduction.lp
        cdef int count = lp.A.cols + lp.A.rows, entries = lp.A.csr.start[lp.A.rows]
        return (
            vector_from(lp.cost, lp.A.cols), lp.offset,
            vector_from(lp.lower, count), vector_from(lp.upper, count),
            (
                vector_from(lp.A.csr.values, entries),
                [j for j in lp.A.csr.index[:entries]],
                [p for p in lp.A.csr.start[:lp.A.rows + 1]],
            ),
        )

    def restore(self, x=None, y=None):
        """A solution from x and y, a ray from x alone, or Farkas multipliers from y alone."""
        self.require_reduced()
        cdef cnp.ndarray full_x = new_vector(self.lp.A.cols), full_y = new_vector(self.lp.A.rows)
        if x is not None:
            x = checked(x, self.reduction.lp.A.cols)
        if y is None:
            restore_ray(&self.reduction, data(x), data(full_x))
            return full_x
        y = checked(y, self.reduction.lp.A.rows)
        if x is None:
            restore_farkas(&self.reduction, data(y), data(full_y))
            return full_y
        restore_solution(&self.reduction, data(x), data(y), data(full_x), data(full_y))
        return full_x, full_y
