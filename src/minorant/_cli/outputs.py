"""What a command writes. Its files are checked before a long solve, and replaced whole."""

import io
import os
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, TYPE_CHECKING

from minorant import plot
from minorant._files.atomic import atomic_file, is_open_on

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Path = str | os.PathLike[str]
_SPLITS = re.compile(r'[,;"\r\n]')


def printable(text: str) -> str:
    """Escape what could steer a terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def say(text: str, stream: IO[str] | None = None) -> None:
    """Print a line. η and a model's names are escaped if they do not fit the stream's encoding."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def check_outputs(inputs: Mapping[str, str], *files: _Path | None, picture: _Path | None) -> None:
    """`inputs` tells what each path that is read is. No output may replace one, or another."""
    if "" in (*files, picture):
        raise ValueError("cannot write a file whose name is empty")
    paths = [Path(path) for path in (*files, picture and _picture_path(picture)) if path]
    for path in paths:
        _require_writable(path)
        for source, role in inputs.items():
            if is_open_on(sys.stdin, path) if source == "-" else _is_same_file(path, source):
                raise ValueError(f"cannot write {path}: it is {role}")
        if sum(_is_same_file(path, other) for other in paths) > 1:
            raise ValueError(f"cannot write {path}: it is named for two outputs")


def check_picture_format(path: _Path) -> None:
    """It needs matplotlib, and an ending that matplotlib knows."""
    plot.profile({}).savefig(io.BytesIO(), format=_picture_path(path).suffix[1:])


def _require_writable(path: Path) -> None:
    """A regular file is replaced by a new one, in the folder that any link leads to."""
    folder = Path(os.path.realpath(path)).parent
    is_device = os.path.exists(path) and not os.path.isfile(path)
    if os.path.isdir(path) or not (os.path.isdir(path.parent) and (is_device or folder.is_dir())):
        raise ValueError(f"cannot write {path}: it must be a file in an existing folder")
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise ValueError(f"cannot write {path}: it is read-only")
    if not (is_device or is_open_on(sys.__stdout__, path) or os.access(folder, os.W_OK)):
        raise ValueError(f"cannot write {path}: its folder is read-only")


def _is_same_file(first: _Path, second: _Path) -> bool:
    """By any link. A device or a pipe is not replaced, so it may serve twice."""
    if os.path.exists(first) and os.path.exists(second):
        return os.path.isfile(first) and os.path.samefile(first, second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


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
