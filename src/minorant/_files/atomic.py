"""Writing a file so that it is either complete or untouched."""

import contextlib
import os
import stat
import sys
from collections.abc import Iterator
from typing import Any, BinaryIO


def is_open_on(stream: Any, path: str | os.PathLike[str]) -> bool:
    """Whether `path` is a regular file, and the stream reads or writes it."""
    try:
        return os.path.isfile(path) and os.path.samestat(os.fstat(stream.fileno()), os.stat(path))
    except (AttributeError, OSError, ValueError):  # it is on no file, or is closed
        return False


@contextlib.contextmanager
def atomic_file(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` only if the block ends without an error.

    A symbolic link is followed and an existing file's permissions are kept. A device or a pipe,
    which cannot be replaced, is written directly. So is the file that standard output or error goes
    to: replacing it would lose what they have written, and what they have yet to write.
    """
    path = os.fspath(path)
    for stream in (sys.__stdout__, sys.__stderr__):
        if stream is not None and is_open_on(stream, path):
            stream.flush()
            with open(os.dup(stream.fileno()), "wb") as file:
                yield file
            return
    if os.path.exists(path) and not (os.path.isfile(path) and os.access(path, os.W_OK)):
        with open(path, "wb") as file:  # for a folder or a read-only file, this is the error
            yield file
        return
    target = os.path.realpath(path)
    temporary = os.path.join(os.path.dirname(target), f".minorant-{os.urandom(6).hex()}.tmp")
    try:
        with open(temporary, "xb") as file:
            with contextlib.suppress(OSError):  # a new file, or a file system without permissions
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException as error:
        with contextlib.suppress(OSError):
            os.unlink(temporary)
        if isinstance(error, OSError) and error.filename == temporary:
            raise OSError(error.errno, error.strerror, path) from None
        raise
