# The conjugate-gradient back end. It never forms the normal matrix.

from minorant._base.arena cimport Arena, take
from minorant._base.watch cimport Watch
from minorant._linalg.backend cimport Backend, Effort, Structure
from minorant._linalg.conjugate cimport Conjugate, new_conjugate, set_diagonal, solve_iteratively


cdef void* cg_setup(
    const Structure* structure, Effort* effort, Arena* arena, Watch* watch
) except NULL nogil:
    cdef Conjugate* self = <Conjugate*>take(arena, sizeof(Conjugate))
    new_conjugate(self, structure.A, arena)
    effort.factor, effort.solve = 0, 1
    return self


cdef int cg_factor(void* state, const double* D, Watch* watch) except -1 nogil:
    set_diagonal(<Conjugate*>state, D)
    return 0


cdef int cg_solve(void* state, const double* rhs, double* out, Watch* watch) except -1 nogil:
    solve_iteratively(<Conjugate*>state, rhs, out, watch)
    return 0


cdef Backend cg_backend() noexcept nogil:
    return Backend(cg_setup, cg_factor, cg_solve, False, NULL, NULL, NULL)


register("cg", Choice(cg_backend(), cg_backend(), BY_STRUCTURE))
