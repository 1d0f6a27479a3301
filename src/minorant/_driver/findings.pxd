# What the stages of a solve have found on one LP: the best point, and a certificate. Stages only
# offer candidates. `verdict` alone turns them into a status, by the tests of _verify.

from minorant._driver.job cimport Answer, Job
from minorant._kernels.matrix cimport LP
from minorant._presolve.scaling cimport Scaling
from minorant._verify.allowance cimport Checker
from minorant._verify.certificates cimport Audit
from minorant._verify.optimality cimport Point

cdef enum Source:  # of a point
    ITERATE
    FACE  # it is exactly complementary
    VERTEX  # the same, and `trial_basis` is its basis
    REFINED  # a vertex, or as good as one, whose last digits count

cdef struct Findings:
    Job* job
    Answer* answer
    Checker checker  # on the user's LP
    Scaling scaling
    Point trial  # a stage fills in x and y, and offers it
    bint trial_has_drifted  # so far out that it may satisfy its rows by rounding alone
    signed char* trial_basis
    signed char* kept_basis
    double shortfall  # of answer.point
    double* candidate  # the same for a certificate
    double* cleaning_work
    int proved  # by answer.certificate: INFEASIBLE, UNBOUNDED (for a ray) or UNDECIDED

cdef int new_findings(Findings* self, Job* job, const LP* lp, Answer* answer) except -1 nogil
# Keep the trial if it is the best so far, and give its shortfall. The search may stop at `tol`.
cdef double offer_point(Findings* self, Source source, bint has_basis) noexcept nogil
# Clean the candidate, and keep it if it proves the claim, INFEASIBLE or UNBOUNDED.
cdef Audit offer_certificate(Findings* self, int claim) noexcept nogil
# Whether nothing is left to look for.
cdef bint is_settled(const Findings* self) noexcept nogil
# The status, given the Ending of the last stage. UNBOUNDED means only that there is a ray.
cdef int verdict(const Findings* self, int ending) noexcept nogil
