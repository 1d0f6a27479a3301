"""Restarted Halpern PDHG with reflection (Lu and Yang, 2024)."""

from libc.math cimport fabs, sqrt

from minorant._base.arena cimport Arena, doubles
from minorant._base.pool cimport Pool, share, start_threads
from minorant._base.precision cimport ROUNDING
from minorant._base.watch cimport Watch, expired
from minorant._first_order.saddle cimport new_saddle
from minorant._kernels.hybrid cimport Half, multiply_lines, step_columns, step_rows
from minorant._kernels.vector cimport axpy, copy, dot
from minorant._linalg.matrix cimport LP

# The geometric mean of the two steps. Times ‖A‖₂, it must be below 1.
cdef const double STEP = 0.998
# A restart comes when the motion has fallen to the first share, or to the second and rises again,
# or when the epoch has taken the third share of all the steps.
cdef const double SUFFICIENT = 0.2
cdef const double NECESSARY = 0.5
cdef const double LONGEST_EPOCH = 0.36
# Where the LP has no optimum, ω would grow or fall without end.
cdef const double LARGEST_BALANCE = 1e12
# A line costs as much as this many entries. A thread takes at least this many entries at a time.
cdef const int LINE_ENTRIES = 3
cdef const double PIECE_ENTRIES = 15000
# The steps that a run is sure to take, for the choice of threads.
cdef const double FEWEST_STEPS = 100

cdef struct HalfSweep:  # over one half
    const Half* half
    const double* v
    double* out  # for a product; NULL for a step
    double weight
    bint is_kept
    int pieces


cdef inline double effort_before(const Half* half, int line) noexcept nogil:
    return half.start[line] + <double>LINE_ENTRIES * line


cdef int first_line(const Half* half, int piece, int pieces) noexcept nogil:
    cdef double effort = effort_before(half, half.count) * piece / pieces
    cdef int middle, low = 0, high = half.count
    while low < high:
        middle = low + (high - low) // 2
        if effort_before(half, middle) < effort:
            low = middle + 1
        else:
            high = middle
    return low


cdef void sweep_piece(void* context, int piece, int thread) noexcept nogil:
    cdef const HalfSweep* sweep = <HalfSweep*>context
    cdef int first = first_line(sweep.half, piece, sweep.pieces)
    cdef int last = first_line(sweep.half, piece + 1, sweep.pieces)
    if sweep.out != NULL:
        multiply_lines(sweep.half, first, last, sweep.v, sweep.out)
    elif sweep.half.cost != NULL:
        step_columns(sweep.half, first, last, sweep.v, sweep.weight, sweep.is_kept)
    else:
        step_rows(sweep.half, first, last, sweep.v, sweep.weight, sweep.is_kept)


cdef void multiply(Halpern* self, const Half* half, const double* v, double* out) noexcept nogil:
    cdef HalfSweep sweep = HalfSweep(half, v, out, 0, False, self.pieces)
    share(self.pool, sweep_piece, &sweep, self.pieces)


cdef void take_step(Halpern* self, bint is_kept) noexcept nogil:
    cdef const Half* columns = &self.saddle.columns
    cdef const Half* rows = &self.saddle.rows
    cdef double weight = (self.epoch_steps + 1.0) / (self.epoch_steps + 2.0)
    cdef HalfSweep sweep = HalfSweep(columns, rows.point, NULL, weight, is_kept, self.pieces)
    share(self.pool, sweep_piece, &sweep, self.pieces)
    sweep.half, sweep.v = rows, columns.reflection
    share(self.pool, sweep_piece, &sweep, self.pieces)
    self.steps += 1
    self.epoch_steps += 1


cdef double measure_motion(Halpern* self) noexcept nogil:
    """In the norm in which the step expands nothing."""
    cdef const Half* columns = &self.saddle.columns
    cdef const Half* rows = &self.saddle.rows
    axpy(columns.count, -1, columns.image, columns.reflection, self.x_change)
    axpy(rows.count, -1, rows.image, rows.reflection, self.y_change)
    multiply(self, rows, self.x_change, self.activity)
    return sqrt(max(
        dot(columns.count, self.x_change, self.x_change) * self.balance
        + dot(rows.count, self.y_change, self.y_change) / self.balance
        + 2 * STEP * dot(rows.count, self.y_change, self.activity),
        0,
    ))


cdef void measure_error(Halpern* self) noexcept nogil:
    """A reduced cost is a residual unless its column is on the bound that it belongs to."""
    cdef const Half* columns = &self.saddle.columns
    cdef const Half* rows = &self.saddle.rows
    cdef double value, primal = 0, dual = 0, minorant = 0
    cdef double objective = dot(columns.count, columns.cost, columns.image)
    cdef int k
    multiply(self, rows, columns.image, self.activity)
    multiply(self, columns, rows.image, self.prices)
    for k in range(rows.count):
        value = self.activity[k]
        primal += (value - min(max(value, rows.lower[k]), rows.upper[k])) ** 2
        if rows.image[k] != 0:
            minorant += rows.image[k] * (rows.lower[k] if rows.image[k] > 0 else rows.upper[k])
    for k in range(columns.count):
        value = columns.cost[k] - self.prices[k]
        minorant += value * columns.image[k]
        if columns.image[k] != (columns.lower[k] if value > 0 else columns.upper[k]):
            dual += value * value
    cdef double gap = fabs(objective - minorant) / (1 + fabs(objective) + fabs(minorant))
    self.error = sqrt(primal + dual + gap * gap)


cdef void set_balance(Halpern* self, double balance) noexcept nogil:
    self.balance = balance
    self.saddle.columns.step, self.saddle.rows.step = STEP / balance, STEP * balance


cdef int start_halpern(
    Halpern* self, const LP* lp, const double* unit, Pool* pool, Arena* arena
) except -1 nogil:
    new_saddle(&self.saddle, lp, unit, arena)
    cdef const Half* columns = &self.saddle.columns
    cdef const Half* rows = &self.saddle.rows
    cdef double effort = max(effort_before(rows, rows.count), effort_before(columns, columns.count))
    cdef int most = <int>min(effort / PIECE_ENTRIES, 1e6)
    self.pool, self.pieces = pool, 1
    if most > 1:
        self.pieces = min(most, start_threads(pool, FEWEST_STEPS * 2 * effort))
    self.activity, self.y_change = doubles(arena, rows.count), doubles(arena, rows.count)
    self.prices, self.x_change = doubles(arena, columns.count), doubles(arena, columns.count)
    self.steps = self.epoch_steps = 0
    set_balance(self, 1)
    return 0


cdef int advance(Halpern* self, int steps, Watch* watch) except -1 nogil:
    cdef bint is_last = False
    while not is_last:
        steps -= 1
        is_last = steps <= 0 or expired(watch)
        take_step(self, is_last or self.epoch_steps == 0)
        if self.epoch_steps == 1:
            self.first_motion = self.motion = measure_motion(self)
    self.last_motion, self.motion = self.motion, measure_motion(self)
    measure_error(self)
    return 0


cdef bint is_restart_due(const Halpern* self) noexcept nogil:
    return (
        self.motion <= SUFFICIENT * self.first_motion
        or self.last_motion < self.motion <= NECESSARY * self.first_motion
        or self.epoch_steps >= LONGEST_EPOCH * self.steps
    )


cdef double move_anchor(const Half* half, double* change) noexcept nogil:
    """Gives the distance."""
    axpy(half.count, -1, half.anchor, half.image, change)
    copy(half.count, half.image, half.anchor)
    copy(half.count, half.image, half.point)
    return sqrt(dot(half.count, change, change))


cdef void restart(Halpern* self) noexcept nogil:
    """ω goes half way, in its logarithm, to the ratio of the distances that y and x have moved.
    If one has not moved, its step may be lost in rounding, so ω goes half way back to 1."""
    cdef double primal = move_anchor(&self.saddle.columns, self.x_change)
    cdef double dual = move_anchor(&self.saddle.rows, self.y_change)
    cdef double ratio = dual / primal if min(primal, dual) > ROUNDING else 1
    cdef double balance = sqrt(self.balance * ratio)
    set_balance(self, min(max(balance, 1 / LARGEST_BALANCE), LARGEST_BALANCE))
    self.epoch_steps = 0
