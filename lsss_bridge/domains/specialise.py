"""A system's image modulo a prime, with its parameters at a random point."""

from collections.abc import Sequence
from random import Random
from typing import Any

from gmpy2 import is_prime, powmod

from lsss_bridge.domains.prime_field import PrimeField
from lsss_bridge.domains.rational_function import Complex, RationalFunction
from lsss_bridge.domains.sparse_polynomial import value_at
from lsss_bridge.model import System, Value


def random_prime(random: Random, bits: int) -> int:
    """A prime of this length and of the form 4k + 1, modulo which -1 has a square root."""
    while not is_prime(candidate := random.getrandbits(bits) & ~3 | 1 << bits - 1 | 1):
        pass
    return candidate


def _root_of_minus_one(prime: int) -> int:
    roots = (int(powmod(base, prime // 4, prime)) for base in range(2, prime))
    return next(root for root in roots if root * root % prime == prime - 1)


def at_random_point(system: System, random: Random, bits: int = 42) -> System:
    """The rank of the image is at most the system's, and equal unless the point is unlucky."""
    return at_one_random_point([system], random, bits)[0]


def at_one_random_point(systems: Sequence[System], random: Random, bits: int) -> list[System]:
    """The images of systems over one domain, at a point at which all are defined."""
    while True:
        try:
            return images_modulo(systems, random, random_prime(random, bits))
        except ZeroDivisionError:
            continue


def images_modulo(systems: Sequence[System], random: Random, prime: int) -> list[System]:
    """At a random point. The prime is one of `random_prime`."""
    domain, field = systems[0].domain, PrimeField(prime)
    point = [random.randrange(prime) for _ in (*domain.parameters, *domain.opaques)]
    unit = field.number(_root_of_minus_one(prime))

    def residue(value: Value) -> Any:
        if isinstance(value, Complex):
            return residue(value.real) + unit * residue(value.imaginary)
        if isinstance(value, RationalFunction):
            top, bottom = (value_at(p, point, prime) for p in (value.top, value.bottom))
            return field.number(top) / field.number(bottom)
        return field.number(value)

    images = (system.revalued(map(residue, system.pool), field) for system in systems)
    return [field.reduced(image).replace(conditions=()) for image in images]
