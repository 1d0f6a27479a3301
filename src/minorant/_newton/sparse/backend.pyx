"""The sparse back end: choose which lines to eliminate beforehand, and factor what remains."""

from minorant._kernels.arena cimport Arena, Mark, doubles, int_zeros, rewind, take_zeroed
from minorant._kernels.matrix cimport Compressed
from minorant._kernels.supernodes cimport Factor, factor_supernodes, solve_supernodes
from minorant._kernels.vector cimport fill
from minorant._kernels.watch cimport Watch
from minorant._newton.backend cimport Backend, Effort, Structure
from minorant._newton.sparse.ordering cimport Graph, Ordering, new_ordering, order_by_least_fill
from minorant._newton.sparse.reduction cimport (
    Reduced, Split, earlier_neighbours, expand_solution, keep_line, length_of,
    new_reduced, new_split, reduce_rhs, reduced_graph, set_diagonal,
)
from minorant._newton.sparse.symbolic cimport Outline, new_factor, outline_factor

include "thresholds.pxi"

cdef struct Sparse:
    Py_ssize_t quantities
    Reduced reduced
    Factor L
    double* x
    bint is_analysed, is_factored  # false if the watch cut the work short

cdef struct Cut:  # long lines of more than `longest` entries are kept
    bint rows_are_long
    int longest
    double guess  # at the cycles of a factorisation, from the lengths alone

cdef struct Plan:
    Split split
    Outline outline
    Effort effort


cdef inline double line_cycles(double length) noexcept nogil:
    """To add an eliminated line to the reduced matrix."""
    return SCATTER_CYCLES * length * (length + 1) / 2 + TAIL_CYCLES * length


cdef int choose_cut(
    const Structure* structure, bint rows_are_long, Cut* out, Arena* arena
) except -1 nogil:
    """An eliminated line makes a dense block of its own length. A kept one may fill a row."""
    cdef const Compressed* lines = &structure.A.csr if rows_are_long else &structure.A.csc
    cdef int i, length, short = structure.A.cols if rows_are_long else structure.A.rows
    cdef Mark mark = arena.top
    cdef int* counts = int_zeros(arena, <Py_ssize_t>short + 1)
    cdef double guess, kept = lines.count, eliminated = 0
    for i in range(lines.count):
        counts[length_of(lines, i)] += 1
    out[0] = Cut(rows_are_long, -1, 0)
    for length in range(short + 1):
        if counts[length] or length == 0:
            kept -= counts[length]
            eliminated += counts[length] * line_cycles(length)
            guess = (
                eliminated + NODE_CYCLES * (short + kept)
                + PRODUCT_CYCLES * (<double>length * length * length + kept * kept * kept) / 6
                + SOLVES_PER_FACTOR * ENTRY_CYCLES * length * length / 2
                + (PRODUCT_CYCLES * kept / 2 + SOLVES_PER_FACTOR * ENTRY_CYCLES) * kept * short
            )
            if length == 0 or guess < out.guess:
                out.longest, out.guess = length, guess
    rewind(arena, mark)
    return 0


cdef int make_plan(
    const Structure* structure, Cut cut, Plan* out, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Split* split = &out.split
    cdef int line, length
    new_split(split, structure.A, cut.rows_are_long, arena)
    out.effort = Effort(0, 0)
    for line in range(split.long_lines.count):
        length = length_of(&split.long_lines, line)
        if length > cut.longest:
            keep_line(split, line)
        else:
            out.effort.factor += line_cycles(length)
            out.effort.solve += 2 * SCATTER_CYCLES * (length + 1)
    cdef Ordering order
    cdef Graph graph
    new_ordering(&order, split.nodes, arena)
    cdef Mark mark = arena.top
    reduced_graph(split, &graph, arena, watch)
    if not watch.expired:
        order_by_least_fill(graph, &order, arena, watch)
    rewind(arena, mark)
    if not watch.expired:
        earlier_neighbours(split, &order, &graph, arena)
        outline_factor(graph, order, &out.outline, arena, watch)
        out.effort.factor += out.outline.effort.factor
        out.effort.solve += out.outline.effort.solve
    return 0


cdef int choose_plan(
    const Structure* structure, Plan* out, Arena* arena, Watch* watch
) except -1 nogil:
    cdef Cut by_columns, by_rows
    choose_cut(structure, False, &by_columns, arena)
    choose_cut(structure, True, &by_rows, arena)
    if ROWS_HANDICAP * by_rows.guess < by_columns.guess:
        return make_plan(structure, by_rows, out, arena, watch)
    return make_plan(structure, by_columns, out, arena, watch)


cdef void* setup(
    const Structure* structure, Effort* effort, Arena* arena, Watch* watch
) except NULL nogil:
    cdef Sparse* self = <Sparse*>take_zeroed(arena, sizeof(Sparse))
    cdef Plan plan
    self.quantities = <Py_ssize_t>structure.A.cols + structure.A.rows
    choose_plan(structure, &plan, arena, watch)
    effort[0] = plan.effort
    if not watch.expired:
        new_factor(&plan.outline, &self.L, arena, watch)
    if not watch.expired:
        new_reduced(&plan.split, &plan.outline.order, &self.L, &self.reduced, arena)
        self.x = doubles(arena, self.L.order)
        self.is_analysed = True
    return self


cdef int factor(void* state, const double* D, Watch* watch) except -1 nogil:
    cdef Sparse* self = <Sparse*>state
    self.is_factored = False
    if self.is_analysed:
        set_diagonal(&self.reduced, D)
        self.is_factored = factor_supernodes(&self.L, &self.reduced.matrix, PIVOT_FLOOR, watch)
    return 0


cdef int solve(void* state, const double* rhs, double* out, Watch* watch) except -1 nogil:
    cdef Sparse* self = <Sparse*>state
    if not self.is_factored:
        fill(self.quantities, 0, out)
        return 0
    reduce_rhs(&self.reduced, rhs, self.x)
    solve_supernodes(&self.L, self.x)
    expand_solution(&self.reduced, rhs, self.x, out)
    return 0


cdef Backend sparse_backend() noexcept nogil:
    return Backend(setup, factor, solve)
