"""Paths, standard streams and file objects, plain or compressed, read within the limits."""

import importlib
import io
import itertools
import os
import stat
import sys
import zlib
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from minorant._files import limits
from minorant._files.atomic import atomic_file
from minorant._files.faults import Fault

CHUNK = 1 << 20
PIECES_PER_WRITE = 1000
GZIP_LEVEL = 6  # that of the gzip program; 9 is several times slower


class Compression(NamedTuple):
    module: str
    ending: str
    magic: bytes


COMPRESSIONS = (
    Compression("gzip", ".gz", b"\x1f\x8b"),
    Compression("bz2", ".bz2", b"BZh"),
    Compression("lzma", ".xz", b"\xfd7zXZ\x00"),
)
OTHER_ARCHIVES = {b"PK\x03\x04": "zip", b"\x28\xb5\x2f\xfd": "zstd", b"7z\xbc\xaf": "7z"}


def load(source: str | bytes | IO[Any]) -> bytes:
    """All of a path, of standard input or of a file object, decompressed."""
    if source == "-":
        data = gather(chunks(getattr(sys.stdin, "buffer", sys.stdin)))
    elif isinstance(source, (str, bytes)):
        with open(source, "rb") as file:
            status = os.fstat(file.fileno())
            if stat.S_ISREG(status.st_mode) and status.st_size > limits.TEXT_BYTES:
                raise too_large(1)
            data = gather(chunks(file))
    else:
        data = gather(chunks(source))
    for magic, archive in OTHER_ARCHIVES.items():
        if data.startswith(magic):
            raise Fault(1, f"this is a {archive} archive; unpack it, or use gzip, bzip2 or xz")
    for compression in COMPRESSIONS:
        if data.startswith(compression.magic):
            return expand(data, compression)
    return data


def too_large(line: int) -> Fault:
    return Fault(line, f"the text is longer than the limit of {limits.TEXT_BYTES:,} bytes")


def chunks(file: IO[Any]) -> Iterator[bytes]:
    """The file in pieces, stopping as soon as it passes a limit."""
    size = line_length = 0
    line = 1
    while True:
        try:
            chunk = file.read(CHUNK)
            if isinstance(chunk, str):
                chunk = chunk.encode("utf-8", "surrogateescape")
        except UnicodeError as error:
            raise Fault(line, f"{error}; open the file in binary mode") from None
        if not chunk:
            return
        size += len(chunk)
        last_end = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        ends = [end for end in (chunk.find(b"\n"), chunk.find(b"\r")) if end >= 0]
        line_length += min(ends, default=len(chunk))
        if line_length > limits.LINE_BYTES:
            raise Fault(line, f"the line is longer than the limit of {limits.LINE_BYTES:,} bytes")
        if ends:
            line_length = len(chunk) - last_end - 1
            line += chunk.count(b"\n") or chunk.count(b"\r")
        if size > limits.TEXT_BYTES:
            raise too_large(line)
        yield chunk


def gather(pieces: Iterator[bytes]) -> bytes:
    whole = io.BytesIO()  # grows in place, where joining would hold the text twice
    whole.writelines(pieces)
    return whole.getvalue()


def expanded_chunks(data: bytes, compression: Compression) -> Iterator[bytes]:
    module = importlib.import_module(compression.module)
    damage = OSError, EOFError, zlib.error, getattr(module, "LZMAError", OSError)
    packed = io.BytesIO(data)
    size = 0
    try:
        with module.open(packed) as file:
            for chunk in chunks(file):
                size += len(chunk)
                if size > max(limits.TRUSTED_BYTES, limits.EXPANSION * packed.tell()):
                    raise Fault(1, f"the file expands more than the limit of {limits.EXPANSION}×")
                yield chunk
    except damage as error:
        raise Fault(1, f"the {compression.ending} data are damaged or cut off: {error}") from None


def expand(data: bytes, compression: Compression) -> bytes:
    """Large text is measured before it is kept, so that a refusal costs little memory."""
    whole = io.BytesIO()
    pieces = expanded_chunks(data, compression)
    for chunk in pieces:
        whole.write(chunk)
        if whole.tell() > limits.TRUSTED_BYTES:
            whole.close()
            for _ in pieces:
                pass
            return gather(expanded_chunks(data, compression))
    return whole.getvalue()


def compression_of(name: str) -> Compression | None:
    return next((each for each in COMPRESSIONS if name.lower().endswith(each.ending)), None)


def save(lines: Iterator[str], target: str | IO[Any]) -> None:
    """Write to a path, compressed if its ending says so, to standard output or to a file object."""
    if target == "-":
        pour(lines, sys.stdout)
    elif not isinstance(target, str):
        pour(lines, target)
    else:
        with atomic_file(target) as file:
            if (compression := compression_of(target)) is None:
                pour(lines, file)
                return
            with compressor(file, compression) as compressed:
                pour(lines, compressed)


def compressor(file: IO[bytes], compression: Compression) -> Any:
    module = importlib.import_module(compression.module)
    if compression.module == "gzip":  # without a name or a time, so that equal models are equal
        return module.GzipFile("", "wb", GZIP_LEVEL, file, mtime=0)
    return module.open(file, "wb")


def pour(lines: Iterator[str], file: IO[Any]) -> None:
    try:
        file.write(b"")
        binary = True
    except TypeError:
        binary = False
    while text := "".join(itertools.islice(lines, PIECES_PER_WRITE)):
        file.write(text.encode() if binary else text)
