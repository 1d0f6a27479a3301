"""Slices of a run, and the forecast from its rate of progress."""

from libc.math cimport INFINITY
from libc.string cimport memset

from minorant._base.arena cimport release
from minorant._base.ending cimport STOPPED
from minorant._simplex.revised.phases cimport resume_phases, run_phases
from minorant._simplex.revised.simplex cimport DUAL_PHASE_ONE, Simplex

# Pivots get dearer as the basis fills in. The later ones are taken to cost this many of the last.
cdef const double FILLING = 3
# An infeasibility takes at least this many pivots to remove.
cdef const double PIVOTS_EACH = 1.5
# A run that has made more pivots than it ever had infeasibilities takes this many times as long.
cdef const double TANGLED = 5
# A fall of the infeasibilities to this share of the fewest so far is a trend.
cdef const double TREND = 0.8


cdef int run_slice(SimplexTrial* self, double work) except -1 nogil:
    cdef Simplex* simplex = &self.method.simplex
    if self.slices == 0:  # what comes before the first pivot says nothing of their cost
        simplex.limits.pause = 0
        self.ending = run_phases(simplex)
    cdef double work_before = simplex.lu.total_work
    cdef long long pivots_before = simplex.pivots
    simplex.limits.pause = work_before + work
    if self.ending == STOPPED:
        self.ending = resume_phases(simplex)
    self.slices += 1
    self.pivots += simplex.pivots - pivots_before
    self.forecast = INFINITY
    if self.ending == STOPPED and self.is_warm:  # too few infeasibilities to tell anything
        self.forecast = simplex.lu.total_work
    elif self.ending == STOPPED:
        forecast(self, simplex.lu.total_work - work_before, simplex.pivots - pivots_before)
    return 0


cdef void forecast(SimplexTrial* self, double work, long long pivots) noexcept nogil:
    """A run takes about a pivot for each row, or as many again as it has made. It takes fewer if
    the infeasibilities are falling at a rate that says so."""
    cdef const Simplex* simplex = &self.method.simplex
    cdef int infeasible = simplex.candidates.infeasible
    cdef double left = max(simplex.rows - self.pivots, self.pivots)
    self.most = max(self.most, infeasible)
    if self.pivots > self.most:
        left *= TANGLED
    if simplex.course.phase == DUAL_PHASE_ONE:
        self.fewest = 0
    elif self.fewest == 0:
        self.fewest = infeasible
    elif infeasible <= TREND * self.fewest:
        left = min(left, <double>pivots * infeasible / (self.fewest - infeasible))
    self.fewest = min(self.fewest, infeasible)
    self.forecast = max(left, PIVOTS_EACH * infeasible) * FILLING * work / max(pivots, 1)


cdef void close_trial(SimplexTrial* self) noexcept nogil:
    release(&self.arena)
    self.forecast = INFINITY


cdef void forget_trial(SimplexTrial* self) noexcept nogil:
    release(&self.arena)
    memset(self, 0, sizeof(SimplexTrial))
