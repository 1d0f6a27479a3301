from minorant._driver.job cimport Answer, Job
from minorant._model.options cimport Options
from minorant._model.problem cimport Problem
from minorant._model.result cimport Result

# The job needs its arena and its start. The answer lives until the arena is rewound.
cdef Result run_job(Job* job, Problem problem, Options options, Answer* answer)
cdef Result solve_once(Problem problem, Options options)
