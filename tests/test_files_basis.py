"""MPS basis files, through the command line and with Clp."""

import json
import re

import pytest
from file_cases import blend
from other_tools import cbc
from test_files_exchange import NAMES, generated

from minorant import Basis
from minorant._files.basis import read_basis
from minorant._files.reader import read_source
from minorant._interfaces.cli import main


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_exchanged_with_clp(model, capsys):
    def run(*flags):
        assert main(["solve", str(model), "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    def clp(*flags):
        return int(re.search(r"(\d+) iterations", cbc(model, "-presolve", "off", *flags))[1])

    objective = pytest.approx(run("--basis-out", "ours.bas")["objective"])
    assert clp("-basisIn", "ours.bas", "-primalSimplex") == 0
    assert clp("-primalSimplex", "-basisOut", "theirs.bas") > 0
    for basis in ("ours.bas", "theirs.bas"):
        again = run("--basis-in", basis)
        assert (again["objective"], again["iterations"], again["pivots"]) == (objective, 0, 0)


@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize("seed", range(3))
def test_clp_and_minorant_need_no_pivot_from_each_others_basis(seed, format, capsys):
    generated(seed, [*NAMES, "unit cost", "é" * 200]).write(f"model.{format}")
    assert_exchanged_with_clp(f"model.{format}", capsys)


@pytest.mark.parametrize("name", ["afiro", "boeing2", "capri"])
def test_netlib_bases_are_exchanged_with_clp(name, data_dir, capsys):
    read_source(str(data_dir / "netlib" / f"{name}.mps.gz"), False).problem.write("model.mps")
    assert_exchanged_with_clp("model.mps", capsys)


def basis_of(text, format="mps"):
    blend().write(f"model.{format}")
    with open("model.bas", "w") as file:
        file.write(text)
    return read_basis("model.bas", read_source(f"model.{format}", False))


@pytest.mark.parametrize(
    ("format", "records", "expected"),
    [
        ("mps", "", Basis([0, 2, 0], [1, 1, 1])),
        ("mps", " XU z cap 2.5\n* why\n\n ul x _dummy_ 8\n", Basis([2, 2, 1], [2, 1, 1])),
        ("mps", " XU x need\n XL y cap\n", Basis([1, 1, 0], [0, 0, 1])),
        ("lp", " XL z cap%upper\n UL Constant\n", Basis([0, 2, 1], [2, 1, 1])),
    ],
)
def test_records(format, records, expected):
    assert basis_of(f"NAME b\n{records}ENDATA\n", format) == expected


def test_names_with_blanks(capsys):
    with open("model.mps", "w") as file:
        file.write("ROWS\n N  c\n G  r 1\nCOLUMNS\n    x 1       c         1\n")
        file.write("    x 1       r 1       1\nRHS\n    b         r 1       2\nENDATA\n")
    assert main(["solve", "model.mps", "--basis-out", "model.bas"]) == 0
    assert read_basis("model.bas", read_source("model.mps", False)) == Basis([1], [0])


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("NAME\n XU w cap\nENDATA", "model.bas, line 2: the model has no column 'w'"),
        ("NAME\n XU x\nENDATA", "line 2: the model has no row ''"),
        ("NAME\n UL x\n", "line 2: the file ends without ENDATA"),
        ("HiGHS v1\nValid", "line 1: expected XL, XU, LL or UL, found 'HiGHS'"),
    ],
)
def test_refusals(text, error):
    with pytest.raises(ValueError, match=error):
        basis_of(text)


@pytest.mark.filterwarnings("default")
def test_without_a_vertex_the_old_basis_stays(tmp_path, capsys):
    blend(row_lower=[40, -7.5, 1], upper=[1, 1, 1]).write("model.mps")
    (tmp_path / "old.bas").write_text("old")
    assert main(["solve", "model.mps", "--basis-out", "old.bas"]) == 1
    assert "old.bas is not written" in capsys.readouterr().err
    assert (tmp_path / "old.bas").read_text() == "old"
