"""Rows of the simplex tableau. They have factors of their own, so that asking changes no solve."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY

from minorant._base.arena cimport release
from minorant._base.watch cimport start_watch
from minorant._kernels.vector cimport fill
from minorant._model.arrays cimport data, new_vector
from minorant._model.problem cimport Problem
from minorant._simplex.revised.rays cimport refine_rho
from minorant._simplex.revised.scaled cimport new_scaled_simplex
from minorant._simplex.revised.simplex cimport Simplex, compute_rho, compute_row, set_exact_basis
from minorant._transform.scaling cimport Scaling, find_scaling

cnp.import_array()


@cython.final
cdef class Tableau:
    def __dealloc__(self):
        release(&self.arena)

    cdef int factor(self, bytes statuses) except -1:
        cdef const signed char* status = <const signed char*><const char*>statuses
        cdef bint is_regular
        self.statuses = None
        with nogil:
            is_regular = set_exact_basis(&self.method.simplex, status)
        if not is_regular:
            raise ValueError("the last basis is no basis of the changed problem; solve it first")
        self.statuses = statuses
        return 0

    cdef cnp.ndarray row(self, bytes statuses, int variable):
        cdef Simplex* simplex = &self.method.simplex
        cdef const double* unit = self.method.unit
        cdef cnp.ndarray row = new_vector(simplex.variables)
        cdef int k, q, position = 0
        if statuses != self.statuses:
            self.factor(statuses)
        while simplex.basic[position] != variable:
            position += 1
        compute_rho(simplex, position)
        refine_rho(simplex, position)
        compute_row(simplex)
        fill(simplex.variables, 0, data(row))
        for k in range(simplex.row.count):
            q = simplex.row.index[k]
            data(row)[q] = simplex.row.values[k] * unit[variable] / unit[q]
        data(row)[variable] = 1
        return row


cdef Tableau new_tableau(Problem problem):
    cdef Tableau self = Tableau.__new__(Tableau)
    cdef Scaling scaling
    self.matrix = problem.matrix
    with nogil:
        start_watch(&self.watch, INFINITY, True)
        find_scaling(&problem.lp, NULL, &scaling, &self.arena, &self.watch)
        new_scaled_simplex(
            &self.method, &problem.lp, scaling.unit, scaling.objective, &self.arena, &self.watch
        )
    self.method.simplex.limits.watch = &self.watch
    return self
