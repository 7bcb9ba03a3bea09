from typing import Any

from numpy.typing import NDArray

_Array = NDArray[Any]

def flat_sums(
    equations: list[Any], unknowns: list[Any], add: type, mul: type, equality: type, integer: type
) -> tuple[tuple[_Array, _Array, _Array, _Array], list[Any]]: ...
