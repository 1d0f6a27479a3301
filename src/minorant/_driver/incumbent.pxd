# What has been found on one LP: the best point, and a certificate. Engines only offer candidates,
# through task.pxd. `verdict` alone turns them into a status, by the tests of _verify.

from minorant._base.arena cimport Arena
from minorant._driver.job cimport Answer, Request
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling
from minorant._verify.allowance cimport Checker
from minorant._verify.certificates cimport Audit
from minorant._verify.optimality cimport Point, is_optimal

cdef extern from *:
    # The search stops at a point that uses at most a tenth of its allowances. One that needs more
    # may be spreading a conflict over many rows, and a certificate would outrank it.
    const double MARGIN "10.0"

cdef enum Source:  # of a point
    ITERATE
    FACE  # it is exactly complementary
    VERTEX  # the same, and `trial_basis` is its basis
    REFINED  # a vertex, or as good as one, whose last digits count

cdef struct Objections:  # the factors by which a point's errors should be smaller
    double primal, dual

cdef struct Incumbent:
    const LP* lp
    Answer* answer
    bint has_cost, needs_basis
    Checker checker
    Point trial  # the next to be judged
    Objections objections  # to the last one
    signed char* trial_basis
    signed char* kept_basis
    signed char* last_basis  # at which the simplex method ended, if `has_last_basis`
    bint has_last_basis
    bint is_network  # the network simplex method has had its turn
    double cutoff
    bint is_cut_off  # answer.bound has reached that
    double shortfall  # of answer.point
    double* candidate  # the next certificate to be judged
    double* cleaning_work
    int proved  # by answer.certificate: INFEASIBLE, UNBOUNDED (for a ray) or UNDECIDED

cdef int new_incumbent(
    Incumbent* self, const LP* lp, const Request* request, Answer* answer, Arena* arena
) except -1 nogil
# Keep the trial if it is the best so far, and give its shortfall, or 0 once the LP is cut off.
cdef double judge_trial(
    Incumbent* self, const Scaling* scaling, Source source, bint has_basis
) noexcept nogil
# Whether its duals may end the search. Those are judged with the trial, and others only at the end.
cdef bint may_cut_off(const Incumbent* self, const Point* point) noexcept nogil
# Keep the bound that these duals give, if it is the best so far.
cdef void judge_duals(Incumbent* self, const double* x, const double* y) noexcept nogil
# Clean the candidate, and keep it if it proves the claim, INFEASIBLE or UNBOUNDED.
cdef Audit judge_candidate(Incumbent* self, int claim) noexcept nogil
# Whether the rows conflict by too little for a proof. `answer.certificate` then shows it.
cdef bint has_slight_conflict(const Incumbent* self) noexcept nogil
# Exactly zero or a short decimal, if the value is that up to rounding. Zero is judged by `unit`.
cdef double tidied(double value, double unit) noexcept nogil
cdef void keep_last_basis(Incumbent* self) noexcept nogil  # from the trial
# The best point stays, but the search goes on, and any other optimum will replace it.
cdef void ask_for_better(Incumbent* self) noexcept nogil
# Whether a basis was asked for, and the best point has none.
cdef bint lacks_vertex(const Incumbent* self) noexcept nogil
# Whether nothing is left to look for: there is a proof, a bound at the cutoff, or an optimum with a
# margin and with any basis that was asked for.
cdef bint is_settled(const Incumbent* self) noexcept nogil
# Whether a plan with this Ending is the last: the incumbent is settled, a limit was reached, or an
# engine has ended at an optimum, if one with less margin.
cdef bint is_over(const Incumbent* self, int ending) noexcept nogil
# Whether a search that had this Ending stands by its best point, as the optimum.
cdef bint ends_at_optimum(const Incumbent* self, int ending) noexcept nogil
# The status, given the last engine's Ending. UNBOUNDED means only that a ray was proved.
cdef int verdict(Incumbent* self, int ending) noexcept nogil


cdef inline bint has_optimum(const Incumbent* self) noexcept nogil:
    """That passes the test, with or without a margin."""
    return is_optimal(&self.answer.point, self.checker.tol)
