from minorant._driver.reduced cimport ReducedLP
from minorant._linalg.system cimport System
from minorant._simplex.parametric.path cimport Parametric
from minorant._transform.standard_form cimport StandardForm

cdef struct InteriorStage:
    ReducedLP* reduced
    StandardForm standard
    System system
    Parametric parametric
    signed char* status
    int iterations  # that the listener has heard of

# Analyse the KKT system. Gives the work that the method is likely to take: ∞ if the factor is
# beyond this machine.
cdef double prepare_interior(InteriorStage* self, ReducedLP* reduced) except -1 nogil
cdef int run_interior(InteriorStage* self) except -1 nogil  # gives the method's Ending
