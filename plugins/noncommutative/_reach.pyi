from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

from ._words import Words

_Array = NDArray[Any]

class Reach:
    def __init__(
        self,
        words: Words,
        components: int,
        component: int,
        sandwiches: _Array,
        steps: _Array,
        rules: _Array,
        exempt: _Array,
        add: Callable[[int, int], int],
    ) -> None: ...
