"""From a source to a Problem: load, normalise, parse, assemble."""

import contextlib
import os
import re
import warnings
from collections.abc import Iterator
from typing import IO, Any

from minorant._files import parsers, streams
from minorant._files.assemble import assemble
from minorant._files.dialects import LP_DIALECTS, MPS_DIALECTS, recognise
from minorant._files.faults import Fault, quoted
from minorant._files.parsers import Draft
from minorant._files.portable import Model, restore
from minorant._files.text import line_at, normalise

FIRST_WORD = re.compile(rb"^[ \t\f\v]*+([^\s*$\\]\S{0,80})", re.MULTILINE)
MPS_START = re.compile(rb"(name|rows|objsen[sc]e|objname)\b", re.IGNORECASE)
LP_START = re.compile(rb"(min|max)(imi[sz]e|imum)?\b|(subject|such|st|s\.t)\b", re.IGNORECASE)


def read_source(source: str | bytes | IO[Any], relax: bool) -> Model:
    with faults_named(source):
        text = normalise(streams.load(source))
        first = first_word(text)
        draft = parse(text, first)
        if not relax:
            refuse_integers(draft)
        model = restore(assemble(draft), text[: first.start()].decode())
    notes = [(line, message, count) for line, message, count in draft.notes.values()]
    if (colour := text.find(b"\x1b[")) >= 0:
        cause = "a terminal's colour code is read as part of a name"
        notes.append((line_at(text, colour), cause, text.count(b"\x1b[")))
    for line, message, count in sorted(notes):
        more = f" (and {count - 1:,} more like it)" if count > 1 else ""
        warnings.warn(f"{name_of(source)}, line {line}: {message}{more}", stacklevel=3)
    return model


@contextlib.contextmanager
def faults_named(source: str | bytes | IO[Any]) -> Iterator[None]:
    try:
        yield
    except Fault as fault:
        raise ValueError(f"{name_of(source)}, line {fault.line}: {fault.cause}") from None
    except MemoryError as error:
        cause = str(error) or "out of memory while reading"  # Python's own has no message
        raise MemoryError(f"{name_of(source)}: {cause}") from None


def name_of(source: str | bytes | IO[Any]) -> str:
    name = source if isinstance(source, (str, bytes)) else getattr(source, "name", None)
    if not isinstance(name, (str, bytes)) or not name:
        return "<file object>"
    name = "<stdin>" if name == "-" else os.fsdecode(name)
    return name if name.isprintable() else repr(name)


def first_word(text: bytes) -> re.Match[bytes]:
    first = FIRST_WORD.search(text)
    if first is None:
        raise Fault(1, "the file is empty, or has only comments")
    return first


def parse(text: bytes, first: re.Match[bytes]) -> Draft:
    if MPS_START.match(first[1]):
        return parsers.parse_mps(text, recognise(text, first.start(1), MPS_DIALECTS))
    if LP_START.match(first[1]):
        return parsers.parse_lp(text, recognise(text, first.start(1), LP_DIALECTS))
    raise Fault(
        line_at(text, first.start()),
        "expected NAME or ROWS (an MPS file) or Minimize or Maximize (a CPLEX LP file), "
        f"found {quoted(first[1].decode(errors='replace'))}",
    )


def refuse_integers(draft: Draft) -> None:
    integers = draft.cols.fields()["integer"].nonzero()[0]
    if len(integers):
        name = quoted(draft.cols.names()[integers[0]])
        which = f"{name} is an integer column"
        if len(integers) > 1:
            which = f"{name} and {len(integers) - 1:,} more are integer columns"
        raise Fault(
            draft.first_integer_line,
            f"{which}; to read the LP relaxation, pass relax=True (--relax on the command line)",
        )
