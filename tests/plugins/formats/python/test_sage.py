"""Sage's scripts, whose answers here are the real program's, and that program itself."""

import re
import subprocess
import warnings

import pytest
from gmpy2 import mpq

import lsss_bridge
from lsss_bridge import LsssError, LsssWarning
from support import lsss, needs, parser_only, read_text, scanner_first

needs_sage = needs("sage")
A = "A = matrix(QQ, [[1, 2, 0], [0, 1/2, -1]])\n"
B = "A = identity_matrix(QQ, 2)\nb = vector(QQ, [5, 6])\n"
F = "F = matrix(GF(5), [[1, 2], [3, 1]])\n"
# Each with the one solution, or a vector that spans them all, in Sage's spelling.
SCRIPTS = [
    (A + "sol = A.right_kernel()", "4, -2, -1"),
    (A + "sol = A.transpose().kernel()", "4, -2, -1"),
    (A + "sol = kernel(A.stack(2*A[0]))", "2, 0, -1"),
    (A + "sol = A.solve_left(vector([1, 3, -2]))", "1, 2"),
    (A + "sol = (A*A.T).solve_right(vector(QQ, [6, 9/4]))", "1, 1"),
    ("A = matrix(2, [1, 2^2, 3, -2^2])\nA[1, 0] = 5\nsol = A.solve_right(vector([5, 1]))", "1, 1"),
    ("A = matrix(ZZ, 2, 2, lambda i, j: i + j + 1)\nsol = A.solve_right(A[1]*A)", "2, 3"),
    ("sol = matrix(GF(7), [[1, 3], [5, 1]]).right_kernel()", "1, 2"),
    ("B = matrix(GF(5), [[1]])\nsol = matrix(QQ, {(0, 0): 1, (0, 1): 7}).right_kernel()", "7, -1"),
    ("var('y')\nsol = solve([x + y == 1/3, x - y == 2^3^0], x, y)", "7/6, -5/6"),
    ("p, q = var('p', 'q')\nsol = solve([k*p + q == k^2 for k in [1..2]], [p, q])", "3, -2"),
    ("e, i = var('e, i')\nsol = solve([e + i == 2, e == i], e, i)", "1, 1"),
    ("R.<u,v> = QQ[]\nsol = ideal(u + v - 1, u - 2*v).groebner_basis()", "2/3, 1/3"),
    ("R.<u,v> = PolynomialRing(GF(5))\nsol = R.ideal([2*u - 1, v + u]).groebner_basis()", "3, 2"),
    (F + "sol = matrix([[F[i, j] for j in range(2)] for i in range(2)]).right_kernel()", "1, 2"),
    (F + "sol = matrix([list(F[0]), [3, 1]]).right_kernel()", "1, 2"),
    (F + "sol = matrix(2, 2, lambda i, j: F[i, j]^-3 / 2 + 1 - 1).T.kernel()", "1, 2"),
    (F + "sol = (F[0, 0] * matrix([[1, 2], [3, 1]])).right_kernel()", "1, 2"),
    (F + "sol = matrix(QQ, F*F).right_kernel()", "2, -1"),
    (F + "sol = matrix([[ZZ(F[1, 0]*4), int((7*F)[1, 0])]]).right_kernel()", "1, -2"),
    ("R.<u> = GF(5)[]\nsol = matrix([[u.subs(u=1), 2], [3, 1]]).right_kernel()", "1, 2"),
    (B + "c = vector(b)\nc[0] = 7\nsol = A.solve_right(b)", "7, 6"),
    (B + "C = A^1\nC[0, 0] = 5\nsol = A.solve_right(b)", "1, 6"),
    ("u = var('u', n=2)\nsol = solve([u[0] == 1, u1 == 2], u)", "1, 2"),
]
REFUSED = [
    (B + "c = vector(QQ, b)\nc[0] = 7\nA.solve_right(b)", "shares"),
    (B + "c = +b\nc[0] = 7\nA.solve_right(b)", "shares"),
    (F + "solve([F[0, 1]*x == 1], x)", "finite field"),
    (F + "matrix([[2^F[0, 1], 1]]).right_kernel()", "finite field"),
    ("R.<u,v> = QQ[]\nideal(u + v == 1, u - v).groebner_basis()", "True or False"),
    ("R.<u,v> = QQ[]\ne = [u + v == 1, u == v]\nideal(e).groebner_basis()", "True or False"),
    ("R.<u,v> = QQ[]\nsolve([u + v == 1, u == v], u, v)", "True or False"),
    ("matrix(GF(4), [[1, 1]]).right_kernel()", "prime order"),
    ("matrix(Zmod(6), [[1, 2]]).right_kernel()", "prime order"),
    (A + "A.rescale_row(0, 0)\nA.right_kernel()", "rescale_row"),
    ("f(t) = t + 1\nsolve([f(x) == 0], x)", "not supported"),
    ("k = 1\nload('other.sage')\nsolve([x == k], x)", "`load`"),
    ("R.<u> = QQ[]\nS.<w> = R.quotient(u^2 + 1)\nmatrix([[w, 1]]).right_kernel()", "ring"),
]


def read(script, mode=parser_only):
    with mode(), warnings.catch_warnings(action="ignore", category=LsssWarning):
        return read_text(script + "\n", file="script.sage")


def sage(folder, program):
    (folder / "run.sage").write_text(program)
    run = subprocess.run(["sage", "run.sage"], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return re.sub(r"(?<=[\[,])\n|\n(?=\])", "", run.stdout).splitlines()


@pytest.mark.parametrize(("script", "point"), SCRIPTS, ids=range(len(SCRIPTS)))
def test_a_script_has_sages_solution(script, point):

    for mode in parser_only, scanner_first:
        system = read(script, mode)
        values = [system.domain.number(mpq(text)) for text in point.split(", ")]
        assert len(system.unknowns) == len(values)
        assert lsss_bridge.solve(system).rank == len(values) - ("kernel" in script)
        assert not any(sum((v * values[k] for k, v in t.items()), c) for t, c in system.rows())


@pytest.mark.parametrize(("script", "cause"), REFUSED)
def test_what_cannot_be_followed_is_refused(script, cause):
    for mode in parser_only, scanner_first:
        with pytest.raises(LsssError, match=cause):
            read(script, mode)


@pytest.mark.parametrize("line", ["assume(x > 0)", "(x > 0).assume()", "assume(x, 'even')"])
def test_an_assumption_is_told_of(line):
    with pytest.warns(LsssWarning, match="`assume` is not imposed"):
        read_text(f"{line}\nsolve([x == -1], x)\n", file="script.sage")


def test_a_rings_parameters_are_no_unknowns():
    script = "K.<a> = QQ[]\nR.<u,v> = Frac(K)[]\nideal(a*u - 1, v - a).groebner_basis()"
    assert list(map(str, read(script).domain.parameters)) == ["a"]


@needs_sage
def test_sage_agrees_in_one_run(tmp_path):
    """On the scripts above; on what we write; and we read what it prints."""
    program = """def point(sol):
    if hasattr(sol, "basis"):
        return list(sol.basis()[0]) if sol.dimension() == 1 else None
    if isinstance(sol, list) and isinstance(sol[0], list):
        return [one.rhs() for one in sol[0]]
    return [-one.constant_coefficient() for one in sol] if isinstance(sol, list) else list(sol)
"""
    for script, point in SCRIPTS:
        same = (
            "matrix([point(sol), [{}]]).rank() == 1" if "kernel" in script else "point(sol) == [{}]"
        )
        program += f"var('x')\n{script}\nprint({same.format(point)})\n"
    words = [
        "e",
        "I",
        "pi",
        "i",
        "r1",
        "n",
        "N",
        "gamma",
        "lambda",
        "var",
        "solve",
        "sum",
        "matrix",
        "SR",
        "QQ",
        "in",
        "load",
        "attach",
        "time",
        "D",
        "O",
        "x",
    ]
    texts = {
        "general": "x/3 + a*c[1] - 2/7*u[1,-2] = 1/2\nc[1] - e*x = 0\nc[2] = 0\n",
        "names": "".join(f"`{word}` = {k}/7\n" for k, word in enumerate(words)),
        "modular": "p + 3*q = 1\n5*p + 2*q = 0\n",
    }
    options = {"general": ["--parameters", "a,e"], "names": [], "modular": ["--modulus", "7"]}
    for name, text in texts.items():
        (source := tmp_path / f"{name}.txt").write_text(text)
        assert not lsss("convert", source, *options[name], "-o", tmp_path / f"{name}.sage").status
        written = (tmp_path / f"{name}.sage").read_text()
        program += f"{written}\n{re.search('type:  (.*)', written)[1]}\nprint(sol)\n"
        if name == "general":
            program += "print(solve(eqs, vars))\n"
            program += lsss("solve", source, *options[name], "--to", "sage").out
            program += "print(all(bool(SR(k).subs(sol[0]) == 0) for k in eqs))\n"
    terms = "".join(f" {'+-'[k % 2]} {k}*v{k % 50}*a^{k}" for k in range(5000))
    long = f"0{terms} = 1{'0' * 5000}/3\n".encode()
    program += lsss("convert", "-", "--parameters", "a", "--to", "sage", stdin=long).out
    value = "eqs[0].subs({k: 1 for k in [a, *vars]})"
    program += f"print(bool({value} == -2500 - 10^5000/3))\n"
    *agreed, as_dictionary, as_list, holds, named, basis, is_whole = sage(tmp_path, program)
    assert [*agreed, holds, is_whole] == ["True"] * (len(SCRIPTS) + 2)
    assert basis == "[p - 2, q - 2]"
    for name, answer in ("general", as_dictionary), ("general", as_list), ("names", named):
        (tmp_path / "answer.sage").write_text(answer)
        arguments = tmp_path / f"{name}.sage", "--solution", tmp_path / "answer.sage"
        result = lsss("verify", *arguments, "--solution-from", "sage")
        assert result.status == 0, (answer, result.err)
