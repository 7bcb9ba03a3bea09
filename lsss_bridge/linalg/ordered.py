"""Elimination modulo a prime in which an order of the unknowns decides which stay free.

An order is a `priority` for each unknown, all different: the lowest is eliminated first.
"""

from collections import deque
from itertools import pairwise
from random import Random

import numpy as np

from lsss_bridge.base import memory
from lsss_bridge.base.arrays import Int32s, Int64s, Mask, Words, occurring, offsets
from lsss_bridge.base.rows import Rows
from lsss_bridge.base.runtime import report
from lsss_bridge.linalg._ordered import Elimination, Tape
from lsss_bridge.linalg.residues import modulo
from lsss_bridge.model import Equations, Names, System

_WORK_A_STEP = 1 << 21  # products between looks at the memory and for an interrupt
_LIGHT = 24  # products for each term
_TRIFLE = 20_000  # products


def laporta(system: Equations) -> Int64s:
    """First the unknown with the most positive indices, then by the sum of their magnitudes, then
    by the indices themselves, and last by which family the equations mention first."""
    names, numbers = system.unknowns, system.unknowns.numbers
    met, first = np.full(len(names.families), 1 << 62), 0
    for part in system.parts() if len(met) > 1 else ():
        places = np.arange(first, first := first + len(part.columns))
        np.minimum.at(met, names.family[part.columns], places)
    if any(family.stem.indices and not family.arity for family in names.families):
        numbers = _with_long_indices(names)
    elif np.abs(numbers).max(initial=0) >> 40:
        numbers = numbers.astype(object)
    keys = [*numbers.T[::-1], np.abs(numbers).sum(axis=1), (numbers > 0).sum(axis=1)]
    keys = list(map(_ranks, keys)) if numbers.dtype == object else keys
    keys = [-np.arange(len(names)), -met[names.family], *keys]
    return inverse(np.lexsort(keys)[::-1])


def _with_long_indices(names: Names) -> np.ndarray:
    """The numbers of each name; an index of over 18 digits is otherwise part of its family."""
    own = [
        [i for i in f.stem.indices if isinstance(i, int) and not f.arity] for f in names.families
    ]
    width = max(names.width, *map(len, own))
    table = np.array([row + [0] * (width - len(row)) for row in own], object)[names.family]
    table[:, : names.width] += names.numbers
    return table


def _ranks(values: np.ndarray) -> Int64s:
    return np.unique(values, return_inverse=True)[1]


def inverse(order: np.ndarray) -> Int64s:
    """Where each number stands in this permutation."""
    places = np.empty(len(order), np.int64)
    places[order] = np.arange(len(order))
    return places


def with_constants(system: System) -> System:
    """The homogeneous system whose last column holds the constants."""
    if system.is_homogeneous:
        return system.replace(unknowns=Names.numbered("x", len(system.unknowns) + 1))
    return system.with_last_column(system.constants)


class Run:
    """One elimination of `[A b]`, whose codes are residues. The column of `b` stays free if it can.

    Equations are taken by rising first unknown, and of those the shortest first.
    """

    def __init__(
        self,
        rows: Rows,
        prime: int,
        priority: Int64s,
        *,
        history: bool = False,
        tape: Tape | None = None,
    ) -> None:
        """With a tape, the codes are its nodes."""
        self.priority, self.prime, self.width = priority, prime, len(priority)
        self._columns = np.append(self.width, np.argsort(priority)[::-1]).astype(np.int32)
        self._heights = inverse(self._columns).astype(np.int32)
        rows, lengths = Rows(rows.indptr, self._heights[rows.columns], rows.codes), rows.lengths
        filled = np.flatnonzero(lengths)
        tops = np.maximum.reduceat(rows.columns, rows.indptr[filled]) if len(filled) else filled
        self._order = filled[np.lexsort([lengths[filled], tops])]
        self._rows, self._nodes = rows.take(self._order), None
        if tape is not None:
            self._nodes, self._rows.codes = self._rows.codes, tape.values(self._rows.codes)
        self.kernel = Elimination(self.width + 1, prime, tape, history)
        self._pivots, self._next = np.empty(len(filled), np.int32), 0

    def advance(self, until: int = 1 << 62) -> bool:
        """Go on until so many products are spent. True once all equations are taken."""
        while self._next < len(self._rows) and self.kernel.work < until:
            stop = min(until, self.kernel.work + _WORK_A_STEP)
            self._next = self.kernel.add(self._rows, self._nodes, self._pivots, self._next, stop)
            memory.spend(0, "eliminating modulo a prime")
            report("eliminating", self._next, len(self._rows))
        return self._next == len(self._rows)

    @property
    def independent(self) -> Int64s:
        """The equations that do not follow from those taken before them."""
        return np.sort(self._order[self._pivots >= 0])

    @property
    def is_consistent(self) -> bool:
        return not (self._pivots == 0).any()

    @property
    def is_pivot(self) -> Mask:
        return occurring(self._columns[self._pivots[self._pivots > 0]], self.width)

    def pivot_nodes(self) -> dict[int, int]:
        """On the tape, for each column that is a pivot, what was divided by."""
        columns = self._columns[self._pivots[self._pivots >= 0]].tolist()
        return dict(zip(columns, self.kernel.pivot_nodes(), strict=True))

    def values(self, pivots: Int32s | Int64s) -> Rows:
        """A row for each of these, in the free columns: of residues, or with a tape of nodes."""
        indptr, heights, residues, nodes = self.kernel.rules(self._heights[pivots])
        return Rows(indptr, self._columns[heights], residues if self._nodes is None else nodes)

    def zeros(self) -> int:
        """How many unknowns are 0."""
        return self.kernel.vanish(np.sort(self._pivots[self._pivots > 0]))

    def needed(self, pivots: Int32s | Int64s, random: Random) -> Int64s:
        """The equations of which the values of these are combinations. It takes `history`."""
        weights: Words = np.frombuffer(random.randbytes(8 * len(pivots)), "<u8") % np.uint64(
            self.prime
        )
        multiples = self.kernel.sources(self._heights[pivots], weights, len(self._rows))
        return np.sort(self._order[multiples != 0])


def image_rows(image: System) -> Rows:
    """`[A b]` of a system over GF(p), as a `Run` takes it."""
    assert image.domain.modulus
    return modulo(with_constants(image), image.domain.modulus)


def finished(image: System, priority: Int64s) -> Run:
    """The whole run of a system over GF(p), in just this order."""
    assert image.domain.modulus
    (run := Run(image_rows(image), image.domain.modulus, priority)).advance()
    return run


def is_light(run: Run, terms: int) -> bool:
    """Finish the run if that takes only a few products for each term."""
    return run.advance(_LIGHT * terms + _TRIFLE)


def eliminated(
    rows: Rows, prime: int, priority: Int64s, *, history: bool = False, keeps_free: bool = True
) -> Run:
    """A finished run that leaves the same unknowns free as `priority` would, or with `keeps_free`
    false any. An order can fill in badly, so then it races with one that keeps a narrow band."""
    run = Run(rows, prime, priority, history=history)
    if is_light(run, len(rows.columns)) or 4 * len(rows.columns) > len(rows) * len(priority):
        run.advance()
        return run
    banded = Run(rows, prime, _banded(rows, len(priority)), history=history)
    until = run.kernel.work
    while not banded.advance(until):
        if run.advance(until := until + until // 2):
            return run
    if (
        not keeps_free
        or (is_free := _free(banded, priority)).tolist() == (~banded.is_pivot).tolist()
    ):
        return banded
    last = banded.priority + np.where(is_free, len(priority), 0)
    (again := Run(rows, prime, last, history=history)).advance()
    return again


def _free(run: Run, priority: Int64s) -> Mask:
    """The unknowns that would be free by this priority: the pivots of a basis of the null space,
    if the highest comes first."""
    pivots, free = np.flatnonzero(is_pivot := run.is_pivot), np.flatnonzero(~is_pivot)
    values = run.values(pivots)
    vectors = np.append(values.columns, free)
    columns = np.append(np.repeat(pivots, values.lengths), free).astype(np.int32)
    codes, order = np.append(values.codes, np.ones(len(free), np.uint64)), np.argsort(vectors)
    indptr = offsets(np.bincount(vectors, minlength=run.width + 1))
    (
        dual := Run(
            Rows(indptr, columns[order], codes[order]).between(0, run.width), run.prime, -priority
        )
    ).advance()
    return dual.is_pivot


def _banded(rows: Rows, width: int) -> Int64s:
    """Cuthill and McKee's order: breadth first from a far unknown, leaving out long equations."""
    longest = 4 * max(int(np.median(rows.lengths)), 4)
    bounds, columns = rows.indptr.tolist(), rows.columns.tolist()
    equations = [columns[a:b] for a, b in pairwise(bounds) if b - a <= longest]
    holders: list[list[int]] = [[] for _ in range(width + 1)]
    for r, equation in enumerate(equations):
        for column in equation:
            holders[column].append(r)

    def from_(start: int) -> list[int]:
        seen, used, waiting = {width: None, start: None}, set(), deque([start])
        while waiting:
            for r in holders[waiting.popleft()]:
                if r not in used:
                    used.add(r)
                    waiting += (new := [k for k in equations[r] if k not in seen])
                    seen.update(dict.fromkeys(new))
        return list(seen)[1:]

    order: dict[int, None] = {}
    for start in range(width):
        if start not in order:
            order.update(dict.fromkeys(from_(from_(start)[-1])))
    return inverse(np.array(list(order), np.int64))
