"""The presolve stage, and postsolve."""

from minorant._driver.findings cimport Findings, offer_certificate
from minorant._driver.job cimport Job, log_stage
from minorant._kernels.arena cimport doubles, take
from minorant._kernels.ending cimport INFEASIBLE, UNBOUNDED, UNDECIDED
from minorant._kernels.matrix cimport LP, as_sparse, nonzeros
from minorant._kernels.vector cimport copy
from minorant._presolve.reduction cimport (
    Reduction, presolve, restore_farkas, restore_ray, restore_solution,
)
from minorant._presolve.scaling cimport find_scaling
from minorant._verify.certificates cimport is_proof


cdef bint reduce_lp(
    ReducedLP* self, Findings* findings, const LP* lp, bint with_presolve
) except -1 nogil:
    cdef Job* job = findings.job
    self.findings, self.lp, self.scaling = findings, lp[0], findings.scaling
    self.is_presolved = with_presolve and run_presolve(self)
    if self.is_presolved:
        self.lp = self.reduction.lp
        rescale(self)
        log_stage(
            job, "presolve", "{:,.0f} rows, {:,.0f} columns and {:,.0f} nonzeros are left",
            self.lp.A.rows, self.lp.A.cols, nonzeros(&self.lp.A),
        )
    self.x, self.y = doubles(job.arena, self.lp.A.cols), doubles(job.arena, self.lp.A.rows)
    return findings.proved == UNDECIDED


cdef bint run_presolve(ReducedLP* self) except -1 nogil:
    """False if it ends at a certificate. One that proves too little leaves the LP unreduced."""
    cdef Findings* findings = self.findings
    cdef Reduction* reduction = &self.reduction
    cdef LP* sparse = <LP*>take(findings.job.arena, sizeof(LP))
    sparse[0] = self.lp
    as_sparse(&self.lp.A, &sparse.A, findings.job.arena)
    presolve(sparse, reduction, findings.job.arena, findings.job.watch)
    if reduction.farkas != NULL:
        copy(sparse.A.rows, reduction.farkas, findings.candidate)
        offer_certificate(findings, INFEASIBLE)
    elif reduction.ray != NULL:
        copy(sparse.A.cols, reduction.ray, findings.candidate)
        offer_certificate(findings, UNBOUNDED)
    return reduction.farkas == NULL and reduction.ray == NULL


cdef int rescale(ReducedLP* self) except -1 nogil:
    cdef Job* job = self.findings.job
    cdef double* guess = doubles(job.arena, self.lp.A.cols)
    cdef int j
    for j in range(self.lp.A.cols):
        guess[j] = self.findings.scaling.unit[self.reduction.origin[j]]
    return find_scaling(&self.lp, guess, &self.scaling, job.arena, job.watch)


cdef void postsolve_point(ReducedLP* self) noexcept nogil:
    cdef Findings* findings = self.findings
    if self.is_presolved:
        restore_solution(&self.reduction, self.x, self.y, findings.trial.x, findings.trial.y)
    else:
        copy(self.lp.A.cols, self.x, findings.trial.x)
        copy(self.lp.A.rows, self.y, findings.trial.y)


cdef bint postsolve_certificate(ReducedLP* self, int claim) noexcept nogil:
    cdef double* out = self.findings.candidate
    if claim == INFEASIBLE and self.is_presolved:
        restore_farkas(&self.reduction, self.y, out)
    elif claim == INFEASIBLE:
        copy(self.lp.A.rows, self.y, out)
    elif self.is_presolved:
        restore_ray(&self.reduction, self.x, out)
    else:
        copy(self.lp.A.cols, self.x, out)
    return is_proof(offer_certificate(self.findings, claim))
