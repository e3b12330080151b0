import numpy as np
from numpy.typing import NDArray

def call(address: int, handle: int, /, *arrays: NDArray[np.float64]) -> int: ...
