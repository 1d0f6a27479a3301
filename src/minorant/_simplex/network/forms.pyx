"""The network of an LP, or of its dual."""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from minorant._base.arena cimport Arena, doubles, ints, zeros
from minorant._base.status cimport AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from minorant._kernels.vector cimport fill, times
from minorant._linalg.matrix cimport LP
from minorant._simplex.network.incidence cimport Incidence, find_incidence
from minorant._simplex.network.network cimport Network
from minorant._simplex.network.width cimport find_width

cdef struct DualArcs:  # the arrays of a Network, while they are filled in
    int* tail
    int* head
    double* lower
    double* upper
    double* cost


cdef void add_own_edges(Incidence* self) noexcept nogil:
    """A row's logical variable has the entry −1 there. A column is a row with the entry 1."""
    cdef int v, edge
    cdef bint leaves
    for v in range(self.nodes):
        edge, leaves = self.edges + v, (self.factor[v] > 0) == self.is_transposed
        self.tail[edge], self.head[edge] = v if leaves else self.nodes, self.nodes if leaves else v
        self.scale[edge] = fabs(self.factor[v])


cdef const double* in_flow_units(
    const Incidence* incidence, const double* bounds, Arena* arena
) except NULL nogil:
    cdef int variables = incidence.edges + incidence.nodes
    cdef double* flows = doubles(arena, variables)
    times(variables, incidence.scale, bounds, flows)
    return flows


cdef int pose_flow(NetworkForm* self, Arena* arena) except -1 nogil:
    cdef const Incidence* incidence = &self.incidence
    cdef Network* network = &self.network
    cdef int j
    network.arcs, network.tail, network.head = incidence.edges, incidence.tail, incidence.head
    network.lower, network.upper, network.cost = self.lp.lower, self.lp.upper, self.lp.cost
    network.own_cost, network.supply = zeros(arena, network.nodes), zeros(arena, network.nodes)
    if incidence.is_unit:
        return 0
    network.lower = in_flow_units(incidence, self.lp.lower, arena)
    network.upper = in_flow_units(incidence, self.lp.upper, arena)
    cdef double* cost = doubles(arena, network.arcs)
    for j in range(network.arcs):
        cost[j] = self.lp.cost[j] / incidence.scale[j]
    network.cost = cost
    return 0


cdef inline int edge_of(const NetworkForm* self, int q) noexcept nogil:
    return q + self.lp.A.rows if q < self.lp.A.cols else q - self.lp.A.cols


cdef void set_bound_arc(
    NetworkForm* self, DualArcs arcs, int arc, int q, bint is_upper
) noexcept nogil:
    """Its reduced cost is the bound's slack. An equation has one arc, with a free flow. The own arc
    of a free column has no flow, and holds the column at zero while it is in the tree."""
    cdef const Incidence* incidence = &self.incidence
    cdef int edge = edge_of(self, q)
    cdef double cost = self.lp.upper[q] if is_upper else -self.lp.lower[q]
    arcs.tail[arc] = incidence.head[edge] if is_upper else incidence.tail[edge]
    arcs.head[arc] = incidence.tail[edge] if is_upper else incidence.head[edge]
    arcs.lower[arc] = -INFINITY if self.lp.lower[q] == self.lp.upper[q] else 0
    arcs.upper[arc] = INFINITY if cost < INFINITY else 0
    arcs.cost[arc] = cost / incidence.scale[edge] if cost < INFINITY else 0
    self.bound[arc] = 2 * q + is_upper


cdef inline bint has_lower_arc(const LP* lp, int q) noexcept nogil:
    """Beside the columns' own arcs, which take the lower bound if there is one."""
    return q >= lp.A.cols and lp.lower[q] > -INFINITY


cdef inline bint has_upper_arc(const LP* lp, int q) noexcept nogil:
    return lp.lower[q] < lp.upper[q] < INFINITY and (q >= lp.A.cols or lp.lower[q] > -INFINITY)


cdef int pose_dual_flow(NetworkForm* self, Arena* arena) except -1 nogil:
    cdef const LP* lp = self.lp
    cdef Network* network = &self.network
    cdef int q, arc = 0, total = lp.A.cols, variables = lp.A.cols + lp.A.rows
    for q in range(variables):
        total += has_lower_arc(lp, q) + has_upper_arc(lp, q)
    cdef DualArcs arcs
    arcs.tail, arcs.head, self.bound = ints(arena, total), ints(arena, total), ints(arena, total)
    arcs.lower, arcs.upper = doubles(arena, total), doubles(arena, total)
    arcs.cost, network.supply = doubles(arena, total), doubles(arena, lp.A.cols)
    for q in range(variables):
        if has_lower_arc(lp, q):
            set_bound_arc(self, arcs, arc, q, False)
            arc += 1
        if has_upper_arc(lp, q):
            set_bound_arc(self, arcs, arc, q, True)
            arc += 1
    for q in range(lp.A.cols):
        set_bound_arc(self, arcs, arc + q, q, lp.lower[q] == -INFINITY)
    times(lp.A.cols, self.incidence.factor, lp.cost, network.supply)
    network.arcs, network.tail, network.head = arc, arcs.tail, arcs.head
    network.lower, network.upper = arcs.lower, arcs.upper
    network.cost, network.own_cost = arcs.cost, arcs.cost + arc
    return 0


cdef int find_islands(Network* self, const int* component, Arena* arena) except -1 nogil:
    cdef int v
    self.island = ints(arena, self.nodes)
    memcpy(self.island, component, self.nodes * sizeof(int))
    for v in range(self.nodes):
        if component[v] >= 0 and self.lower[self.arcs + v] < self.upper[self.arcs + v]:
            self.island[component[v]] = -1
    for v in range(self.nodes):
        if component[v] >= 0:
            self.island[v] = self.island[component[v]]
    return 0


cdef bint find_network(NetworkForm* self, const LP* lp, Arena* arena) except -1 nogil:
    if not find_incidence(&self.incidence, &lp.A, arena):
        return False
    add_own_edges(&self.incidence)
    self.lp, self.network.nodes = lp, self.incidence.nodes
    if self.incidence.is_transposed:
        pose_dual_flow(self, arena)
    else:
        pose_flow(self, arena)
    find_islands(&self.network, self.incidence.component, arena)
    self.network.width = find_width(&self.network, arena)
    return True


cdef inline int status_at_bound(const NetworkForm* self, int arc) noexcept nogil:
    if self.network.upper[arc] == 0:
        return AT_ZERO
    return AT_UPPER if self.bound[arc] & 1 else AT_LOWER


cdef void statuses_of_arcs(
    const NetworkForm* self, const signed char* basis, signed char* status
) noexcept nogil:
    cdef int arc, given, total = self.network.arcs + self.network.nodes
    if not self.incidence.is_transposed:
        memcpy(status, basis, total)
        return
    for arc in range(total):
        given = basis[self.bound[arc] >> 1]
        if self.network.lower[arc] < 0 and given != BASIC:  # either side of an equation
            given = AT_LOWER
        status[arc] = BASIC if given == status_at_bound(self, arc) else AT_LOWER


cdef void statuses_of_variables(
    const NetworkForm* self, const signed char* status, signed char* basis
) noexcept nogil:
    cdef int arc, total = self.network.arcs + self.network.nodes
    if not self.incidence.is_transposed:
        memcpy(basis, status, total)
        return
    memset(basis, BASIC, <size_t>self.lp.A.cols + self.lp.A.rows)
    for arc in range(total):
        if status[arc] == BASIC:
            basis[self.bound[arc] >> 1] = status_at_bound(self, arc)


cdef void read_flows(
    const NetworkForm* self, const double* flow, double* x, double* y
) noexcept nogil:
    cdef const double* scale = self.incidence.scale
    cdef int arc, i
    if not self.incidence.is_transposed:
        for arc in range(0 if self.incidence.is_unit and flow == x else self.network.arcs):
            x[arc] = flow[arc] / scale[arc]
        return
    fill(self.lp.A.rows, 0, y)
    for arc in range(self.network.arcs):
        i = (self.bound[arc] >> 1) - self.lp.A.cols
        if i >= 0:
            y[i] += (-flow[arc] if self.bound[arc] & 1 else flow[arc]) / scale[i]


cdef void read_potentials(
    const NetworkForm* self, const double* potential, double* x, double* y
) noexcept nogil:
    cdef int v
    for v in range(self.network.nodes):
        if self.incidence.is_transposed:
            x[v] = self.incidence.factor[v] * potential[v]
        else:
            y[v] = -self.incidence.factor[v] * potential[v]


cdef void rest_on_bounds(
    const NetworkForm* self, const signed char* basis, double* x
) noexcept nogil:
    cdef int j
    for j in range(0 if self.incidence.is_unit else self.lp.A.cols):
        if basis[j] == AT_LOWER or basis[j] == AT_UPPER:
            x[j] = self.lp.lower[j] if basis[j] == AT_LOWER else self.lp.upper[j]
