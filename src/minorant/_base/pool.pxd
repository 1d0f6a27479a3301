# The threads of one solve. They start when there is work enough for them and end with the solve,
# so nothing is shared between solves and nothing outlives one.

cdef extern from "atomic.h" nogil:
    int shared_get(const int* counter)  # sees all that was written before the counter was
    void shared_set(int* counter, int value)
    void shared_add(int* counter, int change)
    bint shared_replace(int* counter, int old, int value)
    void pause_processor()
    void yield_processor()

cdef enum:
    MAX_THREADS = 64
    BLAS_LIMIT = 0  # as a limit: that of BLAS
    PAUSES_PER_YIELD = 64

# One piece of some work. `thread` is below the pool's size, and 0 is the caller.
ctypedef void (*Piecework)(void* context, int piece, int thread) noexcept nogil

cdef struct Worker:
    Pool* pool
    void* alarm  # a lock, which it sleeps on
    int asleep

cdef struct Pool:
    int limit
    int size  # the caller included
    int started, running  # workers
    long process  # that they belong to
    Piecework work
    void* context
    int pieces, unclaimed, unfinished
    void (*errand)(void* context) noexcept nogil
    void* errand_context
    int errand_state
    int closing
    Worker workers[MAX_THREADS]

# Start as many threads as work of so many processor cycles repays. Gives their number, the caller
# included. It depends on the limit and the cycles alone. A NULL pool has one thread.
cdef int start_threads(Pool* pool, double cycles) except -1 nogil
# Do all the pieces. They are begun in order, so a piece may wait for an earlier one.
cdef void share(Pool* pool, Piecework work, void* context, int pieces) noexcept nogil
# Have a worker run a long errand, while the other threads do the pieces. None may take it up.
cdef void send_on_errand(
    Pool* pool, void (*errand)(void* context) noexcept nogil, void* context
) noexcept nogil
# Withdraw the errand, or wait for its end.
cdef void recall(Pool* pool) noexcept nogil
cdef void close_pool(Pool* pool) noexcept nogil


cdef inline void open_pool(Pool* pool, int limit) noexcept nogil:
    """It must be closed, and stay at this address until then."""
    pool.limit, pool.size = limit, 1
    pool.started = pool.running = pool.unclaimed = pool.errand_state = pool.closing = 0


cdef inline int idle(int turns) noexcept nogil:
    """One more turn of a wait. Whoever is awaited may need this very processor."""
    if turns % PAUSES_PER_YIELD == PAUSES_PER_YIELD - 1:
        yield_processor()
    else:
        pause_processor()
    return (turns + 1) & 0xfffffff


cdef inline Py_ssize_t share_start(Py_ssize_t count, int piece, int pieces) noexcept nogil:
    """Where a piece starts, if `count` items are shared evenly."""
    return <Py_ssize_t>(<long long>count * piece // pieces)
