"""The sparse back end: choose which lines to eliminate beforehand, and factor what remains."""

from libc.math cimport INFINITY

from minorant._kernels.arena cimport (
    Arena, Mark, doubles, has_memory_for, int_zeros, rewind, take_zeroed,
)
from minorant._kernels.matrix cimport Compressed, Matrix, nonzeros
from minorant._kernels.supernodes cimport Factor, factor_supernodes, solve_supernodes
from minorant._kernels.vector cimport fill
from minorant._kernels.watch cimport Watch
from minorant._linalg.backend cimport Backend, Effort, Structure
from minorant._linalg.sparse.ordering cimport Graph, Ordering, new_ordering, order_by_least_fill
from minorant._linalg.sparse.pivot_pairs cimport postpone_soft_nodes
from minorant._linalg.sparse.reduction cimport (
    Axis, Reduced, Split, earlier_neighbours, expand_solution, is_soft, keep_line, length_of,
    new_reduced, new_split, reduce_rhs, reduced_graph, set_diagonal,
)
from minorant._linalg.sparse.symbolic cimport (
    ENTRY_CYCLES, PRODUCT_CYCLES, SCATTER_CYCLES, SOLVES_PER_FACTOR, Outline, add_effort,
    iteration_cycles, new_factor, outline_factor,
)

# Each pivot is raised by a share of the magnitudes summed into it. Too little lets the rounding
# errors of dependent rows grow; too much costs degenerate problems their last digits.
cdef const double LEAST_SHIFT = 5e-16
cdef const double SHIFT_GROWTH = 4
cdef const double LARGEST_SHIFT = 2e-14  # it grows no further once past this
# A pivot of the wrong sign, and beyond this share, shows that those errors have grown.
cdef const double PIVOT_NOISE = 1e-12
# The cost model, in processor cycles.
cdef const double TAIL_CYCLES = 10  # starting a short loop
cdef const double NODE_CYCLES = 500  # a node's share of a factorisation and its solves, if sparse
# The augmented system still eliminates lines up to this long: they cause no fill.
cdef const int AUGMENTED_LONGEST = 2
# It is analysed first if the normal equations may have this many times its edges.
cdef const double CLIQUE_GROWTH = 30
# A second analysis is made if an iteration takes this many cycles for each of its edges. It then
# adds a few per cent to the solve at most.
cdef const double SECOND_PLAN_CYCLES = 500

cdef struct Cut:  # long lines of more than `longest` entries are kept
    Axis long, short
    int longest
    double guess  # at the cycles of an iteration, from the lengths alone
    double edges  # a bound on those of the reduced graph

cdef struct Plan:
    Split split
    Outline outline
    Effort effort

cdef struct Sparse:
    Py_ssize_t variables
    Plan plan
    Reduced reduced
    Factor L
    double* x
    bint is_analysed, is_factored  # false if the watch cut the work short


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
    cdef double guess, kept = lines.count, eliminated = 0, pairs = 0
    for i in range(lines.count):
        counts[length_of(lines, i)] += 1
    for length in range(short + 1):
        if counts[length] == 0 and length > 0:
            continue
        kept -= counts[length]
        eliminated += counts[length] * iteration_cycles(line_effort(length))
        pairs += counts[length] * (length - 1.0) * length / 2
        guess = (
            eliminated + NODE_CYCLES * (short + kept + soft) + block_cycles(length, 0)
            + block_cycles(min(kept, short), max(kept, short))
        )
        if length == 0 or guess < out.guess:
            out[0] = Cut(long_axis, short_axis, length, guess, min(pairs, 0.5 * short * short))
    rewind(arena, mark)
    return 0


cdef int make_plan(Cut cut, bint careful, Plan* out, Arena* arena, Watch* watch) except -1 nogil:
    cdef Split* split = &out.split
    cdef int line, length
    new_split(split, cut.long, cut.short, arena)
    out.effort = Effort(0, 0)
    for line in range(split.long.lines.count):
        length = length_of(&split.long.lines, line)
        if length > cut.longest or length > 1 and is_soft(&cut.long, line):
            keep_line(split, line)
        else:
            add_effort(&out.effort, line_effort(length))
    cdef Ordering order
    cdef Graph graph
    new_ordering(&order, split.nodes, arena)
    cdef Mark mark = arena.top
    reduced_graph(split, &graph, arena, watch)
    if not watch.expired:
        order_by_least_fill(graph, &order, arena, watch)
    rewind(arena, mark)
    if not watch.expired:
        postpone_soft_nodes(split, careful, &order, arena)
        earlier_neighbours(split, &order, &graph, arena)
        outline_factor(graph, order, &out.outline, arena, watch)
        add_effort(&out.effort, out.outline.effort)
    return 0


cdef int choose_plan(
    const Structure* structure, Plan* out, Arena* arena, Watch* watch
) except -1 nogil:
    """The normal equations on the likelier axis, or the augmented system.

    Lengths do not show how the lines overlap, so a guess can be far too low. The second of the two
    is analysed as well wherever that costs little beside the first one's iterations.
    """
    cdef const Matrix* A = structure.A
    cdef Axis columns = Axis(A.csc, 0, 0, structure.free_cols)
    cdef Axis rows = Axis(A.csr, A.cols, A.rows - structure.equality_rows, A.rows)
    cdef Cut first, second, by_rows
    cdef Plan other
    choose_cut(columns, rows, &first, arena)
    choose_cut(rows, columns, &by_rows, arena)
    if by_rows.guess < first.guess:
        first = by_rows
    second = Cut(first.long, first.short, AUGMENTED_LONGEST, 0, nonzeros(A))
    if first.longest <= second.longest:
        return make_plan(first, structure.careful, out, arena, watch)
    if first.edges > CLIQUE_GROWTH * second.edges:
        first, second = second, first
    make_plan(first, structure.careful, out, arena, watch)
    cdef double cycles = iteration_cycles(out.effort)
    if watch.expired or cycles < max(second.guess, SECOND_PLAN_CYCLES * second.edges):
        return 0
    cdef Mark mark = arena.top
    make_plan(second, structure.careful, &other, arena, watch)
    if iteration_cycles(other.effort) < cycles:
        out[0] = other
    else:
        rewind(arena, mark)
    return 0


cdef void* setup(
    const Structure* structure, Effort* effort, Arena* arena, Watch* watch
) except NULL nogil:
    cdef Sparse* self = <Sparse*>take_zeroed(arena, sizeof(Sparse))
    self.variables = <Py_ssize_t>structure.A.cols + structure.A.rows
    choose_plan(structure, &self.plan, arena, watch)
    effort[0] = self.plan.effort
    if not watch.expired and not has_memory_for(arena, self.plan.outline.entries * sizeof(double)):
        effort.factor = INFINITY
    return self


cdef int allocate(void* state, Arena* arena, Watch* watch) except -1 nogil:
    cdef Sparse* self = <Sparse*>state
    cdef const Plan* plan = &self.plan
    if not watch.expired:
        new_factor(&plan.outline, &self.L, arena, watch)
    if not watch.expired:
        new_reduced(&plan.split, &plan.outline.order, &self.L, &self.reduced, arena)
        self.x = doubles(arena, self.L.order)
        self.L.shift, self.L.noise = LEAST_SHIFT, PIVOT_NOISE
        self.is_analysed = True
    return 0


cdef int factor(void* state, const double* D, Watch* watch) except -1 nogil:
    """If rounding errors grew, start again with a larger shift, and keep it: they would recur."""
    cdef Sparse* self = <Sparse*>state
    if not self.is_analysed:
        return 0
    set_diagonal(&self.reduced, D)
    while True:
        self.is_factored = factor_supernodes(&self.L, &self.reduced.matrix, watch)
        if not (self.is_factored and self.L.has_grown and self.L.shift < LARGEST_SHIFT):
            return 0
        self.L.shift *= SHIFT_GROWTH


cdef int solve(void* state, const double* rhs, double* out, Watch* watch) except -1 nogil:
    cdef Sparse* self = <Sparse*>state
    if not self.is_factored:
        fill(self.variables, 0, out)
        return 0
    reduce_rhs(&self.reduced, rhs, self.x)
    solve_supernodes(&self.L, self.x)
    expand_solution(&self.reduced, rhs, self.x, out)
    return 0


cdef Backend sparse_backend() noexcept nogil:
    return Backend(setup, factor, solve, False, NULL, allocate, NULL)
