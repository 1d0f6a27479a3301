"""Phase 1: a strictly feasible start for the barrier method."""

from libc.string cimport memset

from minorant._ipm.embedding cimport (
    Embedding, correct, correct_centrality, factor_embedding, find_certificate, new_embedding,
    predict, take_step,
)
from minorant._ipm.iterate cimport Iterate, copy_iterate, describe, find_slacks, measure, shift
from minorant._ipm.kkt cimport solve_kkt
from minorant._ipm.run cimport Progress, Run, check_limits, count_iteration
from minorant._ipm.start cimport cold_start
from minorant._kernels.arena cimport Mark, rewind, zeros
from minorant._kernels.ending cimport NO_INTERIOR, TIME_LIMIT, UNDECIDED
from minorant._kernels.vector cimport copy, fill, smallest

# A start is on the equalities if it misses them by less than this share of its size.
cdef const double ON_EQUALITY = 1e-9
# A start keeps this share of each slack when the residuals are removed.
cdef const double INTERIOR_MARGIN = 0.1
# The search for one gives up at this μ, where slacks are rounding, or after this many steps.
cdef const double NO_ROOM = 1e-14
cdef const int MAX_SEARCH_STEPS = 60


cdef bint is_interior(Iterate* point) noexcept nogil:
    """Set the slacks from x, and test them."""
    cdef int sides = point.form.sides
    find_slacks(point)
    fill(sides, 0, point.z)
    measure(point)
    return smallest(sides, point.s) > 0 and point.primal_error <= ON_EQUALITY * point.primal_size


cdef int search(Run* run, Embedding* embedding, Iterate* out) except -1 nogil:
    """Follow the embedding with no objective, until its residuals can be removed in one step."""
    cdef Iterate* point = &embedding.point
    cdef Progress progress
    memset(&progress, 0, sizeof(Progress))
    point.cost = zeros(run.arena, run.form.A.cols)
    embedding.kkt.regularisation = BARRIER_REGULARISATION
    cold_start(point)
    measure(point)
    cdef int ending = check_limits(run), steps = 0
    while ending == UNDECIDED:
        factor_embedding(embedding, BARRIER_ALLOWANCE, True)
        if run.watch.expired:
            return TIME_LIMIT
        fill(run.form.sides, -1, embedding.trial.b)
        solve_kkt(&embedding.kkt, embedding.trial.b, point, True, embedding.trial.solution)
        if 1 + smallest(run.form.sides, embedding.trial.solution.a) > INTERIOR_MARGIN:
            copy_iterate(point, out)
            shift(out, 1, 0, embedding.trial.solution.move)
            if is_interior(out):
                return UNDECIDED
        predict(embedding)
        correct(embedding)
        correct_centrality(embedding)
        take_step(embedding, &progress)
        measure(point)
        describe(point, &progress)
        count_iteration(run, &progress)
        steps += 1
        ending = UNDECIDED if run.stopped else find_certificate(embedding)
        if ending == UNDECIDED:
            ending = check_limits(run)
        if ending == UNDECIDED and (not embedding.mu > NO_ROOM or steps >= MAX_SEARCH_STEPS):
            return NO_INTERIOR
    return ending


cdef int phase_one(Run* run, Iterate* out) except -1 nogil:
    if run.start_x != NULL:
        copy(run.form.A.cols, run.start_x, out.primal)
        if is_interior(out):
            return UNDECIDED
        run.start_refused = True
    cdef Mark mark = run.arena.top
    cdef Embedding embedding
    new_embedding(&embedding, run)
    cdef int ending = search(run, &embedding, out)
    if ending != UNDECIDED:
        copy_iterate(&embedding.point, out)
    fill(run.form.variables, 0, out.dual)
    rewind(run.arena, mark)
    return ending
