"""Imports go one way, down the layers."""

import re
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "src" / "minorant"
LAYERS = ["_kernels", "_steps", "_newton", "_methods", "_prepare", "_driver", "_model", "_files"]


def test_no_layer_imports_from_one_above():
    order = [*LAYERS, "_interfaces"]
    for height, layer in enumerate(LAYERS):
        files = [path for path in (SOURCE / layer).rglob("*.p[yx]*") if path.suffix != ".pyc"]
        assert files
        for path in files:
            if path.stem != "probe":  # the tests' ways in, which take arrays and Problems
                used = re.findall(
                    r"^ *(?:from|c?import) minorant\.(\w+)", path.read_text("utf-8"), re.M
                )
                assert all(order.index(name) <= height for name in used), path
