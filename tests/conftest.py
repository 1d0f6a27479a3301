import os
import signal
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public models."""
    folder = os.environ.get("MINORANT_DATA")
    if not folder:
        pytest.skip("set MINORANT_DATA to the folder of public models")
    return Path(folder)


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_interrupts():
    """A background job starts with Ctrl-C ignored, and the tests of it would never end."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
