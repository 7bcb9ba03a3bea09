"""Scripts of our own are read, and also run by Python with the real SymPy and NumPy."""

import warnings

import numpy as np
import pytest
import sympy

import lsss_bridge
from lsss_bridge import LsssError, LsssWarning
from support import is_zero, parser_only, read_text, scanner_first, sympy_rows

START = "from sympy import *\nimport numpy as np\nx, y, z, a = symbols('x y z a')\n"
SCRIPTS = [
    "sol = solve([Eq(a*x + y, 1), Eq(x - y, Rational(2, 3))], (x, y))",
    "sol = solve((x + y - S(1)/3, x - 2**3**2*y + -2**2 - 7//2 + -7 % 3), x, y)",
    "e = x + y - 1; f = x - y + 0x1F + 1_000\nsol = solve({e, f})",
    "import sympy as sp\nu = sp.symbols('u:3')\nsol = sp.linsolve([u[0] - u[-1], u[1] - 2], u)",
    "p = symbols('p(1:3)(a:b)')\nsol = linsolve([s - k for k, s in enumerate(p, 1)], *p)",
    "x, y = symbols('y x')\nsol = solve([x - 1, y - 2], [x, y])",
    "x = 5\nvar('x w')\nsol = solve([x - 1, w - x], [x, w])",
    "e = [x - a]\na = 3\ne.append(y - a)\nsol = solve(e, [x, y])",
    "e = [x - 1]\nf = e\nf += [y - 2]\ng = e + [z]\nsol = solve(e, [x, y])",
    "E, I = symbols('E I')\nsol = solve([E*I*x - I**2, y], [x, y])",
    "sol = solve([I*x - 1, y - x*I**2], [x, y])",
    "from sympy.abc import m, n\nsol = solve([m + n - 1, m - n], [m, n])",
    "c = IndexedBase('c')\nsol = linsolve([c[k] - k*c[k+1] for k in range(2)], c[0], c[1], c[2])",
    "v = [Symbol(f'v{k+1}') for k in range(2)] + [Symbol('w%d' % 7), Symbol('t' + str(1))]\n"
    "sol = linsolve([p - 2*q for p, q in zip(v, v[1:])], v)",
    "e = []\nfor k, s in enumerate([x, y, z]):\n    if k == 0:  # first\n        continue\n"
    "    elif k < 2: e.append(s - x)\n\n    else:\n        e.append(s + k); e += [x - 4]\n"
    "sol = linsolve(e, [x, y, z])",
    'def f(s, k=2):\n\t"""It\'s "solve(x)" #\n\t"""\n\treturn k*s - \\\n 1\n'
    "sol = solve([f(x), f(y, k=5)], [x, y])",
    "def main():\n    e = [x - 1, y - x]\n    print(e, len(e))\n    return solve(e, [x, y])\n"
    "if __name__ == '__main__':\n    sol = main()",
    "k = 0\nwhile k < 3:\n    k += 1\nsol = solve([x - k, y - sum(j*j for j in range(k))], [x, y])",
    "k = 7\nv = [k for k in range(2)]\nsol = solve([x - k, y - (1 if v[0] else 2)], [x, y])",
    "d = {x: 1, y: 2}\nd[y] = 3\nsol = solve([k - v for k, v in d.items()], [x, y])",
    "f = expand((x + y*a)*(a + 1) - a)\nsol = solve([f.coeff(a, 2), f.coeff(a)], [x, y])",
    "sol = solve([diff(x**2 + x*y - y, s).subs(a, 1) for s in (x, y)], [x, y])",
    "sol = linsolve(Matrix([[1, 2, 3], [4, 5, 6]]), x, y)",
    "sol = linsolve((Matrix(2, 2, [1, 2, 3, a]).T, Matrix([1, 2])), [x, y])",
    "A = Matrix(2, 2, lambda i, j: 1/(i + j + 1))\nsol = solve(A*Matrix([x, y]) - ones(2, 1))",
    "A = eye(2)\nB = A\nB[1] = 5\nC = A[:, :]\nC[0, 0] = 9\nsol = A.LUsolve(Matrix([1, 2]))",
    "A = Matrix([[1, 2, 3], [2, 4, 6]])\nsol = A.nullspace()",
    "A = Matrix([[1, 2], [3, 4]])\nsol = A.inv() * Matrix([1, 1])",
    "A = np.array([[3, 1], [1.5, 2]])\nprint(np.linalg.det(A))\nsol = np.linalg.solve(A, [9, 8])",
    "from numpy.linalg import solve\nsol = solve([[1, 2], [3, 4]], np.array([[1], [2]]))",
    "A = np.array([[1, 2], [3, 4]])\nsol = np.linalg.solve(A*A + A@A.T + 1, A[1]/2)",
    "A = np.matrix([[1, 2], [3, 4]])\nsol = np.linalg.solve(A*A, np.ones(2))",
    "A = np.zeros((3, 3))\nfor i in range(3):\n  A[i][i] = 2\n  if i: A[i, i-1] -= 1\n"
    "A[0, 1:] = [5, 7]\nsol = np.linalg.solve(A, A[:, 0] + 1)",
    "r = [[1, 0], [1, 0]]\nr[0][1] = 3\nsol = np.linalg.solve(r, (1, 2))",
    "r = [[1, 0]]*2\nr[0][1] = 3\nsol = np.linalg.solve(np.array(r) + np.eye(2), (1, 2))",
    "def f(M):\n    M[0, 1] = 4\n    M = 0\nA = np.eye(2)\nf(A)\nsol = np.linalg.solve(A, [1, 2])",
    "A = np.diag([1, 2], 1) + np.eye(3)\nB = A\nB *= 2\nsol = np.linalg.inv(A).dot([1, 2, 3])",
    "b = np.ones(2)\nfor i, t in enumerate(b): b[1] = 3*t\nsol = np.linalg.solve(np.eye(2), b)",
    "e = [1, 1, 1]\nfor i, p in zip(range(2), e): e[i+1] = p*5\nsol = solve([x - e[2]], [x])",
    "d = {1: 1, 2: 1}\nfor k, p in d.items(): d[2] = p*5\nsol = solve([x - d[2]], [x])",
    "d = {1: 1, 2: 1}\nfor k, p in enumerate(d.values()): d[2] = p*5\nsol = solve([x - d[2]], [x])",
    "r = s = [0, 1]\nr += np.array([5., 6])\nsol = np.linalg.solve(np.eye(2), r + s)",
    "k = 0\np, q = Symbol(f'u_{{{k}}}'), Symbol('u_{{{0}}}'.format(k))\n"
    "sol = solve([x - 1 + p + q - 2*Symbol('u_{0}'), y], [x, y])",
    "c = Matrix([5, 6])\ne = Eq(Matrix([x, y]), c)\nc[0] = 9\nsol = solve(e, x, y)",
    "A = eye(2)\nB = A**1\nB[0, 0] = 4\nsol = A.LUsolve(Matrix([1, 2]))",
    "b = np.ones(3)\nfor i, t in enumerate(b[:-1]): b[i+1] = 2*t\n"
    "sol = np.linalg.solve(np.eye(3), b)",
    "b = np.ones(2, dtype=complex)\nb[0] = 1j\nc = np.ones(2)*1j + b\nc[1:] = [1j]\n"
    "sol = np.linalg.solve(np.eye(2)*1j, c)",
]
SOLVED = "\nnp.linalg.solve(A, [1, 2])"
REFUSED = [
    ("A = np.eye(2)\nfor i, r in enumerate(A.T): A[1, 0] = 2" + SOLVED, "shares"),
    ("A = np.eye(2)\nA[0, 0] = 1 + 2j" + SOLVED, "imaginary part"),
    ("A = np.eye(2)\nA[0] = np.array([1j, 1])" + SOLVED, "imaginary part"),
    ("A = (np.eye(2)*1j).astype(float)" + SOLVED, "imaginary part"),
    ("b = np.array([2**40, 2**41])\nsolve([x - b[0]*b[1]], [x])", "overflow"),
    ("b = np.array([2**40, 2**41])\nsolve([x - b @ b], [x])", "cut this off"),
    ("solve([x - (1 if (eye(2)*1.0)[0, 0] == 1 else 2)], [x])", "rounding"),
    ("solve([x - (1 if Matrix([1.0, 2])[0] == 1 else 2)], [x])", "rounding"),
    ("b = np.zeros(3)\nfor t in b[1:]: b[2] = t + 1\nsolve([x - b[2]], [x])", "goes through"),
    ("e = [x]\nfor k, p in zip(range(2), e): e.append(y)\nsolve(e, [x, y])", "goes through"),
    ("e = [x, y]\nfor p in (2*q for q in e): e[1] = p\nsolve(e, [x, y])", "goes through"),
    ("solve([x + y == 1, x - y], [x, y])", "makes no equation"),
    ("solve([x^2 - 1], [x])", "exclusive or"),
    ("solve([x - Rational(1/3)], [x])", "is a float"),
    ("solve([x - int(0.29*100)], [x])", "integer is expected"),
    ("solve([x - (1 if 0.1 + 0.2 == 0.3 else 2)], [x])", "rounding"),
    ("print 'a'\nsolve([x - 1/2], [x])", "Python 2"),
    ("solve(x*a + y - 2*a, [x, y])", "compare coefficients"),
    ("x = Symbol('x', positive=True)\nsolve([x - 1], [x])", "other assumptions"),
    ("p = Symbol('p', commutative=False)\nsolve([p - 1], [p])", "commute"),
    ("for k in range(2):\n    solve([x - k], [x])", "several systems"),
    ("def f():\n    solve([x])\n    solve([y])\nf()", "several systems"),
    ("e = [x, y]\nf = e\nf.pop()\nsolve(e, [x, y])", "`pop`"),
    ("e = [x, y]\nprint(f'{e.pop()}')\nsolve(e, [x, y])", "`pop`"),
    ("e = [x, y]\ndel e[0]\nsolve(e, [x, y])", "`del`"),
    ("e = [x]\nexec('e = [y]')\nsolve(e, [x, y])", "`exec`"),
    ("k = 1\nfrom other import *\nsolve([x - k], [x])", "other"),
    ("from other import k\nsolve([x - k], [x])", "not supported"),
    ("k = 1\ndef f():\n    global k\n    k = input()\nf()\nsolve([x - k], [x])", "`input`"),
    ("k = 1\ntry:\n    open('f')\nexcept OSError:\n    k = 2\nsolve([x - k], [x])", "`open`"),
    ("k = 1\nwith open('f') as f:\n    k = 2\nsolve([x - k], [x])", "`with`"),
    ("A = np.array([[1, 2], [3, 4]])\nA[0, 0] = 0.5" + SOLVED, "cut this off"),
    ("A = np.eye(2)\nB = A.T\nB[0, 1] = 5" + SOLVED, "shares"),
    ("A = np.eye(2)\nB = A.ravel()\nB[1] = 5" + SOLVED, "`ravel`"),
    ("A = np.eye(2)\nA[0], A[1] = A[1], A[0]" + SOLVED, "shares"),
    ("A = np.eye(2)\nnp.fill_diagonal(A, 3)" + SOLVED, "fill_diagonal"),
    ("import other\nA = np.eye(2)\nother.f(A)" + SOLVED, "other.f"),
    ("import o\nA = np.eye(2)\ns = o.S()\ns.go(A)" + SOLVED, "o.S"),
    ("def f(M):\n    M[0] = input()\nA = np.eye(2)\nf(A)" + SOLVED, "`input`"),
    ("np.linalg.solve(np.array([[1]], dtype=np.int8), [1])", "int8"),
    ("A, b = np.eye(2), np.ones(2)\nb[0] = 3", "calls no solver"),
    ("A = np.eye(2)\nmatch 1:\n    case 1: A[0] = 3" + SOLVED, "unexpected"),
    (
        "class K:\n    def f(s):\n        A[0] = 3\nA = np.eye(2)\nk = K()\nk.f()" + SOLVED,
        "`class`",
    ),
    ("A = np.eye(2)\nA[range(2)] = 3" + SOLVED, "integer is expected"),
    ("e = [x]\nlist(map(e.append, [y]))\nsolve(e, [x, y])", "`.append`"),
    ("A = np.eye(2)\nnp.exp(A, A)" + SOLVED, "`exp`"),
    ("A = eye(2)\nsolve(A.inv() * Matrix([x, y]), [x])", "inverse"),
    ("np.linalg.lstsq(np.eye(2), [1, 2])", "least squares"),
    ("e = [k for k in range(10**12)]\nsolve(e)", "limit"),
    ("solve([x - 1, y y])", "unexpected"),
]


def read(script, mode=parser_only):
    with mode(), warnings.catch_warnings(action="ignore", category=LsssWarning):
        return read_text(START + script + "\n", file="script.py")


def assert_solved_by(system, found):
    """What the real solver has found satisfies our equations, with as much freedom."""
    rows, unknowns = sympy_rows(system)
    free = len(unknowns) - lsss_bridge.solve(system).rank
    if isinstance(found, np.ndarray):
        point = dict(zip(unknowns, found.flat, strict=True))
        assert not free
        assert all(abs(row.xreplace(point)) < 1e-9 for row in rows)
        return
    if isinstance(found, dict):
        named = {str(name): value for name, value in found.items()}
        found = [[named[str(name)] for name in system.unknowns]]
    points = [list(point) for point in ([found] if isinstance(found, sympy.Matrix) else found)]
    inside = {str(s) for point in points for value in point for s in value.free_symbols}
    assert free == (len(inside & set(map(str, system.unknowns))) or len(points) * (len(points) > 1))
    for point in points:
        assert all(is_zero(row.xreplace(dict(zip(unknowns, point, strict=True)))) for row in rows)


@pytest.mark.parametrize("script", SCRIPTS, ids=range(len(SCRIPTS)))
def test_a_script_is_read_as_python_runs_it(script):
    names = {"__name__": "__main__"}
    exec(START + script, names)
    for mode in parser_only, scanner_first:
        assert_solved_by(read(script, mode), names["sol"])


@pytest.mark.parametrize(("script", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_what_cannot_be_followed_is_refused(script, cause):
    for mode in parser_only, scanner_first:
        with pytest.raises(LsssError, match=cause):
            read(script, mode)


@pytest.mark.parametrize("mode", [parser_only, scanner_first])
def test_a_rounded_quotient_is_told_of(mode):
    with mode(), pytest.warns(LsssWarning, match="rounds a quotient"):
        read_text(START + "solve([x - 1/3, y], [x, y])\n", file="script.py")


def test_an_assumption_on_an_unknown_is_told_of():
    with pytest.warns(LsssWarning, match="p is declared positive"):
        read_text(START + "p = Symbol('p', positive=True)\nsolve([p + 1], [p])\n", file="s.py")


def test_a_matrix_that_is_only_shown_is_the_system():
    assert lsss_bridge.solve(read("A = Matrix([[1, 2], [2, 4]])\npprint(A)\nA")).rank == 1


def test_nothing_is_run(tmp_path):
    read(f"open({str(tmp_path / 'made')!r}, 'w')\nsolve([x], [x])")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["plain.py", "plain.sage"])
def test_plain_equations_keep_their_reading(name):
    solution = lsss_bridge.solve(read_text("x + 2^2*y = 1\nx - y = 1/2\n", file=name))
    assert str(solution["y"].constant) == "1/10"
