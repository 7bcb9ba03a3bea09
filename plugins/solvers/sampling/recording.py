"""Rational functions of the parameters as nodes of a tape, which can be replayed at any point."""

from collections.abc import Iterable, Mapping, Sequence
from math import gcd
from random import Random
from typing import Any, NamedTuple

import numpy as np

from lsss_bridge.domains.function_field import FunctionField
from lsss_bridge.domains.rational_function import Polynomial
from lsss_bridge.domains.sparse_polynomial import sparse_terms
from lsss_bridge.domains.specialise import random_prime
from lsss_bridge.linalg._ordered import Tape
from lsss_bridge.plugin.computing import POOL, Int32s, Int64s, Value

from ._replay import first_misfit, graded, last_uses

ONE, MINUS_ONE = 0, 1  # the first two nodes of any tape


class Grading(NamedTuple):
    """With these `weights` for the variables, every node is homogeneous, of these `degrees`. The
    variable `fixed` has the weight 1, and 0 in any other grading, so it can be set to 1."""

    fixed: int
    weights: Int64s
    degrees: Int64s


class Recording:
    def __init__(self, domain: FunctionField, random: Random) -> None:
        self.domain = domain
        self.tape = tape = Tape(random_prime(random, 62))
        self.variables = [tape.leaf(random.randrange(tape.prime), None) for _ in domain.generators]
        self._powers: dict[tuple[int, int], int] = {}
        self._products: dict[tuple[tuple[int, int], ...], int] = {(): ONE}

    def number(self, rational: Any) -> int:
        top, bottom, prime = int(rational.numerator), int(rational.denominator), self.tape.prime
        if not bottom % prime:
            raise ZeroDivisionError
        return self.tape.leaf(top * pow(bottom, -1, prime) % prime, rational)

    def times(self, a: int, b: int) -> int:
        return self.tape.products((a, b))

    def power(self, node: int, exponent: int) -> int:
        if exponent in (0, 1):
            return node if exponent else ONE
        if (node, exponent) not in self._powers:
            if exponent < 0:
                result = self.power(self.times(MINUS_ONE, self.tape.minus_inverse(node)), -exponent)
            else:
                halves = exponent // 2, exponent - exponent // 2
                result = self.times(*(self.power(node, half) for half in halves))
            self._powers[node, exponent] = result
        return self._powers[node, exponent]

    def product(self, powers: Iterable[tuple[int, int]]) -> int:
        """Of nodes with their exponents."""
        if (key := tuple(powers)) not in self._products:
            result = ONE
            for node, exponent in key:
                result = self.times(result, self.power(node, exponent))
            self._products[key] = result
        return self._products[key]

    def combination(self, terms: Iterable[tuple[Any, int]]) -> int:
        """The sum of numbers times nodes."""
        return self.tape.products([k for c, node in terms for k in (self.number(c), node)])

    def polynomial(self, polynomial: Polynomial) -> int:
        return self.combination(
            (c, self.product((self.variables[k], n) for k, n in monomial))
            for monomial, c in sparse_terms(polynomial)
        )

    def value(self, value: Value) -> int:
        if (rational := self.domain.rational(value)) is not None:
            return self.number(rational)
        top, bottom = map(self.polynomial, self.domain.fraction(value))
        return self.times(top, self.power(bottom, -1))

    def coefficients(self, codes: Int32s, pool: Sequence[Value]) -> Int32s:
        """The node of each of these codes."""
        distinct, places = np.unique(codes, return_inverse=True)
        nodes = (self.value(pool[c - POOL] if c >= POOL else c) for c in distinct.tolist())
        return np.fromiter(nodes, np.int32)[places]

    def logarithmic_derivative(
        self, powers: Mapping[int, int], direction: Mapping[int, int]
    ) -> int:
        """Of a product of powers of nodes, in a direction that is given for some variables. Its
        poles are the product's factors, each once, and its residues are their exponents."""
        starts, operands = self.tape.arrays()
        cone = np.flatnonzero(last_uses(starts, operands, np.fromiter(powers, np.int32)) >= 0)
        steps = [operands[starts[node] : starts[node + 1]].tolist() for node in cone.tolist()]
        slopes = {self.variables[k]: self.number(speed) for k, speed in direction.items()}
        for node, own in zip(cone.tolist(), steps, strict=True):
            if len(own) == 1 and own[0] in slopes:
                slopes[node] = self.times(self.power(node, 2), slopes[own[0]])
            elif pairs := [
                n for k, a in enumerate(own) if a in slopes for n in (slopes[a], own[k ^ 1])
            ]:
                slopes[node] = self.tape.products(pairs)
        return self.combination(
            (exponent, self.times(slopes[node], self.power(node, -1)))
            for node, exponent in powers.items()
            if node in slopes
        )

    def gradings(self) -> list[Grading]:
        """Independent ways in which all that is recorded so far is homogeneous."""
        arrays, count = self.tape.arrays(), len(self.variables)
        # A row has the weights, and then the degrees of the nodes. Misfits are eliminated.
        rows = [
            np.append(np.arange(count) == k, graded(*arrays, node))
            for k, node in enumerate(self.variables)
        ]
        while misfit := next(filter(None, (first_misfit(*arrays, r[count:]) for r in rows)), None):
            total, a, b = (count + node for node in misfit)
            rows = _without(rows, [int(row[a] + row[b] - row[total]) for row in rows])
        found: dict[int, Int64s] = {}
        while rows:
            if len(units := np.flatnonzero(abs((row := rows.pop())[:count]) == 1)):
                row = row * row[fixed := int(units[-1])]
                rows = [other - other[fixed] * row for other in rows]
                found = {k: other - other[fixed] * row for k, other in found.items()} | {fixed: row}
        return [Grading(k, row[:count], row[count:]) for k, row in found.items()]


def _without(rows: list[Int64s], faults: list[int]) -> list[Int64s]:
    """One row fewer, whose combinations have no fault. Huge weights are not worth having."""
    pivot = min((k for k, fault in enumerate(faults) if fault), key=lambda k: abs(faults[k]))
    result = []
    for k, (row, fault) in enumerate(zip(rows, faults, strict=True)):
        a, b = (n // gcd(fault, faults[pivot]) for n in (faults[pivot], fault))
        largest = abs(a) * int(abs(row).max()) + abs(b) * int(abs(rows[pivot]).max())
        if k != pivot and largest < 1 << 20:
            result.append(a * row - b * rows[pivot])
    return result
