"""The options of a solve, checked once."""

cimport cython
from libc.limits cimport INT_MAX, LLONG_MAX
from libc.math cimport INFINITY, NAN, isnan

from minorant._base.pool cimport BLAS_LIMIT
from minorant._driver.job cimport (
    ALWAYS, AUTO, BARRIER, IF_USEFUL, NEVER, PDHG, PRIMAL_DUAL, SIMPLEX, Algorithm, Settings,
)
from minorant._driver.plans cimport find_engine
from minorant._ipm.steps.registry cimport find_rule
from minorant._linalg.registry cimport find_linear_solver
from minorant._model.arrays cimport flag, real_array, require_finite

import warnings
from numbers import Integral, Real

METHODS = ("auto", "primal-dual", "barrier", "simplex", "pdhg")
NEWTON_METHODS = METHODS[1:3]  # those that take a step rule
NEWTON_OPTIONS = ("step", "linear_solver", "callback")
DEFAULT_STEP = "minorant"
NEWTON_STEPS = 500  # unless max_iter says otherwise
DEFAULTS = {
    "method": "auto",
    "crossover": None,
    "basis": None,
    "step": None,
    "linear_solver": "auto",
    "tol": 1e-8,
    "max_iter": None,
    "time_limit": None,
    "cutoff": None,
    "presolve": True,
    "threads": None,
    "x0": None,
    "eta0": None,
    "callback": None,
    "verbose": False,
    "trace": False,
    "_fraction": 0.99,  # of the step to the boundary, for step="fraction"
    "_without": (),  # the names of short cuts that are not to run, to measure what they are worth
    "_log": None,  # takes each line that `verbose` would print
}


cdef str text(str name, value):
    if not isinstance(value, str):
        raise TypeError(f"{name} is {value!r}; it must be a string")
    return str(value)


cdef double number(str name, value) except? -1:
    if type(value) is not float and (type(value) is bool or not isinstance(value, Real)):
        raise TypeError(f"{name} is {value!r}; it must be a number")
    return value


cdef double between(str name, value, double low, double high) except? -1:
    if not low < number(name, value) < high:
        raise ValueError(f"{name} is {value!r}; it must lie strictly between {low:g} and {high:g}")
    return value


cdef int count(str name, value) except -1:
    if type(value) is not int and (type(value) is bool or not isinstance(value, Integral)):
        raise TypeError(f"{name} is {value!r}; it must be an integer")
    if value < 0:
        raise ValueError(f"{name} is {value!r}; it must not be negative")
    return min(value, <object>INT_MAX)


cdef int thread_limit(value) except -1:
    if value is None:
        return BLAS_LIMIT
    if count("threads", value) == 0:
        raise ValueError("threads is 0; it must be at least 1, or None")
    return count("threads", value)


@cython.final
cdef class Options:
    def __cinit__(self, dict keywords):
        for name in keywords:
            if name not in DEFAULTS:
                known = ", ".join([option for option in DEFAULTS if option[0] != "_"])
                raise TypeError(f"unknown option {name!r}; the options are {known}")
        cdef dict given = DEFAULTS | keywords
        method = text("method", given["method"])
        if method not in METHODS:
            raise ValueError(f"method is {method!r}; it must be one of {', '.join(METHODS)}")
        self.settings.method = <Algorithm><int>METHODS.index(method)
        step = given["step"]
        self.settings.step_rule = find_rule(DEFAULT_STEP if step is None else text("step", step))
        linear_solver = text("linear_solver", given["linear_solver"])
        find_linear_solver(linear_solver, &self.settings.linear_solver)
        self.settings.tunes_newton = step is not None or linear_solver != "auto"
        self.settings.fraction = between("_fraction", given["_fraction"], 0, 1)
        self.settings.tol = between("tol", given["tol"], 0, 1)
        steps = given["max_iter"]
        self.settings.max_iter = INT_MAX if self.settings.method == PDHG else NEWTON_STEPS
        if steps is not None:
            self.settings.max_iter = count("max_iter", steps)
        for name in given["_without"]:
            self.settings.banned |= 1 << <int>find_engine(name)
        self.settings.presolve = flag("presolve", given["presolve"])
        self.settings.threads = thread_limit(given["threads"])
        self.verbose = flag("verbose", given["verbose"])
        self.log = given["_log"]
        self.trace = flag("trace", given["trace"])

        limit = given["time_limit"]
        self.settings.time_limit = INFINITY if limit is None else number("time_limit", limit)
        if not self.settings.time_limit >= 0:
            raise ValueError(f"time_limit is {limit!r}; it must be 0 seconds or more")
        cutoff = given["cutoff"]
        self.settings.cutoff = NAN if cutoff is None else number("cutoff", cutoff)
        if cutoff is not None and isnan(self.settings.cutoff):
            raise ValueError("cutoff is nan; it must be a value of the objective, or None")
        self.callback = given["callback"]
        if self.callback is not None and not callable(self.callback):
            raise TypeError(f"callback is {self.callback!r}; it must be callable")

        for name in ("x0", "eta0"):
            if given[name] is not None and self.settings.method != BARRIER:
                warnings.warn(f'{name} is ignored: it starts method="barrier" only', stacklevel=1)
        if given["eta0"] is not None:
            self.settings.eta0 = between("eta0", given["eta0"], 0, INFINITY)
        if given["x0"] is not None:
            self.x0 = real_array("x0", given["x0"]).copy()
            require_finite("x0", self.x0)
        self.read_pivoting(given["crossover"], given["basis"], steps is not None)
        for name in NEWTON_OPTIONS if self.settings.method in (SIMPLEX, PDHG) else ():
            if given[name] != DEFAULTS[name]:
                kind = "simplex" if self.settings.method == SIMPLEX else "first-order"
                warnings.warn(f"{name} is ignored: the {kind} method takes no Newton steps")

    cdef int read_pivoting(self, crossover, basis, bint has_limit) except -1:
        cdef Settings* settings = &self.settings
        settings.crossover, settings.max_pivots = IF_USEFUL, LLONG_MAX
        if crossover is not None:
            settings.crossover = ALWAYS if flag("crossover", crossover) else NEVER
        if basis is not None and settings.method in (PRIMAL_DUAL, BARRIER, PDHG):
            warnings.warn('basis is ignored: it starts method="simplex" only', stacklevel=1)
        elif basis is not None:
            self.basis, settings.method = basis, SIMPLEX
        if settings.method == SIMPLEX:
            if settings.crossover == NEVER:
                raise ValueError("crossover=False forbids pivots, which the simplex method needs")
            settings.crossover = ALWAYS
            if has_limit:
                settings.max_pivots = settings.max_iter
        elif settings.method == AUTO and (self.callback is not None or self.trace):
            settings.method = PRIMAL_DUAL  # they follow Newton steps
        return 0


cdef Options default_options = Options({})


cdef Options read_options(dict keywords):
    return Options(keywords) if keywords else default_options
