"""What `ranging` returns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Ranges:
    """How far one number of a problem may change, alone, while a basis stays optimal.

    cost_lower, cost_upper
        Per column: the ends of the range of its cost.
    rhs_lower, rhs_upper
        Per row: those of its active bound, or else of its nearer one.
    """

    cost_lower: NDArray[np.float64]
    cost_upper: NDArray[np.float64]
    rhs_lower: NDArray[np.float64]
    rhs_upper: NDArray[np.float64]


Ranges.__module__ = "minorant"
