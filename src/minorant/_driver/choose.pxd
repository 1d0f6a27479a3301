# Which engine runs, on which transformed LP, from which start and for how long.

from minorant._driver.engine cimport Attempt
from minorant._driver.job cimport Job, Start
from minorant._driver.task cimport Task
from minorant._linalg.matrix cimport LP, Matrix

cdef enum:
    MOST_ATTEMPTS = 2  # that any rule below puts in one plan; a further one would be dropped

cdef struct Plan:  # each attempt is made only if those before it have given up
    int count
    Attempt[MOST_ATTEMPTS] attempts

cdef struct Route:  # of the general path, before refinement
    bint has_first_pass  # else refinement does all the work, from the start basis or from none
    bint relaxes_big_m, presolves
    double early_fold, late_fold  # the most that folding may leave, before and after presolve; or 0

cdef enum Sharing:  # of work between the consecutive members of a batch
    ALONE
    IN_LANES
    IN_TURN

# In the order in which a solve asks. None changes anything.
cdef Sharing choose_sharing(const Task* task, bint shares_matrix) noexcept nogil
cdef bint suits_dense_storage(const Matrix* A) noexcept nogil  # for a sparse A
cdef bint prepares_restart(const Job* job) noexcept nogil  # by a vertex that nobody asked for
cdef Plan choose_network(const Task* task) noexcept nogil  # if the LP may be one
cdef Plan choose_restart(const Task* task) noexcept nogil
cdef Start choose_start(const Task* task) noexcept nogil
cdef Plan choose_short_cuts(const Task* task) noexcept nogil
cdef bint drops_negligible(const LP* lp) noexcept nogil
cdef Route choose_route(const Task* task) noexcept nogil
cdef Attempt choose_method(const Task* task) noexcept nogil
# `work` is the estimate of that method's `analyse`, or 0 before that.
cdef Plan choose_trial(const Task* task, Attempt method, double work) noexcept nogil
cdef Plan choose_first_pass(const Task* task, Attempt method, double work) noexcept nogil
# With up to so many, pivots are to start from the network of the other rows.
cdef int most_side_constraints(const Task* task, Attempt method, double work) noexcept nogil
# These come after a pass with this Ending.
cdef Plan choose_crossover(const Task* task, int ending) noexcept nogil
cdef bint needs_unfolded_pass(const Task* task, int ending) noexcept nogil
cdef bint needs_plain_pass(const Task* task, int ending) noexcept nogil
cdef Plan choose_refinement(const Task* task, int ending) noexcept nogil
cdef Plan choose_second_refinement(const Task* task, int ending) noexcept nogil

# Whether sifting would take A in dense parts, so that a solve needs little memory beside it.
cdef bint is_long_and_full(const Matrix* A) noexcept nogil
