"""The table of the engines, and running them in the order of a plan."""

from minorant._base.arena cimport Mark, rewind
from minorant._base.ending cimport INACCURATE, UNDECIDED
from minorant._driver.choose cimport Plan
from minorant._driver.engine cimport (
    BOXED_SIFTING, COARSE_SIFTING, DENSE_SIMPLEX, EARLY_CROSSOVER, ENGINES, FINE_SIFTING,
    FIRST_ORDER, INTERIOR_POINT, KEPT_FACTORS, KEPT_TABLEAU, LANES, NETWORK_SIMPLEX, REFINEMENT,
    REVISED_SIMPLEX, ROW_GENERATION, SIDE_BY_SIDE, SIMPLEX_TRIAL, SPARSE_SIFTING, Attempt, Engine,
    EngineId,
)
from minorant._driver.engines.contest cimport run_side_by_side, run_simplex_trial
from minorant._driver.engines.dense cimport run_dense_simplex, run_row_generation, take_lane
from minorant._driver.engines.first_order cimport run_first_order
from minorant._driver.engines.interior cimport (
    analyse_newton_system, run_early_crossover, run_interior_point,
)
from minorant._driver.engines.network cimport analyse_network, run_network_simplex
from minorant._driver.engines.refinement cimport run_refinement
from minorant._driver.engines.revised cimport run_revised_simplex
from minorant._driver.incumbent cimport is_settled
from minorant._driver.sifting.rounds cimport sift_boxes, sift_coarsely, sift_finely, sift_sparsely
from minorant._driver.task cimport Task, log_line
from minorant._driver.warm.restart cimport restart_factors, restart_tableau
from minorant._transform.scaling cimport Scaling

cdef Engine[<int>ENGINES] TABLE
TABLE[<int>LANES] = Engine("lanes", take_lane, NULL)
TABLE[<int>KEPT_TABLEAU] = Engine("kept tableau", restart_tableau, NULL)
TABLE[<int>KEPT_FACTORS] = Engine("kept factors", restart_factors, NULL)
TABLE[<int>NETWORK_SIMPLEX] = Engine("network simplex", run_network_simplex, analyse_network)
TABLE[<int>DENSE_SIMPLEX] = Engine("dense simplex", run_dense_simplex, NULL)
TABLE[<int>ROW_GENERATION] = Engine("row generation", run_row_generation, NULL)
TABLE[<int>FINE_SIFTING] = Engine("fine sifting", sift_finely, NULL)
TABLE[<int>COARSE_SIFTING] = Engine("coarse sifting", sift_coarsely, NULL)
TABLE[<int>BOXED_SIFTING] = Engine("boxed sifting", sift_boxes, NULL)
TABLE[<int>SPARSE_SIFTING] = Engine("sparse sifting", sift_sparsely, NULL)
TABLE[<int>REVISED_SIMPLEX] = Engine("revised simplex", run_revised_simplex, NULL)
TABLE[<int>SIMPLEX_TRIAL] = Engine("simplex trial", run_simplex_trial, NULL)
TABLE[<int>SIDE_BY_SIDE] = Engine("side by side", run_side_by_side, analyse_newton_system)
TABLE[<int>FIRST_ORDER] = Engine("first-order method", run_first_order, NULL)
TABLE[<int>INTERIOR_POINT] = Engine("interior point", run_interior_point, analyse_newton_system)
TABLE[<int>EARLY_CROSSOVER] = Engine(
    "interior point with early crossover", run_early_crossover, analyse_newton_system
)
TABLE[<int>REFINEMENT] = Engine("simplex with refinement", run_refinement, NULL)

ENGINE_NAMES = [TABLE[k].name.decode() for k in range(<int>ENGINES)]


cdef int find_engine(str name) except -1:
    if name not in ENGINE_NAMES:
        raise ValueError(f"no engine is named {name!r}; they are {', '.join(ENGINE_NAMES)}")
    return ENGINE_NAMES.index(name)


cdef const char* engine_name(EngineId engine) noexcept nogil:
    return TABLE[<int>engine].name


cdef double analyse(Task* task, Attempt* attempt) except -1 nogil:
    cdef const Engine* engine = &TABLE[<int>attempt.engine]
    return 0 if engine.analyse == NULL else engine.analyse(task, attempt)


cdef int follow_plan(Task* task, Plan plan, int ending) except -1 nogil:
    cdef Mark mark = task.job.arena.top
    cdef Scaling scaling = task.scaling
    cdef Attempt* attempt
    cdef int k
    for k in range(plan.count):
        attempt = &plan.attempts[k]
        log_line(task, engine_name(attempt.engine), attempt.reason, 0, 0, 0)
        if attempt.analysis == NULL:
            analyse(task, attempt)
        ending = TABLE[<int>attempt.engine].run(task, attempt)
        rewind(task.job.arena, mark)
        task.scaling = scaling
        if is_settled(task.incumbent) or ending not in (INACCURATE, UNDECIDED):
            break
    return ending
