"""The spanning tree of the network simplex method, as a threaded preorder."""

from libc.string cimport memcpy

from minorant._base.arena cimport Arena, doubles, ints, take


cdef int new_tree(SpanningTree* self, int count, Arena* arena) except -1 nogil:
    self.count, self.root, self.potential = count, count - 1, doubles(arena, count)
    self.ancestry = <Ancestry*>take(arena, count * sizeof(Ancestry))
    self.branch = <TreeArc*>take(arena, count * sizeof(TreeArc))
    self.spare = take(arena, count * sizeof(TreeArc))
    self.next, self.previous, self.last = ints(arena, count), ints(arena, count), ints(arena, count)
    self.node, self.moved = ints(arena, count), ints(arena, count)
    return 0


cdef void thread(SpanningTree* self, const int* order) noexcept nogil:
    cdef int k, v, parent
    for v in range(self.count):
        self.ancestry[v].size, self.last[v] = 1, v
    for v in order[:self.root]:
        self.ancestry[self.ancestry[v].parent].size += self.ancestry[v].size
    link(self, self.root, self.root)
    for k in range(self.root - 1, -1, -1):
        v, parent = order[k], self.ancestry[order[k]].parent
        link(self, v, self.next[parent])
        link(self, parent, v)
    v = self.previous[self.root]
    while v != self.root:
        if self.last[self.ancestry[v].parent] == self.ancestry[v].parent:
            self.last[self.ancestry[v].parent] = self.last[v]
        v = self.previous[v]


cdef void renumber(SpanningTree* self) noexcept nogil:
    cdef int place, old = self.root, count = self.count
    cdef int* source = self.previous  # free until the ring is rebuilt
    cdef Ancestry* ancestry = <Ancestry*>memcpy(self.spare, self.ancestry, count * sizeof(Ancestry))
    for place in range(count):
        old = self.next[old]
        source[place], self.moved[old] = old, place
    for place in range(self.root):
        old = source[place]
        self.ancestry[place] = Ancestry(self.moved[ancestry[old].parent], ancestry[old].size)
    cdef TreeArc* branch = <TreeArc*>self.spare
    for place in range(count):
        branch[place], self.last[place] = self.branch[source[place]], self.node[source[place]]
    self.spare, self.branch = self.branch, branch
    self.node, self.last = self.last, self.node
    for place in range(count):
        self.next[place], self.previous[place] = place + 1, place - 1
        self.last[place] = place + self.ancestry[place].size - 1
    self.last[self.root] = self.root - 1
    link(self, self.root, 0)


cdef void find_potentials(SpanningTree* self) noexcept nogil:
    cdef int v = self.next[self.root]
    self.potential[self.root] = 0
    while v != self.root:
        self.potential[v] = self.potential[self.ancestry[v].parent] - self.branch[v].cost
        v = self.next[v]


cdef inline void link(SpanningTree* self, int first, int second) noexcept nogil:
    self.next[first], self.previous[second] = second, first


cdef inline void replace_last(SpanningTree* self, int v, int old, int new) noexcept nogil:
    """In v and its ancestors."""
    while v >= 0 and self.last[v] == old:
        self.last[v], v = new, self.ancestry[v].parent


cdef inline int cut_out(SpanningTree* self, const int* stem, int length) noexcept nogil:
    """Take the subtree out of the ring, and thread it from the stem's first node. Each later one
    is followed by what came before its child on the stem, and after. Gives the last node."""
    cdef int k, v, end = self.last[stem[0]], last = end
    cdef int before = self.previous[stem[0]], after = self.next[end], next_before
    for k in range(1, length):
        v = stem[k]
        next_before = self.previous[v]
        link(self, end, v)
        end = before
        if self.last[v] != last:
            link(self, end, after)
            end = last = self.last[v]
            after = self.next[last]
        before = next_before
    link(self, before, after)
    replace_last(self, self.ancestry[stem[length - 1]].parent, last, before)
    return end


cdef void rehang(
    SpanningTree* self, const int* stem, int length, int parent, TreeArc branch
) noexcept nogil:
    cdef int k, v, end = cut_out(self, stem, length), above = 0
    cdef int size = self.ancestry[stem[length - 1]].size
    cdef TreeArc old
    link(self, end, self.next[parent])
    link(self, parent, stem[0])
    replace_last(self, parent, parent, end)
    for k in range(length):
        v = stem[k]
        old, self.branch[v], self.last[v] = self.branch[v], branch, end
        above, self.ancestry[v] = self.ancestry[v].size, Ancestry(parent, size - above)
        parent, branch = v, TreeArc(old.down, old.up, -old.cost, old.arc)


cdef int shift_potentials(SpanningTree* self, int top, double shift) noexcept nogil:
    """The smaller side moves. It is walked from both ends, so that two loads are under way."""
    cdef int _, first = top, last = self.last[top], count = self.ancestry[top].size
    cdef double* potential = self.potential
    cdef const int* next = self.next
    cdef const int* previous = self.previous
    if count > self.count - count:
        first, last, count, shift = next[last], previous[top], self.count - count, -shift
    for _ in range(count // 2):
        potential[first] += shift
        potential[last] += shift
        first, last = next[first], previous[last]
    if count % 2:
        potential[first] += shift
    return count
