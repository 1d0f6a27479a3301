"""A strictly feasible start for the barrier method."""

from libc.string cimport memset

from minorant._kernels.arena cimport Mark, rewind, zeros
from minorant._kernels.vector cimport copy, fill, smallest
from minorant._methods.embedding cimport (
    Embedding, centre, correct, factor_embedding, find_certificate, new_embedding, predict,
    take_step,
)
from minorant._methods.equations cimport respond
from minorant._methods.iterate cimport Iterate, copy_iterate, describe, find_slacks, measure, shift
from minorant._methods.run cimport (
    NO_INTERIOR, TIME_LIMIT, UNDECIDED, Progress, Run, check_limits, count_iteration,
)
from minorant._methods.start cimport cold_start

include "../thresholds.pxi"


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
    embedding.equations.regularisation = BARRIER_REGULARISATION
    cold_start(point)
    measure(point)
    cdef int ending = check_limits(run), steps = 0
    while ending == UNDECIDED:
        factor_embedding(embedding, BARRIER_ALLOWANCE, True)
        if run.watch.expired:
            return TIME_LIMIT
        fill(run.form.sides, -1, embedding.trial.b)
        respond(&embedding.equations, embedding.trial.b, point, True, embedding.trial.response)
        if 1 + smallest(run.form.sides, embedding.trial.response.a) > INTERIOR_MARGIN:
            copy_iterate(point, out)
            shift(out, 1, 0, embedding.trial.response.move)
            if is_interior(out):
                return UNDECIDED
        predict(embedding)
        correct(embedding)
        centre(embedding)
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


cdef int find_interior(Run* run, Iterate* out) except -1 nogil:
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
    fill(run.form.quantities, 0, out.dual)
    rewind(run.arena, mark)
    return ending
