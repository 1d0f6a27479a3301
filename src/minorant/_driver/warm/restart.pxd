# The engines that go on from `start.warm`, and bring it up to date. They run on the first Task.

from minorant._driver.engine cimport Attempt
from minorant._driver.incumbent cimport Incumbent
from minorant._driver.task cimport Task
from minorant._driver.warm.memory cimport WarmStart

cdef int restart_tableau(Task* task, const Attempt* attempt) except -1 nogil
cdef int restart_factors(Task* task, const Attempt* attempt) except -1 nogil
# After other engines have given the answer, by this much work.
cdef void remember_fresh_solve(
    WarmStart* warm, const Incumbent* incumbent, double work, bint took_steps
) noexcept nogil
