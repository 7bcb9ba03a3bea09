"""Check symmetries by substitution, in plain Python: `check_symmetries.py ODE.toml RESULT.json`.

The result is what `lsss symmetries` or `lsss compare` wrote. The script shows that its elements are
independent symmetries, and that each Hamiltonian is a trace integral that makes its symmetry. It
cannot show that there are no others. It reads sums of terms such as `-2/3*u*v^-1` in up to 26
variables, with no brackets, parameters or modulus.

A word is a string with a letter for each variable, and the capital for its inverse.
"""

import json
import re
import sys
import tomllib
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from string import ascii_letters, ascii_lowercase

ORDER = {ord(x): 2 * ord(x.lower()) + x.isupper() for x in ascii_letters}  # a < A < b < B


def joined(a, b):
    while a and b and a[-1] == b[0].swapcase():
        a, b = a[:-1], b[1:]
    return a + b


def total(terms):
    result = defaultdict(int)
    for word, value in terms:
        result[word] += value
    return {word: value for word, value in result.items() if value}


def parsed(text, letters):
    terms = []
    for term in re.split(r"(?<=[^^])(?=[-+])", "".join(str(text).split())):
        word, value = "", -1 if term[0] == "-" else 1
        for factor in term.lstrip("+-").split("*"):
            if re.fullmatch(r"\d+(/\d+)?", factor):
                value *= Fraction(factor) if "/" in factor else int(factor)
                continue
            if (
                not (found := re.fullmatch(r"(\w+)(?:\^(-?\d+))?", factor))
                or found[1] not in letters
            ):
                sys.exit(f"this script cannot read the factor {factor}")
            letter, power = letters[found[1]], int(found[2] or 1)
            if power < 0 and letter.upper() not in letters.values():
                sys.exit(f"{found[1]} is not invertible")
            word = joined(word, letter * power + letter.upper() * -power)
        terms.append((word, value))
    return total(terms)


def variations(polynomial):
    """Yields `x, left, right, value`: the polynomial changes by `value * left * dx * right`."""
    for word, value in polynomial.items():
        for k, x in enumerate(word):
            if x.islower():
                yield x, word[:k], word[k + 1 :], value
            else:
                yield x.lower(), word[: k + 1], word[k:], -value


def derivative(polynomial, flow):
    return total(
        (joined(joined(left, word), right), value * factor)
        for x, left, right, value in variations(polynomial)
        for word, factor in flow[x].items()
    )


def turned(word):
    """The least of its cyclic permutations."""
    while word and word[0] == word[-1].swapcase():
        word = word[1:-1]
    return min((word[k:] + word[:k] for k in range(len(word))), default="")


def flow_of(hamiltonian, pairs, y):
    return total(
        (joined(joined(a, joined(right, left)), b), value * p[a] * q[b])
        for x, left, right, value in variations(hamiltonian)
        for p, q in pairs.get((x, y), [])
        for a in p
        for b in q
    )


def check(ode, result):
    """The degree of each element; and how many have a Hamiltonian."""
    if result.get("format") != "lsss-symmetries" or "modulo" in str(result["assumes"]):
        sys.exit("this script checks only symmetries over the rational numbers")
    letters = dict(zip(ode["flow"], ascii_lowercase, strict=False))
    letters |= {f"1/{x}": letters[x].upper() for x in ode.get("invertible", [])}
    flow = {letters[x]: parsed(text, letters) for x, text in ode["flow"].items()}
    pairs = {
        tuple(letters[x.strip()] for x in key.split(",")): [
            [parsed(p, letters) for p in pair] for pair in given
        ]
        for key, given in ode.get("bracket", {}).items()
    }
    highest, hamiltonians = set(), 0
    for k, element in enumerate(result["basis"], 1):
        own = {letters[x]: parsed(text, letters) for x, text in element["flow"].items()}
        if own.keys() != flow.keys() or not any(own.values()):
            sys.exit(f"element {k} lacks a variable, or is 0")
        if any(derivative(own[x], flow) != derivative(flow[x], own) for x in flow):
            sys.exit(f"element {k} is no symmetry")
        highest.add(max((len(w), w.translate(ORDER), x) for x in own for w in own[x]))
        if len(highest) < k:
            sys.exit(f"element {k} has the highest term of another")
        if element.get("hamiltonian"):
            hamiltonian, hamiltonians = parsed(element["hamiltonian"], letters), hamiltonians + 1
            if any(flow_of(hamiltonian, pairs, y) != own[y] for y in flow):
                sys.exit(f"element {k} is not the flow of its Hamiltonian")
            if total((turned(w), value) for w, value in derivative(hamiltonian, flow).items()):
                sys.exit(f"the Hamiltonian of element {k} is no trace integral")
    return [degree for degree, _, _ in highest], hamiltonians


if __name__ == "__main__":
    ode, result = (Path(name).read_text(encoding="utf-8") for name in sys.argv[1:])
    degrees, hamiltonians = check(tomllib.loads(ode), result := json.loads(result))
    counts = (sum(d <= n for d in degrees) for n in range(1, max([result["degree"], *degrees]) + 1))
    print("independent symmetries up to degree 1, 2, ...:", *counts)
    print("with a Hamiltonian:", hamiltonians)
