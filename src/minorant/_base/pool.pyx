"""The thread pool, on Python's portable threads and locks. Its pieces never take the GIL.

The caller works too, and waits only for pieces that a worker has begun. So a worker that is asleep,
has no processor, could not be started or was lost in a fork costs speed and nothing else.
"""

cdef extern from "pythread.h" nogil:
    const unsigned long NO_THREAD "((unsigned long)-1)"
    unsigned long PyThread_start_new_thread(void (*run)(void*) noexcept nogil, void* argument)
    void* PyThread_allocate_lock()
    int PyThread_acquire_lock(void* lock, int wait)
    void PyThread_release_lock(void* lock)
    void PyThread_free_lock(void* lock)

cdef extern from "atomic.h" nogil:
    long process_id()

cdef enum:  # the states of an errand
    NO_ERRAND
    POSTED
    UNDER_WAY

# A thread repays being woken a dozen times if it gets this many cycles of the work.
cdef const double CYCLES_PER_THREAD = 2e6
# An idle worker stays awake for this many turns: about the time that waking it would take.
cdef const int WAKEFUL_TURNS = 4096


cdef bint do_piece(Pool* pool, int thread) noexcept nogil:
    """False if none is left. The work is read after the claim, which keeps it from changing."""
    cdef int unclaimed = shared_get(&pool.unclaimed)
    if unclaimed and shared_replace(&pool.unclaimed, unclaimed, unclaimed - 1):
        pool.work(pool.context, pool.pieces - unclaimed, thread)
        shared_add(&pool.unfinished, -1)
    return unclaimed > 0


cdef bint do_errand(Pool* pool) noexcept nogil:
    if shared_get(&pool.errand_state) != POSTED:
        return False
    if shared_replace(&pool.errand_state, POSTED, UNDER_WAY):
        pool.errand(pool.errand_context)
        shared_set(&pool.errand_state, NO_ERRAND)
    return True


cdef void serve(void* argument) noexcept nogil:
    cdef Worker* worker = <Worker*>argument
    cdef Pool* pool = worker.pool
    cdef int turns = 0, thread = <int>(worker - pool.workers) + 1
    while not shared_get(&pool.closing):
        turns = 0 if do_errand(pool) or do_piece(pool, thread) else idle(turns)
        if turns == WAKEFUL_TURNS:
            shared_set(&worker.asleep, True)
            PyThread_acquire_lock(worker.alarm, True)
            turns = 0
    shared_add(&pool.running, -1)


cdef void wake(Pool* pool, int workers) noexcept nogil:
    cdef int k
    for k in range(min(workers, pool.started)):
        if shared_get(&pool.workers[k].asleep):
            shared_set(&pool.workers[k].asleep, False)
            PyThread_release_lock(pool.workers[k].alarm)


cdef bint start_worker(Pool* pool) noexcept:
    cdef Worker* worker = &pool.workers[pool.started]
    worker[0] = Worker(pool, PyThread_allocate_lock(), False)
    if worker.alarm == NULL:
        return False
    PyThread_acquire_lock(worker.alarm, True)
    if PyThread_start_new_thread(serve, worker) == NO_THREAD:
        PyThread_free_lock(worker.alarm)
        return False
    shared_add(&pool.running, 1)
    pool.started += 1
    return True


cdef int grow(Pool* pool, int wanted) except -1 with gil:
    if pool.limit == BLAS_LIMIT:
        from minorant._base.machine import blas_thread_limit
        pool.limit = blas_thread_limit()
    wanted = min(wanted, pool.limit)
    pool.size = max(pool.size, wanted)
    if pool.started == 0:
        pool.process = process_id()
    while pool.started < pool.size - 1 and start_worker(pool):
        pass
    return wanted


cdef int start_threads(Pool* pool, double cycles) except -1 nogil:
    if pool == NULL or pool.limit == 1 or cycles < 2 * CYCLES_PER_THREAD:
        return 1
    return grow(pool, <int>min(cycles / CYCLES_PER_THREAD, <double>MAX_THREADS))


cdef void share(Pool* pool, Piecework work, void* context, int pieces) noexcept nogil:
    cdef int piece, turns = 0
    if pieces == 1 or pool == NULL or pool.started == 0:
        for piece in range(pieces):
            work(context, piece, 0)
        return
    pool.work, pool.context, pool.pieces = work, context, pieces
    shared_set(&pool.unfinished, pieces)
    shared_set(&pool.unclaimed, pieces)
    wake(pool, pieces - 1)
    while do_piece(pool, 0):
        wake(pool, shared_get(&pool.unclaimed))  # one may have been falling asleep
    while shared_get(&pool.unfinished):
        turns = idle(turns)


cdef void send_on_errand(
    Pool* pool, void (*errand)(void* context) noexcept nogil, void* context
) noexcept nogil:
    pool.errand, pool.errand_context = errand, context
    shared_set(&pool.errand_state, POSTED)
    wake(pool, 1)


cdef void recall(Pool* pool) noexcept nogil:
    cdef int turns = 0
    if not shared_replace(&pool.errand_state, POSTED, NO_ERRAND) and pool.process == process_id():
        while shared_get(&pool.errand_state) == UNDER_WAY:
            turns = idle(turns)


cdef void close_pool(Pool* pool) noexcept nogil:
    cdef int k, turns = 0
    if pool.started and pool.process == process_id():  # a forked child has no workers to end
        shared_set(&pool.closing, True)
        while shared_get(&pool.running):
            wake(pool, pool.started)
            turns = idle(turns)
    for k in range(pool.started):
        PyThread_free_lock(pool.workers[k].alarm)
    open_pool(pool, pool.limit)
