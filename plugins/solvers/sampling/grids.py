"""Interpolating polynomials modulo a prime from their values on part of a grid.

The part is a lower set: with a tuple of exponents it has all that are nowhere larger. Exponent `k`
of a variable stands for its `k`th node. A polynomial whose terms lie in the set is determined by
as many values, and is found by Newton's interpolation along one axis after the other.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate
from random import Random
from typing import NamedTuple

import numpy as np

from lsss_bridge.plugin.computing import Int64s, Words, map_in_order, memory, spans

from ._replay import scale_rows, transform

_WORK_A_TASK = 1 << 22
_POINTS_A_ROUND = 512


class Axis(NamedTuple):
    """The nodes `first`, `first + step`, ... of one variable."""

    first: int
    step: int
    prime: int

    @staticmethod
    def random(random: Random, prime: int) -> "Axis":
        return Axis(random.randrange(prime), random.randrange(1, prime), prime)

    def nodes(self, count: int) -> Words:
        return np.array(
            [(self.first + k * self.step) % self.prime for k in range(count)], np.uint64
        )

    def scales(self, count: int) -> Words:
        """What turns the differences of each order into divided differences."""
        step, p = self.step, self.prime
        *_, whole = accumulate(range(1, count), lambda x, k: x * k * step % p, initial=1)
        falling = range(count - 1, 0, -1)
        scales = accumulate(falling, lambda x, k: x * k * step % p, initial=pow(whole, -1, p))
        return np.array(list(scales)[::-1], np.uint64)


def _extended(exponents: Int64s, axis: int, low: int, high: int, total: int) -> Int64s:
    """Each row with each exponent from `low` to `high` on this axis, up to the total degree."""
    others = exponents.sum(axis=1) - exponents[:, axis]
    counts = (np.minimum(high, total - others) - low + 1).clip(0)
    size, hint = int(counts.sum()), "The solver `sparse`, or values for some parameters, may do."
    memory.require(8 * size * (4 * exponents.shape[1] + 4), "interpolating the solution", hint)
    result = np.repeat(exponents, counts, axis=0)
    result[:, axis] = np.arange(size) - np.repeat(np.cumsum(counts) - counts - low, counts)
    return result


class LowerSet:
    def __init__(self, exponents: Int64s) -> None:
        self.exponents = exponents
        """A row for each member. The first is all zeros."""
        self.sizes: list[int] = (exponents.max(axis=0) + 1).tolist()

    @staticmethod
    def within(degrees: Sequence[int], total: int) -> "LowerSet":
        """All up to these degrees in each variable, and this in all."""
        exponents = np.zeros((1, len(degrees)), np.int64)
        for axis, degree in enumerate(degrees):
            exponents = _extended(exponents, axis, 0, degree, total)
        return LowerSet(exponents)

    @staticmethod
    def explored(
        degrees: Sequence[int], total: int, axes: list[Axis], values: Callable[[Words], Words]
    ) -> "LowerSet":
        """The least that holds the terms of one polynomial, which has at most these degrees.

        On random nodes, Newton's form has a term wherever the polynomial has one, or a higher one.
        So the set is grown a variable at a time, and only where that form still has terms.
        """
        known = LowerSet(np.zeros((1, len(degrees)), np.int64))
        samples = values(known.points(axes))
        for axis in np.argsort(degrees, kind="stable").tolist():
            done = 0
            while done < degrees[axis] and len(top := known.at(axis, done)):
                last = min(done + max(done // 2, _POINTS_A_ROUND // len(top), 1), degrees[axis])
                if not len(new := _extended(top, axis, done + 1, last, total)):
                    break
                samples = np.concatenate([samples, values(LowerSet(new).points(axes))])
                known, done = LowerSet(np.concatenate([known.exponents, new])), last
                kept = known.differences(samples.copy(), axes[0].prime)[:, 0] != 0
                kept[0] = True
                known, samples = LowerSet(known.exponents[kept]), samples[kept]
        return known

    def __len__(self) -> int:
        return len(self.exponents)

    def at(self, axis: int, exponent: int) -> Int64s:
        rows: Int64s = self.exponents[self.exponents[:, axis] == exponent]
        return rows

    def points(self, axes: Sequence[Axis]) -> Words:
        points = np.empty(self.exponents.shape, np.uint64)
        for k, axis in enumerate(axes):
            points[:, k] = axis.nodes(self.sizes[k])[self.exponents[:, k]]
        return points

    def monomials(self, point: Sequence[int], prime: int) -> Words:
        """The value of each at this point."""
        result = np.ones((len(self), 1), np.uint64)
        for k, x in enumerate(point):
            powers = np.array([pow(x, n, prime) for n in range(self.sizes[k])], np.uint64)
            scale_rows(result, powers[self.exponents[:, k]], prime)
        return result.ravel()

    @cached_property
    def _lines(self) -> list[tuple[Int64s, Int64s, Int64s]]:
        """For each axis: the rows line by line, and the starts and falling lengths of the lines."""
        result = []
        for axis, own in enumerate(self.exponents.T):
            rows = np.lexsort([own, *np.delete(self.exponents.T, axis, axis=0)])
            starts = np.flatnonzero(own[rows] == 0)
            lengths = np.diff(starts, append=len(rows))
            order = np.argsort(-lengths)[: np.count_nonzero(lengths > 1)]
            result.append((rows, starts[order], lengths[order]))
        return result

    def _along(self, axis: int, data: Words, prime: int, nodes: Axis | None) -> None:
        rows, starts, lengths = self._lines[axis]
        size = int(lengths.max(initial=1))
        places, scales = (nodes.nodes(size), nodes.scales(size)) if nodes else (None, None)

        def task(lines: slice) -> None:
            transform(data, rows, starts[lines], lengths[lines], places, scales, prime)

        each = size * (size + 16) * data.shape[1] + 1
        list(
            map_in_order(
                task, spans(len(starts), max(_WORK_A_TASK // each, 16 // data.shape[1], 1))
            )
        )

    def differences(self, values: Words, prime: int) -> Words:
        """In place, from a column of values for each polynomial to a multiple of each term of its
        Newton's form."""
        for axis in range(len(self.sizes)):
            self._along(axis, values, prime, None)
        return values

    def coefficients(self, differences: Words, axes: Sequence[Axis]) -> Words:
        """In place, from the `differences` to the coefficient of each monomial."""
        for k, axis in enumerate(axes):
            self._along(k, differences, axis.prime, axis)
        return differences


def interpolated(values: Words, axis: Axis) -> Words:
    """In place, for polynomials in one variable: from each column's values to its coefficients."""
    line = LowerSet(np.arange(len(values))[:, None])
    return line.coefficients(line.differences(values, axis.prime), [axis])
