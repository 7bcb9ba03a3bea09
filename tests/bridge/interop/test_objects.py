"""Systems from and to Python's objects."""

from decimal import Decimal
from fractions import Fraction

import flint
import numpy as np
import pytest
import scipy.sparse
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.abc import a, x, y

import lsss_bridge
from lsss_bridge import LsssError, as_system, solve, to_dicts, to_matrix, to_sympy, to_text
from support import FIXTURES, planted_systems

PLAIN_NAMES = ["x", "y", "X", "c[1]", "c[-3]", "u[1,2]", "k_1", "`I`", "α", "`flow-out`"]


@given(
    planted_systems(names=PLAIN_NAMES),
    st.sampled_from(["dicts", "equations", "sympy", "flint", "numpy", "scipy"]),
)
def test_there_and_back(planted, way):
    system, names = planted.system, list(planted.system.unknowns)
    if not names or not all(column in system.columns for column in range(len(names))):
        system = planted.solution.equations()
        names = list(system.unknowns)
    if way in ("dicts", "equations"):
        back = as_system((to_dicts if way == "dicts" else to_sympy)(system))
        assert solve(back).rank == planted.solution.rank
        assert set(solve(back).zero) == set(planted.solution.zero)
        return
    try:
        matrix, rhs = to_matrix(system, way)
    except LsssError as error:
        assert (way, "64 bits" in error.cause) == ("scipy", True)
        return
    assert solve(as_system(matrix, rhs=rhs, unknowns=names or None)).same_set(planted.solution)


@pytest.mark.parametrize(
    "given",
    [
        {"data": "x + 2*y = 5\n3*x - y = 1"},
        {"data": "{x + 2y = 5, 3X - y = 1}$", "format": "reduce"},
        {"data": ["x + 2*y = 5", 3 * x - y - 1]},
        {"data": iter([sympy.Eq(x + 2 * y, 5), sympy.Eq(y, 3 * x - 1), sympy.Eq(x, x)])},
        {
            "data": [
                {"x": 1, y: np.int8(2), 1: "-10/2"},
                {"x": Fraction(3, 2), "y": Decimal("-0.5"), 1: flint.fmpq(-1, 2)},
            ]
        },
        {"data": [[1, 2], [3, -1]], "rhs": [5, 1], "unknowns": [x, y]},
        {
            "data": np.array([[0.1, 0.2], [3, -1]], np.float32),
            "rhs": np.array([0.5, 1]),
            "unknowns": "x,y",
            "floats": "decimal",
        },
        {
            "data": np.array([[2**62, 2**63], [3, 0]], np.uint64),
            "rhs": [[5 * 2**62], [3]],
            "unknowns": "x,y",
        },
        {
            "data": scipy.sparse.coo_array(
                (np.array([100, 100, 1, 2], np.int8), ([0, 0, 1, 1], [0, 0, 0, 1]))
            ),
            "rhs": [200, 5],
            "unknowns": "x,y",
        },
        {
            "data": flint.fmpz_mat([[1, 2], [3, -1]]),
            "rhs": flint.fmpz_mat([[5], [1]]),
            "unknowns": "x,y",
        },
        {
            "data": sympy.Matrix([[a, 2 * a], [3, -1]]),
            "rhs": sympy.Matrix([5 * a, 1]),
            "unknowns": "x,y",
        },
    ],
    ids=range(11),
)
def test_one_system_in_every_guise(given):
    assert to_dicts(solve(as_system(**given))) == {"x": {1: 1}, "y": {1: 2}}


def test_parameters_and_what_is_carried_along():
    rows = [
        sympy.expand((a + sympy.I) * x - y / a + sympy.sqrt(2) * sympy.pi * sympy.Function("g")(a))
    ]
    system = as_system(rows, unknowns=[x, y])
    assert sympy.simplify(to_sympy(system)[0] - rows[0]) == 0
    assert to_dicts(as_system([{"x": "a + 1", 1: -1}])) == [{"x": "a + 1", 1: -1}]
    assert to_sympy(solve(as_system([a * x - 1], parameters=[a]))) == {x: 1 / a}


def test_a_matrix_of_residues_keeps_its_modulus():
    system = as_system(flint.nmod_mat([[1, 2], [3, 1]], 5))
    assert solve(system).rank == 1
    assert to_matrix(system, "flint")[0] == flint.nmod_mat([[1, 2], [3, 1]], 5)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.eye(2), "not exact"),
        (scipy.sparse.eye_array(2), "not exact"),
        ([{"x": 0.5}], "not exact"),
        ([x / 2.0], "not exact"),
        ([{"x": Decimal("NaN")}], "not a number"),
        (np.array([[1j]]), "no exact values"),
        ([[1, None]], "cannot be of the type NoneType"),
        ([[1, 2], [3]], "rows of equal length"),
        ([{"x": flint.nmod(1, 5)}], "cannot be of the type nmod"),
        ([x + sympy.Symbol("x", real=True)], "two different symbols"),
        ([sympy.Symbol("A", commutative=False)], "does not commute"),
        ([x < 1], "cannot be part of a linear system"),
        ([x, x * y], "<equations>:2: error: this term is not linear"),
        ([{"x": "y"}, {"y": 1}], "not linear"),
        ({"x": 1}, "cannot be made of one dict"),
    ],
)
def test_what_is_refused(data, cause):
    with pytest.raises(LsssError, match=cause):
        as_system(data)


def test_the_papers_four_procedures():
    system = lsss_bridge.read(FIXTURES / "paper" / "degree4.red")
    left, zeros = lsss_bridge.find_zeros(system)
    assert (len(zeros.zero), len(left)) == (296, 88)
    assert lsss_bridge.length_sort(left).lengths.tolist() == sorted(left.lengths)
    assert zeros.then(solve(left)).same_set(solve(system))
    gone, kept = zeros.zero[0], zeros.free[0]
    assert lsss_bridge.prune_zeros(f"{kept}*u + {gone}*v", zeros).strip() == f"{kept}*u"
    assert solve(as_system(to_text(left, "maple"))).rank == 24


def test_an_inner_solution_is_matched_by_name():
    with pytest.warns(lsss_bridge.LsssWarning, match="occurs nowhere"):
        system = as_system("z = 0\nx + z = 1\ny + z = 2", unknowns="y,w,x,z")
    left, zeros = lsss_bridge.find_zeros(system)
    whole = zeros.then(solve(as_system(to_sympy(left))))  # in x and y, without w
    assert to_dicts(whole) == {"x": {1: 1}, "y": {1: 2}, "z": {}, "w": {"w": 1}}
    for strange in ("z = 1", "t = 1"):
        with pytest.raises(LsssError, match="not free here"):
            zeros.then(solve(as_system(strange)))
    with pytest.raises(LsssError, match=r"over GF\(7\)"):
        zeros.then(solve(as_system("x = 1", modulus=np.int64(7))))
    with pytest.raises(LsssError, match="the solution's unknowns"):
        zeros.apply(as_system("w + x + y + z"))


def test_the_callers_own_symbols_come_back():
    real, positive = sympy.Symbol("x", real=True), sympy.Symbol("p", positive=True)
    indexed = sympy.IndexedBase("c")[1, 2]
    solution = solve(as_system([positive * real - 1, indexed - real], unknowns=[real, indexed]))
    values = to_sympy(solution, symbols=[real, positive, indexed])
    assert values == {real: 1 / positive, indexed: 1 / positive}
    assert solution[real] == solution[indexed] == solution["x"]
    assert (real in solution, "c[1,2]" in solution, positive in solution) == (True, True, False)


def test_what_is_shown_is_short_and_escaped():
    assert (
        repr(as_system("2*x - y = 1/2"))
        == "System over Q: 2 unknowns, 1 equation, 2 terms\n  2*x - y - 1/2 = 0"
    )
    long = as_system(
        [{f"c[{k}]": 10**500 + k * j for k in range(500)} for j in range(30)] + [{"`<b>$\x1b`": 1}]
    )
    for thing in (long, solve(long)):
        assert len(repr(thing)) < 4000
        assert "more)" in repr(thing)
    page = solve(long)._repr_html_()
    assert "&lt;b&gt;$\\x1b" in page
    assert "\x1b" not in repr(solve(long)) + page


def test_progress_comes_through_the_callback():
    stages = set()
    with lsss_bridge.settings(progress=lambda stage, done, total: stages.add(stage)):
        to_text(solve(lsss_bridge.read(FIXTURES / "paper" / "degree4.red")))
    assert stages >= {"checking", "writing"}
