"""Rows that are not all in memory: the one way in which anything works beyond the budget.

The first copy of a system on disk is never pruned: only the end of the input tells which names are
unknowns, and the solution is checked against every equation as it was read.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar

from lsss_bridge.base.rows import Rows

R = TypeVar("R", bound=Rows)


class Parts(Generic[R]):
    """Rows that come in parts, made or fetched anew each time that they are asked for.

    The `counts` of rows and terms, and whether there is no constant, cost a pass over the parts
    when they are first needed, unless they are given.
    """

    def __init__(
        self,
        parts: Callable[[], Iterable[R]],
        counts: tuple[int, int] | None = None,
        *,
        is_homogeneous: bool | None = None,
    ) -> None:
        self._parts, self._counts, self._is_homogeneous = parts, counts, is_homogeneous

    def parts(self) -> Iterator[R]:
        rows, terms, is_homogeneous = 0, 0, True
        for part in self._parts():
            rows, terms = rows + len(part), terms + len(part.columns)
            is_homogeneous = is_homogeneous and part.is_homogeneous
            yield part
        self._counts, self._is_homogeneous = (rows, terms), is_homogeneous

    def _survey(self) -> None:
        for _ in self.parts():
            pass

    @property
    def counts(self) -> tuple[int, int]:
        if self._counts is None:
            self._survey()
        assert self._counts
        return self._counts

    def __len__(self) -> int:
        return self.counts[0]

    @property
    def is_homogeneous(self) -> bool:
        if self._is_homogeneous is None:
            self._survey()
        return bool(self._is_homogeneous)

    def mapped(self, function: Callable[[R], R], *, same_sizes: bool = False) -> "Parts[R]":
        """What a function that treats each row by itself makes of each part, when that comes."""
        return Parts(lambda: map(function, self._parts()), self._counts if same_sizes else None)
