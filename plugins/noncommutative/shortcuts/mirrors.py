"""An ODE's discrete symmetries, which take each zero of the ansatz to further ones.

A mirror permutes the variables, and may reverse all products. If, with some changes of sign, that
turns the flow into itself or its negative, it also maps the symmetries and the first integrals onto
themselves. So a coefficient that vanishes in all of them has images that do.
"""

from collections.abc import Iterator
from functools import partial
from itertools import permutations, product
from math import prod
from typing import NamedTuple

import numpy as np

from lsss_bridge.plugin import Finding, Live, ZeroTest
from lsss_bridge.plugin.computing import Int64s

from ..ansatz import Ansatz
from ..ode import Ode

_MOST_TRIED_IN_FULL = 4  # variables; more are only turned and reflected as a ring, without signs
_MOST_IN_A_RING = 16
_WORK_AN_IMAGE = 3


class Mirror(NamedTuple):
    variables: tuple[int, ...]
    """What each variable becomes."""
    reverses: bool

    def letter(self, letter: str) -> str:
        return chr(2 * self.variables[ord(letter) // 2] + ord(letter) % 2)

    def word(self, word: str) -> str:
        return "".join(map(self.letter, word[:: -1 if self.reverses else 1]))


def _keeps_flow(ode: Ode, mirror: Mirror) -> bool:
    pairs = []
    for k, image in enumerate(mirror.variables):
        velocity, wanted = ode.flow[k], ode.flow[image]
        if ode.invertible[k] != ode.invertible[image] or len(velocity) != len(wanted):
            return False
        for word, value in velocity.items():
            if (other := wanted.get(mirror.word(word))) is None or other not in (value, -value):
                return False
            pairs.append(([k, *(ord(letter) // 2 for letter in word)], value, other))
    count = len(ode.variables)
    choices = product((1, -1), *[(1, -1) if count <= _MOST_TRIED_IN_FULL else (1,)] * count)
    return any(
        all(
            other == (value if time * prod(signs[k] for k in ks) > 0 else -value)
            for ks, value, other in pairs
        )
        for time, *signs in choices
    )


def _orders(count: int) -> Iterator[tuple[int, ...]]:
    if count <= _MOST_TRIED_IN_FULL:
        yield from permutations(range(count))
    elif count <= _MOST_IN_A_RING:
        for shift, step in product(range(count), (1, -1)):
            yield tuple((shift + step * k) % count for k in range(count))


def mirrors_of(ode: Ode) -> list[Mirror]:
    """Those that are tried and keep the flow. With the identity, which is left out, a group."""
    tried = [Mirror(*pair) for pair in product(_orders(len(ode.variables)), (False, True))]
    return [mirror for mirror in tried[1:] if _keeps_flow(ode, mirror)]


class _Map(NamedTuple):
    """What a mirror makes of each component and of each letter."""

    components: Int64s
    letters: Int64s
    reverses: bool


class Orbits:
    """How mirrors act on the unknowns of a symmetry's ansatz, or on those of one polynomial, whose
    words may count only up to `cyclic` permutations."""

    def __init__(self, ansatz: Ansatz, mirrors: list[Mirror], *, cyclic: bool) -> None:
        self._ansatz, self._cyclic = ansatz, cyclic
        self._maps = [
            _Map(
                np.array(mirror.variables if ansatz.components > 1 else [0], np.int64),
                np.array([ansatz.numbers[mirror.letter(x)] for x in ansatz.letters], np.int64),
                mirror.reverses,
            )
            for mirror in mirrors
        ]
        own = np.arange(ansatz.components)
        self._is_least = np.min([own, *(one.components for one in self._maps)], axis=0) == own
        self._staying = [m for m in self._maps if (m.components == own)[self._is_least].any()]

    def _image(self, unknowns: Int64s, one: _Map) -> Int64s:
        given = unknowns, one.components, one.letters
        return self._ansatz.words.images(*given, reverse=one.reverses, cyclic=self._cyclic)

    def images(self, unknowns: Int64s) -> Int64s:
        return np.concatenate([self._image(unknowns, one) for one in self._maps])

    def zero_tests(self, lopsided: list[ZeroTest], even: list[ZeroTest]) -> list[ZeroTest]:
        """The same for a search that follows each zero to its images. The mirrors permute the
        `even` tests, so those need only be tried on one unknown of each orbit, which leads it."""

        def on_some(test: ZeroTest, *, leading: bool) -> ZeroTest:
            name = test.name if leading else f"{test.name}, mirrored"
            return ZeroTest(name, partial(self._find_some, test, leading=leading))

        return [
            *(on_some(test, leading=True) for test in lopsided + even),
            *(on_some(test, leading=False) for test in lopsided),
            ZeroTest("mirror images", self._find_images),
        ]

    def _find_some(
        self, test: ZeroTest, live: Live, candidates: Int64s, *, leading: bool
    ) -> Finding:
        count, work = self._ansatz.components, len(candidates) // 2
        leads = self._is_least.take(candidates - candidates // count * count)
        for one in self._staying:
            places = np.flatnonzero(leads)
            steps = self._image(some := candidates.take(places), one) - some
            leads[places] = (steps >= 0) | (steps // count * count != steps)
            work += _WORK_AN_IMAGE * len(some)
        places, vanish = np.flatnonzero(leads == leading), np.zeros(len(candidates), np.bool_)
        finding = test.find(live, candidates.take(places))
        vanish[places] = finding.vanish
        return Finding(vanish, work + finding.work, finding.assumes)

    def _find_images(self, live: Live, candidates: Int64s) -> Finding:
        """Finds the images of zeros that were not followed: those of the first round, or of a
        checkpoint."""
        images = self.images(candidates)
        vanish = ~live[images].reshape(len(self._maps), -1).all(axis=0)
        return Finding(np.asarray(vanish), _WORK_AN_IMAGE * len(images))
