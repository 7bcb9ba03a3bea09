"""Polynomials with integer coefficients in thousands of variables, of which each holds few.

FLINT gives every term an exponent for every variable of its ring: 20 kB a term for 20,000
parameters. Here a term lists only its own. The methods are those of FLINT's `fmpz_mpoly` that the
domains use, with the same order of terms. Whatever is hard, such as a common divisor, FLINT does in
a ring of only the variables that occur.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from itertools import starmap
from math import gcd, prod
from typing import Any

from gmpy2 import mpz

from lsss_bridge.base import memory

Monomial = tuple[tuple[int, int], ...]
"""Pairs of a variable's number and its positive exponent, by rising number."""
_ONE = {(): 1}
_LOW_DEGREE = 100
_FEW_PRODUCTS = 200
_BYTES_AN_EXPONENT = 64  # on its way to FLINT and back


@cache
def dense_ring(count: int) -> Any:
    """FLINT's ring. It prints variable 7 as `{v7}`, for its spelling to be put in."""
    from flint import fmpz_mpoly_ctx  # a system over Q does not wait for it

    return fmpz_mpoly_ctx.get([f"{{v{k}}}" for k in range(max(count, 1))], "deglex")


def _rank(monomial: Monomial) -> tuple[int, list[tuple[int, int]]]:
    """By total degree, and then by the exponent of the first variable, the second, ..."""
    return sum([power for _, power in monomial]), [(-k, power) for k, power in monomial]


def _monomial(powers: Sequence[Any], variables: Sequence[int]) -> Monomial:
    return tuple((k, int(power)) for k, power in zip(variables, powers, strict=False) if power)


def _product(a: Monomial, b: Monomial) -> Monomial:
    if not (a and b):
        return a or b
    powers = dict(a)
    for k, power in b:
        powers[k] = powers.get(k, 0) + power
    return tuple(sorted(powers.items()))


class SparseRing:
    def __init__(self, count: int) -> None:
        self._count = count

    def nvars(self) -> int:
        return self._count

    def constant(self, number: Any) -> "SparsePolynomial":
        return SparsePolynomial(self, {(): int(number)} if number else {})

    def gen(self, k: int) -> "SparsePolynomial":
        return SparsePolynomial(self, {((k, 1),): 1})

    def from_dict(self, terms: Mapping[tuple[int, ...], int]) -> "SparsePolynomial":
        every = range(self._count)
        return SparsePolynomial(self, {_monomial(p, every): c for p, c in terms.items() if c})


class SparsePolynomial:
    __slots__ = ("_ordered", "ring", "table")

    def __init__(self, ring: SparseRing, table: dict[Monomial, int]) -> None:
        """`table` has the coefficients that are not 0. Nobody may change it."""
        self.ring, self.table = ring, table
        self._ordered: list[Monomial] | None = None

    def context(self) -> SparseRing:
        return self.ring

    def monomials(self) -> list[Monomial]:
        """The leading one first."""
        if self._ordered is None:
            self._ordered = list(self.table)
            if len(self._ordered) > 1:
                self._ordered.sort(key=_rank, reverse=True)
        return self._ordered

    def __len__(self) -> int:
        return len(self.table)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SparsePolynomial) and self.table == other.table

    def __hash__(self) -> int:
        return hash(frozenset(self.table.items()))

    def __str__(self) -> str:
        parts = []
        for monomial in self.monomials():
            number = self.table[monomial]
            factors = [f"{{v{k}}}^{n}" if n > 1 else f"{{v{k}}}" for k, n in monomial]
            if abs(number) != 1 or not factors:
                factors.insert(0, str(mpz(abs(number))))  # Python refuses to print long integers
            parts += [" - " if number < 0 else " + ", "*".join(factors)]
        return "".join([parts[0].strip(" +"), *parts[1:]]) if parts else "0"

    def is_zero(self) -> bool:
        return not self.table

    def is_one(self) -> bool:
        return self.table == _ONE

    def is_constant(self) -> bool:
        return len(self.table) <= (() in self.table)

    def coefficient(self, k: int) -> int:
        return self.table[self.monomials()[k]]

    def leading_coefficient(self) -> int:
        return self.coefficient(0) if self.table else 0

    def coeffs(self) -> list[int]:
        return [self.table[monomial] for monomial in self.monomials()]

    def total_degree(self) -> int:
        return sum([power for _, power in self.monomials()[0]]) if self.table else -1

    def terms(self) -> Iterator[tuple[tuple[int, ...], int]]:
        """With an exponent for every variable of the ring."""
        for monomial in self.monomials():
            powers = [0] * self.ring.nvars()
            for k, power in monomial:
                powers[k] = power
            yield tuple(powers), self.table[monomial]

    def __neg__(self) -> "SparsePolynomial":
        return SparsePolynomial(self.ring, {m: -number for m, number in self.table.items()})

    def __add__(self, other: "SparsePolynomial") -> "SparsePolynomial":
        table = self.table.copy()
        for monomial, number in other.table.items():
            if total := table.pop(monomial, 0) + number:
                table[monomial] = total
        return SparsePolynomial(self.ring, table)

    def __mul__(self, other: "SparsePolynomial") -> "SparsePolynomial":
        if min(len(self), len(other)) > 1 and len(self) * len(other) > _FEW_PRODUCTS:
            (a, b), back = in_flint(self, other)
            return back(a * b)
        table: dict[Monomial, int] = {}
        for left, factor in self.table.items():
            for right, number in other.table.items():
                monomial = _product(left, right)
                if total := table.pop(monomial, 0) + factor * number:
                    table[monomial] = total
        return SparsePolynomial(self.ring, table)

    def __pow__(self, exponent: int) -> "SparsePolynomial":
        if exponent == 1:
            return self
        if len(self) == 1 and exponent:
            ((monomial, number),) = self.table.items()
            raised = tuple((k, power * exponent) for k, power in monomial)
            return SparsePolynomial(self.ring, {raised: number**exponent})
        (base,), back = in_flint(self)
        return back(base**exponent)

    def __truediv__(self, other: "SparsePolynomial") -> "SparsePolynomial":
        """By one of its divisors."""
        if other.is_constant():
            below = other.table[()]
            return SparsePolynomial(self.ring, {m: c // below for m, c in self.table.items()})
        (a, b), back = in_flint(self, other)
        return back(a / b)

    def __divmod__(self, other: "SparsePolynomial") -> tuple["SparsePolynomial", ...]:
        (a, b), back = in_flint(self, other)
        return tuple(map(back, divmod(a, b)))

    def gcd(self, other: "SparsePolynomial") -> "SparsePolynomial":
        if self.table and other.table and degrees(self).keys().isdisjoint(degrees(other)):
            return self.ring.constant(gcd(*self.table.values(), *other.table.values()))
        (a, b), back = in_flint(self, other)
        return back(a.gcd(b))


def in_flint(*polynomials: SparsePolynomial) -> tuple[list[Any], Callable[[Any], SparsePolynomial]]:
    """The same in FLINT's ring of only their variables, and a function that leads back."""
    variables = sorted({k for polynomial in polynomials for k in degrees(polynomial)})
    ring, own = dense_ring(len(variables)), polynomials[0].ring
    zeros = dict.fromkeys(variables or [0], 0)

    def spend(terms: int) -> None:
        memory.spend(_BYTES_AN_EXPONENT * terms * len(zeros), "a polynomial in many parameters")

    def back(polynomial: Any) -> SparsePolynomial:
        spend(len(polynomial))
        terms = polynomial.terms()
        return SparsePolynomial(own, {_monomial(p, variables): int(c) for p, c in terms})

    spend(sum(map(len, polynomials)))
    tables = (p.table.items() for p in polynomials)
    dense = ({tuple((zeros | dict(m)).values()): c for m, c in table} for table in tables)
    return list(map(ring.from_dict, dense)), back


def degrees(polynomial: Any) -> dict[int, int]:
    """The degree in each variable that occurs. This and the next two take FLINT's kind too."""
    if not isinstance(polynomial, SparsePolynomial):
        return {k: int(degree) for k, degree in enumerate(polynomial.degrees()) if degree > 0}
    found: dict[int, int] = {}
    for monomial in polynomial.table:
        for k, power in monomial:
            if power > found.get(k, 0):
                found[k] = power
    return found


def sparse_terms(polynomial: Any) -> Iterator[tuple[Monomial, int]]:
    if isinstance(polynomial, SparsePolynomial):
        return ((monomial, polynomial.table[monomial]) for monomial in polynomial.monomials())
    return ((_monomial(p, range(len(p))), int(number)) for p, number in polynomial.terms())


def value_at(polynomial: Any, point: Sequence[int], prime: int) -> int:
    """Modulo the prime. FLINT's exact value is quicker only while it is short."""
    if not isinstance(polynomial, SparsePolynomial) and polynomial.total_degree() < _LOW_DEGREE:
        return int(polynomial(*point)) % prime
    power = cache(lambda k, n: pow(point[k], n, prime))
    return sum(c % prime * prod(starmap(power, m)) for m, c in sparse_terms(polynomial)) % prime
