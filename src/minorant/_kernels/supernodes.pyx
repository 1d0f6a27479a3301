"""A left-looking supernodal factorisation.

All block products are tiles of ROWS rows by VECTORS vectors. One operand is read from the rows of
L as they lie. The other is *packed*: transposed into strips that are one tile wide.

Functions that take `count` or `vectors` are called with literals, so that the compiler unrolls them
and keeps their small arrays in registers.
"""

from libc.math cimport fabs
from libc.string cimport memset

from minorant._base.hints cimport flush_subnormals, prefetch, set_float_mode
from minorant._base.pool cimport idle, share, shared_get, shared_replace, shared_set
from minorant._base.watch cimport Watch, expired
from minorant._kernels.simd cimport WIDTH, load, splat, store, vabs, vadd, vec, vfma, vmul, vsub

cdef extern from "transpose.h" nogil:
    void transpose_vectors(vec* block)

cdef enum:
    ROWS = 4
    VECTORS = 3
    WIDEST = 8  # vector
    TILE = VECTORS * WIDTH
    ROW_BLOCK = 96  # rows of an update that stay in L2 while the strips pass over them
    NARROW = 4  # a supernode up to this wide is factored entry by entry
    ENTRIES_PER_POLL = 1 << 20

include "supernode_updates.pxi"
include "supernode_panels.pxi"

# `expired`, for a caller that cannot raise: it gives −1 and leaves the exception pending.
ctypedef int (*Poll)(Watch* watch) noexcept nogil

cdef struct Factoring:
    Factor* L
    const Summands* M
    Watch* watch
    int next_task
    int stopped  # what `expired` gave

cdef struct ThreadState:  # one thread's part in that
    Factoring* job
    Scratch* scratch
    bint polls
    unsigned float_mode  # the caller's
    Py_ssize_t unpolled


cdef int panel_stride(int width) noexcept nogil:
    """Whole vectors, but no multiple of 256 bytes: such rows would compete for a few cache sets."""
    cdef int stride = (width + WIDTH - 1) & -WIDTH
    return stride if stride & 31 else stride + WIDTH


cdef int packed_size(int width) noexcept nogil:
    return (width + TILE) * (width + WIDTH)


cdef inline bint must_stop(ThreadState* self, Py_ssize_t entries) noexcept nogil:
    self.unpolled += entries
    if self.unpolled < ENTRIES_PER_POLL:
        return False
    self.unpolled = 0
    if self.polls:
        set_float_mode(self.float_mode)  # a signal handler may run
        shared_set(&self.job.stopped, (<Poll>expired)(self.job.watch))
        flush_subnormals()
    return shared_get(&self.job.stopped)


cdef inline bint wait_for(const Factoring* job, int source) noexcept nogil:
    """False if the work was stopped."""
    cdef int turns = 0
    while not shared_get(&job.L.finished[source]):
        if shared_get(&job.stopped):
            return False
        turns = idle(turns)
    return True


cdef inline void assemble(const Summands* M, Py_ssize_t s, const Panel* P) noexcept nogil:
    """Fill a panel with M's entries."""
    cdef const Supernode* node = P.node
    cdef Py_ssize_t j, t
    memset(P.values, 0, (node.top + node.below) * P.stride * sizeof(double))
    place_rows(node, P.stride, P.scratch.place)
    for t in range(M.term_start[s], M.term_start[s + 1]):
        P.values[M.terms[t].offset] += M.weights[M.terms[t].line] * M.terms[t].product
    for t in range(M.update_start[s], M.update_start[s + 1]):
        prefetch_update(&M.updates[t + UPDATES_AHEAD])
        add_update(P, &M.updates[t], 1)
    for j in range(node.top):
        P.values[j * P.stride + j] = M.diagonal[node.first + j]
    for j in range(node.width):
        P.scratch.sizes[j] = fabs(M.diagonal[node.first + j])


cdef inline bint factor_supernode(ThreadState* self, Py_ssize_t s) noexcept nogil:
    """False if the work was stopped."""
    cdef const Factor* L = self.job.L
    cdef const Supernode* node = &L.supernodes[s]
    cdef const Update* update
    cdef Panel P = Panel(self.scratch.panel, panel_stride(node.width), node, self.scratch)
    cdef Py_ssize_t u
    assemble(self.job.M, s, &P)
    for u in range(L.update_start[s], L.update_start[s + 1]):
        update = &L.updates[u]
        prefetch_update(update + UPDATES_AHEAD)
        if s >= L.schedule.trunk and not wait_for(self.job, update.source):
            return False
        add_update(&P, update, -1)
        if must_stop(self, <Py_ssize_t>update.height * (update.width + update.columns)):
            return False
    factor_panel(L, self.job.M, &P)
    shared_set(&L.finished[s], True)
    return not must_stop(self, (node.top + node.below) * P.stride)


cdef void factor_tasks(void* context, int piece, int thread) noexcept nogil:
    """Take the tasks in order. So whatever one waits for is in another thread's hands."""
    cdef Factoring* job = <Factoring*>context
    cdef const Schedule* schedule = &job.L.schedule
    cdef ThreadState state = ThreadState(
        job, &job.L.scratch[piece], thread == 0, flush_subnormals(), 0
    )
    cdef int s, task = shared_get(&job.next_task)
    while task < schedule.tasks and not shared_get(&job.stopped):
        if shared_replace(&job.next_task, task, task + 1):
            for s in range(schedule.task_start[task], schedule.task_start[task + 1]):
                if not factor_supernode(&state, s):
                    break
        task = shared_get(&job.next_task)
    set_float_mode(state.float_mode)


cdef int factor_supernodes(Factor* L, const Summands* M, Watch* watch) except -1 nogil:
    cdef Factoring job = Factoring(L, M, watch, 0, expired(watch))
    cdef int k
    memset(L.finished, 0, L.count * sizeof(int))
    share(L.schedule.pool, factor_tasks, &job, L.schedule.threads)
    L.has_grown = False
    for k in range(L.schedule.threads):
        L.has_grown |= L.scratch[k].has_grown
        L.scratch[k].has_grown = False
    return -1 if job.stopped < 0 else not job.stopped
