from minorant._driver.findings cimport Findings, Source
from minorant._simplex.engine cimport Engine

# From the engine's basis, pivot and refine until the findings are settled. Gives the last Ending.
cdef int pivot_to_verdict(Findings* findings, Engine* engine) except -1 nogil
# Offer the vertex that the engine last read, and give its shortfall.
cdef double offer_vertex(
    Findings* findings, const Engine* engine, Source source, bint has_basis
) noexcept nogil
