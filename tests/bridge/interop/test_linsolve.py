"""`linsolve` returns what SymPy's does, to the form of each expression."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Eq, I, Matrix, Rational, sqrt
from sympy.abc import a, b, t, x, y, z

import lsss_bridge
from lsss_bridge import LsssError, linsolve

THEIRS = sympy.linsolve
NUMBERS = [0, 0, 0, 1, -1, 2, Rational(1, 2), Rational(-7, 3), 2**70]
PARAMETERS = [a, b, a - b, 1 / a, a / 2 + 1, -b / (a + 1), a * b - 1]
UNKNOWNS = [
    z,
    x,
    y,
    sympy.Symbol("x", positive=True),
    sympy.Dummy("y"),
    sympy.IndexedBase("c")[3],
    sympy.Function("f")(t),
]


@st.composite
def tables(draw):
    random = draw(st.randoms(use_true_random=True))
    entries = NUMBERS * 2 + PARAMETERS * random.randint(0, 1)
    unknowns = random.sample(UNKNOWNS, random.randint(1, 4))
    rows = [
        [random.choice(entries) for _ in range(len(unknowns) + 1)]
        for _ in range(random.randint(1, 3))
    ]
    rows += [[2 * v for v in rows[0]]] * random.randint(0, 1)
    return Matrix(rows), unknowns


@given(tables(), st.sampled_from(["sums", "Eq", "factored"]))
def test_equations(monkeypatch, table, form):
    matrix, unknowns = table
    sides = zip(matrix[:, :-1] * Matrix(unknowns), matrix[:, -1], strict=True)
    shapes = {
        "sums": lambda p, q: p - q,
        "Eq": lambda p, q: Eq(p, q, evaluate=False),
        "factored": lambda p, q: a * (p - q),
    }
    equations = [shapes[form](*pair) for pair in sides]
    monkeypatch.delattr(sympy, "linsolve", raising=False)  # so the answer is our own
    assert (
        linsolve(equations, unknowns)
        == linsolve(equations, *unknowns)
        == THEIRS(equations, unknowns)
    )


@given(tables(), st.booleans(), st.booleans())
def test_matrices(monkeypatch, table, is_pair, is_named):
    matrix, unknowns = table
    arguments = [
        (matrix[:, :-1], matrix[:, -1]) if is_pair else matrix,
        *[x, y, z, t][: len(unknowns) * is_named],
    ]
    monkeypatch.delattr(sympy, "linsolve", raising=False)
    assert linsolve(*arguments) == THEIRS(*arguments)


@pytest.mark.parametrize(
    "arguments",
    [
        ([], x),
        ([0], x, y),
        ([1], x),
        ([x - 1, x - 2], x),
        (["x + y - 1"], x, y),
        ([sqrt(2) * x - y, 2 * x - sqrt(2) * y], x, y),
        ([I * x - y, x + I * y], [x, y]),
        ([sympy.sin(t) * x - 1], x),
        (Matrix([[1, sympy.Symbol("tau0"), 3]]),),
        (Matrix([[1, 2, 3]]), sympy.numbered_symbols("k")),
        ([sympy.Poly(x - 2 * y)], x, y),
        ([x * y - 1], x, y),
        ([x + 1],),
        ([x + y], x, x),
        ([Eq(x, x), x - 1], x),
    ],
)
def test_odd_and_wrong_arguments(arguments):
    def outcome(solve):
        own = (sympy.numbered_symbols("k") if hasattr(item, "send") else item for item in arguments)
        try:
            return solve(*own)
        except (ValueError, TypeError, AttributeError) as error:
            return type(error)

    assert outcome(linsolve) == outcome(THEIRS)


@pytest.mark.parametrize("factor", [1, sqrt(2)])
def test_floats_must_be_made_exact(factor):
    with pytest.raises(LsssError, match="not exact"):
        linsolve([factor * x - 0.1], x)
    assert linsolve([x - 0.1 * factor], x, floats="decimal") == THEIRS(
        [x - factor * Rational(1, 10)], x
    )
    assert lsss_bridge.linsolve([x - 0.1], x, floats="binary") == THEIRS([x - Rational(0.1)], x)
