"""Non-commuting polynomials for the tests, apart from the product's: `U` is the inverse of `u`."""

import itertools
import re
from collections import Counter
from fractions import Fraction

import flint

from lsss_bridge.plugin import Source
from lsss_plugins.noncommutative.ansatz import Ansatz
from lsss_plugins.noncommutative.ode import read_ode


def reduced(word):
    letters = []
    for letter in word:
        letters.pop() if letters[-1:] == [letter.swapcase()] else letters.append(letter)
    return "".join(letters)


def collected(terms):
    result = Counter()
    for word, value in terms:
        result[reduced(word)] += value
    return {word: value for word, value in result.items() if value}


def times(a, b):
    return collected((x + y, p * q) for x, p in a.items() for y, q in b.items())


def derivative(polynomial, flow):
    images = flow | {
        x.upper(): times({x.upper(): -1}, times(p, {x.upper(): 1})) for x, p in flow.items()
    }
    return collected(
        (word[:k] + image + word[k + 1 :], value * factor)
        for word, value in polynomial.items()
        for k, letter in enumerate(word)
        for image, factor in images[letter].items()
    )


def cyclic(polynomial):
    def least(word):
        turns = [reduced(word[k:] + word[:k]) for k in range(len(word) + 1)]
        shortest = min(turns, key=lambda turn: (len(turn), turn))
        return shortest if len(shortest) == len(word) else least(shortest)

    return collected((least(word), value) for word, value in polynomial.items())


def commutator(flow, other):
    """As one dictionary, by variable and word."""
    differences = (
        (
            x,
            collected(
                [
                    *derivative(other[x], flow).items(),
                    *((w, -v) for w, v in derivative(flow[x], other).items()),
                ]
            ),
        )
        for x in flow
    )
    return {(x, word): value for x, terms in differences for word, value in terms.items()}


def words(letters, degree):
    found = [""]
    for word in found:
        if len(word) < degree:
            found += [word + x for x in letters if word[-1:] != x.swapcase()]
    return found


def rank(vectors, prime=2**61 - 1):
    keys = {key: k for k, key in enumerate({key for v in vectors for key in v})}
    matrix = flint.nmod_mat(len(vectors), len(keys), prime)
    for i, vector in enumerate(vectors):
        for key, value in vector.items():
            matrix[i, keys[key]] = value.numerator * pow(value.denominator, -1, prime) % prime
    return matrix.rank()


def parsed(text):
    """From the product's notation."""
    terms = []
    for sign, term in re.findall(r"(^-?| [-+] )(\S+)", text):
        value, word = Fraction(-1 if "-" in sign else 1), ""
        for base, _, exponent in (factor.partition("^") for factor in term.split("*")):
            if base[0].isdigit():
                value *= Fraction(base)
            else:
                word += (base.upper() if "-" in exponent else base) * abs(int(exponent or 1))
        terms.append((word, value))
    return collected(terms)


def spelt(polynomial):
    factors = lambda word: "".join(f"*{x.lower()}" + ("^-1" if x.isupper() else "") for x in word)  # noqa: E731
    return " + ".join(f"({value}){factors(word)}" for word, value in polynomial.items()) or "0"


def toml(flow, invertible="", integrals=()):
    lines = [
        f"invertible = {list(invertible)}",
        f"integrals = {list(map(spelt, integrals))}",
        "[flow]",
    ]
    return "\n".join(lines + [f'{x} = "{spelt(p)}"' for x, p in flow.items()]).encode()


def read(*arguments, **options):
    return read_ode(Source.from_text(toml(*arguments), "ode.toml"), **options)


def ansatz(letters, degree, components):
    """The product's ansatz in these letters, and the table that translates a word into its own."""
    variables = [x for x in letters if x.islower()]
    ode = read({x: {} for x in variables}, [x.lower() for x in letters if x.isupper()])
    own = {x: chr(2 * variables.index(x.lower()) + x.isupper()) for x in letters}
    return Ansatz(ode, degree, components), str.maketrans(own)


KONTSEVICH = {"u": {"uv": 1, "uV": -1, "V": -1}, "v": {"vu": -1, "vU": 1, "U": 1}}
LAX = [  # each entry by the power of z
    [{0: {"V": 1, "u": 1}}, {1: {"v": 1}, 0: {"VU": 1, "U": 1, "": 1}}],
    [{0: {"V": 1}, -1: {"u": 1}}, {0: {"v": 1, "VU": 1, "U": 1}, -1: {"": 1}}],
]


def lax_traces(highest):
    """The coefficients in z of the traces of the Lax matrix's powers, modulo cyclic permutation."""

    def total(products):
        by_power = {}
        for a, b in products:
            for (m, x), (n, y) in itertools.product(a.items(), b.items()):
                by_power.setdefault(m + n, []).extend(times(x, y).items())
        return {k: collected(terms) for k, terms in by_power.items()}

    power, one = LAX, {0: {"": 1}}
    for k in range(1, highest + 1):
        yield from map(cyclic, total([(power[0][0], one), (power[1][1], one)]).values())
        if k < highest:
            power = [
                [total(zip(row, column, strict=True)) for column in zip(*LAX, strict=True)]
                for row in power
            ]
