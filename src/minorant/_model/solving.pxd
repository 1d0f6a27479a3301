from minorant._driver.driver cimport Route
from minorant._driver.job cimport Answer, Job
from minorant._model.options cimport Options
from minorant._model.problem cimport Problem
from minorant._model.result cimport Result

# The job needs no watch. The answer lives until the arena is rewound.
cdef Result run_job(
    Route route, void* context, Job* job, Problem problem, Options options, Answer* answer
)
cdef Result solve_once(Problem problem, Options options)
