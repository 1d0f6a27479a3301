"""The keywords that programs written for Pyomo's older solver interfaces pass."""

import ast
import shlex
from collections.abc import Mapping
from typing import Any

from pyomo.contrib.solver.common.base import LegacySolverWrapper
from pyomo.core.base.PyomoModel import Model
from pyomo.core.kernel.block import IBlock

# These are about the files and the process of a solver that runs outside Python.
_IDLE_ON_CREATION = {"solver_io", "executable", "validate"}
_IDLE_IN_SOLVE = {
    *("solver_io", "keepfiles", "use_signal_handling", "io_options", "file_determinism"),
    *("skip_trivial_constraints", "output_fixed_variable_bounds", "save_results"),
    *("warmstart", "warmstart_file"),  # a second solve is warm in any case
}


def _parsed(text: str) -> Any:
    try:
        return ast.literal_eval(text)
    except (SyntaxError, ValueError):
        return text


def from_text(options: Mapping[str, Any]) -> dict[str, Any]:
    """Frameworks that have a command line in mind give a number as a string."""
    return {name: _parsed(v) if isinstance(v, str) else v for name, v in options.items()}


def _split_options(text: str) -> dict[str, str]:
    pairs = [word.partition("=") for word in shlex.split(text)]
    if not all(sign for _, sign, _ in pairs):
        raise ValueError(f"the options are {text!r}; each must be of the form name=value")
    return {name: setting for name, _, setting in pairs}


def _without(keywords: dict[str, Any], idle: set[str]) -> dict[str, Any]:
    return {name: setting for name, setting in keywords.items() if name not in idle}


def _can_list(model: Any) -> bool:
    """To list a solution, Pyomo takes whatever has one of these names for a suffix."""
    parts = (getattr(model, name) for name in ("dual", "rc") if hasattr(model, name))
    return all(hasattr(part, "import_enabled") for part in parts)


class TolerantWrapper(LegacySolverWrapper):  # type: ignore[misc]
    """Pyomo's wrapper for the old factory refuses most of these keywords."""

    def __init__(self, **keywords: Any) -> None:
        super().__init__(**_without(keywords, _IDLE_ON_CREATION))

    def set_instance(self, model: Any, **keywords: Any) -> None:
        super().set_instance(
            model, **_without(keywords, {"symbolic_solver_labels", *_IDLE_IN_SOLVE})
        )

    def set_options(self, options: Any) -> None:
        """Takes ``"name=value name=value"``, a dict, or a configuration of `pyomo solve`."""
        if isinstance(options, str):
            options = _split_options(options)
        if hasattr(options, "declare") and not isinstance(options, dict):
            super().set_options(options)
        else:
            self.options.update({name: v for name, v in options.items() if v is not None})

    def solve(
        self,
        model: Any,
        tee: Any = False,
        load_solutions: bool = True,
        logfile: Any = None,
        *more: Any,
        options_string: str = "",
        suffixes: Any = None,
        **keywords: Any,
    ) -> Any:
        self.set_options(options_string)
        self._asks_for_suffixes = bool(suffixes)
        usual_logfile = self.config.logfile
        self.config.logfile = logfile or usual_logfile
        try:
            keywords = _without(keywords, _IDLE_IN_SOLVE)
            return super().solve(model, tee, load_solutions, None, *more, **keywords)
        finally:
            self.config.logfile = usual_logfile

    def _solution_handler(self, load_solutions: bool, model: Any, *results: Any) -> Any:
        """The older interfaces also leave a loaded solution in the results of a kernel model, and
        else in `model.solutions`. That is slow, so only a call with `suffixes` gets the latter."""
        stores = self._asks_for_suffixes and isinstance(model, Model)
        if not (load_solutions and (stores or isinstance(model, IBlock)) and _can_list(model)):
            return super()._solution_handler(load_solutions, model, *results)
        legacy_results = super()._solution_handler(False, model, *results)
        if stores and len(legacy_results.solution):
            model.solutions.load_from(legacy_results)
            legacy_results.solution.clear()
            legacy_results._smap_id = None
        return legacy_results
