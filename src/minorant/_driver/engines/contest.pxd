from minorant._driver.engine cimport Attempt
from minorant._driver.task cimport Task

# Both go on with the attempt's trial, for as long as its forecast is within the budget.
cdef int run_simplex_trial(Task* task, const Attempt* attempt) except -1 nogil
cdef int run_side_by_side(Task* task, const Attempt* attempt) except -1 nogil
