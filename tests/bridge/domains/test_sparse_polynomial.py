"""Polynomials that list only their own variables give what FLINT's dense ones give."""

from random import Random

import pytest
import sympy

import lsss_bridge
from lsss_bridge.domains import function_field
from lsss_bridge.domains.sparse_polynomial import SparseRing, degrees, dense_ring, value_at
from support import assert_solves, contents, lsss, read_text, sympy_rows


def pair(random):
    """One polynomial in both forms."""
    count = random.choice([0, 1, 1, 2, 3, 20])
    powers = (tuple(random.choices([0, 0, 0, 1, 2], k=4)) for _ in range(count))
    terms = {p: random.choice([1, -1, 2, -6, 10**30]) for p in powers}
    return SparseRing(4).from_dict(terms), dense_ring(4).from_dict(terms)


def test_arithmetic_and_the_order_of_terms_are_flints():
    random = Random(0)
    for _ in range(200):
        found = []
        for a, b, c in zip(pair(random), pair(random), pair(random), strict=True):
            results = [a + b, a + -a, a * b, a**2, (a * c).gcd(b * c)]
            results += [] if b.is_zero() else [a * b / b, *divmod(a, a.context().gen(1))]
            facts = (str, len, degrees, lambda p: value_at(p, [2, -3, 5, 7], 10007))
            found.append([[fact(p) for fact in facts] for p in results])
            found[-1] += [a.total_degree(), a.is_constant(), a.is_one(), a.leading_coefficient()]
            found[-1] += [list(a.terms())]
        assert found[0] == found[1]


@pytest.mark.parametrize("seed", range(6))
def test_a_solution_is_printed_alike_and_is_right(monkeypatch, seed):
    random = Random(seed)
    values = ["a", "(a - b)", "(2*a*b - 2*b^2)", "1/(b + 1)", "3/2", "I*a", "(a^2 - 1)"]
    terms = (f"{random.choice(values)}*{x}" for _ in range(2) for x in ("x", "y", "z", "1"))
    text = "eqs := [{} + {} + {} = {}, {} + {} + {} = {}]: vars := [x, y, z]:".format(*terms)
    command = "solve", "-", "--from", "maple", "--to", "maxima"
    expected = lsss(*command, stdin=text.encode())
    monkeypatch.setattr(function_field, "MOST_DENSE", 0)
    assert lsss(*command, stdin=text.encode())[:2] == expected[:2]
    assert expected.status == 0
    system = read_text(text, "maple")
    assert_solves(lsss_bridge.solve(system), sympy_rows(system)[0], 2)


def test_thousands_of_parameters_are_read_and_solved():
    count = 3000
    items = (f"x{k} - 2*x{k + count} = p{k}/(q + 1)" for k in range(1, count + 1))
    system = read_text(f"eqs := [{', '.join(items)}]:", "maple", unknowns="x*")
    assert contents(system)[2][-1] == {"x3000": "1", "x6000": "-2", 1: "-p3000/(q + 1)"}
    solution = lsss_bridge.solve(system)
    assert solution.rank == count
    assert list(map(sympy.sympify, map(system.domain.text, solution.conditions))) == [
        sympy.Symbol("q") + 1
    ]
