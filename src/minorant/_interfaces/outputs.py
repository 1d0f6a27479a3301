"""The files that a command writes: checked before a solve that may be long, and replaced whole."""

import io
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from minorant import plot
from minorant._files.atomic import atomic_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]
_SPLITS = re.compile(r'[,;"\r\n]')


def check_outputs(inputs: Iterable[_Path], *files: _Path | None, picture: _Path | None) -> None:
    inputs = [path for path in inputs if os.path.exists(path)]
    paths = [Path(path) for path in (*files, picture and _picture_path(picture)) if path]
    for path in paths:
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"cannot write {path}: it must be a file in an existing folder")
        if path.exists() and any(map(path.samefile, inputs)):
            raise ValueError(f"cannot write {path}: it is the model itself")
        if sum(other.resolve() == path.resolve() for other in paths) > 1:
            raise ValueError(f"cannot write {path}: it is named for two outputs")
    if picture:  # needs matplotlib, and a format that it knows
        plot.profile({}).savefig(io.BytesIO(), format=_picture_path(picture).suffix[1:])


def _picture_path(path: _Path) -> Path:
    return Path(path if Path(path).suffix else f"{path}.png")


def write_picture(path: _Path, figure: "Figure") -> None:
    path = _picture_path(path)
    with atomic_file(path) as file:
        figure.savefig(file, format=path.suffix[1:])


def write_text(path: _Path, text: str) -> None:
    with atomic_file(path) as file:
        file.write(text.encode())


def csv_line(cells: Iterable[object]) -> str:
    """Unlike the csv module this quotes a semicolon too, at which many spreadsheets split."""
    texts = ["" if cell is None else str(cell) for cell in cells]
    quoted = ['"' + t.replace('"', '""') + '"' if _SPLITS.search(t) else t for t in texts]
    return ",".join(quoted) + "\n"
