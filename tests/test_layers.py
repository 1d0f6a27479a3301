"""Imports go one way, down the layers."""

import re
from pathlib import Path

SOURCE = Path(__file__).parent.parent / "src" / "minorant"
LAYERS = [
    ["_base"],
    ["_kernels"],
    ["_linalg"],
    ["_first_order", "_ipm", "_simplex"],
    ["_transform", "_verify"],
    ["_driver"],
    ["_model"],
    ["_files", "_analysis"],
    ["_adapters"],
    ["_batch", "_cli", "_linprog"],
    ["_interfaces"],
]
HEIGHT = {folder: height for height, layer in enumerate(LAYERS) for folder in layer}


def sources(folder):
    return [path for path in (SOURCE / folder).rglob("*.p[yx]*") if path.suffix != ".pyc"]


def test_every_folder_is_in_a_layer():
    assert {path.parent.name for path in SOURCE.glob("*/__init__.py")} == set(HEIGHT)


def test_a_folder_imports_only_from_the_layers_below():
    for folder in HEIGHT.keys() - {"_cli"}:
        assert sources(folder)
        for path in sources(folder):
            if path.stem != "probe":  # the tests' ways in, which take arrays and Problems
                text = path.read_text("utf-8")
                used = set(re.findall(r"^ *(?:from|c?import) minorant\.(\w+)", text, re.M))
                assert all(HEIGHT[name] < HEIGHT[folder] for name in used - {folder}), path


def test_no_two_structs_of_the_core_share_a_name():
    names = [
        name
        for folder in HEIGHT.keys() - {"_files"}
        for path in sources(folder)
        for name in re.findall(r"^cdef (?:struct|enum) (\w+):", path.read_text("utf-8"), re.M)
    ]
    assert len(names) > 50
    assert sorted(names) == sorted(set(names))
