"""What a solve returns."""

cimport cython
cimport numpy as cnp

from minorant._base.ending cimport INFEASIBLE, UNBOUNDED
from minorant._driver.job cimport Answer
from minorant._driver.report cimport Figures, Solution, report
from minorant._model.arrays cimport data, new_vector, vector_from
from minorant._model.problem cimport Problem

import numpy as np

from minorant._model.basis import unpack_basis
from minorant._model.status import MESSAGES, Status

cdef enum:
    PICKLE_VERSION = 3

FIELDS = (
    "status", "message", "x", "objective", "row_duals", "col_duals", "iterations", "gap",
    "primal_residual", "dual_residual", "certificate", "solve_time", "trace", "basis", "pivots",
    "bound", "row_values",
)

cdef tuple statuses = tuple(Status)
cdef tuple messages = tuple([MESSAGES[status] for status in Status])


@cython.final
cdef class Result:
    """The outcome of a solve.

    status, message
        How it ended.
    x, objective
        The optimum, or the best point of a run that ended early. NaN if there is no point. The
        objective of an unbounded problem is infinite, and x is then a feasible point.
    bound
        No feasible point has a better objective. It is infinite where no bound is known.
    row_values
        ``A @ x``.
    row_duals, col_duals
        The derivative of the objective with respect to the active bound of each row and column.
    gap, primal_residual, dual_residual
        The relative errors of the point, measured on the problem's own data.
    certificate
        Farkas multipliers on the rows if infeasible, a ray if unbounded, else None.
    basis
        A `Basis` where x is its vertex, else None.
    iterations, pivots, solve_time, trace
        The Newton steps, the simplex steps, the seconds, and with ``trace=True`` a structured
        array of the Newton steps.
    """

    def __init__(self):
        raise TypeError("a Result comes from minorant.solve")

    @property
    def basis(self):
        if type(self.kept_basis) is bytes:
            self.kept_basis = unpack_basis(self.kept_basis, len(self.kept_basis) - self.rows)
        return self.kept_basis

    @property
    def _waived(self):
        """The shares of the rows' and the costs' allowances that had no price in the test."""
        return self.waived[0], self.waived[1]

    def __repr__(self):
        return (
            f"<Result: {self.status}, objective {self.objective:.10g}, "
            f"{self.iterations} iterations, {self.solve_time:.3g} s>"
        )

    def __reduce__(self):
        fields = {name: getattr(self, name) for name in FIELDS}
        fields["status"] = self.status.value
        return restore_result, (PICKLE_VERSION, fields)


def fields_since_format_3(fields):
    """For a result or a batch. Without the problem's sense, only an objective that is optimal or
    unbounded tells a bound."""
    is_bound = (fields["status"] == Status.optimal) | (fields["status"] == Status.unbounded)
    return {
        "bound": np.where(is_bound, fields["objective"], np.nan)[()],
        "row_values": np.full_like(fields["row_duals"], np.nan),
    }


def restore_result(version, fields):
    """Stored pickles call this by its module and name: neither may change."""
    if version > PICKLE_VERSION:
        raise ValueError(f"this Result was pickled by a later minorant (format {version})")
    cdef Result result = Result.__new__(Result)
    if version == 1:
        fields = fields | {"basis": None, "pivots": 0}
    if version < 3:
        fields = fields | fields_since_format_3(fields)
    (
        status, result.message, result.x, result.objective, result.row_duals, result.col_duals,
        result.iterations, result.gap, result.primal_residual, result.dual_residual,
        result.certificate, result.solve_time, result.trace, result.kept_basis, result.pivots,
        result.bound, result.row_values,
    ) = [fields[name] for name in FIELDS]
    result.status = Status(status)
    return result


cdef str crossed_message(Problem problem, Py_ssize_t q):
    cdef Py_ssize_t cols = problem.lp.A.cols
    kind, index, names = (
        ("column", q, problem.col_names) if q < cols else ("row", q - cols, problem.row_names)
    )
    return (
        f"Infeasible: no value of {kind} {index if names is None else repr(names[index])} lies "
        f"between its bounds {problem.lp.lower[q]} and {problem.lp.upper[q]}."
    )


cdef Result new_result(Problem problem, const Answer* answer):
    cdef Py_ssize_t rows = problem.lp.A.rows, cols = problem.lp.A.cols
    cdef cnp.ndarray x = new_vector(cols), col_duals = new_vector(cols)
    cdef cnp.ndarray row_values = new_vector(rows), row_duals = new_vector(rows)
    cdef Figures figures = report(
        &problem.lp, problem.maximize, answer,
        Solution(data(x), data(row_values), data(row_duals), data(col_duals)),
    )
    cdef Result result = Result.__new__(Result)
    result.status, result.message = statuses[answer.ending], messages[answer.ending]
    if answer.crossed >= 0:
        result.message = crossed_message(problem, answer.crossed)
    result.x, result.row_duals, result.col_duals = x, row_duals, col_duals
    result.row_values, result.bound = row_values, figures.bound
    result.objective, result.gap = figures.objective, figures.gap
    result.primal_residual, result.dual_residual = figures.primal_residual, figures.dual_residual
    result.waived = [answer.waived[0], answer.waived[1]]
    if answer.basis != NULL:
        result.kept_basis, result.rows = (<char*>answer.basis)[:cols + rows], rows
    if answer.ending == INFEASIBLE or answer.ending == UNBOUNDED:
        result.certificate = vector_from(
            answer.certificate, rows if answer.ending == INFEASIBLE else cols
        )
    return result
