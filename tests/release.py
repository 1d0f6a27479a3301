"""What a release promises, as files that test_release.py holds every later one to.

On each release, run ``python tests/release.py`` with the released wheel installed, and commit the
new folder under tests/stored, with an extension.pyx that calls all of capi.pxd.
A stored folder is never rewritten.
"""

import contextlib
import dataclasses
import importlib.resources
import inspect
import io
import json
import pickle
import re
from pathlib import Path

import numpy as np
import scipy.sparse

import minorant
from minorant._cli.main import main

STORED = Path(__file__).parent / "stored"
MODEL_FILES = ("mps", "lp", "mps.gz", "lp.bz2", "mps.xz")
# Names that the writers must encode, or that a reader could take for something else.
NAMES = ("unit cost", "é[1,2]", "2nd", "inf", "e", "E1", "a|b", "50%", "=x;y", "Constant", "bounds")


def signature(function):
    """Each parameter's name and kind, and its default if it has one."""
    return [
        f"{p.name} {p.kind.name.lower()}" + ("" if p.default is p.empty else f" {p.default!r}")
        for p in inspect.signature(function).parameters.values()
    ]


def members(cls):
    fields = [f.name for f in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    return [name for name in (*vars(cls), *fields) if not name.startswith("_")]


def public_names(module):
    """Map each public name to its signature, or to None if users don't call it."""
    found = {}
    for name in module.__all__:
        thing, path = getattr(module, name), f"{module.__name__}.{name}"
        is_record = name in ("Result", "Status") or dataclasses.is_dataclass(thing)
        found[path] = signature(thing) if callable(thing) and not is_record else None
        for member in members(thing) if isinstance(thing, type) else ():
            method = getattr(thing, member, None)
            is_method = callable(method) and inspect.isroutine(method)
            found[f"{path}.{member}"] = signature(method) if is_method else None
    found.pop("minorant.optlang.Variable.default_assumptions", None)  # SymPy's own
    return found


def run(*words):
    """What the command line prints."""
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.suppress(SystemExit):
        main([str(word) for word in words])
    return printed.getvalue()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", run(command, "--help"))))


def problems():
    """Each has one answer only, so that any right solver gives the stored one."""
    inf = np.inf
    plan = {"c": [3, 5], "row_upper": [4, 12, 18], "maximize": True, "offset": 1}
    A = np.array([[1.0, 0], [0, 2], [3, 2]])
    awkward = minorant.Problem(
        [1, -1 / 3, 2, 0.1, 1, -1, 1, -2, 3, 1e-3, 0.7],
        scipy.sparse.csr_array(np.eye(6, 11) + np.eye(6, 11, 5) / 7),
        row_lower=[1, -inf, 0.1, 2, -inf, -1 / 3],
        row_upper=[inf, 5, 0.7, 2, inf, 1e9 + 0.1],
        lower=[-inf, -inf, -1, -inf, 2.5, -4, 0, -3, 0, 1, 0],
        upper=[inf, 9, inf, inf, 2.5, -2, 1, 0, inf, 2, inf],
        offset=-7.25,
        row_names=["obj", "row 2", "range", "+eq", "free", "scenario"],
        col_names=NAMES,
    )
    return {
        "dense": minorant.Problem(A=A, **plan),
        "awkward": awkward,
        "infeasible": minorant.Problem(
            [0], [[1], [2]], row_lower=[3, -inf], row_upper=[inf, 4], lower=-inf
        ),
        "unbounded": minorant.Problem([-1, 0], [[0, 1]], row_lower=1, row_upper=1),
    }


def attributes(thing):
    return [name for name in members(type(thing)) if not callable(getattr(thing, name))]


def as_plain(thing, names):
    """The attributes as JSON would hold them."""

    def plain(value):
        if isinstance(value, minorant.Status):
            return value.value
        if isinstance(value, minorant.Basis | minorant.Problem):
            return as_plain(value, attributes(value))
        if scipy.sparse.issparse(value):
            value = value.toarray()
        if isinstance(value, np.ndarray):
            value = value.tolist()
        return [plain(item) for item in value] if isinstance(value, list | tuple) else value

    return {name: plain(getattr(thing, name)) for name in names}


def store_objects(folder):
    objects = {f"{name} problem": problem for name, problem in problems().items()}
    objects |= {f"{name} result": minorant.solve(p) for name, p in problems().items()}
    objects["stopped result"] = minorant.solve(
        problems()["awkward"], presolve=False, max_iter=2, trace=True
    )
    objects["batch"] = minorant.solve_batch(
        [[1], [1], [-1]], [[1]], row_upper=[[1], [-1], [np.inf]]
    )
    objects["basis"] = minorant.solve(problems()["awkward"], crossover=True).basis
    objects["ranges"] = minorant.ranging(problems()["awkward"], objects["basis"])
    objects["conflict"] = minorant.iis(problems()["infeasible"])
    (folder / "objects.pickle").write_bytes(pickle.dumps(objects))
    contents = {name: as_plain(thing, attributes(thing)) for name, thing in objects.items()}
    (folder / "objects.json").write_text(as_lines(contents))


def store_files(folder):
    for name, problem in problems().items():
        for ending in MODEL_FILES if name == "awkward" else MODEL_FILES[:2]:
            problem.write(folder / f"{name}.{ending}")
        for ending in ("csv", "json"):
            run("solve", folder / f"{name}.mps", "--solution", folder / f"{name}.solution.{ending}")
    run("solve", folder / "awkward.mps", "--basis-out", folder / "awkward.bas")


def as_lines(mapping):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in mapping.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def store(folder):
    folder.mkdir()
    modules = [minorant, *(getattr(minorant, name) for name in minorant._SUBMODULES)]
    names = {path: call for module in modules for path, call in public_names(module).items()}
    (folder / "names.json").write_text(as_lines(names))
    (folder / "flags.json").write_text(as_lines({c: flags(c) for c in ("solve", "compare")}))
    header = importlib.resources.files("minorant") / "capi.pxd"
    (folder / "capi.pxd").write_bytes(header.read_bytes())
    store_objects(folder)
    store_files(folder)


if __name__ == "__main__":
    store(STORED / minorant.__version__)
