# The coarsest partition of an LP's rows and columns in which the members of a class look alike:
# they have the same bounds and cost, and the same entries in each class of the other side.

from minorant._base.arena cimport Arena
from minorant._base.watch cimport Watch
from minorant._linalg.matrix cimport LP

cdef struct Classes:  # of the columns, or of the rows
    int count
    int* leader  # per line, the first of its class

# For a sparse LP. False if either side has more classes than this share of its lines, or if it
# would take too long to tell. Hashes are compared, so unlike lines may, rarely, share a class.
cdef bint refine_colours(
    const LP* lp, double share, Classes* columns, Classes* rows, Arena* arena, Watch* watch
) except -1 nogil
