"""Which lines to eliminate beforehand, and in which order to factor the rest."""

from libc.math cimport INFINITY

from minorant._base.arena cimport Arena, Mark, has_memory_for, int_zeros, rewind, take
from minorant._base.watch cimport Watch
from minorant._linalg.backend cimport Effort, Structure
from minorant._linalg.matrix cimport Compressed, Matrix
from minorant._linalg.sparse.dissection cimport dissect
from minorant._linalg.sparse.ordering cimport (
    ABANDONED, DAUNTED, ORDERED, Graph, Ordering, OrderingRules, new_ordering, order_by_least_fill,
)
from minorant._linalg.sparse.pivot_pairs cimport postpone_soft_nodes
from minorant._linalg.sparse.reduction cimport (
    Axis, earlier_neighbours, estimate_entries, is_soft, keep_line, length_of, new_split,
    reduced_graph,
)
from minorant._linalg.sparse.separator cimport MAX_TRIALS
from minorant._linalg.sparse.symbolic cimport (
    ENTRY_CYCLES, PRODUCT_CYCLES, SCATTER_CYCLES, SOLVES_PER_FACTOR, add_effort, iteration_cycles,
    outline_factor,
)

# The cost model, in processor cycles.
cdef const double TAIL_CYCLES = 10  # starting a short loop
cdef const double NODE_CYCLES = 500  # a node's share of a factorisation and its solves, if sparse
# The augmented system still eliminates lines up to this long: they cause no fill.
cdef const int AUGMENTED_LONGEST = 2
# It is analysed first if the normal equations have this many times its edges.
cdef const double CLIQUE_GROWTH = 2.5
# The other of the two is analysed too if an iteration takes this many cycles for each of its edges.
# That adds a few per cent to the solve at most.
cdef const double SECOND_PLAN_CYCLES = 600
# The one with more nodes must save this share: the other's graph dissects better.
cdef const double SECOND_PLAN_GAIN = 0.25
# Nested dissection is tried if a factorisation takes this many cycles for an edge. A further trial
# gains only a few per cent, so there is one for each multiple of the second figure.
cdef const double DISSECTION_CYCLES = 130
cdef const double RETRIAL_CYCLES = 1000

cdef enum Orderer:
    LEAST_FILL
    DAUNTLESS_LEAST_FILL
    DISSECTION

cdef struct Cut:  # long lines of more than `longest` entries are kept
    Axis long, short
    int longest
    double guess  # at the cycles of an iteration, from the lengths alone

cdef struct Search:
    FactorPlan* best
    bint is_dissected  # the best plan's graph, already
    bint is_daunted  # by any plan so far
    Arena* arena
    Watch* watch


cdef inline Effort line_effort(double length) noexcept nogil:
    """The cycles that one eliminated line takes."""
    return Effort(
        SCATTER_CYCLES * length * (length + 1) / 2 + TAIL_CYCLES * length,
        2 * SCATTER_CYCLES * (length + 1),
    )


cdef inline double block_cycles(double order, double border) noexcept nogil:
    """For a dense matrix of this order, and `border` full columns that update it."""
    return order * (
        PRODUCT_CYCLES * order * (order / 6 + border / 2)
        + SOLVES_PER_FACTOR * ENTRY_CYCLES * (order / 2 + border)
    )


cdef int choose_cut(Axis long_axis, Axis short_axis, Cut* out, Arena* arena) except -1 nogil:
    """An eliminated line makes a dense block of its own length. A kept one may fill a row."""
    cdef const Compressed* lines = &long_axis.lines
    cdef int i, length, short = short_axis.lines.count
    cdef double soft = long_axis.end_soft - long_axis.first_soft
    cdef Mark mark = arena.top
    cdef int* counts = int_zeros(arena, <Py_ssize_t>short + 1)
    cdef double guess, kept = lines.count, eliminated = 0
    for i in range(lines.count):
        counts[length_of(lines, i)] += 1
    for length in range(short + 1):
        if counts[length] == 0 and length > 0:
            continue
        kept -= counts[length]
        eliminated += counts[length] * iteration_cycles(line_effort(length))
        guess = (
            eliminated + NODE_CYCLES * (short + kept + soft) + block_cycles(length, 0)
            + block_cycles(min(kept, short), max(kept, short))
        )
        if length == 0 or guess < out.guess:
            out[0] = Cut(long_axis, short_axis, length, guess)
    rewind(arena, mark)
    return 0


cdef int start_plan(Cut cut, FactorPlan* out, Arena* arena) except -1 nogil:
    cdef int line, length
    new_split(&out.split, cut.long, cut.short, arena)
    out.line_effort, out.effort, out.outline.size = Effort(0, 0), Effort(INFINITY, 0), INFINITY
    for line in range(cut.long.lines.count):
        length = length_of(&cut.long.lines, line)
        if length > cut.longest or length > 1 and is_soft(&cut.long, line):
            keep_line(&out.split, line)
        else:
            add_effort(&out.line_effort, line_effort(length))
    out.edges = estimate_entries(&out.split, arena)
    return 0


cdef int worthwhile_trials(const FactorPlan* plan) noexcept nogil:
    """Of nested dissection. A plan that has no order that fits gets one."""
    if plan.effort.factor == INFINITY:
        return 1
    cdef double cycles = plan.outline.effort.factor / (plan.edges + plan.split.nodes + 1)
    if cycles < DISSECTION_CYCLES:
        return 0
    return <int>min(1 + cycles / RETRIAL_CYCLES, <double>MAX_TRIALS)


cdef double cycles_to_beat(const Search* self, const FactorPlan* plan) noexcept nogil:
    cdef double best = iteration_cycles(self.best.effort)
    return (1 - SECOND_PLAN_GAIN) * best if plan.split.nodes > self.best.split.nodes else best


cdef int order_nodes(
    Search* self, const FactorPlan* plan, Orderer orderer, Ordering* out
) except -1 nogil:
    cdef OrderingRules rules = OrderingRules(
        NULL, cycles_to_beat(self, plan) / PRODUCT_CYCLES, orderer != LEAST_FILL
    )
    cdef Graph graph
    cdef char* separates
    if not reduced_graph(&plan.split, plan.edges, &graph, self.arena, self.watch):
        return ABANDONED
    if orderer == DISSECTION:
        rules.waits = separates = <char*>take(self.arena, graph.nodes)
        if not dissect(graph, worthwhile_trials(plan), separates, self.arena, self.watch):
            return ABANDONED
    return order_by_least_fill(graph, rules, out, self.arena, self.watch)


cdef int try_plan(Search* self, FactorPlan plan, Orderer orderer) except -1 nogil:
    """Keep it if it is the best so far. Gives how its ordering ended."""
    cdef Arena* arena = self.arena
    cdef Mark start = arena.top
    cdef Ordering order
    cdef Graph earlier
    if self.watch.expired:
        return ABANDONED
    new_ordering(&order, plan.split.nodes, arena)
    cdef Mark mark = arena.top
    cdef int end = order_nodes(self, &plan, orderer, &order)
    rewind(arena, mark)
    if end == ORDERED:
        postpone_soft_nodes(&plan.split, &order, arena)
        earlier_neighbours(&plan.split, &order, &earlier, arena)
        outline_factor(earlier, order, &plan.outline, arena, self.watch)
        plan.effort = plan.line_effort
        add_effort(&plan.effort, plan.outline.effort)
        if not has_memory_for(arena, plan.outline.size):
            if self.best.effort.factor == INFINITY:
                self.best.outline.size = min(self.best.outline.size, plan.outline.size)
        elif iteration_cycles(plan.effort) < cycles_to_beat(self, &plan):
            self.best[0] = plan
            return end
    rewind(arena, start)
    return end


cdef int try_orders(Search* self, FactorPlan plan) except -1 nogil:
    """Where minimum fill would be slow, dissection first shows whether there is any hope."""
    self.is_daunted = self.is_daunted or try_plan(self, plan, LEAST_FILL) == DAUNTED
    if self.is_daunted and try_plan(self, plan, DISSECTION) == ORDERED:
        try_plan(self, plan, DAUNTLESS_LEAST_FILL)
    if self.best.split.node_of == plan.split.node_of:
        self.is_dissected = self.is_daunted
    return 0


cdef int choose_plan(
    const Structure* structure, FactorPlan* out, Arena* arena, Watch* watch
) except -1 nogil:
    """The normal equations on the likelier axis, or the augmented system.

    Lengths do not show how the lines overlap, so a guess can be far too low. The second of the two
    is analysed as well wherever that costs little beside the first one's iterations.
    """
    cdef const Matrix* A = structure.A
    cdef Axis columns = Axis(A.csc, 0, 0, structure.free_cols)
    cdef Axis rows = Axis(A.csr, A.cols, A.rows - structure.equality_rows, A.rows)
    cdef Search search = Search(out, False, False, arena, watch)
    cdef Cut cut, by_rows
    cdef FactorPlan first, second
    choose_cut(columns, rows, &cut, arena)
    choose_cut(rows, columns, &by_rows, arena)
    if by_rows.guess < cut.guess:
        cut = by_rows
    start_plan(cut, &first, arena)
    out[0] = first
    cdef bint has_second = cut.longest > AUGMENTED_LONGEST
    if has_second:
        start_plan(Cut(cut.long, cut.short, AUGMENTED_LONGEST, 0), &second, arena)
        if first.edges > CLIQUE_GROWTH * second.edges:
            first, second = second, first
    try_orders(&search, first)
    if has_second and iteration_cycles(out.effort) > SECOND_PLAN_CYCLES * second.edges:
        try_orders(&search, second)
    if not search.is_dissected and worthwhile_trials(out):
        try_plan(&search, out[0], DISSECTION)
    if watch.expired:
        out.effort.factor = INFINITY
    return 0
