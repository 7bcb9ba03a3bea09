"""Finding the factors of the denominators, so that only polynomials are left to interpolate.

On one random line the exponent of any polynomial in each function can be read off. Factors in one
variable show as roots on lines parallel to the axes. Any other is interpolated from the simplest
function that still has an unknown one, and then serves all the others.
"""

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

import numpy as np
from flint import nmod_poly

from lsss_bridge.domains.rational_function import Polynomial
from lsss_bridge.plugin.computing import Int64s, Mask, Words, report

from ..retrying import UnluckyError
from .grids import Axis, LowerSet, interpolated
from .lifting import denominator, lifted
from .lines import Line, Univariate, fraction, vanishing
from .numerators import Terms, surviving
from .sampler import Sampler, Space

_SHORT = 1 << 14  # the numbers in a factor that is guessed from its root


class Factor(NamedTuple):
    polynomial: Polynomial
    """In the active variables."""
    node: int
    exponents: Int64s
    """In each function."""


def as_polynomial(space: Space, terms: Terms) -> Polynomial:
    """Without its denominator."""
    exponents = np.zeros((len(terms.exponents), len(space.recording.variables)), np.int64)
    exponents[:, space.active] = terms.exponents
    return space.recording.domain.polynomial(exponents, terms.coefficients)


def _radical(polynomial: Univariate) -> Univariate:
    return polynomial // polynomial.gcd(polynomial.derivative())


class Denominators:
    """What is known of the `factors` of some nodes, none of which is 0."""

    def __init__(self, space: Space, nodes: Sequence[int], line: Line) -> None:
        """The line is a random one, with these nodes."""
        self._space, self._nodes, self.line = space, nodes, line
        self.factors: list[Factor] = []
        self.rest: Univariate = line.denominator
        """The part of the line's denominator that they do not explain."""
        self.may_cancel: Mask = np.zeros(len(nodes), np.bool_)
        """Whether a function has only part of a factor that was too dear to split."""

    def offer(self, polynomial: Polynomial) -> None:
        """Take a squarefree polynomial as one of the factors, if some function has it."""
        if any(polynomial == known.polynomial for known in self.factors):
            return
        parts = [part for part, _ in self.line.restricted(polynomial).factor()[1]]
        exponents = np.array([self.line.valuations(part) for part in parts])
        if exponents.any():
            node = self._space.recording.polynomial(polynomial)
            self.factors.append(Factor(polynomial, node, exponents.min(axis=0)))
            self.may_cancel |= (exponents != exponents[0]).any(axis=0)
        for part in parts:
            while (self.rest % part).is_zero():
                self.rest //= part

    def offer_roots(self, axis: int, denominators: Univariate) -> None:
        """The variable of an axis, and the linear factors in it alone that a line along it has."""
        prime, exponents = self.line.prime, np.zeros((2, len(self._space.active)), np.int64)
        exponents[0, axis], found = 1, {(1, 0)}
        for root, _ in denominators.roots():
            if (below := denominator(int(root), prime, 16) or _SHORT) < _SHORT:
                above = (prime // 2 - int(root) * below) % prime - prime // 2
                found |= {(below, above)} if abs(above) < _SHORT else set()
        for pair in sorted(found):
            self.offer(as_polynomial(self._space, Terms(exponents, list(pair), 1)))

    def are_unexplained(self) -> Mask:
        if self.rest.degree() == 0:
            return np.zeros(len(self._nodes), np.bool_)
        result: Mask = ~self.line.are_multiples([self.rest])[0]
        return result

    def typical_rest(self) -> int:
        """The median degree of what is unexplained, over a few of the functions that have any."""
        which = np.flatnonzero(self.are_unexplained())
        tops = map(self.line.numerator, which[:: len(which) // 8 + 1].tolist())
        return int(np.median([self.rest.degree() - self.rest.gcd(top).degree() for top in tops]))

    def without_factors(self, function: int, node: int | None = None) -> int:
        """The node of a function, or this one, divided by the function's known factors."""
        powers = ((f.node, -n) for f in self.factors if (n := int(f.exponents[function])))
        recording = self._space.recording
        return recording.times(
            self._nodes[function] if node is None else node, recording.product(powers)
        )

    def complete(self) -> None:
        """Find all the other factors."""
        parts = [part for part, _ in self.rest.factor()[1]]
        while parts := [part for part in parts if (self.rest % part).is_zero()]:
            report("finding denominators", len(self.factors), None)
            degrees = np.sum([p.degree() * (self.line.valuations(p) < 0) for p in parts], axis=0)
            simplest = int(np.lexsort([self.line.degrees, degrees, np.equal(degrees, 0)])[0])
            before = self.rest.degree()
            found = _Poles(self._space, self.without_factors(simplest), int(degrees[simplest]))
            for factor, _ in self._space.recording.domain.factors(found.over_rationals())[1]:
                self.offer(factor.top)
            if self.rest.degree() == before:
                raise UnluckyError


class _Poles:
    """The product of the different factors of a node's denominator, of this total degree.

    On a line along an axis it is found only up to a number. So each line is scaled to agree, at
    its first node, with a line along a later axis.
    """

    def __init__(self, space: Space, node: int, total: int) -> None:
        self._space, self._sampler, self._total = space, Sampler(space, [node]), total
        prime = space.prime()
        lines = [Line.along(self._sampler, prime, axis) for axis in range(len(space.active))]
        degrees = [_radical(line.denominator).degree() for line in lines]
        self._shape, self._samples = LowerSet.within(degrees, total), [x.samples for x in lines]

    def _values(self, axes: list[Axis], prime: int) -> Words:
        known = {(0,) * len(axes): 1}
        members = set(map(tuple, self._shape.exponents.tolist()))
        for k in np.argsort(self._shape.sizes, kind="stable").tolist():
            axis, count, size = axes[k], self._samples[k], self._shape.sizes[k]
            starts = [start for start in known if (*start[:k], 1, *start[k + 1 :]) in members]
            if not starts:
                continue
            points = np.tile(LowerSet(np.array(starts)).points(axes), (count, 1))
            points[:, k] = np.repeat(axis.nodes(count), len(starts))
            columns = interpolated(self._sampler(prime, points).reshape(count, -1), axis)
            modulus, nodes = vanishing(axis, count), axis.nodes(size).tolist()
            for start, column in zip(starts, columns.T.tolist(), strict=True):
                found = fraction(nmod_poly(column, prime), modulus)
                if not found or (poles := _radical(found[1])).degree() != size - 1:
                    raise UnluckyError
                poles *= known[start] / poles(nodes[0])
                for n in range(1, size):
                    if (member := (*start[:k], n, *start[k + 1 :])) in members:
                        known[member] = int(poles(nodes[n]))
        return np.array([[known[tuple(row)]] for row in self._shape.exponents.tolist()], np.uint64)

    def _image(self, prime: int) -> Words:
        """The coefficients, of which the last that is not 0 is 1."""
        axes = [Axis.random(self._space.random, prime) for _ in self._space.active]
        differences = self._shape.differences(self._values(axes, prime), prime)
        found = self._shape.coefficients(differences, axes).ravel().tolist()
        scale = pow(next(filter(None, reversed(found))), -1, prime)
        return np.array([c * scale % prime for c in found], np.uint64)

    def over_rationals(self) -> Polynomial:
        """A guess is accepted if it is the denominator on a new line modulo a new prime."""
        space, primes, images = self._space, list[int](), list[Words]()
        judge = space.prime()
        line = Line(self._sampler, judge, space.point(judge), space.point(judge))
        if (poles := _radical(line.denominator)).degree() != self._total:
            raise UnluckyError
        while True:
            prime, image = surviving(space, self._image)
            if images and not np.array_equal(image == 0, images[0] == 0):
                raise UnluckyError
            primes.append(prime)
            images.append(image)
            terms = np.flatnonzero(image)
            if guess := lifted(np.array([image[terms] for image in images]), primes):
                content = gcd(*guess[0])
                coefficients = [c // content for c in guess[0]]
                result = as_polynomial(space, Terms(self._shape.exponents[terms], coefficients, 1))
                if (line.restricted(result) % poles).is_zero():
                    return result
