"""`linprog`, with SciPy's signature and result. Compiled, as it would dwarf a small solve."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, isfinite

from minorant._kernels.vector cimport axpy, copy, fill
from minorant._linalg.matrix cimport LP, Row, column_at, multiply, row_of
from minorant._model.arrays cimport (
    data, is_real_array, new_vector, require_finite, require_length, vector_from,
)
from minorant._model.options cimport Options
from minorant._model.problem cimport Problem
from minorant._model.result cimport Result
from minorant._model.solving cimport solve_once

import functools
import importlib

import numpy as np

from minorant._linprog import arguments as forms

cnp.import_array()

include "lagrangian.pxi"

STATUS_CODES = {
    "optimal": 0,
    "iteration_limit": 1,
    "time_limit": 1,
    "stopped": 1,
    "cutoff": 1,
    "infeasible": 2,
    "unbounded": 3,
    "inaccurate": 4,
    "no_interior": 4,
}
cdef Options DEFAULTS = Options(forms.solver_options("highs", None))


@functools.cache
def result_type():
    return importlib.import_module("scipy.optimize").OptimizeResult


cdef inline bint is_in_shape(value, int dimensions) noexcept:
    return is_real_array(value) and cnp.PyArray_NDIM(value) == dimensions


cdef cnp.ndarray finite_vector(str name, value):
    cdef cnp.ndarray vector = value if is_in_shape(value, 1) else forms.vector(name, value).copy()
    require_finite(name, vector)
    return vector


cdef cnp.ndarray read_block(str kind, A, b, Py_ssize_t cols, dict blocks):
    """Add A to `blocks`, and give b."""
    if A is None and b is None:
        return new_vector(0)
    name, rows = "A_" + kind, 0
    if A is not None:
        if not is_in_shape(A, 2) or cnp.PyArray_DIM(A, 1) != cols:
            A = forms.matrix(name, A, cols)
        if cnp.PyArray_Check(A):
            require_finite(name, A)
        blocks[name], rows = A, A.shape[0]
    b = finite_vector("b_" + kind, b)
    require_length("b_" + kind, b, rows, "row of " + name)
    return b


cdef object stacked(dict blocks):
    for block in blocks.values():
        if not cnp.PyArray_Check(block):
            return forms.stack_sparse(blocks)
    if len(blocks) == 2:
        return np.concatenate(tuple(blocks.values()))
    return next(iter(blocks.values()), None)


cdef tuple read_bounds(bounds, Py_ssize_t cols):
    if type(bounds) is tuple and len(bounds) == 2:
        lower, upper = bounds
        lower, upper = -INFINITY if lower is None else lower, INFINITY if upper is None else upper
        if type(lower) in (int, float) and type(upper) in (int, float) and lower <= upper:
            return lower, upper
    return forms.bound_pairs(bounds, cols)


cdef class Translation:
    """A call of `linprog` as a Problem, whose rows are the inequalities and then the equalities."""

    cdef Problem problem
    cdef cnp.ndarray b
    cdef Py_ssize_t inequalities
    cdef object callback

    cdef int read(self, c, A_ub, b_ub, A_eq, b_eq, bounds) except -1:
        cdef cnp.ndarray cost = finite_vector("c", c)
        cdef Py_ssize_t cols = cnp.PyArray_SIZE(cost)
        if cols == 0:
            raise ValueError("c is empty; it must have one entry per variable")
        cdef dict blocks = {}
        cdef cnp.ndarray upper_sides = read_block("ub", A_ub, b_ub, cols, blocks)
        cdef cnp.ndarray targets = read_block("eq", A_eq, b_eq, cols, blocks)
        cdef Py_ssize_t first = cnp.PyArray_SIZE(upper_sides), count = cnp.PyArray_SIZE(targets)
        cdef cnp.ndarray row_lower = new_vector(first + count)
        self.inequalities, self.b = first, new_vector(first + count)
        fill(first, -INFINITY, data(row_lower))
        copy(count, data(targets), data(row_lower) + first)
        copy(first, data(upper_sides), data(self.b))
        copy(count, data(targets), data(self.b) + first)
        lower, upper = read_bounds(bounds, cols)
        self.problem = Problem(
            cost, stacked(blocks), row_lower=row_lower, row_upper=self.b, lower=lower, upper=upper
        )
        return 0

    cdef tuple split(self, cnp.ndarray per_row):
        cdef Py_ssize_t first = self.inequalities, rows = self.problem.lp.A.rows
        return vector_from(data(per_row), first), vector_from(data(per_row) + first, rows - first)

    cdef tuple residuals(self, cnp.ndarray x):
        """SciPy's `slack` and `con`."""
        cdef cnp.ndarray residual = new_vector(self.problem.lp.A.rows)
        multiply(&self.problem.lp.A, data(x), data(residual))
        axpy(self.problem.lp.A.rows, -1, data(residual), data(self.b), data(residual))
        return self.split(residual)

    cdef tuple bound_side(self, Result result, const double* bound, double sign):
        cdef Py_ssize_t j, cols = self.problem.lp.A.cols
        cdef cnp.ndarray residual = new_vector(cols), marginals = new_vector(cols)
        cdef const double* x = data(result.x)
        cdef const double* duals = data(result.col_duals)
        for j in range(cols):
            data(residual)[j] = sign * (x[j] - bound[j]) + 0.0
            data(marginals)[j] = duals[j] if sign * duals[j] > 0 else 0
        return residual, marginals

    def report(self, iteration):
        slack, con = self.residuals(iteration.x)
        self.callback(result_type()(
            x=iteration.x, fun=iteration.objective, slack=slack, con=con, nit=iteration.iteration,
            status=0, success=False, phase=1, complete=False, message="",
        ))

    cdef double objective(self, Result result) noexcept:
        if result.kept_basis is None:
            return result.objective
        cdef const double* y = data(result.row_duals)
        cdef double value = lagrangian(&self.problem.lp, data(self.b), data(result.x), y)
        return value if isfinite(value) else result.objective

    cdef object answer(self, Result result, bint counts_crossover):
        make = result_type()
        status = STATUS_CODES[result.status]
        x = fun = slack = con = None
        sides = [(None, None)] * 4
        if status not in (2, 3) and result.objective == result.objective:
            x, fun = result.x, self.objective(result)
            slack, con = self.residuals(x)
            inequality_duals, equality_duals = self.split(result.row_duals)
            sides = [
                self.bound_side(result, self.problem.lp.lower, 1),
                self.bound_side(result, self.problem.lp.upper, -1),
                (con, equality_duals),
                (slack, inequality_duals),
            ]
        lower, upper, eqlin, ineqlin = [
            make({"residual": residual, "marginals": marginals}) for residual, marginals in sides
        ]
        return make({
            "x": x, "fun": fun, "slack": slack, "con": con, "success": status == 0,
            "status": status, "message": result.message, "nit": result.iterations or result.pivots,
            "crossover_nit": result.pivots if counts_crossover and result.iterations else 0,
            "lower": lower, "upper": upper, "eqlin": eqlin, "ineqlin": ineqlin,
            "mip_node_count": 0, "mip_dual_bound": 0.0, "mip_gap": 0.0,  # as for any LP
        })


@cython.binding(True)
@cython.embedsignature(False)
def linprog(
    c, A_ub=None, b_ub=None, A_eq=None, b_eq=None, bounds=(0, None), method="highs",
    callback=None, options=None, x0=None, integrality=None,
):
    """Minimise ``c @ x`` subject to ``A_ub @ x <= b_ub``, ``A_eq @ x == b_eq`` and `bounds`.

    A drop-in for `scipy.optimize.linprog`, with the same arguments, result and status codes.
    "highs-ipm" and "interior-point" run the primal-dual method, SciPy's other names the default
    one, and "barrier" the paper's. x is a vertex, except with "interior-point" or with the option
    ``crossover=False``.

    The other options are `maxiter`, `time_limit`, `presolve`, `disp`, `step`, `linear_solver` and
    the tolerances, of which the strictest is taken. An unknown one, or a bad value for one of
    SciPy's, gives an `OptimizeWarning`. Integer variables are refused.
    """
    cdef Translation call = Translation.__new__(Translation)
    cdef dict keywords = None
    if options is not None or method != "highs" or x0 is not None or callback is not None:
        keywords = forms.solver_options(method, options)
    if integrality is not None:
        forms.refuse_integers(integrality)
    call.read(c, A_ub, b_ub, A_eq, b_eq, bounds)
    if x0 is not None:
        keywords["x0"] = forms.start(x0, call.problem.lp.A.cols, keywords["method"] == "barrier")
    if callback is not None:
        call.callback = callback
        keywords["callback"] = call.report if callable(callback) else callback
    cdef Result result = solve_once(call.problem, Options(keywords) if keywords else DEFAULTS)
    # SciPy reports a crossover only where the method's name asks for an interior point.
    return call.answer(result, keywords is not None and keywords["method"] != "auto")
