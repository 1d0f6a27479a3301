"""MPS and LP files. The work is imported on first use, to keep `import minorant` light."""

import os
from typing import IO

from minorant._model.problem import Problem


def read(path: str | os.PathLike[str] | IO[str] | IO[bytes], *, relax: bool = False) -> Problem:
    """Read a linear program from an MPS file, fixed or free, or a CPLEX LP file.

    `path` is a path, ``"-"`` for standard input, or a binary or text file object. The format, the
    compression (gzip, bzip2 or xz) and the encoding are told from the content. Integer columns
    are refused unless `relax` is set, which drops their integrality.

    A malformed file, or one that is not a linear program, raises ValueError with the line and the
    cause. Where readers disagree on the meaning of a file, a warning says what was done.
    """
    from minorant._files.reader import read_source

    if isinstance(path, (str, bytes, os.PathLike)):
        return read_source(os.fspath(path), relax).problem
    if not hasattr(path, "read"):
        raise TypeError(f"path is {path!r}; it must be a path or a file object")
    return read_source(path, relax).problem


def write(
    problem: Problem,
    path: str | os.PathLike[str] | IO[str] | IO[bytes],
    *,
    format: str | None = None,
) -> None:
    """The body of `Problem.write`."""
    from minorant._files.writers import write_target

    if isinstance(path, (str, bytes, os.PathLike)):
        write_target(problem, os.fsdecode(path), format)
    elif hasattr(path, "write"):
        write_target(problem, path, format)
    else:
        raise TypeError(f"path is {path!r}; it must be a path or a file object")
