"""Nodes that are polynomials, over Q, from their values modulo as many primes as each needs."""

from collections.abc import Callable, Iterator, Sequence
from math import comb, prod
from operator import mul
from typing import NamedTuple

import numpy as np

from lsss_bridge.plugin.computing import Int64s, Words, report, spans

from ..retrying import UnluckyError
from ._replay import product
from .grids import Axis, LowerSet
from .lifting import lifted
from .sampler import Sampler, Space

_WORTH_EXPLORING = 2000  # terms
_MOST_VALUES = 1 << 22  # modulo one prime
_MOST_UNLUCKY = 8  # primes in a row


class Terms(NamedTuple):
    """A polynomial in the active variables, divided by a number."""

    exponents: Int64s
    coefficients: list[int]
    denominator: int


def polynomials(space: Space, nodes: Sequence[int], degrees: Int64s) -> Iterator[tuple[int, Terms]]:
    """Each with its place among the nodes, in any order. A row of `degrees` bounds a node's in
    each active variable, and last in all together. Those of like size are sampled together."""
    if (degrees < 0).any():
        raise UnluckyError
    sizes = [_most_terms(*row).bit_length() // 2 for row in degrees.tolist()]
    done = 0
    for size in sorted(set(sizes)):
        tier = np.flatnonzero(np.equal(sizes, size))
        tier = tier[np.lexsort(degrees[tier].T)]
        shape = _shape(space, [nodes[k] for k in tier.tolist()], degrees[tier].max(axis=0).tolist())
        for span in spans(len(tier), _MOST_VALUES // len(shape) + 1):
            for k, terms in _over_rationals(space, [nodes[k] for k in tier[span]], shape):
                yield int(tier[span][k]), terms
                report("reconstructing", done := done + 1, len(nodes))


def _most_terms(*degrees: int) -> int:
    *each, total = degrees
    return min(prod(d + 1 for d in each), comb(total + sum(map(bool, each)), total))


def _shape(space: Space, nodes: list[int], degrees: list[int]) -> LowerSet:
    """A set that holds the terms of all. Two variables leave little to gain over their degrees."""
    *each, total = degrees
    if _most_terms(*degrees) < _WORTH_EXPLORING or sum(map(bool, each)) < 3:
        return LowerSet.within(each, total)
    mixed = space.recording.combination((space.random.getrandbits(60), node) for node in nodes)
    sampler, prime = Sampler(space, [mixed]), space.prime()
    axes = [Axis.random(space.random, prime) for _ in each]
    return LowerSet.explored(each, total, axes, lambda points: sampler(prime, points))


def surviving(space: Space, attempt: Callable[[int], Words]) -> tuple[int, Words]:
    """A new prime for which the attempt is not unlucky, and its result."""
    for _ in range(_MOST_UNLUCKY):
        try:
            return (prime := space.prime()), attempt(prime)
        except UnluckyError:
            continue
    raise UnluckyError


def _over_rationals(space: Space, nodes: list[int], shape: LowerSet) -> Iterator[tuple[int, Terms]]:
    """A polynomial is done once its guess has the right value modulo a prime that played no part
    in it. Later primes sample only the others, and only where the first found terms."""
    left, primes, images = np.arange(len(nodes)), list[int](), list[Words]()
    sampler = Sampler(space, nodes)

    def image(prime: int) -> Words:
        nonlocal shape
        axes, extra = [Axis.random(space.random, prime) for _ in space.active], space.point(prime)
        values = sampler(prime, np.concatenate([shape.points(axes), np.array([extra], np.uint64)]))
        differences, own = shape.differences(values[:-1], prime), shape
        if not primes and not (kept := np.asarray(differences.any(axis=1)))[1:].all():
            kept[0] = True
            differences, own = differences[kept], LowerSet(shape.exponents[kept])
        coefficients = own.coefficients(differences, axes)
        if (product(own.monomials(extra, prime)[None, :], coefficients, prime) != values[-1]).any():
            raise UnluckyError
        shape = own
        return np.ascontiguousarray(coefficients.T)

    point = list[int]()

    def at_a_point(prime: int) -> Words:
        point[:] = space.point(prime)
        return sampler(prime, np.array([point], np.uint64))

    judge, expected = surviving(space, at_a_point)
    while len(left):
        prime, found = surviving(space, image)
        primes.append(prime)
        images.append(found)
        monomials, is_left = shape.monomials(point, judge), np.ones(len(left), np.bool_)
        for k, function in enumerate(left.tolist() if _is_time(len(primes)) else ()):
            residues = np.array([image[k] for image in images])
            terms = np.flatnonzero(residues.any(axis=0))
            if guess := lifted(np.ascontiguousarray(residues[:, terms]), primes):
                value = sum(map(mul, guess[0], monomials[terms].tolist()))
                if (value - guess[1] * int(expected[0, function])) % judge == 0 and len(terms):
                    is_left[k] = False
                    yield function, Terms(shape.exponents[terms], *guess)
        if len(left := left[is_left]) and not is_left.all():
            images = [image[is_left] for image in images]
            sampler = Sampler(space, [nodes[k] for k in left])


def _is_time(primes: int) -> bool:
    """Whether to guess after so many primes. A guess costs the square of their number."""
    return primes % (1 << max(primes.bit_length() - 5, 0)) == 0
