"""The order of the supernodes, for the caches and for threads.

A postorder keeps each subtree together. It is cut into *runs* that fit the cache, and within a run
the supernodes keep the order of their elimination: that puts like shapes side by side, so the
processor foresees where their loops end. For threads, the top of the tree is set apart as a trunk.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from minorant._base.arena cimport Arena, Mark, int_zeros, ints, rewind, take, zeros
from minorant._kernels.supernodes cimport Schedule
from minorant._linalg.sparse.ordering cimport Ordering, end_group, new_ordering
from minorant._linalg.sparse.symbolic cimport NO_PARENT, Outline, Shape

# Sizes are in the cycles of a solve, which go with the memory.
cdef const double RUN_CYCLES = 60_000
# The trunk goes down until a subtree is at most this part of a thread's share.
cdef const double SUBTREES_PER_THREAD = 6
# A task in the trunk is a run that takes this many cycles to factor: enough to repay claiming it.
cdef const double TRUNK_TASK_CYCLES = 20_000

cdef struct Runs:
    const Shape* shapes
    int supernodes
    const int* postorder
    const double* subtree  # its cycles
    double largest  # subtree outside the trunk
    int* run_of  # each supernode
    int* start  # of each run, in the new order
    int count


cdef int* find_postorder(const Shape* shapes, int count, Arena* arena) except NULL nogil:
    cdef int* postorder = ints(arena, count)
    cdef int* size = int_zeros(arena, <Py_ssize_t>count + 1) + 1  # the roots' parent is −1
    cdef int* end = ints(arena, <Py_ssize_t>count + 1) + 1  # of the room for its other children
    cdef int s
    for s in range(count):
        size[s] += 1
        size[shapes[s].parent] += size[s]
    end[<int>NO_PARENT] = count
    for s in range(count - 1, -1, -1):
        end[s] = end[shapes[s].parent] - 1
        postorder[end[s]] = s
        end[shapes[s].parent] -= size[s]
    return postorder


cdef inline void end_run(Runs* self, int placed) noexcept nogil:
    if placed > self.start[self.count]:
        self.count += 1
        self.start[self.count] = placed


cdef void cut_subtrees(Runs* self, Schedule* out, double total) noexcept nogil:
    """A task ends with a whole subtree, and a thread's share with a whole task."""
    cdef int k, s, parent, placed = 0, thread = 1
    cdef double run = 0, task = 0, done = 0
    for k in range(self.supernodes):
        s = self.postorder[k]
        if self.subtree[s] > self.largest:
            continue
        self.run_of[s], parent, placed = self.count, self.shapes[s].parent, placed + 1
        run += self.shapes[s].effort.solve
        if parent == NO_PARENT or self.subtree[parent] > self.largest:
            task, done = task + self.subtree[s], done + self.subtree[s]
            if task >= min(RUN_CYCLES, self.largest):
                while thread < out.threads and done - task / 2 > total * thread / out.threads:
                    out.share_start[thread] = out.task_start[out.tasks]
                    thread += 1
                end_task(out, placed)
                task, run = 0, RUN_CYCLES
        if run >= RUN_CYCLES:
            end_run(self, placed)
            run = 0
    end_run(self, placed)
    end_task(out, placed)
    out.trunk = placed
    for k in range(thread, out.threads + 1):
        out.share_start[k] = placed


cdef inline void end_task(Schedule* self, int placed) noexcept nogil:
    if placed > self.task_start[self.tasks]:
        self.tasks += 1
        self.task_start[self.tasks] = placed


cdef void cut_trunk(Runs* self, Schedule* out) noexcept nogil:
    """In the order of elimination, which takes the branches in turn: each thread can have one."""
    cdef int s, placed = out.trunk
    cdef double task = 0
    for s in range(self.supernodes):
        if self.subtree[s] > self.largest:
            self.run_of[s], placed = self.count, placed + 1
            task += self.shapes[s].effort.factor
            if task >= TRUNK_TASK_CYCLES:
                end_task(out, placed)
                task = 0
    end_task(out, placed)


cdef int sort_by_run(Outline* outline, Runs* runs, Arena* arena) except -1 nogil:
    """The shapes' parents are out of date after this."""
    cdef Ordering* order = &outline.order
    cdef Ordering sorted
    cdef int* old = ints(arena, order.groups)
    cdef Shape* shapes = <Shape*>take(arena, order.groups * sizeof(Shape))
    cdef int k, s, i, placed = 0
    new_ordering(&sorted, outline.earlier.nodes, arena)
    for s in range(order.groups):
        old[runs.start[runs.run_of[s]]] = s
        runs.start[runs.run_of[s]] += 1
    for k in range(order.groups):
        shapes[k] = outline.shapes[old[k]]
        for i in range(order.group_start[old[k]], order.group_start[old[k] + 1]):
            sorted.nodes[placed] = order.nodes[i]
            placed += 1
        end_group(&sorted, placed)
    memcpy(outline.shapes, shapes, order.groups * sizeof(Shape))
    memcpy(order.nodes, sorted.nodes, placed * sizeof(int))
    memcpy(order.group_start, sorted.group_start, (<size_t>order.groups + 1) * sizeof(int))
    return 0


cdef int schedule_supernodes(Outline* outline, Schedule* out, Arena* arena) except -1 nogil:
    cdef int s, count = outline.order.groups
    out.task_start = ints(arena, <Py_ssize_t>count + 1)
    out.share_start = ints(arena, out.threads + 1)
    out.tasks = out.task_start[0] = out.share_start[0] = 0
    if out.threads == 1 and outline.effort.solve <= RUN_CYCLES:
        end_task(out, count)
        out.trunk = out.share_start[1] = count
        return 0
    cdef Mark mark = arena.top
    cdef const Shape* shapes = outline.shapes
    cdef double* subtree = zeros(arena, <Py_ssize_t>count + 1) + 1
    cdef double outside = 0, largest = INFINITY
    if out.threads > 1:
        largest = outline.effort.solve / (SUBTREES_PER_THREAD * out.threads)
    for s in range(count):
        subtree[s] += shapes[s].effort.solve
        subtree[shapes[s].parent] += subtree[s]
        outside += shapes[s].effort.solve * (subtree[s] <= largest)
    cdef Runs runs = Runs(
        shapes, count, find_postorder(shapes, count, arena), subtree, largest, ints(arena, count),
        int_zeros(arena, <Py_ssize_t>count + 1), 0,
    )
    cut_subtrees(&runs, out, outside)
    cut_trunk(&runs, out)
    sort_by_run(outline, &runs, arena)
    rewind(arena, mark)
    return 0
