"""Rows of small integers in memory, at four bytes a term and four a row instead of 8 and 20.

Of a selection system nearly all terms belong to unknowns that turn out to be 0. Such terms are
needed only twice, to find the zeros and for the check, and both can look at them as they are here.

`solve` and `preprocess` pack a long list of integer equations if one-term equations make a tenth of
its unknowns zero. Fractions, parameters, several files, `--modulus`, `--plot`, `--checkpoint` and
clusters use ordinary rows.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import Any, TypeVar

import numpy as np

from lsss_bridge.base import runtime
from lsss_bridge.base._packed import Part
from lsss_bridge.base.arrays import Int32s, Int64s, Mask, occurring, renumber
from lsss_bridge.base.parts import Parts
from lsss_bridge.base.rows import Rows

_Open = tuple[Part, Any]  # with its rows that have something left
S = TypeVar("S")
T = TypeVar("T")
_PARTS_A_TASK = 8
_LARGEST_SLAB = 1 << 25
_MOST_SYMBOLS = 1 << 24
_FEW_ROWS = 1 << 15  # which are quicker to unpack than to sweep again


def _on_threads(function: Callable[[S], T], parts: Sequence[S]) -> list[T]:
    tasks = [parts[span] for span in runtime.spans(len(parts), _PARTS_A_TASK)]
    done = runtime.map_in_order(lambda task: list(map(function, task)), tasks)
    return [result for results in done for result in results]


def unpacked(parts: deque[Part], table: Int32s | None, room: tuple[int, int] = (0, 0)) -> Rows:
    """The rows of these parts, which are dropped one by one, in arrays with at least this `room`
    for rows and terms."""
    height = max(room[0], sum(part.height for part in parts))
    terms = max(room[1], sum(part.terms for part in parts))
    indptr, origins = np.zeros(height + 1, np.int64), np.empty(height, np.int64)
    columns, codes, constants = (np.empty(size, np.int32) for size in (terms, terms, height))

    def tasks(row: int = 0, term: int = 0) -> Iterator[list[tuple[Part, int, int]]]:
        while parts:
            task = []
            for part in (parts.popleft() for _ in range(min(len(parts), _PARTS_A_TASK))):
                task.append((part, row, term))
                row, term = row + part.height, term + part.terms
            yield task

    def fill(task: list[tuple[Part, int, int]]) -> None:
        for part, row, term in task:
            places = indptr[row + 1 :], columns[term:], codes[term:], constants[row:], origins[row:]
            part.unpack(*places, term, table)

    deque(runtime.map_in_order(fill, tasks()), maxlen=0)
    return Rows(indptr, columns, codes, constants, origins)


class Packer:
    """Makes a part of each chunk of a scanner. They lie in a few large arrays, since those get the
    system's huge pages."""

    def __init__(self) -> None:
        self.parts: deque[Part] = deque()
        self.height = self.terms = 0
        self.seen, self.is_lone = np.zeros(0, np.bool_), np.zeros(0, np.bool_)
        """For each symbol, and maybe more: whether it occurs, and whether it is a whole row."""
        self._slab = np.empty(0, np.uint8)

    def _new(self, count: int, kind: type) -> np.ndarray:
        size = count * np.dtype(kind).itemsize
        if size > len(self._slab):
            self._slab = np.empty(max(size, min(64 * self.terms, _LARGEST_SLAB)), np.uint8)
        taken, self._slab = self._slab[:size], self._slab[size + -size % 4 :]
        return taken.view(kind)

    def cover(self, symbols: int) -> None:
        """Make the two masks longer than this."""
        if (more := symbols + 1 - len(self.seen)) > 0:
            self.is_lone[-1:] = False  # `pack_to` writes there for the other rows
            room = np.zeros(more + symbols // 2, np.bool_)
            self.seen, self.is_lone = (np.concatenate([a, room]) for a in (self.seen, self.is_lone))

    def add(self, chunk: Any, symbols: int) -> bool:
        """False, and nothing is added, if a row is too long or the symbols are too many."""
        if symbols > _MOST_SYMBOLS:
            return False
        self.cover(symbols)
        height, terms = chunk.row_count, chunk.term_count
        if not height:
            return True
        words = self._new(terms, np.uint32)
        lengths, steps = self._new(height, np.uint16), self._new(height, np.uint16)
        masks = self.seen.view(np.uint8), self.is_lone.view(np.uint8)
        if not (rest := chunk.pack_to(words, lengths, steps, *masks)):
            return False
        self.parts.append(Part(lengths, steps, words, *rest))
        self.height, self.terms = self.height + height, self.terms + terms
        return True


class PackedRows(Parts[Rows]):
    """Their terms hold the scanner's symbols: symbol `k` is column `table[k]`. No two symbols that
    occur have the same column, and no code is 0 or of a pool. `is_lone` marks symbols that are all
    there is of some row."""

    def __init__(self, parts: Iterable[Part], table: Int32s, is_lone: Mask) -> None:
        held = self._held = list(parts)
        self._table, self._is_lone = table, is_lone
        super().__init__(
            lambda: (unpacked(deque([part]), table) for part in held),
            (sum(part.height for part in held), sum(part.terms for part in held)),
            is_homogeneous=not any(part.has_constants for part in held),
        )

    def renumbered(self, table: Int32s) -> "PackedRows":
        """Column `k` becomes `table[k]`. Those must all differ."""
        return PackedRows(self._held, table[self._table], self._is_lone)

    def whole(self) -> Rows:
        """All rows, in new arrays."""
        return unpacked(deque(self._held), self._table)

    def lone_columns(self) -> Iterator[Int32s | None]:
        """For each part: its columns, if each row is one of them with the code 1; else None."""
        for part in self._held:
            if (symbols := part.lone_symbols()) is not None:
                renumber(symbols, self._table)
            yield symbols

    def _joined(self, pieces: Sequence[Rows]) -> Rows:
        renumber((rows := Rows.joined(pieces)).columns, self._table)
        return rows

    def swept(self, width: int) -> tuple[Rows, Mask]:
        """Sweep back and forth for unknowns that vanish, while that pays. Returns rows that say all
        the rest, and which of `width` columns vanish. How far it gets depends on the threads."""
        live, backwards = (~self._is_lone).view(np.uint8), True

        def sweep(task: _Open) -> _Open:
            part, rows = task
            return part, part.sweep(live, part.touched(live) if rows is None else rows, backwards)

        left: list[_Open] = [(part, None) for part in self._held[::-1]]
        before = len(self)
        while True:
            left = _on_threads(sweep, left)
            count = sum(len(rows) for _, rows in left)
            if count <= _FEW_ROWS or 4 * count > 3 * before:
                break
            left, backwards, before = left[::-1], not backwards, count
        pieces = _on_threads(
            lambda task: Rows(*task[0].take(task[1][:, 0].copy(), live)),
            [task for task in (left[::-1] if backwards else left) if len(task[1])],
        )
        is_zero = occurring(self._table | -live.view(np.int8), width)  # -1 is passed over
        return self._joined(pieces), is_zero

    def restricted(self, columns: Mask) -> tuple[Int64s, Rows]:
        """The numbers of the rows with a constant or one of these columns, and those rows without
        their other terms."""
        wanted = columns[self._table].view(np.uint8)

        def search(part: Part) -> tuple[Int32s, Rows]:
            return (rows := part.holding(wanted)), Rows(*part.take(rows, wanted))

        found = _on_threads(search, self._held)
        firsts = accumulate((part.height for part in self._held), initial=0)
        numbers = [rows + np.int64(first) for (rows, _), first in zip(found, firsts, strict=False)]
        return np.concatenate(numbers), self._joined([rows for _, rows in found])
