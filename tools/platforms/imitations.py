"""Plugins for pytest that give this machine a trait of another platform."""

import errno
import os
import re
import sys
import threading
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest
import threadpoolctl

SMALL_STACK = 1 << 16  # half of what musl gives a thread
FORBIDDEN_NAME = re.compile(r'[<>:"|?*\x00-\x1f]|[^.][. ]$|^(aux|con|prn|com\d|lpt\d)(\.|$)', re.I)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--hidden-blas", action="store_true", help="as Apple's Accelerate is")
    parser.addoption("--small-stacks", action="store_true", help="as musl's threads have")
    parser.addoption("--windows-names", action="store_true", help="of files; Wine allows more")


def refuse_forbidden_names(event: str, arguments: tuple[Any, ...]) -> None:
    if event in ("open", "os.mkdir", "os.rename"):
        path = arguments[event == "os.rename"]
        if not isinstance(path, int) and FORBIDDEN_NAME.search(os.path.basename(os.fsdecode(path))):
            raise OSError(errno.EINVAL, "Windows allows no such name", path)


def pytest_configure(config: pytest.Config) -> None:
    if config.option.hidden_blas:
        threadpoolctl.ThreadpoolController._load_libraries = lambda _: None
        import scipy.linalg  # noqa: F401

        assert not threadpoolctl.threadpool_info()
    if config.option.small_stacks:
        threading.stack_size(SMALL_STACK)
    if config.option.windows_names:
        sys.addaudithook(refuse_forbidden_names)


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem: pytest.Function) -> Generator[None, Any, Any]:
    """The main thread's stack is large everywhere, so the test itself moves to another."""
    if pyfuncitem.config.option.small_stacks:
        test = pyfuncitem.obj

        def on_a_thread(**arguments: Any) -> None:
            with ThreadPoolExecutor(1) as pool:
                pool.submit(test, **arguments).result()

        pyfuncitem.obj = on_a_thread
    return (yield)
