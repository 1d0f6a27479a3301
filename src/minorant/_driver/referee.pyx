"""Between a method and the user's problem: undo the preparation, verify, and report."""

from libc.math cimport INFINITY, nextafter

from minorant._driver.certify cimport FULL_PROOF, NO_PROOF, Proof, check_farkas, check_ray
from minorant._driver.job cimport Answer, Job
from minorant._driver.tidy cimport tidy
from minorant._driver.verify cimport check_point, new_checker, new_point
from minorant._ipm.run cimport Progress, Verifier
from minorant._kernels.arena cimport doubles
from minorant._kernels.ending cimport INFEASIBLE, UNBOUNDED, UNDECIDED
from minorant._kernels.matrix cimport LP
from minorant._kernels.vector cimport fill, largest_size
from minorant._presolve.reduction cimport Reduction, restore_farkas, restore_ray, restore_solution
from minorant._presolve.scaling cimport Scaling
from minorant._presolve.standard_form cimport StandardForm, restore_x, restore_y
from minorant._simplex.parametric cimport Parametric, find_vertex, has_cheap_pivots, new_parametric

# The iterations that may turn a relative proof into a full one; each gains about two digits.
cdef const int MAX_DEFERRALS = 3


cdef int new_judge(
    Judge* self, Job* job, const LP* lp, Scaling scaling, Answer* answer
) except -1 nogil:
    cdef Py_ssize_t longer = max(lp.A.rows, lp.A.cols)
    self.job, self.answer = job, answer
    new_point(&answer.point, lp, job.arena)
    answer.certificate = doubles(job.arena, longer)
    new_point(&self.trial, lp, job.arena)
    self.candidate = doubles(job.arena, longer)
    self.has_cost = largest_size(lp.A.cols, lp.cost) > 0
    self.proof, self.proved, self.deferrals = NO_PROOF, UNDECIDED, 0
    self.saw_divergence = False
    self.scaling = scaling
    return new_checker(&self.checker, lp, self.scaling, job.arena)


cdef int attach(
    Judge* self, const StandardForm* standard, const Reduction* reduction, bint may_pivot,
    Verifier* out,
) except -1 nogil:
    self.standard, self.reduction = standard, reduction
    if reduction != NULL:
        self.reduced_x = doubles(self.job.arena, reduction.lp.A.cols)
        self.reduced_y = doubles(self.job.arena, reduction.lp.A.rows)
    self.iterations = self.job.iterations
    out[0] = Verifier(self, verify_point, verify_farkas, verify_ray, NULL, NULL)
    if may_pivot and has_cheap_pivots(&standard.form):
        new_parametric(&self.parametric, &standard.form, self.job.arena, self.job.watch)
        out.cross_over = cross_over
    if self.job.listener.hear != NULL:
        out.observe = observe
    return 0


cdef void restore_point(Judge* self, const double* x, const double* y) noexcept nogil:
    if self.reduction == NULL:
        restore_x(self.standard, x, False, self.trial.x)
        restore_y(self.standard, y, self.trial.y)
    else:
        restore_x(self.standard, x, False, self.reduced_x)
        restore_y(self.standard, y, self.reduced_y)
        restore_solution(self.reduction, self.reduced_x, self.reduced_y, self.trial.x, self.trial.y)


cdef double verify_point(
    void* context, const double* x, const double* y, bint exact
) noexcept nogil:
    cdef Judge* self = <Judge*>context
    restore_point(self, x, y)
    return judge_trial(self, exact)


cdef int cross_over(void* context, const double* s, const double* z) except -1 nogil:
    cdef Judge* self = <Judge*>context
    cdef Parametric* vertex = &self.parametric
    return find_vertex(vertex, s, z) and verify_point(
        self, vertex.primal, vertex.dual + self.standard.form.A.cols, True
    ) <= min(self.job.settings.tol, 1e-10)


cdef double judge_trial(Judge* self, bint exact) noexcept nogil:
    cdef const LP* lp = self.checker.lp
    if not self.has_cost:
        fill(lp.A.rows, 0, self.trial.y)
    if exact:
        tidy(&self.checker, &self.trial)
    check_point(&self.checker, &self.trial)
    self.checker.activity = NULL
    cdef double tol = self.job.settings.tol
    if self.trial.error <= tol < self.trial.doubt:  # it ranks just behind any point that passes
        self.trial.error = nextafter(tol, INFINITY)
    cdef double error = self.trial.error
    if error <= self.answer.point.error and error < INFINITY:
        self.answer.point, self.trial = self.trial, self.answer.point
    return error


cdef Proof judge_candidate(Judge* self, int claim) noexcept nogil:
    cdef Proof proof
    if claim == INFEASIBLE:
        proof = check_farkas(&self.checker, self.candidate)
    else:
        proof = check_ray(&self.checker, self.candidate)
    if proof != NO_PROOF and proof >= self.proof:
        self.proof, self.proved = proof, claim
        self.answer.certificate, self.candidate = self.candidate, self.answer.certificate
    return proof


cdef bint settles(Judge* self, int claim) noexcept nogil:
    """A relative proof ends the run only after a few more iterations have tried for a full one."""
    self.saw_divergence = True
    if judge_candidate(self, claim) == FULL_PROOF:
        return True
    self.deferrals += self.proof != NO_PROOF
    return self.deferrals > MAX_DEFERRALS and self.proved == claim


cdef bint verify_farkas(void* context, const double* y) noexcept nogil:
    cdef Judge* self = <Judge*>context
    restore_y(self.standard, y, self.candidate if self.reduction == NULL else self.reduced_y)
    if self.reduction != NULL:
        restore_farkas(self.reduction, self.reduced_y, self.candidate)
    return settles(self, INFEASIBLE)


cdef bint verify_ray(void* context, const double* x) noexcept nogil:
    cdef Judge* self = <Judge*>context
    restore_x(self.standard, x, True, self.candidate if self.reduction == NULL else self.reduced_x)
    if self.reduction != NULL:
        restore_ray(self.reduction, self.reduced_x, self.candidate)
    return settles(self, UNBOUNDED)


cdef int observe(void* context, const Progress* progress) except -1 nogil:
    cdef Judge* self = <Judge*>context
    cdef Progress restored = progress[0]
    restore_point(self, progress.x, progress.y)
    restored.x, restored.y = self.trial.x, NULL
    restored.eta *= self.standard.objective_unit
    self.iterations += 1
    return self.job.listener.hear(self.job.listener.context, self.iterations, &restored)
