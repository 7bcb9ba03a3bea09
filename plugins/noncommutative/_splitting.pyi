from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import NDArray

_Array = NDArray[Any]
_Three = tuple[_Array, _Array, _Array]

class RankedWords:
    def __init__(
        self, size: int, degree: int, chunk: int, tail_length: int, tables: Sequence[_Array]
    ) -> None: ...
    def spelt(self, ranks: _Array, letters: str) -> list[str]: ...
    def are_repeated(self, ranks: _Array) -> _Array: ...
    def images(
        self, unknowns: _Array, components: _Array, letters: _Array, *, reverse: bool, cyclic: bool
    ) -> _Array: ...

class Reach:
    def __init__(
        self,
        words: RankedWords,
        components: int,
        component: int,
        sandwiches: _Array,
        steps: _Array,
        rules: _Array,
        vanishing: _Array,
        exempt: _Array,
        add: Callable[[int, int], int],
        modulus: int,
    ) -> None: ...

def lone(
    reach: Reach,
    live: _Array,
    candidates: _Array,
    sources: _Array,
    growth: int,
    others: int,
    *,
    with_pool: bool,
) -> tuple[_Array, int]: ...
def followers(reach: Reach, live: _Array, zeros: _Array, sources: _Array) -> _Array: ...
def lone_in_trace(
    reach: Reach,
    live: _Array,
    candidates: _Array,
    sources: _Array,
    growth: int,
    growths: _Array,
    shortest: int,
    *,
    with_pool: bool,
) -> tuple[_Array, int]: ...
def terms(reach: Reach, unknowns: _Array, sources: _Array, *, cyclic: bool) -> _Three: ...
def rows_by_key(
    reach: Reach, keys: _Array, columns: _Array, codes: _Array, order: _Array
) -> _Three: ...
def rows_owned(reach: Reach, start: int, stop: int, sources: _Array) -> _Three: ...
def row_of(reach: Reach, bits: int, length: int) -> tuple[_Array, _Array]: ...
def close_lone(
    classes: _Array, component: int, rivals: _Array, starts: _Array, ends: _Array
) -> int: ...
def are_closed(
    words: RankedWords, unknowns: _Array, classes: _Array, count: int, starts: _Array, ends: _Array
) -> _Array: ...
