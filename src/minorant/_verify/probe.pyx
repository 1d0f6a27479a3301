"""The tests of the statuses alone, for answers that no solve gave: parts of one, or wrong ones."""

cimport cython
cimport numpy as cnp

from minorant._base.arena cimport Arena, release
from minorant._kernels.vector cimport copy
from minorant._model.arrays cimport data, real_array, require_length
from minorant._model.problem cimport Problem
from minorant._verify.allowance cimport Checker, new_checker
from minorant._verify.bound cimport dual_bound
from minorant._verify.certificates cimport Audit, audit_farkas, audit_ray, is_proof, waive
from minorant._verify.optimality cimport Point, is_optimal, measure_point, new_point, rests_on
from minorant._verify.sizes cimport DUAL, PRIMAL

from minorant._model.basis import pack_basis

cnp.import_array()


cdef cnp.ndarray checked(values, Py_ssize_t length):
    cdef cnp.ndarray array = real_array("the answer", values)
    require_length("the answer", array, length, "variable")
    return array


@cython.final
cdef class Verifier:
    """Of a minimisation. As in a solve, a certificate that falls short may waive some prices."""

    cdef Arena arena
    cdef Checker checker
    cdef Point point
    cdef Problem problem

    def __cinit__(self, Problem problem not None, double tol=1e-8):
        self.problem = problem
        new_checker(&self.checker, &problem.lp, tol, &self.arena)
        new_point(&self.point, &problem.lp, &self.arena)

    def __dealloc__(self):
        release(&self.arena)

    def is_optimal(self, x, y, basis=None):
        cdef int rows = self.problem.lp.A.rows, cols = self.problem.lp.A.cols
        cdef const signed char* status = NULL
        cdef bytes statuses
        x, y = checked(x, cols), checked(y, rows)
        copy(cols, data(x), self.point.x)
        copy(rows, data(y), self.point.y)
        if basis is not None:
            statuses = pack_basis(basis, rows, cols)
            status = <const signed char*><const char*>statuses
            if not rests_on(&self.problem.lp, self.point.x, status):
                return False
        measure_point(&self.checker, &self.point, status, False)
        return is_optimal(&self.point, self.checker.tol)

    def bound(self, x, y):
        x, y = checked(x, self.problem.lp.A.cols), checked(y, self.problem.lp.A.rows)
        return dual_bound(&self.checker, data(x), data(y))

    def is_farkas_proof(self, y):
        y = checked(y, self.problem.lp.A.rows)
        cdef Audit audit = audit_farkas(&self.checker, data(y))
        waive(&self.checker, PRIMAL, audit)
        return is_proof(audit)

    def is_ray(self, ray):
        ray = checked(ray, self.problem.lp.A.cols)
        cdef Audit audit = audit_ray(&self.checker, data(ray))
        waive(&self.checker, DUAL, audit)
        return is_proof(audit)
