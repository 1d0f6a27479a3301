"""The limits that a container or the user sets on this process."""

import functools
import math
import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import Any


def _limit_files(root: Path) -> Iterator[Path]:
    """Those of the process's control group and its ancestors, in either version of cgroups."""
    for line in (root / "proc/self/cgroup").read_text("utf-8", "surrogateescape").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers:
            mount, name = "sys/fs/cgroup", "memory.max"
        elif "memory" in controllers.split(","):
            mount, name = "sys/fs/cgroup/memory", "memory.limit_in_bytes"
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        for folder in (group, *group.parents):  # a container may see only the top one
            yield root / mount / folder / name


def _bytes_in(file: Path) -> float:
    try:
        return int(file.read_bytes())
    except (OSError, ValueError):  # absent, or "max"
        return math.inf


def container_memory(root: Path = Path("/")) -> float:
    """In bytes; infinite where there is no limit."""
    try:
        return min(map(_bytes_in, _limit_files(root)), default=math.inf)
    except OSError:
        return math.inf


@functools.cache
def blas_libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")  # a millisecond to find them


def available_threads() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def blas_thread_limit() -> int:
    """Where BLAS cannot be asked, as Apple's cannot, OMP_NUM_THREADS stands in."""
    limits = [library.num_threads for library in blas_libraries().lib_controllers]
    variable = os.environ.get("OMP_NUM_THREADS", "")
    if not any(limits) and variable.isdecimal():
        limits = [int(variable)]
    most = max(filter(None, limits), default=math.inf)  # some package may bring a serial BLAS
    return int(min(most, available_threads()))
