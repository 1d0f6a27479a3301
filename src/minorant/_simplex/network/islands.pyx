"""Supplies that do not quite balance."""

from libc.math cimport copysign, fabs

from minorant._base.arena cimport Arena, take_zeroed, zeros
from minorant._base.long_sum cimport LongSum, add_product
from minorant._base.precision cimport ROUNDING
from minorant._simplex.network.network cimport Network, net_supply

# A supply may change by this share, a quarter of ROUNDING, and its row still holds to rounding.
cdef const double LAST_DIGITS = 2.5e-15


cdef int find_imbalances(Imbalances* self, const Network* network, Arena* arena) except -1 nogil:
    cdef int v, island
    cdef double net
    self.total, self.largest = zeros(arena, network.nodes), zeros(arena, network.nodes)
    self.mass, self.count = zeros(arena, network.nodes), zeros(arena, network.nodes)
    cdef LongSum* sums = <LongSum*>take_zeroed(arena, network.nodes * sizeof(LongSum))
    for v in range(network.nodes):
        island = network.island[v]
        if island >= 0:
            net = net_supply(network, v)
            sums[island] = add_product(sums[island], net, 1)
            self.total[island] = sums[island].high + sums[island].low
            self.largest[island] = max(self.largest[island], fabs(net))
            self.mass[island] += fabs(net)
            self.count[island] += 1
    return 0


cdef inline bint is_unbalanced(const Imbalances* self, int island, double limit) noexcept nogil:
    return island >= 0 and fabs(self.total[island]) > (
        limit * min(self.largest[island], 1) + ROUNDING * self.largest[island]
    )


cdef bint read_island(
    const Imbalances* self, const Network* network, double limit, double* potential
) noexcept nogil:
    cdef int v, worst = -1
    cdef double most = 0
    for v in range(network.nodes):
        if is_unbalanced(self, v, limit) and fabs(self.total[v]) > most * self.count[v]:
            worst, most = v, fabs(self.total[v]) / self.count[v]
    for v in range(network.nodes if worst >= 0 else 0):
        potential[v] = -copysign(1, self.total[worst]) if network.island[v] == worst else 0
    return worst >= 0


cdef void absorb_rounding(Imbalances* self, Network* network) noexcept nogil:
    cdef int v, island
    cdef double net, most, change
    for v in range(network.nodes):
        island, net = network.island[v], net_supply(network, v)
        if island >= 0 and fabs(self.total[island]) <= LAST_DIGITS * self.mass[island]:
            most = LAST_DIGITS * fabs(net)
            change = net - (net - min(max(self.total[island], -most), most))
            network.supply[v] -= change
            self.total[island] -= change


cdef void share_imbalances(const Imbalances* self, Network* network, double limit) noexcept nogil:
    cdef int v, island
    for v in range(network.nodes):
        island = network.island[v]
        if is_unbalanced(self, island, limit):
            network.supply[v] -= self.total[island] / self.count[island]
