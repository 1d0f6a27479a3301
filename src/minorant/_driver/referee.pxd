from minorant._driver.certify cimport Proof
from minorant._driver.job cimport Answer, Job
from minorant._driver.verify cimport Checker, Point
from minorant._ipm.run cimport Verifier
from minorant._kernels.matrix cimport LP
from minorant._presolve.reduction cimport Reduction
from minorant._presolve.scaling cimport Scaling
from minorant._presolve.standard_form cimport StandardForm
from minorant._simplex.parametric cimport Parametric

# Takes what a method proposes back to the user's problem, checks it there, and keeps the best.
cdef struct Judge:
    Job* job
    Answer* answer
    Scaling scaling
    Checker checker
    Point trial
    bint has_cost
    double* candidate  # for a certificate
    Proof proof  # of answer.certificate
    int proved  # what that proves: INFEASIBLE or UNBOUNDED
    int deferrals
    bint saw_divergence  # a method has offered a certificate
    int iterations  # that the listener has heard of
    Parametric parametric
    const StandardForm* standard
    const Reduction* reduction  # or NULL
    double* reduced_x
    double* reduced_y

cdef int new_judge(
    Judge* self, Job* job, const LP* lp, Scaling scaling, Answer* answer
) except -1 nogil
# The referee for a method that runs on `standard`, which came from `reduction` if that is given.
cdef int attach(
    Judge* self, const StandardForm* standard, const Reduction* reduction, bint may_pivot,
    Verifier* out,
) except -1 nogil
# Judge `self.candidate` as a proof of INFEASIBLE or UNBOUNDED.
cdef Proof judge_candidate(Judge* self, int claim) noexcept nogil
# Judge `self.trial`, and give its error.
cdef double judge_trial(Judge* self, bint exact) noexcept nogil
