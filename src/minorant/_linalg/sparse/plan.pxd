from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.backend cimport Effort, Structure
from minorant._linalg.sparse.reduction cimport Split
from minorant._linalg.sparse.symbolic cimport Outline

cdef struct FactorPlan:
    Split split
    double edges  # about as many as the reduced graph has, each counted twice
    Effort line_effort  # of the eliminated lines
    Outline outline  # incomplete if the effort is infinite, but for its size
    Effort effort  # of it all

# The effort is infinite if no factor fits in memory, or if the watch expired.
cdef int choose_plan(
    const Structure* structure, FactorPlan* out, Arena* arena, Watch* watch
) except -1 nogil
