"""The most general polynomials up to a degree, with their words packed into machine integers."""

from functools import cached_property

import numpy as np

from lsss_bridge.plugin import Finding, Live, UsageError
from lsss_bridge.plugin.computing import Int64s, memory

from ._splitting import RankedWords
from .ode import Ode

_WORD_BITS = 62
_CHUNK_BITS = 10  # so much of a word is ranked by one look into a table
_TAIL_BITS = 14  # and so much is found from a rank


class _Words(RankedWords):
    """The tables by which the kernels find a word's rank and a rank's word (see `_words.pxi`).

    `inverses` holds each letter's inverse, or -1. The number of words must fit 63 bits.
    """

    def __init__(self, inverses: list[int], size: int, degree: int) -> None:
        self._arguments = inverses, size, degree
        slots, chunk = 1 << size, max(_CHUNK_BITS // size, 1)
        # may_follow[x, y] is 1 if letter y may stand after x; the last row is for a word's start
        may_follow = np.zeros((slots + 1, slots), np.int64)
        may_follow[:, : len(inverses)] = 1
        for letter, inverse in enumerate(inverses):
            if inverse >= 0:
                may_follow[letter, inverse] = 0
        endings, shorter = [np.ones(slots, np.int64)], [0, 1]
        for _ in range(degree):
            shorter.append(shorter[-1] + int(may_follow[slots] @ endings[-1]))
            endings.append(may_follow[:slots] @ endings[-1])

        def passed(chunks: Int64s, before: Int64s | int, count: int, after: int) -> Int64s:
            """The words that these `count` letters pass over, with `after` letters to follow."""
            result = np.zeros(len(chunks), np.int64)
            for k in reversed(range(count)):
                ways, letter = may_follow * endings[after + k], chunks >> size * k & slots - 1
                result += (np.cumsum(ways, axis=1) - ways)[before, letter]
                before = letter
            return result

        bits = chunk * size
        short, long = np.arange(1 << bits), np.arange(slots << bits)
        rests = [max(n - 1, 0) // chunk * chunk for n in range(degree + 1)]  # after the first chunk
        first = [shorter[n] + passed(short, slots, n - rest, rest) for n, rest in enumerate(rests)]
        later = [passed(long, long >> bits, chunk, rest) for rest in range(0, rests[-1], chunk)]
        tail = min(max(_TAIL_BITS // size, 1), degree)
        tails = np.arange(len(inverses))  # each with the letter that stands before it
        for _ in range(tail):
            before, letters = np.nonzero(may_follow[tails & slots - 1])
            tails = tails[before] << size | letters
        starts = tails.searchsorted(np.arange(len(inverses)) << size * tail) + 1
        ranking = inverses, shorter, [e[: len(inverses)] for e in endings], first, later or short
        tables = *ranking, np.append(0, tails & (1 << size * tail) - 1), starts
        super().__init__(size, degree, chunk, tail, [np.array(t, np.int64).ravel() for t in tables])

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return _Words, self._arguments


class Ansatz:
    """Unknown `rank * components + k` is the coefficient, in polynomial `k`, of the word of that
    rank: words are ranked by length, and then as in a dictionary."""

    def __init__(self, ode: Ode, degree: int, components: int) -> None:
        self.degree, self.components = degree, components
        self.letters = [
            chr(2 * k + sign) for k, has in enumerate(ode.invertible) for sign in range(1 + has)
        ]
        self.numbers = {letter: k for k, letter in enumerate(self.letters)}
        self.size = max((len(self.letters) - 1).bit_length(), 1)
        """The bits of a letter."""
        self.word_count = _word_count(ode.invertible, min(degree, 2 * _WORD_BITS))
        self.count = self.word_count * components

    def require_fit(self, growth: int, hint: str = "Use a lower degree.") -> None:
        """Refuse the degree unless monomials `growth` letters longer still fit a machine word."""
        longest, most = max(self.degree, 2) + max(growth, 0), _WORD_BITS // self.size
        if longest > most:
            cause = (
                f"degree {self.degree} gives monomials of {longest} letters, and with "
                f"{len(self.letters)} different letters only {most} fit a machine word"
            )
            raise UsageError(cause, hint)

    def require_memory(self, bytes_each: float, what: str, hint: str = "") -> None:
        what = f"degree {self.degree} has {self.count:,} unknowns; {what}"
        memory.require(int(self.count * bytes_each), what, hint)

    @cached_property
    def words(self) -> RankedWords:
        inverses = [self.numbers.get(chr(ord(letter) ^ 1), -1) for letter in self.letters]
        return _Words(inverses, self.size, self.degree)

    def packed(self, word: str) -> tuple[int, int]:
        """Its bits and its length. A letter that does not exist counts as the first."""
        bits = 0
        for letter in word:
            bits = bits << self.size | self.numbers.get(letter, 0)
        return bits, len(word)

    def key(self, word: str) -> int:
        return 1 << self.size * len(word) | self.packed(word)[0]

    def spelt(self, unknowns: Int64s) -> list[str]:
        """The word of each of these unknowns."""
        return self.words.spelt(unknowns // self.components, "".join(self.letters))

    def repeated(self, live: Live, candidates: Int64s) -> Finding:
        """The zero test that leaves one word of each class of cyclic permutations."""
        return Finding(self.words.are_repeated(candidates), len(candidates))


def _word_count(invertible: list[bool], degree: int) -> int:
    """How many reduced words there are up to a degree, without the tables of `_Words`."""
    paired, single = 2 * sum(invertible), invertible.count(False)
    count, end_paired, end_single = 1, 0, 1  # nothing cancels the empty word either
    for _ in range(degree):
        every = end_paired + end_single
        end_paired, end_single = paired * every - end_paired, single * every
        count += end_paired + end_single
    return count
