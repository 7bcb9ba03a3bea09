from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

_Array = NDArray[Any]

class Words:
    def __init__(self, inverses: Sequence[int], degree: int) -> None: ...
    def keys(self, ranks: _Array) -> _Array: ...
    def cyclic(self, start: int, stop: int) -> _Array: ...
