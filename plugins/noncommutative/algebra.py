"""Inverses, traces, commutators and spans of the Laurent polynomials of `_algebra.pyx`."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise

from lsss_bridge.plugin.computing import Domain, Value, end_if_cancelled

from ._algebra import add_term, derivative
from ._direct import Sum, Terms

Polynomial = dict[str, Value]


def inverse(word: str) -> str:
    return "".join(chr(ord(letter) ^ 1) for letter in reversed(word))


def is_reduced(word: str) -> bool:
    return all(ord(x) ^ ord(y) != 1 for x, y in pairwise(word))


def order(word: str) -> tuple[int, str]:
    return len(word), word


def degree(polynomials: Iterable[Polynomial]) -> int:
    return max((len(word) for polynomial in polynomials for word in polynomial), default=0)


def total(terms: Iterable[tuple[str, Value]]) -> Polynomial:
    result: Polynomial = {}
    for word, value in terms:
        if value:
            add_term(result, word, value)
    return result


def trace(polynomial: Polynomial) -> Polynomial:
    """Modulo commutators: each word becomes the least of its cyclic permutations."""

    def least(word: str) -> str:
        while word and ord(word[0]) ^ ord(word[-1]) == 1:
            word = word[1:-1]
        return min((word[k:] + word[:k] for k in range(len(word))), default="")

    return total((least(word), value) for word, value in polynomial.items())


def variations(polynomial: Polynomial) -> Iterator[tuple[int, str, str, Value]]:
    """Yields `k, left, right, value` such that, if each variable `k` changes by `Q[k]`, the
    polynomial changes to first order by the sum of `value * left * Q[k] * right`."""
    for word, value in polynomial.items():
        for place, letter in enumerate(word):
            variable, is_inverse = divmod(ord(letter), 2)
            left, right = word[: place + is_inverse], word[place + 1 - is_inverse :]
            yield variable, left, right, -value if is_inverse else value


def _terms(polynomial: Polynomial, domain: Domain) -> Terms:
    """Raises an `OverflowError` unless every coefficient is a small integer."""
    values = [n for n in map(domain.small, polynomial.values()) if n is not None]
    if len(values) < len(polynomial):
        raise OverflowError
    return Terms(list(polynomial), values)


def commute(first: Sequence[Polynomial], second: Sequence[Polynomial], domain: Domain) -> bool:
    """Whether two flows commute: each one's derivative along the other is the same."""
    with suppress(OverflowError, UnicodeEncodeError):  # a number or a letter is too large for `Sum`
        ps, qs = ([_terms(p, domain) for p in flow] for flow in (first, second))
        for p, q in zip(ps, qs, strict=True):
            difference = Sum()
            for k in range(len(ps)):
                end_if_cancelled()
                difference.add_derivative(p, k, qs[k], 1)
                difference.add_derivative(q, k, ps[k], -1)
            if not difference.is_zero(domain.modulus or 0):
                return False
        return True
    pairs = zip(first, second, strict=True)
    return all(derivative(p, list(second)) == derivative(q, list(first)) for p, q in pairs)


def is_conserved(
    polynomial: Polynomial, flow: Sequence[Polynomial], domain: Domain, *, as_trace: bool
) -> bool:
    """Whether its derivative along the flow is 0, or the trace of that."""
    with suppress(OverflowError, UnicodeEncodeError):
        change, terms = Sum(cyclic=as_trace), _terms(polynomial, domain)
        for k, velocity in enumerate(flow):
            end_if_cancelled()
            change.add_derivative(terms, k, _terms(velocity, domain), 1)
        return change.is_zero(domain.modulus or 0)
    plain = derivative(polynomial, list(flow))
    return not (trace(plain) if as_trace else plain)


class Span:
    """A growing linear space of polynomials, in echelon form by their highest words."""

    def __init__(self) -> None:
        self._rows: dict[str, Polynomial] = {}

    def __iter__(self) -> Iterator[Polynomial]:
        return iter(self._rows.values())

    def add(self, polynomial: Polynomial) -> bool:
        """Extend the space by a polynomial, and say whether that raised its dimension."""
        rest = dict(polynomial)
        while rest and (row := self._rows.get(highest := max(rest, key=order))):
            factor = -rest[highest] / row[highest]
            for word, value in row.items():
                add_term(rest, word, factor * value)
        if rest:
            self._rows[highest] = rest
        return bool(rest)
