# Every tolerance is relative to the terms that were summed, so none depends on units.

# A sum this small is zero: it leaves room for some dozens of roundings.
cdef const double ROUNDING = 1e-14
# The same for an entry of A, which does not carry the size of its earlier terms.
cdef const double CANCELLED = 1e-12
# A violation this small passes the check of the answer, and is too thin to certify.
cdef const double TOLERATED = 1e-10
# A number passes on at most this multiple of its value as its size. Worst-case sizes would grow
# exponentially along a chain of rows, until honest data looked like rounding errors.
cdef const double INHERITED = 32
# A substitution may add to an entry or a cost at most this multiple of it, and so keeps 12 digits.
cdef const double GROWTH = 1e4
# The least pivot, against the rest of its row. A chain of substitutions could otherwise overflow.
# Columns in units of 1e±9 leave a margin of 1e6.
cdef const double LEAST_PIVOT = 1e-24
# A bound is loose when its term is this many times what the row allows, and so has the wrong scale.
cdef const double LOOSE = 1e3

cdef enum:
    # These keep the time linear in the number of entries.
    SCANS = 8  # of one line, unless it is short
    SHORT_LINE = 4
    SEARCHED_LINE = 256  # the longest line in which a substitution looks for an entry
    COPIED_ROW = 32  # the longest row that it adds to another
    PROBES = 8  # of the hash table, for one line
