"""Array types. They document shapes, and `kernel` compiles a function for the ones it names."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Vector = Annotated[Floats, "float64", 1]
Matrix = Annotated[Floats, "float64", 2]
Cube = Annotated[Floats, "float64", 3]
Integers = Annotated[NDArray[np.int64], "int64", 1]

Flags = Annotated[NDArray[np.bool_], "boolean", 1]
