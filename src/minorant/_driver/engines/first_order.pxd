from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task
from minorant._linalg.matrix cimport Matrix

cdef double first_order_work(const Matrix* A) noexcept nogil  # of one step
# It goes on for as long as it is on course to finish within the budget.
cdef int run_first_order(Task* task, const Attempt* attempt) except -1 nogil
