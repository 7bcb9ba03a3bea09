"""The unknowns that are not known to vanish, as a bit each."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lsss_bridge.base import memory
from lsss_bridge.base.arrays import Int64s, Mask, Words, as_mask

BLOCK = 16
"""The words of bits come in whole blocks of so many."""


class Zeros(NamedTuple):
    """Some unknowns that have been found to vanish: words of bits, and their places."""

    places: NDArray[np.uint32]
    words: Words

    @staticmethod
    def of(words: Words) -> "Zeros":
        places = np.flatnonzero(words)
        return Zeros(places.astype(np.uint32), words[places])

    @staticmethod
    def at(unknowns: Int64s) -> "Zeros":
        unknowns = np.sort(unknowns)
        places, bits = unknowns >> 6, np.uint64(1) << (unknowns & 63).view(np.uint64)
        starts = np.flatnonzero(np.diff(places, prepend=-1))
        return Zeros(places[starts].astype(np.uint32), np.bitwise_or.reduceat(bits, starts))

    @staticmethod
    def joined(parts: Iterable["Zeros"]) -> "Zeros":
        places, words = map(np.concatenate, zip(*parts, strict=True))
        distinct, inverse = np.unique(places, return_inverse=True)
        merged = np.zeros(len(distinct), np.uint64)
        np.bitwise_or.at(merged, inverse, words)
        return Zeros(distinct, merged)

    @property
    def nbytes(self) -> int:
        return self.places.nbytes + self.words.nbytes


class Live:
    """Unknown `k` is bit `k % 64` of `bits[k // 64]`."""

    def __init__(self, count: int) -> None:
        memory.require(count // 6, f"a bit for each of {count:,} unknowns")
        if count >> 37:
            raise MemoryError
        self.count = count
        self.bits: Words = np.zeros((count // (64 * BLOCK) + 1) * BLOCK, np.uint64)
        self.bits[: count // 64] = ~np.uint64(0)
        self.bits[count // 64] = (1 << count % 64) - 1

    def __getitem__(self, unknowns: Int64s) -> Mask:
        """For each of these, whether it is live."""
        words = self.bits[unknowns >> 6] >> (unknowns & 63).astype(np.uint64)
        return np.asarray(words & np.uint64(1), np.bool_)

    def remove(self, zeros: Zeros) -> int:
        """Clear their bits, and return how many of them were set."""
        places = zeros.places.astype(np.intp)
        found = (words := self.bits[places]) & zeros.words
        self.bits[places] = words ^ found
        return int(np.bitwise_count(found).sum())

    def is_zero(self) -> Mask:
        return as_mask(~self.bits, self.count)
