import numpy as np
from numpy.typing import NDArray

def as_real(name: str, value: object) -> NDArray[np.float64]: ...
