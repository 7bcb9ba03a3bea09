"""The cheap identities that declared first integrals give for a symmetry, and what those assume.

If `I` is a first integral, so is its derivative along a symmetry. That is of use once all first
integrals up to the derivative's degree are known.
"""

from collections.abc import Callable
from typing import NamedTuple

from lsss_bridge.plugin.computing import warn

from .. import algebra
from .._algebra import product
from ..algebra import Polynomial, Span
from ..ansatz import Ansatz
from ..basis import Basis
from ..identities import NOT_ZERO, Coefficients, Identity, in_integers
from ..ode import Ode

ALL_KNOWN = "every first integral up to degree "
"""Starts the assumption that `--no-integrals` avoids; checkpoints store it so."""
_CHEAP_WORDS = 200_000
_CHEAP_SHARE = 30  # of the ansatz's unknowns
_MOST_TERMS = 200_000  # of all products
_MOST_FOUND = 300


class KnownIntegral(NamedTuple):
    identity: Identity
    """The derivative of an integral along the ansatz."""
    allowed: list[Polynomial]
    """A basis of the first integrals of which that must be a combination."""


class _TooManyError(Exception):
    pass


def _products(ode: Ode, factors: list[Polynomial], degree: int) -> list[Polynomial]:
    """A basis of the products up to this degree, with the inverses of single words."""
    for factor in list(factors):
        (word, value), *more = factor.items()
        if not more and all(ode.invertible[ord(letter) // 2] for letter in word):
            factors = [*factors, {algebra.inverse(word): 1 / value}]
    span, found, work = Span(), [{"": ode.domain.number(1)}], 0
    span.add(found[0])
    for known in found:  # which grows meanwhile
        for factor in factors:
            if (work := work + len(known) * len(factor)) > _MOST_TERMS:
                raise _TooManyError
            if algebra.degree([new := product(known, factor)]) <= degree and span.add(new):
                found.append(new)
    return found


def _generators(
    ode: Ode, declared: list[Polynomial], found: Basis, degree: int
) -> list[Polynomial]:
    """The declared integrals, and those found that are no combinations of products."""
    generators, span = list(declared), Span()
    for known in _products(ode, generators, degree):
        span.add(known)
    for (integral,) in found.vectors:
        if span.add(integral):
            generators.append(integral)
            for known in _products(ode, generators, degree):
                span.add(known)
    return generators


def known_integrals(
    ode: Ode, ansatz: Ansatz, coefficients: Coefficients, search: Callable[[int], Basis]
) -> list[KnownIntegral]:
    """One for each declared integral. `search` gives all first integrals up to a degree."""
    declared = [p for p in ode.integrals if algebra.degree([p])]
    growths = [max(len(v[1] + v[2]) for v in algebra.variations(p)) for p in declared]
    if not declared:
        return []
    ansatz.require_fit(max(growths), "Use a lower degree, or --no-integrals.")
    highest, cheap = ansatz.degree + max(growths), max(_CHEAP_WORDS, ansatz.count // _CHEAP_SHARE)
    searched = max(d for d in range(highest + 1) if Ansatz(ode, d, 1).count <= cheap)
    try:
        for degree in sorted({searched // 2, searched}):  # a low degree shows too many sooner
            if len((found := search(degree)).vectors) > _MOST_FOUND:
                raise _TooManyError
        generators = _generators(ode, declared, found, highest)
        products = _products(ode, generators, highest) if searched < highest else []
    except _TooManyError:
        warn("the flow has too many first integrals for them to be of use, so none is used")
        return []
    span = Span()
    every = [p for p in [*(v[0] for v in found.vectors), *products] if span.add(p)]
    if extra := len(generators) - len(declared):
        warn(f"found {extra} more first integrals than are declared; `lsss integrals` lists them")
    result = []
    for k, (integral, growth) in enumerate(zip(declared, growths, strict=True), 1):
        top = ansatz.degree + growth
        allowed = [p for p in every if algebra.degree([p]) <= top]
        assumes = [NOT_ZERO + text for text in found.conditions]
        if searched < top:
            assumes.append(
                f"{ALL_KNOWN}{top} is a combination of products, of no "
                f"higher degree, of those declared or found by a search up to degree {searched}, "
                "and of their inverses"
            )
        (varied,), exempt = in_integers([integral], ode.domain), (w for p in allowed for w in p)
        name = f"D_tau I{k}" if len(declared) > 1 else "D_tau I"
        identity = Identity(name, ansatz, coefficients, varied, exempt=exempt)
        identity.assumes = assumes
        result.append(KnownIntegral(identity, allowed))
    return result
