from minorant._driver.choose cimport Plan
from minorant._driver.engine cimport Attempt, EngineId
from minorant._driver.task cimport Task

cdef int find_engine(str name) except -1  # gives an EngineId
cdef const char* engine_name(EngineId engine) noexcept nogil
# The work that the attempt is likely to take, or 0 if its engine cannot tell.
cdef double analyse(Task* task, Attempt* attempt) except -1 nogil
# Gives the Ending of the last attempt that was made, or `ending` if there is none.
cdef int follow_plan(Task* task, Plan plan, int ending) except -1 nogil
