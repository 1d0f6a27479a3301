"""Keeping the best of what the engines offer, and the verdict on it."""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

from minorant._base.arena cimport Arena, doubles, take
from minorant._base.ending cimport (
    CUTOFF, INACCURATE, INFEASIBLE, OPTIMAL, STOPPED, UNDECIDED, is_cut_short,
)
from minorant._base.precision cimport SOLVE_ROUNDING
from minorant._driver.cleaning cimport clean_certificate
from minorant._driver.job cimport ALWAYS, Answer, Request
from minorant._kernels.vector cimport copy, fill, largest_size
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling
from minorant._verify.allowance cimport new_checker
from minorant._verify.bound cimport dual_bound
from minorant._verify.certificates cimport Audit, is_proof, waive
from minorant._verify.optimality cimport Point, is_optimal, measure_point, new_point, rests_on
from minorant._verify.sizes cimport DUAL, PRIMAL

# An exact point's value becomes 0 below this many units, or a decimal of six places if that changes
# it by less than a solve's error, and than a thousandth of the last place: more would be chance.
cdef const double TIDY_ZERO = 1e-15
cdef const double TIDY_DECIMALS = 1e6
cdef const double TIDY_CHANGE = 1e-9


cdef int new_incumbent(
    Incumbent* self, const LP* lp, const Request* request, Answer* answer, Arena* arena
) except -1 nogil:
    cdef Py_ssize_t longer = max(lp.A.rows, lp.A.cols)
    cdef Py_ssize_t variables = <Py_ssize_t>lp.A.rows + lp.A.cols
    self.lp, self.answer, self.shortfall, self.proved = lp, answer, INFINITY, UNDECIDED
    self.has_cost = largest_size(lp.A.cols, lp.cost) > 0
    self.needs_basis, self.has_last_basis = request.crossover == ALWAYS, False
    self.is_network = self.is_cut_off = False
    self.cutoff, answer.bound = request.cutoff, -INFINITY
    new_point(&answer.point, lp, arena)
    new_point(&self.trial, lp, arena)
    self.trial_basis, answer.basis = <signed char*>take(arena, 3 * variables), NULL
    self.kept_basis = self.trial_basis + variables
    self.last_basis = self.kept_basis + variables
    answer.certificate, self.candidate = doubles(arena, longer), doubles(arena, longer)
    self.cleaning_work = doubles(arena, 3 * variables)
    return new_checker(&self.checker, lp, request.tol, arena)


cdef double tidied(double value, double unit) noexcept nogil:
    cdef double rounder = 1.5 * 2.0**52  # adding it leaves no fraction
    if fabs(value) <= TIDY_ZERO * unit:
        return 0
    cdef double short = (value * TIDY_DECIMALS + rounder - rounder) / TIDY_DECIMALS
    return short if fabs(short - value) <= min(SOLVE_ROUNDING * fabs(short), TIDY_CHANGE) else value


cdef void tidy(Incumbent* self, const Scaling* scaling) noexcept nogil:
    """A value that is zero or a short decimal up to rounding becomes exactly that."""
    cdef const LP* lp = self.lp
    cdef const double* unit = scaling.unit
    cdef Point* point = &self.trial
    cdef Py_ssize_t k
    cdef double before
    for k in range(lp.A.cols):
        if lp.lower[k] < point.x[k] < lp.upper[k]:
            before, point.x[k] = point.x[k], tidied(point.x[k], unit[k])
            if point.x[k] != before:
                self.checker.activity = NULL
    for k in range(lp.A.rows):
        if point.y[k] != 0:
            point.y[k] = tidied(point.y[k], scaling.objective / unit[lp.A.cols + k])


cdef inline double open_slope(const Incumbent* self, const Point* point) noexcept nogil:
    """Nothing tells how far it leads, unless it is a ray that was found to be noise."""
    return point.open_slope if self.checker.waived[<int>DUAL] == 0 else 0


cdef bint may_cut_off(const Incumbent* self, const Point* point) noexcept nogil:
    return self.cutoff < INFINITY and not (
        is_optimal(point, self.checker.tol) and point.bound + self.lp.offset < self.cutoff
    )


cdef double judge_trial(
    Incumbent* self, const Scaling* scaling, Source source, bint has_basis
) noexcept nogil:
    cdef Point* point = &self.trial
    if not self.has_cost:
        fill(self.lp.A.rows, 0, point.y)
    if (source == FACE or source == VERTEX) and scaling.unit != NULL:
        tidy(self, scaling)
    has_basis = has_basis and rests_on(self.lp, point.x, self.trial_basis)
    measure_point(&self.checker, point, self.trial_basis if has_basis else NULL, source != ITERATE)
    self.checker.activity = NULL
    if point.error == INFINITY:
        self.objections = Objections(INFINITY, INFINITY)
        return INFINITY
    # An interior point may have larger terms than it needs, and a vertex has not.
    cdef double roughness = point.roughness - point.rounding * (source in (VERTEX, REFINED))
    cdef double primal = max(MARGIN * point.primal_residual, point.primal_price, roughness)
    cdef double dual = max(MARGIN * point.dual_residual, point.dual_price, roughness)
    cdef double tol = self.checker.tol
    dual = max(dual, tol * open_slope(self, point))
    cdef double shortfall = max(primal, dual, point.gap)
    self.objections = Objections(
        max(primal, 2 * point.primal_price) / tol, max(dual, 2 * point.dual_price) / tol
    )
    if may_cut_off(self, point):
        judge_duals(self, point.x, point.y)
    if outranks(self, source, shortfall, has_basis):
        self.answer.point, self.trial, self.shortfall = self.trial, self.answer.point, shortfall
        self.kept_basis, self.trial_basis = self.trial_basis, self.kept_basis
        self.answer.basis = self.kept_basis if has_basis else NULL
    return 0 if self.is_cut_off else shortfall


cdef inline void raise_bound(Incumbent* self, double bound) noexcept nogil:
    bound += self.lp.offset - 2 * DBL_EPSILON * fabs(self.lp.offset)
    if bound > self.answer.bound:
        self.answer.bound, self.is_cut_off = bound, bound >= self.cutoff


cdef void judge_duals(Incumbent* self, const double* x, const double* y) noexcept nogil:
    raise_bound(self, dual_bound(&self.checker, x, y))


cdef bint outranks(
    const Incumbent* self, Source source, double shortfall, bint has_basis
) noexcept nogil:
    """An optimum goes before other points, and among optima a vertex goes first. Refinement
    gains digits that the shortfall cannot show."""
    cdef bint passes = is_optimal(&self.trial, self.checker.tol)
    if passes != has_optimum(self):
        return passes
    if passes and has_basis != (self.answer.basis != NULL):
        return has_basis
    return shortfall <= self.shortfall or passes and source == REFINED


cdef Audit judge_candidate(Incumbent* self, int claim) noexcept nogil:
    cdef Audit audit = clean_certificate(
        &self.checker, claim == INFEASIBLE, self.candidate, self.cleaning_work
    )
    cdef double waived = self.checker.waived[<int>PRIMAL]
    waive(&self.checker, PRIMAL if claim == INFEASIBLE else DUAL, audit)
    if is_proof(audit) and self.proved != INFEASIBLE:
        self.answer.certificate, self.candidate = self.candidate, self.answer.certificate
        self.proved = claim
    elif self.checker.waived[<int>PRIMAL] > waived and self.proved == UNDECIDED:
        copy(self.lp.A.rows, self.candidate, self.answer.certificate)
    return audit


cdef bint has_slight_conflict(const Incumbent* self) noexcept nogil:
    return self.proved == UNDECIDED and self.checker.waived[<int>PRIMAL] > 0


cdef void keep_last_basis(Incumbent* self) noexcept nogil:
    memcpy(self.last_basis, self.trial_basis, <size_t>self.lp.A.cols + self.lp.A.rows)
    self.has_last_basis = True


cdef void ask_for_better(Incumbent* self) noexcept nogil:
    self.shortfall = INFINITY


cdef bint lacks_vertex(const Incumbent* self) noexcept nogil:
    return self.needs_basis and self.answer.basis == NULL and not self.is_cut_off


cdef bint is_settled(const Incumbent* self) noexcept nogil:
    if self.proved != UNDECIDED or self.is_cut_off:
        return True
    return self.shortfall <= self.checker.tol and not lacks_vertex(self)


cdef bint is_over(const Incumbent* self, int ending) noexcept nogil:
    if ending == OPTIMAL and has_optimum(self):
        return not lacks_vertex(self)
    return is_settled(self) or is_cut_short(ending)


cdef bint ends_at_optimum(const Incumbent* self, int ending) noexcept nogil:
    return not is_cut_short(ending) and has_optimum(self) and not lacks_vertex(self)


cdef int verdict(Incumbent* self, int ending) noexcept nogil:
    if ending == STOPPED:
        return STOPPED
    if self.proved != UNDECIDED:
        return self.proved
    if self.is_cut_off:
        return CUTOFF
    if not ends_at_optimum(self, ending):
        return ending if is_cut_short(ending) else INACCURATE
    # Only now does an optimum's own bound count: the search may pass by one, and find a better.
    if open_slope(self, &self.answer.point) <= 1:
        raise_bound(self, self.answer.point.bound)
    else:
        judge_duals(self, self.answer.point.x, self.answer.point.y)
    return CUTOFF if self.is_cut_off else OPTIMAL
