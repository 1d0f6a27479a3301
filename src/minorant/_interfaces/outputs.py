"""Refusing, before a solve that may be long, the outputs that could not be written after it."""

import io
import os
from collections.abc import Iterable
from pathlib import Path

from minorant import plot

_Path = str | os.PathLike[str]


def check_outputs(models: Iterable[_Path], text: _Path | None, picture: _Path | None) -> None:
    models = [model for model in models if os.path.exists(model)]
    for path in map(Path, filter(None, (text, picture))):
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"cannot write {path}: it must be a file in an existing folder")
        if path.exists() and any(map(path.samefile, models)):
            raise ValueError(f"cannot write {path}: it is the model itself")
    if picture:  # needs matplotlib, and a format that it knows
        plot.profile({}).savefig(io.BytesIO(), format=Path(picture).suffix[1:] or None)
