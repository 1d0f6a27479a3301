"""The presolve stage, and postsolve."""

from libc.string cimport memcpy

from minorant._base.arena cimport doubles, take
from minorant._base.ending cimport INFEASIBLE, UNBOUNDED, UNDECIDED
from minorant._base.status cimport AT_LOWER, AT_UPPER
from minorant._driver.incumbent cimport Incumbent, offer_certificate
from minorant._driver.job cimport Job, log_stage
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP, as_sparse, nonzeros
from minorant._transform.presolve.reduction cimport (
    Reduction, presolve, restore_farkas, restore_ray, restore_solution, restore_vertex,
)
from minorant._transform.scaling cimport find_scaling
from minorant._verify.certificates cimport is_proof


cdef bint reduce_lp(
    ReducedLP* self, Incumbent* incumbent, const LP* lp, bint with_presolve
) except -1 nogil:
    cdef Job* job = incumbent.job
    self.incumbent, self.lp, self.scaling = incumbent, lp[0], incumbent.scaling
    self.is_presolved = with_presolve and run_presolve(self)
    if self.is_presolved:
        self.lp = self.reduction.lp
        rescale(self)
        log_stage(
            job, "presolve", "{:,.0f} rows, {:,.0f} columns and {:,.0f} nonzeros are left",
            self.lp.A.rows, self.lp.A.cols, nonzeros(&self.lp.A),
        )
    self.x, self.y = doubles(job.arena, self.lp.A.cols), doubles(job.arena, self.lp.A.rows)
    self.basis = <signed char*>take(job.arena, <size_t>self.lp.A.cols + self.lp.A.rows)
    return incumbent.proved == UNDECIDED


cdef bint run_presolve(ReducedLP* self) except -1 nogil:
    """False if it ends at a certificate. One that proves too little leaves the LP unreduced."""
    cdef Incumbent* incumbent = self.incumbent
    cdef Reduction* reduction = &self.reduction
    cdef LP* sparse = <LP*>take(incumbent.job.arena, sizeof(LP))
    sparse[0] = self.lp
    as_sparse(&self.lp.A, &sparse.A, incumbent.job.arena)
    presolve(sparse, reduction, incumbent.job.arena, incumbent.job.watch)
    if reduction.farkas != NULL:
        copy(sparse.A.rows, reduction.farkas, incumbent.candidate)
        offer_certificate(incumbent, INFEASIBLE)
    elif reduction.ray != NULL:
        copy(sparse.A.cols, reduction.ray, incumbent.candidate)
        offer_certificate(incumbent, UNBOUNDED)
    return reduction.farkas == NULL and reduction.ray == NULL


cdef int rescale(ReducedLP* self) except -1 nogil:
    cdef Job* job = self.incumbent.job
    cdef double* guess = doubles(job.arena, self.lp.A.cols)
    cdef int j
    for j in range(self.lp.A.cols):
        guess[j] = self.incumbent.scaling.unit[self.reduction.origin[j]]
    return find_scaling(&self.lp, guess, &self.scaling, job.arena, job.watch)


cdef void postsolve_point(ReducedLP* self, bint has_basis) noexcept nogil:
    cdef Incumbent* incumbent = self.incumbent
    cdef const LP* lp = &incumbent.lp
    cdef int j
    if self.is_presolved and has_basis:
        restore_vertex(
            &self.reduction, self.x, self.y, self.basis, incumbent.trial.x, incumbent.trial.y,
            incumbent.trial_basis,
        )
    elif self.is_presolved:
        restore_solution(&self.reduction, self.x, self.y, incumbent.trial.x, incumbent.trial.y)
    else:
        copy(self.lp.A.cols, self.x, incumbent.trial.x)
        copy(self.lp.A.rows, self.y, incumbent.trial.y)
        memcpy(incumbent.trial_basis, self.basis, (<size_t>lp.A.cols + lp.A.rows) * has_basis)
    for j in range(lp.A.cols if has_basis else 0):  # a forbidding cost may have fixed it
        if incumbent.trial_basis[j] == AT_LOWER and incumbent.trial.x[j] == lp.upper[j] > lp.lower[j]:
            incumbent.trial_basis[j] = AT_UPPER
        elif incumbent.trial_basis[j] == AT_UPPER and incumbent.trial.x[j] == lp.lower[j] < lp.upper[j]:
            incumbent.trial_basis[j] = AT_LOWER


cdef bint postsolve_certificate(ReducedLP* self, int claim) noexcept nogil:
    cdef double* out = self.incumbent.candidate
    if claim == INFEASIBLE and self.is_presolved:
        restore_farkas(&self.reduction, self.y, out)
    elif claim == INFEASIBLE:
        copy(self.lp.A.rows, self.y, out)
    elif self.is_presolved:
        restore_ray(&self.reduction, self.x, out)
    else:
        copy(self.lp.A.cols, self.x, out)
    return is_proof(offer_certificate(self.incumbent, claim))
