"""minorant as one of linopy's solver classes, and its entry in linopy's tables."""

import functools
import multiprocessing
import sys
import warnings
from pathlib import Path
from typing import Any

from linopy import Model, solvers

from minorant._adapters import translation
from minorant._adapters.linopy_model import Translated
from minorant._analysis.conflict import iis
from minorant._files import portable, streams
from minorant._files.basis import read_basis, write_basis
from minorant._model.basis import Basis
from minorant._model.result import Result
from minorant._model.solving import solve

NAME = "minorant"


class Minorant(solvers.Solver):  # type: ignore[misc]
    """`solver_model` is the `Problem`, and `result` the `Result` of the last solve.

    The pickle of a solved model names this class by its module and name: neither may change.
    """

    display_name = NAME
    features = frozenset(
        solvers.SolverFeature[name]
        for name in ("DIRECT_API", "IIS_COMPUTATION", "LP_FILE_NAMES", "SOLUTION_FILE_NOT_NEEDED")
    )
    result: Result | None = None
    _translated: Translated
    _file_keywords: dict[str, Any] | None = None

    @classmethod
    def is_available(cls) -> bool:
        return True

    def _build_direct(self, **_: Any) -> None:
        self._translated = Translated(self.model, self.options.get("relax", False))
        self.solver_model, self.sense = self._translated.problem, self.model.objective.sense

    def _build_file(self, **keywords: Any) -> None:
        """The data come from memory whatever the `io_api`. A file is only for the user to keep."""
        self._build_direct()
        self._problem_fn, self._file_keywords = keywords.get("problem_fn"), keywords

    def _run_direct(
        self,
        solution_fn: Path | None = None,
        log_fn: Path | None = None,
        warmstart_fn: Path | None = None,
        basis_fn: Path | None = None,
        **_: Any,
    ) -> Any:
        options = translation.for_a_vertex(self.options)
        options.pop("relax", None)
        to_console = any([options.pop("verbose", False), options.pop("log_to_console", False)])
        if solution_fn and self._file_keywords:  # linopy names one for keep_files=True
            super()._build_file(**self._file_keywords)
        if warmstart_fn:
            options["basis"] = self._read_start(str(warmstart_fn))
        run = functools.partial(solve, self.solver_model)
        result, _log = translation.solve_with_log(run, options, [sys.stdout] * to_console, log_fn)
        if basis_fn and result.basis is not None:
            write_basis(str(basis_fn), self._as_in_files(), result.basis)
        if solution_fn:
            self._write_solution(str(solution_fn), result)
        self.result = result
        status, solution, report = self._translated.outcome(result)
        return self._make_result(status, solution, self.solver_model, report)

    def _as_in_files(self) -> portable.Model:
        """linopy's files name a column or a row by its label."""
        cols = [f"x{label}" for label in self._translated.col_labels.tolist()]
        rows = [f"c{label}" for label in self._translated.row_labels.tolist()]
        return portable.Model(self.solver_model, cols, rows, rows, None)

    def _read_start(self, path: str) -> Basis | None:
        """A model changes between runs, and the start of another is no reason to stop."""
        try:
            return read_basis(path, self._as_in_files())
        except ValueError as error:
            warnings.warn(f"warmstart_fn is ignored: {error}", stacklevel=1)
            return None

    def _write_solution(self, path: str, result: Result) -> None:
        lines = [f"# {result.status}\n"]
        if result.status == "optimal":
            values = zip(self._as_in_files().col_names, result.x.tolist(), strict=True)
            lines += [f"{name} {value}\n" for name, value in values]
        streams.save(iter(lines), path)

    def __getstate__(self) -> dict[str, Any]:
        """As with linopy's own solvers, the problem stays behind."""
        return {
            name: kept for name, kept in super().__getstate__().items() if name != "_translated"
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        register()
        super().__setstate__(state)

    def conflicting_labels(self) -> list[int]:
        if self.result is None or self.result.status != "infeasible":
            raise ValueError("there is no conflict to find: the last solve did not end infeasible")
        if self.solver_model is None:
            raise ValueError("the solver was closed or pickled; solve the model again first")
        limits = {name: self.options[name] for name in self.options.keys() & {"tol", "time_limit"}}
        rows = iis(self.solver_model, **limits).rows
        return sorted(self._translated.row_labels[rows].tolist())


def _add_name() -> None:
    """`SolverName` is a closed enumeration. It is extended in place, so that its members and any
    reference to it stay valid."""
    names = solvers.SolverName
    member = object.__new__(names)
    member._name_, member._value_ = Minorant.__name__, NAME
    member._sort_order_, member.__objclass__ = len(names), names
    setattr(names, member._name_, member)
    names._member_map_[member._name_] = names._value2member_map_[NAME] = member
    names._member_names_.append(member._name_)


def _add_conflicts() -> None:
    """linopy's method knows three solvers by the types of their models."""
    for_other_solvers = Model.compute_infeasibilities

    @functools.wraps(for_other_solvers)
    def compute_infeasibilities(model: Any) -> Any:
        if isinstance(model.solver, Minorant):
            return model.solver.conflicting_labels()
        return for_other_solvers(model)

    Model.compute_infeasibilities = compute_infeasibilities


class _Inherited:
    """A spawned process unpickles this with its parent's settings, and so registers too."""

    def __reduce__(self) -> tuple[Any, ...]:
        return _inherit, ()


def _inherit() -> _Inherited:
    register()
    return _Inherited()


def register() -> None:
    if hasattr(solvers, Minorant.__name__):
        return
    _add_name()
    setattr(solvers, Minorant.__name__, Minorant)
    solvers._SOLVER_PROBE_ORDER += (NAME,)  # last, so the default solver stays the default
    solvers.available_solvers.refresh()
    solvers.licensed_solvers.refresh()
    _add_conflicts()
    # PyPSA searches several directions in spawned workers, and reports their errors as no answer.
    multiprocessing.current_process()._config[__name__] = _Inherited()  # type: ignore[attr-defined]
