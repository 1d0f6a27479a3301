import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The folder of public models."""
    folder = os.environ.get("MINORANT_DATA")
    if not folder:
        pytest.skip("set MINORANT_DATA to the folder of public models")
    return Path(folder)
