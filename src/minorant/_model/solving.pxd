from minorant._driver.job cimport Job
from minorant._model.options cimport Options
from minorant._model.problem cimport Problem
from minorant._model.result cimport Result

cdef Result run_job(Job* job, Problem problem, Options options)  # the job needs no watch
cdef Result solve_once(Problem problem, Options options)
