"""Taking an engine's offers back through the transformations, to the incumbent."""

from minorant._base.arena cimport Arena, take, zeros
from minorant._base.ending cimport INFEASIBLE
from minorant._driver.incumbent cimport (
    VERTEX, Incumbent, Source, judge_candidate, judge_trial, keep_last_basis, new_incumbent,
)
from minorant._driver.job cimport Answer, Job, Request, no_start
from minorant._kernels.vector cimport copy
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling
from minorant._verify.certificates cimport Audit, audit_farkas, rounding_of_conflict


cdef int first_task(
    Task* self, Incumbent* incumbent, Job* job, const LP* lp, const Request* request, Answer* answer
) except -1 nogil:
    self.lp, self.start, self.job, self.request = lp[0], no_start(), job, request
    self.incumbent, self.parent, self.scaling = incumbent, NULL, Scaling(NULL, 1)
    self.loses_basis = False
    new_incumbent(incumbent, &self.lp, request, answer, job.arena)
    use_trial(self)
    return 0


cdef inline void use_trial(Task* first) noexcept nogil:
    """The first Task writes straight into the incumbent's trial point."""
    cdef const Incumbent* incumbent = first.incumbent
    first.x, first.y, first.basis = incumbent.trial.x, incumbent.trial.y, incumbent.trial_basis
    first.activity = NULL


cdef int derive_task(Task* self, Task* parent, const LP* lp, WayBack way_back) except -1 nogil:
    cdef Arena* arena = parent.job.arena
    self[0] = parent[0]
    self.lp, self.start, self.parent, self.way_back = lp[0], no_start(), parent, way_back
    self.x, self.y = zeros(arena, lp.A.cols), zeros(arena, lp.A.rows)
    self.basis = <signed char*>take(arena, <size_t>lp.A.cols + lp.A.rows)
    return 0


cdef Task* take_back(Task* self, bint has_basis) noexcept nogil:
    while self.parent != NULL:
        self.way_back.point(self, has_basis)
        self = self.parent
    return self


cdef double judge(Task* first, Source source, bint has_basis) noexcept nogil:
    first.incumbent.checker.activity = first.activity
    cdef double shortfall = judge_trial(first.incumbent, &first.scaling, source, has_basis)
    use_trial(first)
    return shortfall


cdef double offer_point(Task* self, Source source, bint has_basis) noexcept nogil:
    has_basis = has_basis and not self.loses_basis
    return judge(take_back(self, has_basis), source, has_basis)


cdef double offer_last_vertex(Task* self) noexcept nogil:
    if self.loses_basis:
        return offer_point(self, VERTEX, False)
    cdef Task* first = take_back(self, True)
    keep_last_basis(self.incumbent)
    return judge(first, VERTEX, True)


cdef int take_certificate_back(Task* self, int claim) noexcept nogil:
    """Gives what it claims of the first Task."""
    while self.parent != NULL:
        claim = self.way_back.certificate(self, claim)
        self = self.parent
    return claim


cdef Audit offer_certificate(Task* self, int claim) noexcept nogil:
    cdef const Task* first = first_of(self)
    claim = take_certificate_back(self, claim)
    if claim == INFEASIBLE:
        copy(first.lp.A.rows, first.y, self.incumbent.candidate)
    else:
        copy(first.lp.A.cols, first.x, self.incumbent.candidate)
    return judge_candidate(self.incumbent, claim)


cdef void offer_conflict(Task* self) noexcept nogil:
    cdef Task* first = take_back(self, False)
    cdef int claim = take_certificate_back(self, INFEASIBLE)
    if claim != INFEASIBLE or audit_farkas(&self.incumbent.checker, first.y).value > (
        rounding_of_conflict(&first.lp, first.y, first.x)
    ):
        offer_certificate(first, claim)
