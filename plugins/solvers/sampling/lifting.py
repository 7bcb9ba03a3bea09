"""From a polynomial's coefficients modulo primes to rational ones."""

from collections.abc import Sequence
from math import prod

import numpy as np

from lsss_bridge.plugin.computing import Words

from .._reconstruction import chinese_remainder
from ._replay import integers

_SPARE_BITS = 8


def denominator(residue: int, modulus: int, spare: int) -> int | None:
    """That of the shortest fraction with this residue, if it has `spare` bits fewer than the
    modulus. Its two parts may differ in length: it comes before the largest quotient of Euclid's
    algorithm (Monagan, 2004)."""
    a, b, x, y = modulus, residue, 0, 1
    largest, found = 1 << spare, None
    while b and a > largest:
        quotient, rest = divmod(a, b)
        if quotient > largest:
            largest, found = quotient, abs(y)
        a, b, x, y = b, rest, y, x - quotient * y
    return found


def lifted(residues: Words, primes: Sequence[int]) -> tuple[list[int], int] | None:
    """A guess at the fractions that have a column of residues each: their numerators, and one
    denominator. None if more primes are surely needed."""
    modulus, moduli, common = prod(primes), np.array(primes, np.uint64), 1
    bits, count = modulus.bit_length() - _SPARE_BITS, residues.shape[1]
    limbs, negative = np.empty((count, bits // 64 + 1), np.uint64), np.empty(count, np.uint8)
    while not common >> bits:
        scales = np.array([common % prime for prime in primes], np.uint64)
        stop = chinese_remainder(residues, moduli, scales, 0, bits, limbs, negative)
        if stop == count:
            return integers(limbs, negative), common
        whole = np.empty((1, len(primes)), np.uint64)
        one = np.ascontiguousarray(residues[:, stop : stop + 1])
        chinese_remainder(one, moduli, scales, 0, 64 * len(primes) - 1, whole, negative)
        more = denominator(integers(whole, negative)[0] % modulus, modulus, _SPARE_BITS + 4)
        if more in (None, 1):
            break
        common *= more or 1
    return None
