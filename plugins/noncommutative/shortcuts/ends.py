"""Zeros that follow from the two ends of a word, whatever stands between them.

The derivative of a first integral along the ansatz only multiplies each word from left and right.
So the unknowns of one of its equations have the same middle, and the search for equations with one
term can be done on classes: all unknowns with the same component, length, start and end.
"""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cache, partial

import numpy as np

from lsss_bridge.plugin import Finding, Live, ZeroTest
from lsss_bridge.plugin.computing import Int64s, end_if_cancelled

from .. import _splitting
from .._algebra import joined
from ..algebra import inverse
from ..ansatz import Ansatz
from ..identities import Identity

_FEWEST_A_CLASS = 1000  # unknowns; with fewer the classes cost as much as they save
_MOST_ENDS = 1000
_MOST_BITS = 16
_MOST_SANDWICHES = 40  # the work grows with their square
_UNKNOWN = 0, 0, -1000  # the shift to a word that is too short to be in a class
_OPEN, _KEPT = 1, 2


def _longer(ansatz: Ansatz, words: list[str]) -> list[str]:
    return [w + x for w in words for x in ansatz.letters if not w.endswith(inverse(x))]


def end_length(ansatz: Ansatz) -> int:
    """How many letters of each end are worth telling apart."""
    words, longest = [""], min((ansatz.degree - 3) // 2, _MOST_BITS // ansatz.size)
    while len(words[0]) < longest:
        count = len(longer := _longer(ansatz, words))
        if count > _MOST_ENDS or count**2 * _FEWEST_A_CLASS > ansatz.count:
            break
        words = longer
    return len(words[0])


def _shifts(ansatz: Ansatz, starts: list[str], factor: str) -> list[tuple[int, int, int]]:
    """For each of the sorted `starts`: those that a word can have once it is multiplied by
    `factor` from the left, and how much that makes it grow."""
    result, count = [], len(starts[0])
    for start in starts:
        made = joined(factor, start)
        if len(factor) > count and len(made) == len(factor) - count:
            result.append(_UNKNOWN)  # the middle may cancel too
        elif not ansatz.numbers.keys() >= set(made):
            result.append((0, 0, 0))  # with the inverse of a letter that has none
        else:
            low, high = (bisect_left(starts, made[:count] + x) for x in ("", "\U0010ffff"))
            result.append((low, high, len(made) - count))
    return result


def _classes(identities: Sequence[Identity], starts: list[str]) -> np.ndarray:
    """The table of `_ends.pxi`. An end is read backwards, so that it is one of the `starts`."""
    ansatz, count = identities[0].ansatz, len(starts[0])
    shortest, places = 2 * count + 1, {start: k for k, start in enumerate(starts)}
    shape = ansatz.components, ansatz.degree + 1 - shortest, len(starts), len(starts)
    classes, closings = np.full(shape, _OPEN, np.uint8), list[Callable[[], int]]()
    shifts = cache(lambda factor: np.array(_shifts(ansatz, starts, factor), np.int64))
    for identity in identities:
        for own, value in identity.around.items():
            component, left, right = own
            for monomial in identity.exempt:
                word = joined(joined(inverse(left), monomial), inverse(right))
                if shortest <= len(word) <= ansatz.degree and ansatz.numbers.keys() >= set(word):
                    ends = places[word[:count]], places[word[::-1][:count]]
                    classes[component, len(word) - shortest, *ends] = _KEPT
            if identity.coefficients.domain.rational(value) is None:
                continue  # to divide by it would be a condition on the parameters
            rivals = [rival for rival in identity.around if rival != own]
            lefts = [shifts(joined(inverse(other), left)) for _, other, _ in rivals]
            rights = [shifts(joined(right, inverse(other))[::-1]) for _, _, other in rivals]
            tables = (np.array(t, np.int64).reshape(-1, len(starts), 3) for t in (lefts, rights))
            components = np.array([rival[0] for rival in rivals], np.int64)
            closings.append(partial(_splitting.close_lone, classes, component, components, *tables))
    while sum(close() for close in closings):
        end_if_cancelled()
    return classes


def _find(
    ansatz: Ansatz,
    tables: tuple[np.ndarray, int, Int64s, Int64s],
    assumes: frozenset[str],
    live: Live,
    candidates: Int64s,
) -> Finding:
    vanish = _splitting.are_closed(ansatz.words, candidates, *tables)
    return Finding(vanish, len(candidates), assumes)


def by_ends(identities: Sequence[Identity], count: int) -> list[ZeroTest]:
    """The zero test, if any, on `count` letters at each end. These identities have no flow."""
    identities = [one for one in identities if len(one.around) <= _MOST_SANDWICHES]
    if not identities or not count:
        return []
    ansatz, starts = identities[0].ansatz, [""]
    for _ in range(count):
        starts = _longer(ansatz, starts)
    places = np.zeros((2, 1 << ansatz.size * count), np.int64)
    for k, start in enumerate(starts):
        places[0, ansatz.packed(start)[0]] = places[1, ansatz.packed(start[::-1])[0]] = k
    tables = _classes(identities, starts), count, places[0], places[1]
    assumes = frozenset(text for one in identities for text in one.assumes)
    name = ", ".join(one.name for one in identities) + ", ends of words"
    return [ZeroTest(name, partial(_find, ansatz, tables, assumes))]
