"""Functions on a line, modulo a prime: rational functions of one variable, whose degrees and
factors are those of the functions themselves if the line is a random one."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from flint import nmod_poly

from lsss_bridge.domains.rational_function import Polynomial
from lsss_bridge.domains.sparse_polynomial import sparse_terms
from lsss_bridge.plugin.computing import Int64s, Words

from ..retrying import UnluckyError
from ._replay import BATCH, product, scale_rows
from .grids import Axis, interpolated
from .sampler import Sampler

Univariate = Any  # flint.nmod_poly


def vanishing(axis: Axis, count: int) -> Univariate:
    """The polynomial whose roots are so many nodes of the axis."""
    result = nmod_poly([1], axis.prime)
    for node in axis.nodes(count).tolist():
        result = result.left_shift(1) - node * result
    return result


def fraction(interpolant: Univariate, modulus: Univariate) -> tuple[int, Univariate] | None:
    """The numerator's degree and the monic denominator of the rational function that agrees with
    the interpolant at the roots of the modulus, if it takes fewer values than that to determine.

    In Euclid's algorithm that shows as a quotient of more than first degree.
    """
    a, b, x, y = modulus, interpolant, 0 * modulus, modulus**0
    best: tuple[int, int, Univariate] = 1, -1, y
    while b.degree() >= 0 and a.degree() > best[0]:
        quotient, rest = divmod(a, b)
        if quotient.degree() > best[0]:
            best = quotient.degree(), b.degree(), y
        a, b, x, y = b, rest, y, x - quotient * y
    if best[0] == 1 and not interpolant.is_zero():
        return None
    return best[1], best[2] * (1 / best[2].leading_coefficient())


def words(polynomial: Univariate, length: int) -> list[int]:
    coefficients = list(map(int, polynomial.coeffs()))
    return coefficients + [0] * (length - len(coefficients))


class Line:
    """The nodes of a sampler at `base + t*direction`, over their least common `denominator`.

    That is found from one random combination of them. With `most`, no more samples are taken than
    that; `is_found` is false if they do not do.
    """

    def __init__(
        self,
        sampler: Sampler,
        prime: int,
        base: Sequence[int],
        direction: Sequence[int],
        most: int = 1 << 62,
    ) -> None:
        self._space, self.sampler, self.prime = sampler.space, sampler, prime
        self._coordinates = [
            nmod_poly([*pair], prime) for pair in zip(base, direction, strict=True)
        ]
        self._valuations: dict[str, Int64s] = {}
        random = self._space.random
        axis = Axis.random(random, prime)
        weights = np.frombuffer(random.randbytes(8 * sampler.count), "<u8") % np.uint64(prime)
        values, found = np.empty((0, sampler.count), np.uint64), None
        while not found and len(values) < most:
            count = min(max(2 * BATCH, len(values) * 3 // (2 * BATCH) * BATCH), most)
            nodes = axis.nodes(count)[len(values) :].tolist()
            points = [
                [(a + t * b) % prime for a, b in zip(base, direction, strict=True)] for t in nodes
            ]
            values = np.concatenate([values, sampler(prime, np.array(points, np.uint64))])
            mixed = product(weights[None, :], np.ascontiguousarray(values.T), prime).reshape(-1, 1)
            interpolant = nmod_poly(interpolated(mixed, axis).ravel().tolist(), prime)
            found = fraction(interpolant, vanishing(axis, count))
        self.is_found = bool(found)
        if not found:
            return
        self.denominator: Univariate = found[1]
        self.samples = max(found[0], 0) + found[1].degree() + 2
        """As many as it takes to find them."""
        values = values[: max(found[0], 0) + 1]
        below = [int(self.denominator(t)) for t in axis.nodes(len(values)).tolist()]
        scale_rows(values, np.array(below, np.uint64), prime)
        self._numerators: Words = interpolated(values, axis)
        top = len(values) - 1 - (self._numerators[::-1] != 0).argmax(axis=0)
        self.degrees: Int64s = top - self.denominator.degree()
        """For each function, that of its numerator less that of its denominator."""

    @staticmethod
    def along(sampler: Sampler, prime: int, axis: int) -> "Line":
        """Parallel to an axis, with its variable as `t`."""
        base = sampler.space.point(prime)
        base[axis] = 0
        return Line(sampler, prime, base, [int(k == axis) for k in range(len(base))])

    def numerator(self, function: int) -> Univariate:
        return nmod_poly(self._numerators[:, function].tolist(), self.prime)

    def restricted(self, polynomial: Polynomial) -> Univariate:
        """A polynomial in the active variables, on this line."""
        coordinates = dict(zip(self._space.active, self._coordinates, strict=True))
        result = nmod_poly([], self.prime)
        for monomial, coefficient in sparse_terms(polynomial):
            term = nmod_poly([coefficient % self.prime], self.prime)
            for k, exponent in monomial:
                term *= coordinates[k] ** exponent
            result += term
        if result.degree() != polynomial.total_degree():
            raise UnluckyError
        return result

    def are_multiples(self, divisors: Sequence[Univariate]) -> np.ndarray:
        """For each monic divisor and each function, whether it divides the numerator. A random
        linear form of the remainder tells; on the powers of `t`, such a form is a power series."""
        length, random, rows = len(self._numerators), self._space.random, []
        for divisor in divisors:
            start = nmod_poly(
                [random.randrange(self.prime) for _ in range(divisor.degree())], self.prime
            )
            rows.append(
                words(start.mul_low(divisor.reverse().inverse_series_trunc(length), length), length)
            )
        return np.asarray(product(np.array(rows, np.uint64), self._numerators, self.prime) == 0)

    def valuations(self, factor: Univariate) -> Int64s:
        """The exponent in each function of this monic irreducible factor."""
        if (key := str(factor)) not in self._valuations:
            rest, below = self.denominator, 0
            while (rest % factor).is_zero():
                rest, below = rest // factor, below + 1
            above, done, most = np.zeros(len(self.degrees), np.int64), 0, below + 2
            while (above == done).any() and done < len(self._numerators):
                above += self.are_multiples([factor**k for k in range(done + 1, most + 1)]).sum(
                    axis=0
                )
                done, most = most, 2 * most
            self._valuations[key] = above - below
        return self._valuations[key]
