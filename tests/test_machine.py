"""The limits that a container or the user sets."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp
from threadpoolctl import threadpool_limits

import minorant
from minorant._base import machine

V1, V2 = "memory.limit_in_bytes", "memory.max"


@pytest.mark.parametrize(
    ("groups", "files", "limit"),
    [
        ("0::/", {V2: "1000\n"}, 1000),
        ("0::/", {V2: "max\n"}, math.inf),
        ("0::/pod/job", {f"pod/job/{V2}": "max\n", f"pod/{V2}": "2000\n"}, 2000),
        ("0::/pod/job", {f"pod/job/{V2}": "500\n", f"pod/{V2}": "2000\n"}, 500),
        ("5:cpu:/a\n4:memory:/b\n0::/", {f"memory/b/{V1}": "7", f"memory/a/{V1}": "1"}, 7),
        ("4:cpu,memory:/docker/outside", {f"memory/{V1}": "3000\n"}, 3000),
        ("", {V2: "1"}, math.inf),
    ],
)
def test_reads_a_containers_limit(tmp_path, groups, files, limit):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert machine.container_memory(tmp_path) == limit


def test_a_groups_name_may_hold_a_colon(tmp_path):
    """The folder is not made, as Windows allows no such name."""
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text("4:memory:/job:7")
    assert [file.parent.name for file in machine._limit_files(tmp_path)] == ["job:7", "memory"]


def test_a_system_without_control_groups_sets_no_limit(tmp_path):
    assert machine.container_memory(tmp_path) == math.inf


def test_the_memory_guard_counts_the_total(monkeypatch):
    """No array of this solve is near the limit."""
    n = 700_000
    problem = minorant.Problem(np.ones(n), sp.eye_array(n) + sp.eye_array(n, k=1), row_lower=1)
    monkeypatch.setattr(machine, "container_memory", lambda: 2.0**28)
    with pytest.raises(
        MemoryError, match=r"this machine has 0\.2 GiB|beyond this machine's memory"
    ):
        minorant.solve(problem, method="primal-dual", presolve=False, max_iter=1)


@pytest.mark.parametrize("limit", [1, 2])
def test_the_default_thread_count_follows_blas(monkeypatch, limit):
    if not machine.blas_libraries().lib_controllers:  # Apple's cannot be asked
        monkeypatch.setenv("OMP_NUM_THREADS", str(limit))
    with threadpool_limits(limit):
        assert machine.blas_thread_limit() == min(limit, machine.available_threads())


@pytest.mark.parametrize(("variable", "limit"), [("1", 1), ("3", 3), ("9", 4), ("0", 4), ("", 4)])
def test_a_variable_stands_in_for_a_blas_that_cannot_be_asked(monkeypatch, variable, limit):
    monkeypatch.setattr(machine, "blas_libraries", lambda: SimpleNamespace(lib_controllers=[]))
    monkeypatch.setattr(machine, "available_threads", lambda: 4)
    monkeypatch.setenv("OMP_NUM_THREADS", variable)
    assert machine.blas_thread_limit() == limit
