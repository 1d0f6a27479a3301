"""The kernels are written once, on a vector type that each instruction set defines."""

import platform
import shutil
import subprocess
from pathlib import Path

import pytest

from minorant._kernels.cpu import instruction_sets

TESTS = Path(__file__).parent
KERNELS = TESTS.parent / "src" / "minorant" / "_kernels"
BUILDS = {  # the compiler, what runs its output, and the width
    "portable": (["cc"], [], 2),
    "avx2": (["cc", "-mavx2", "-mfma"], [], 4),
    "avx512": (["cc", "-mavx512f", "-mavx512dq", "-mavx512vl", "-mfma"], [], 8),
    "neon": (["aarch64-linux-gnu-gcc", "-static"], ["qemu-aarch64"], 2),
}


@pytest.mark.parametrize("name", [*instruction_sets(), "neon"])
def test_every_operation_matches_its_scalar_definition(name, tmp_path):
    compiler, runner, width = BUILDS[name]
    tools = [compiler[0], *runner]
    if platform.system() == "Windows" or not KERNELS.exists() or not all(map(shutil.which, tools)):
        pytest.skip(f"needs the sources and {' and '.join(tools)}")
    program = tmp_path / "check"
    sources = [f"-I{KERNELS}", TESTS / "vector_type.c"]
    subprocess.run([*compiler, "-O1", *sources, "-lm", "-o", program], check=True)
    outcome = subprocess.run([*runner, program], capture_output=True, text=True, check=False)
    assert (outcome.stdout, outcome.returncode) == (f"{width}\n", 0)
