from typing import final

import numpy as np
from numpy.typing import NDArray

from minorant._files.dialects import Dialect

MPS_KEYWORDS: frozenset[str]
LP_KEYWORDS: frozenset[str]

@final
class Table:
    def names(self) -> list[str]: ...
    def fields(self) -> NDArray[np.void]: ...

@final
class Draft:
    rows: Table
    cols: Table
    objective: int
    offset: float
    maximize: bool
    first_integer_line: int
    notes: dict[str, tuple[int, str, int]]
    def note(self, kind: str, line: int, message: str, count: int = 1) -> None: ...
    def entries(self) -> NDArray[np.void]: ...

def parse_mps(text: bytes, dialect: Dialect = ...) -> Draft: ...
def parse_lp(text: bytes, dialect: Dialect = ...) -> Draft: ...
