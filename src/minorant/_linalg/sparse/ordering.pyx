"""A fill-reducing order: approximate minimum fill (AMF), a variant of AMD.

The graph and its approximate degrees are those of Amestoy, Davis and Duff (1996). An eliminated
node becomes an *element*, which stands for the clique of its neighbours; the others are
*variables*. The next pivot is the variable of least approximate fill per node, the score of
Rothberg and Eisenstat (1998).
"""

from libc.math cimport sqrt
from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy, memmove, memset

from minorant._base.arena cimport Arena, has_memory_for, ints, take
from minorant._base.watch cimport Watch, expired

# A node is dense beyond both of these multiples: of √nodes, and of the mean degree.
cdef const double DENSE_NODE_ROOTS = 3
cdef const double DENSE_NODE_MEANS = 3
# So is a hub, which stands further above the mean, such as a first-stage variable.
cdef const double HUB_ROOTS = 0.5
cdef const double HUB_MEANS = 10
# Scores that agree in this many leading bits tie.
cdef const int SCORE_BITS = 5
# A step's time grows with its pivot's degree. It is daunting to reach this degree while so many
# times as many nodes remain.
cdef const int DAUNTING_DEGREE = 1500
cdef const double DAUNTING_REST = 10

cdef enum:
    NONE = -1
    ABSORBED = 0  # the mark of an element that a later one covers
    ENTRIES_PER_POLL = 4096  # of the new elements

cdef struct Node:
    int64_t mark  # of an element: `stamp` plus its weight outside the pivot's element
    int start, length  # its list in the pool
    int elements  # a variable's list holds this many elements, then variables
    int weight  # the nodes that a variable stands for, negated inside the pivot's element; or 0
    int degree  # a bound on the weight of a variable's neighbours; the weight of an element
    int bucket, next, previous  # in the queue, or in the hash table while it is out of the queue
    int follower, last_follower  # the chain of the nodes that it stands for
    bint waits  # outside the queue

cdef struct Quotient:
    Node* nodes
    int count
    int remaining  # the weight of all variables
    int* pool
    int used, capacity
    int* queue  # the first variable of each bucket
    int waiting  # the weight of the variables that wait
    int lowest  # no bucket below it is occupied
    int* table  # the first variable of each hash value
    uint32_t hash_mask
    int64_t stamp  # above every mark of an earlier step


cdef int new_ordering(Ordering* out, int nodes, Arena* arena) except -1 nogil:
    out.nodes = ints(arena, nodes)
    out.group_start = ints(arena, <Py_ssize_t>nodes + 1)
    out.groups = out.group_start[0] = 0
    return 0


cdef int* positions(const Ordering* order, Arena* arena) except NULL nogil:
    cdef int i, nodes = order.group_start[order.groups]
    cdef int* position = ints(arena, nodes)
    for i in range(nodes):
        position[order.nodes[i]] = i
    return position


cdef inline int bucket_of(double score) noexcept nogil:
    """A float's leading bits rise with its logarithm."""
    cdef float shifted = <float>(score + 1)
    cdef uint32_t bits
    memcpy(&bits, &shifted, sizeof(bits))
    return (bits >> (23 - SCORE_BITS)) - (127 << SCORE_BITS)


cdef inline void link(Quotient* self, int i) noexcept nogil:
    cdef Node* node = &self.nodes[i]
    node.previous, node.next = NONE, self.queue[node.bucket]
    if node.next != NONE:
        self.nodes[node.next].previous = i
    self.queue[node.bucket] = i
    self.lowest = min(self.lowest, node.bucket)


cdef inline void enqueue(Quotient* self, int i, int clique) noexcept nogil:
    """Queue a variable, `clique` of whose neighbours are known to be joined already."""
    cdef Node* node = &self.nodes[i]
    cdef double degree = node.degree
    cdef double fill = (degree - clique) * max(degree + clique - 1, 0.0)
    node.bucket = bucket_of(fill / sqrt(node.weight))
    if not node.waits:
        link(self, i)


cdef inline void dequeue(Quotient* self, const Node* node) noexcept nogil:
    if node.next != NONE:
        self.nodes[node.next].previous = node.previous
    if node.previous != NONE:
        self.nodes[node.previous].next = node.next
    else:
        self.queue[node.bucket] = node.next


cdef inline void follow(Node* nodes, int leader, int i) noexcept nogil:
    """Make variable i part of `leader`."""
    nodes[nodes[leader].last_follower].follower = i
    nodes[leader].last_follower = nodes[i].last_follower
    nodes[leader].weight += nodes[i].weight
    nodes[i].weight = nodes[i].length = 0


cdef void compact(Quotient* self) noexcept nogil:
    """Close the gaps in the pool. Each live list is found by a tag in place of its first entry."""
    cdef int i, p = 0, end = self.used
    cdef Node* node
    for i in range(self.count):
        node = &self.nodes[i]
        if node.length > 0:
            self.pool[node.start], node.start = ~i, self.pool[node.start]
    self.used = 0
    while p < end:
        if self.pool[p] >= 0:
            p += 1
            continue
        node = &self.nodes[~self.pool[p]]
        self.pool[p], node.start = node.start, self.used
        memmove(self.pool + self.used, self.pool + p, node.length * sizeof(int))
        self.used += node.length
        p += node.length


cdef inline void enlist(
    Quotient* self, Node* pivot, const int* variables, int count
) noexcept nogil:
    cdef int p
    cdef Node* node
    for p in range(count):
        node = &self.nodes[variables[p]]
        if node.weight > 0:
            pivot.degree += node.weight
            node.weight = -node.weight
            self.pool[self.used] = variables[p]
            self.used += 1
            if not node.waits:
                dequeue(self, node)


cdef void form_element(Quotient* self, Node* pivot) noexcept nogil:
    """Replace the pivot's list by all the variables that it reaches, and absorb its elements."""
    if self.capacity - self.used < self.remaining:
        compact(self)
    cdef const int* own = self.pool + pivot.start
    cdef Node* element
    cdef int p
    pivot.start, pivot.degree, pivot.weight = self.used, 0, -pivot.weight
    for p in range(pivot.elements):
        element = &self.nodes[own[p]]
        enlist(self, pivot, self.pool + element.start, element.length)
        element.mark, element.length = ABSORBED, 0
    enlist(self, pivot, own + pivot.elements, pivot.length - pivot.elements)
    pivot.length = self.used - pivot.start


cdef void weigh_elements(Quotient* self, const Node* pivot) noexcept nogil:
    """Mark each element that meets the pivot's with the weight that it has outside."""
    cdef int64_t mark, fresh, stamp = self.stamp
    cdef const Node* node
    cdef Node* element
    cdef int p, q, weight
    for p in range(pivot.start, pivot.start + pivot.length):
        node = &self.nodes[self.pool[p]]
        weight = node.weight
        for q in range(node.start, node.start + node.elements):
            element = &self.nodes[self.pool[q]]
            mark, fresh = element.mark, stamp + element.degree
            fresh = mark if mark >= stamp else fresh
            element.mark = (fresh + weight) * (mark != ABSORBED)


cdef inline void update_variable(Quotient* self, int pivot, int i) noexcept nogil:
    """Drop what the new element covers from a variable's list, and weigh what is left."""
    cdef Node* nodes = self.nodes
    cdef Node* node = &nodes[i]
    cdef int* entries = self.pool + node.start
    cdef int p, other, elements, kept = 0
    cdef int64_t weight, outside = 0, stamp = self.stamp
    cdef uint32_t hash = 0
    for p in range(node.elements):
        other = entries[p]
        weight = nodes[other].mark - stamp
        if weight > 0:
            outside += weight
            hash += other
            entries[kept] = other
            kept += 1
        else:
            nodes[other].mark, nodes[other].length = ABSORBED, 0
    elements = kept
    for p in range(node.elements, node.length):
        entries[kept] = other = entries[p]
        weight = max(nodes[other].weight, 0)
        outside += weight
        hash += other * (weight > 0)
        kept += weight > 0
    if kept == 0 and not node.waits:  # it causes no more fill, so it goes with the pivot
        nodes[pivot].degree += node.weight
        follow(nodes, pivot, i)
        return
    # The pivot, or an element that it absorbed, was dropped: so there is room for the new element.
    entries[kept] = entries[elements]
    entries[elements] = entries[0]
    entries[0] = pivot
    node.elements, node.length = elements + 1, kept + 1
    node.degree = <int>min(outside, <int64_t>node.degree)
    node.bucket = hash & self.hash_mask
    node.next = self.table[node.bucket]
    self.table[node.bucket] = i


cdef inline bint is_twin(const Quotient* self, const Node* marked, const Node* node) noexcept nogil:
    cdef int p
    for p in range(node.start + 1, node.start + node.length):
        if self.nodes[self.pool[p]].mark != self.stamp:
            return False
    return node.elements == marked.elements


cdef void merge_twins(Quotient* self, int i) noexcept nogil:
    """Merge the variables with equal lists, in the hash chain that starts at i."""
    cdef Node* nodes = self.nodes
    cdef int other, p
    cdef bint marked
    while i != NONE:
        other, marked = nodes[i].next if nodes[i].weight else NONE, False
        while other != NONE:
            if nodes[other].length == nodes[i].length and nodes[other].waits == nodes[i].waits:
                if not marked:
                    self.stamp += 1
                    for p in range(nodes[i].start + 1, nodes[i].start + nodes[i].length):
                        nodes[self.pool[p]].mark = self.stamp
                    marked = True
                if is_twin(self, &nodes[i], &nodes[other]):
                    follow(nodes, i, other)
            other = nodes[other].next
        i = nodes[i].next


cdef void requeue_variables(Quotient* self, Node* pivot) noexcept nogil:
    cdef int* members = self.pool + pivot.start
    cdef int p, clique, kept = 0
    cdef Node* node
    for p in range(pivot.length):
        node = &self.nodes[members[p]]
        if node.weight:
            node.weight = -node.weight
            clique = pivot.degree - node.weight
            node.degree = clique + min(node.degree, self.remaining - pivot.degree)
            enqueue(self, members[p], clique)
            members[kept] = members[p]
            kept += 1
    pivot.length = kept
    self.used = pivot.start + kept


cdef void eliminate(Quotient* self, int chosen) noexcept nogil:
    cdef Node* pivot = &self.nodes[chosen]
    cdef const Node* node
    cdef int p
    dequeue(self, pivot)
    form_element(self, pivot)
    weigh_elements(self, pivot)
    for p in range(pivot.start, pivot.start + pivot.length):
        update_variable(self, chosen, self.pool[p])
    self.stamp += self.count
    for p in range(pivot.start, pivot.start + pivot.length):
        node = &self.nodes[self.pool[p]]
        if node.weight and self.table[node.bucket] != NONE:
            merge_twins(self, self.table[node.bucket])
            self.table[node.bucket] = NONE
    self.stamp += 1
    self.remaining += pivot.weight
    pivot.weight = 0
    requeue_variables(self, pivot)


cdef int* empty_lists(Arena* arena, Py_ssize_t count) except NULL nogil:
    return <int*>memset(ints(arena, count), NONE, count * sizeof(int))


cdef int new_quotient(Quotient* self, Graph graph, Arena* arena) except -1 nogil:
    self.count = graph.nodes
    self.nodes = <Node*>take(arena, graph.nodes * sizeof(Node))
    self.pool, self.used = graph.index, graph.start[graph.nodes]
    self.capacity = <int>pool_size(graph.nodes, self.used)
    self.lowest = bucket_of(<double>graph.nodes * graph.nodes)
    self.queue = empty_lists(arena, self.lowest + 1)
    self.hash_mask = 1
    while self.hash_mask < <uint32_t>graph.nodes:
        self.hash_mask = 2 * self.hash_mask + 1
    self.table = empty_lists(arena, <Py_ssize_t>self.hash_mask + 1)
    self.stamp = ABSORBED + 2
    return 0


cdef double dense_degree(Graph graph) noexcept nogil:
    cdef double mean = <double>graph.start[graph.nodes] / max(graph.nodes, 1)
    cdef double root = sqrt(graph.nodes)
    return min(
        max(DENSE_NODE_ROOTS * root, DENSE_NODE_MEANS * mean),
        max(HUB_ROOTS * root, HUB_MEANS * mean),
    )


cdef void queue_sparse_nodes(
    Quotient* self, Graph graph, const char* waits, int* order
) noexcept nogil:
    """Dense nodes would be scanned at every step: put them last in `order`."""
    cdef double dense = dense_degree(graph)
    cdef int i, p, length
    cdef Node* node
    self.remaining, self.waiting = self.count, 0
    for i in range(self.count):
        length = graph.start[i + 1] - graph.start[i]
        node = &self.nodes[i]
        node[0] = Node(
            ABSORBED + 1, graph.start[i], length, 0, 1, length, 0, NONE, NONE, NONE, i,
            waits != NULL and waits[i],
        )
        if length > dense:
            node.weight = node.length = 0
            self.remaining -= 1
            order[self.remaining] = i
        elif node.waits:
            self.waiting += 1
    for i in range(self.remaining, self.count):
        for p in range(graph.start[order[i]], graph.start[order[i] + 1]):
            self.nodes[graph.index[p]].degree -= 1
    for i in range(self.count - 1, -1, -1):
        if self.nodes[i].weight:
            enqueue(self, i, 0)


cdef int next_pivot(Quotient* self) noexcept nogil:
    cdef int i
    if self.remaining == self.waiting:
        self.waiting = 0
        for i in range(self.count):
            if self.nodes[i].waits and self.nodes[i].weight:
                self.nodes[i].waits = False
                link(self, i)
    while self.queue[self.lowest] == NONE:
        self.lowest += 1
    return self.queue[self.lowest]


cdef int check_prospects(
    OrderingRules rules, double degree, double remaining, double entries, double products,
    Arena* arena, Watch* watch,
) except -1 nogil:
    """The last element is a dense block that is still to be factored."""
    if (
        expired(watch) or products + degree * degree * degree / 6 > rules.ceiling
        or not has_memory_for(arena, (entries + degree * degree / 2) * sizeof(double))
    ):
        return ABANDONED
    if rules.is_dauntless or degree < DAUNTING_DEGREE or remaining < DAUNTING_REST * degree:
        return ORDERED
    return ORDERED if has_memory_for(arena, remaining * remaining / 2 * sizeof(double)) else DAUNTED


cdef int order_by_least_fill(
    Graph graph, OrderingRules rules, Ordering* out, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Quotient self
    new_quotient(&self, graph, arena)
    queue_sparse_nodes(&self, graph, rules.waits, out.nodes)
    cdef int i, end, placed = 0, unpolled = 0
    cdef double degree, entries = 0, products = 0
    while self.remaining:
        i = next_pivot(&self)
        eliminate(&self, i)
        degree = self.nodes[i].degree
        unpolled += 1 + self.nodes[i].length
        while i != NONE:
            out.nodes[placed] = i
            entries, products = entries + degree, products + degree * degree / 2
            placed, i = placed + 1, self.nodes[i].follower
        end_group(out, placed)
        if unpolled >= ENTRIES_PER_POLL:
            unpolled = 0
            end = check_prospects(rules, degree, self.remaining, entries, products, arena, watch)
            if end != ORDERED:
                return end
    for i in range(placed, graph.nodes):
        end_group(out, i + 1)
    return ORDERED
