"""What depends on the processor or the platform: loops over arrays, BLAS, and all the C headers.

Importing this package picks the widest build of the loops that the processor runs.
"""

import importlib
import os
import sys
from importlib.util import find_spec

from minorant._kernels.cpu import instruction_sets

_VECTORISED = (
    "vector",
    "barrier",
    "products",
    "supernodes",
    "cholesky",
    "pairs",
    "pivoting",
    "substitutions",
    "condensed",
    "gram",
    "lanes",
    "hybrid",
    "arcs",
)


def _choose() -> str:
    supported = [name for name in instruction_sets() if find_spec(f"{__name__}.vector_{name}")]
    chosen = os.environ.get("MINORANT_SIMD") or supported[-1]
    if chosen not in supported:
        raise ImportError(
            f"MINORANT_SIMD is {chosen!r}, but only these run here: {', '.join(supported)}"
        )
    return chosen


INSTRUCTION_SET = _choose()

# A cimport looks its module up in sys.modules, so an alias there selects the build.
for _name in _VECTORISED:
    _module = importlib.import_module(f"{__name__}.{_name}_{INSTRUCTION_SET}")
    sys.modules[f"{__name__}.{_name}"] = _module
