# What the stages of a solve have found on one LP: the best point, and a certificate. Stages only
# offer candidates. `follow_plan` alone turns them into a status, by the tests of _verify.

from minorant._driver.job cimport Answer, Job
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling
from minorant._verify.allowance cimport Checker
from minorant._verify.certificates cimport Audit
from minorant._verify.optimality cimport Point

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
    Job* job
    Answer* answer
    LP lp  # the user's
    bint has_cost
    Checker checker
    Scaling scaling  # of the present stage
    Point trial  # a stage fills in x and y, and offers it
    Objections objections  # to the last one
    signed char* trial_basis
    signed char* kept_basis
    double shortfall  # of answer.point
    double* candidate  # the same for a certificate
    double* cleaning_work
    int proved  # by answer.certificate: INFEASIBLE, UNBOUNDED (for a ray) or UNDECIDED

# A stage gives the Ending of its last method, or UNDECIDED if it does not suit the LP.
ctypedef int (*Stage)(Incumbent* incumbent) except -1 nogil

# Run the stages until one is the last that is needed, and give the verdict. The LP's bounds do not
# cross. UNBOUNDED means only that a ray was proved.
cdef int follow_plan(
    const Stage* plan, int stages, Job* job, const LP* lp, Answer* answer
) except -1 nogil
cdef int new_incumbent(Incumbent* self, Job* job, const LP* lp, Answer* answer) except -1 nogil
# Keep the trial if it is the best so far, and give its shortfall. The search may stop at `tol`.
cdef double offer_point(Incumbent* self, Source source, bint has_basis) noexcept nogil
# Clean the candidate, and keep it if it proves the claim, INFEASIBLE or UNBOUNDED.
cdef Audit offer_certificate(Incumbent* self, int claim) noexcept nogil
# Whether a basis was asked for, and the best point has none.
cdef bint lacks_vertex(const Incumbent* self) noexcept nogil
# Whether nothing is left to look for.
cdef bint is_settled(const Incumbent* self) noexcept nogil
# Whether a stage that has this Ending is the last that is needed.
cdef bint is_over(const Incumbent* self, int ending) noexcept nogil
