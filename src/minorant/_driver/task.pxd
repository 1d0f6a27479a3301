# An LP as an engine sees it, and the way back from there to the incumbent.
#
# The first Task of a solve holds the LP as it was given. A transformation derives an easier Task
# from another, so they stack. What is offered on any of them goes back through the stack, and is
# tested on the first.

from minorant._driver.incumbent cimport Incumbent, Source
from minorant._driver.job cimport Answer, Job, Request, Start, tell
from minorant._linalg.matrix cimport LP
from minorant._transform.scaling cimport Scaling
from minorant._verify.certificates cimport Audit

cdef struct Task

cdef struct WayBack:  # from the arrays of a derived Task into those of its parent
    void* state
    void (*point)(const Task* task, bint has_basis) noexcept nogil
    int (*certificate)(const Task* task, int claim) noexcept nogil  # gives the parent's claim

cdef struct Task:
    LP lp
    Scaling scaling  # its units are NULL before the general path; a short cut may set its own
    Start start
    Job* job
    const Request* request
    Incumbent* incumbent
    # An engine fills these in, and offers them. An offer may exchange them for other arrays.
    double* x  # a point, or a ray
    double* y  # its duals, or Farkas multipliers
    signed char* basis
    const double* activity  # Ax for the next offer, if the engine has it; else NULL
    Task* parent  # NULL in the first
    WayBack way_back
    bint loses_basis  # on the way back, so that a vertex is offered as a mere point

# The LP's bounds do not cross. `answer` holds the incumbent's best.
cdef int first_task(
    Task* self, Incumbent* incumbent, Job* job, const LP* lp, const Request* request, Answer* answer
) except -1 nogil
# For a transformation. The new Task has no start, and its parent's scaling, which must be replaced
# if the variables differ.
cdef int derive_task(Task* self, Task* parent, const LP* lp, WayBack way_back) except -1 nogil

# Offer x and y, or with `basis` their vertex. Gives their shortfall: the search may stop at `tol`.
cdef double offer_point(Task* self, Source source, bint has_basis) noexcept nogil
# Offer the vertex at which the simplex method ended. Refinement is to go on from it, good or not.
cdef double offer_last_vertex(Task* self) noexcept nogil
# Offer y as the proof of INFEASIBLE, or x as that of UNBOUNDED.
cdef Audit offer_certificate(Task* self, int claim) noexcept nogil
# Offer the multipliers y, unless rounding at the point x may have made them, as between equal rows.
cdef void offer_conflict(Task* self) noexcept nogil
# Take x and y back without an offer. Gives the first Task, which then holds them.
cdef Task* take_back(Task* self, bint has_basis) noexcept nogil


cdef inline Task* first_of(Task* self) noexcept nogil:
    while self.parent != NULL:
        self = self.parent
    return self


cdef inline double cutoff_without_offset(const Task* self) noexcept nogil:
    """An engine whose dual objective passes this should offer its duals. Only they can prove it."""
    return self.request.cutoff - self.lp.offset


cdef inline int log_line(
    const Task* task, const char* stage, const char* format, double a, double b, double c
) except -1 nogil:
    return tell(&task.request.listener, stage, format, a, b, c)
