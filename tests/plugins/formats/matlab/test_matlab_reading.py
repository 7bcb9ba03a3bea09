"""MATLAB's scripts mean to us what they mean to a real Octave, or are refused with their cause."""

import random
import subprocess
import warnings
from fractions import Fraction

import pytest

import lsss_bridge
from lsss_bridge import LsssError, LsssWarning, testing
from lsss_plugins.formats.matlab import Matlab
from support import both_paths, contents, equations, lsss, needs, read_text

needs_octave = needs("octave-cli")

# Each script makes A; beside it are the rows that Octave 7.3 shows.
SCRIPTS = {
    "A = [1 -2; 1 - 2, 3-1]": "1 -2; -1 2",
    "a = 5; A = [a (1) a(1) - 1, +a -a- 1 - -a]": "5 1 4 5 -1",
    "a = [1 2]; A = [a' a.' [3 4]']": "1 1 3; 2 2 4",
    "s = 'it''s % 1'; t = [s ' ]']; A = [1 2]'; u = \"'\"; A = A';": "1 2",
    "A = [1 2 ... no row\n % nor here\n 3 -...\n4 % a row\n\n 5,6,7,8,;]": "1 2 3 -4; 5 6 7 8",
    "A = [1 2];\n%{\nA = 3;\n  %{\n  %}\nA = 4;\n%}\n%{ a line\nA(2) = 5; # too": "1 5",
    "A = [2^3^2, -2^2, 2^-1^2, 2^-1*4, !0+1, 1e1, 1d1, 2.^2, 1/2*4]": "64 -4 1/4 2 2 10 10 4 2",
    "A = sparse([1 1 2], [2 2 1], [3 4 5], 2, 3)": "0 7 0; 5 0 0",
    "A = [zeros(1, 2), 1; eye(2), ones(2, 1)]": "0 0 1; 1 0 1; 0 1 1",
    "A = [1:3; 5:-2:0; 0:0.1:0.2]": "1 2 3; 5 3 1; 0 1/10 1/5",
    "A = [1 2; 3 4]; A(3) = 7; A(end+1, :) = [5 6]; A(1, :) = []": "3 4; 5 6",
    "A = [1 2; 3 4]; A = [A(:)'; A([4 1]), A(end, end:-1:1)]": "1 3 2 4; 4 1 4 3",
    "A(2, 3) = 1; A(:, 1) = 7:8; A(1, 2) += 2": "7 2 0; 8 0 1",
    "v = [1; 2]; v(4) = 3; w = 1; w(3) = 2; A = v * w": "1 0 2; 2 0 4; 0 0 0; 3 0 6",
    "for i = 1:2, for j = 1:i\n A(i, j) = i / j; end, end\nA(1, 2) = i": "1 2; 2 1",
    "A = []; for c = [1 2; 3 4] A = [c, A]; endfor": "2 1; 4 3",
    "k = 0; while 1, k = k + 1; if k == 2, continue, elseif k > 3 break; end, A(k) = k; end": "1 0 3",
    "A = [1 2; 3 4]; A = A^2 - A.^2 + 1 + [1 2] .* [1; 0]": "8 9; 7 7",
    "A = diag([1 2], 1) + diag([3 4], -1); A(:, 4) = diag(A + 1)": "0 1 0 1; 3 0 2 1; 0 4 0 1",
    "A = [kron([1 2], [1; 3]), reshape(1:4, 2, 2), repmat(7, 2, 1)]": "1 2 1 3 7; 3 6 2 4 7",
    "[m, n] = size(ones(2, 3)); A = [m n numel(1:4) sum([1 2; 3 4]) mod(-1, 3)]": "2 3 4 4 6 2",
    "A = [round(-2.5) fix(-2.5) floor(-2.5) ceil(2.5) round(1/0.1) sqrt(9/4)]": "-3 -2 -3 3 10 3/2",
    "k = 2; f = @(x) k * x.^2; k = 3; A = f(linspace(0, 1, 3))": "0 1/2 2",
    "A   = [1 2]; k\t=  3; A  (2) = k; hold  on; A  -1;": "1 3",
    "A = [ % ====\n" + "1 2\n" * 1200 + "]; A = A(end, :)": "1 2",
    "i = 3; zeros = [4 5]; format long; A = [i zeros(2)]": "3 5",
    "A = [" + "1, -0.5, 2e1;\n" * 30 + "]; A = A(29:end, :)": "1 -1/2 20; 1 -1/2 20",
}


def matrix(script):
    with warnings.catch_warnings(action="ignore", category=LsssWarning):
        system = read_text(f"{script}\nnull(A)", "matlab")
    return [[Fraction(row.get(str(x), 0)) for x in system.unknowns] for row in equations(system)]


def rows(text):
    return [list(map(Fraction, row.split())) for row in text.split(";")]


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script[:50])
def test_a_script_makes_its_matrix(script):
    assert matrix(script) == rows(SCRIPTS[script])
    assert matrix(script.replace("\n", "\r\n")) == rows(SCRIPTS[script])


def random_row(choose):
    """Signs, blanks, brackets and transposes in any order, of which some are errors."""
    parts = []
    for _ in range(choose([2, 3, 4])):
        parts += (
            choose(["", "", "-", "+", "- "]),
            choose(["2", "3", "a", "(1)", "a(1)", "[2]", "1."]),
        )
        parts += choose(["", "", "", "'", ".'"]), choose(["", " ", " ", " ...\n"])
        parts += choose(["", "", ",", "-", "+", "*", "/", "^", ".^", ":"]), choose(["", " "])
    return f"a = 4; A = [{''.join(parts[:-2])}]"


@needs_octave
def test_octave_makes_the_same_matrices(tmp_path):
    choose = random.Random(0).choice
    scripts = [*SCRIPTS, *(random_row(choose) for _ in range(600))]
    for k, script in enumerate(scripts):
        (tmp_path / f"s{k}.m").write_text(script + "\n")
    (tmp_path / "all.m").write_text(
        "".join(
            f"clear -v; try, evalc('s{k}'); disp(mat2str(full(A), 17)); catch, disp('error'); end\n"
            for k in range(len(scripts))
        )
    )
    command = ["octave-cli", "-qf", "--eval", "source all.m"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    compared = 0
    for script, shown in zip(scripts, run.stdout.splitlines(), strict=True):
        try:
            ours = matrix(script)
        except (LsssError, ValueError):  # a refusal, or an entry that is not rational
            assert script not in SCRIPTS
            continue
        if shown != "error" and ours and ours[0]:
            theirs = rows(shown.strip("[]"))
            assert [list(map(float, r)) for r in ours] == [pytest.approx(r) for r in theirs], script
            compared += 1
    assert compared > 250


@pytest.mark.parametrize(
    "call",
    [
        "x = A\\b",
        "linsolve(A, b)",
        "x = inv(A) * b;",
        "disp(A^-1*b)",
        "x = (A \\ b)'",
        "pinv(A)*b",
        "pcg(A, b, tol)",
    ],
)
def test_a_solver_gives_the_right_side(call):
    system = read_text(f"A = [1 2; 3 4]; b = [5 6]';\n{call}\nplot(x", file="s.m")
    assert equations(system) == [
        {"x[1]": "1", "x[2]": "2", 1: "-5"},
        {"x[1]": "3", "x[2]": "4", 1: "-6"},
    ]


@pytest.mark.parametrize(
    "rest",
    [
        "solve(a*p + q == 3, p - 1, p, q)",
        "e = [a*p + q == 3; p == 1]; [A, b] = equationsToMatrix(e, [p q]); linsolve(A, b)",
        "[A, b] = equationsToMatrix([a*p + q == 3, p == 1], [p, q])",
        "[u, v] = solve([a 1; 1 0] * [p q].' == [3; 1], [p q])",
        "eqs(1) = a*p + q == 3; eqs(2) = p == sym('2/2'); vars = [p q];",
        "eqs = [a*p + q - 3; p - 1]; vars = [p; q]",
    ],
)
def test_symbolic_equations(rest):
    system = read_text(f"pkg load symbolic\nsyms p q\na = sym('a');\n{rest}", file="s.m")
    assert equations(system) == [{"p": "a", "q": "1", 1: "-3"}, {"p": "1", 1: "-1"}]


def test_the_imaginary_unit_is_conjugated_by_a_transpose(tmp_path):
    (path := tmp_path / "s.m").write_text("A = [1 2j; i 3]';\n")
    rows = lsss("convert", path, "--to", "text").out.replace(" ", "").splitlines()
    assert rows[-2:] == ["x[1]-I*x[2]=0", "-2*I*x[1]+3*x[2]=0"]


@pytest.mark.parametrize("end", ["", "end\n"])
def test_the_first_function_of_a_file_is_read(end):
    text = f"function A = f(unused)\nA = [1 2; 3 6];\n{end}function g\nA = [1 0; 0 1]; A\\A\n{end}"
    assert [row["x[2]"] for row in equations(read_text(text, file="f.m"))] == ["2", "6"]


def test_a_matrix_stays_the_system_when_numbers_are_computed_from_it():
    with pytest.warns(LsssWarning, match="passed over b"):
        system = read_text("A = [1 2; 3 4]; b = A(:, 1); n = size(A, 1); rank(A)\nA'", file="s.m")
    assert len(equations(system)) == 2


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("A = [k 1; 2 3]; null(A)", "`k` has no value"),
        ("A = [1 2]; %{\nA(1) = 0;\n%}\nnull(A)", "block comment"),
        ("A = [1 2 #{ \r\n3 4\r\n#}\r\n]; null(A)", "block comment"),
        ("A = [1 2 ...\n%{\n3 ...\n%}\n4]; null(A)", "block comment"),
        ("A = rand(2); null(A)", "`rand` has no value"),
        ("A = [1 2; 3 4]; setup\nnull(A)", "may assign any variable"),
        ("A = [1 2; 3 4]; load data.mat\nnull(A)", "may assign any variable"),
        ("A = [1 2; 3 4]; eval('A = 1'); null(A)", "`eval`"),
        ("A = [1 2; 3 4]; clear A\nnull(A)", "`A` has no value"),
        ("A = [1 2; 3 4]; A(1)++; null(A)", "pair of signs"),
        ("A = [1 2; 3 4]; switch 1, case 1, A(1) = 0; end\nnull(A)", "switch"),
        ("A = [1 2; 3 4]; A(A == 1) = 0; null(A)", "a rational number is expected"),
        ("A = [1 2; 3 4]; A(0, 1) = 0; null(A)", "no position 0"),
        ("A = [1 2; 3]; null(A)", "do not fit"),
        ("A = [1 \u22122; 3 4]; null(A)", "this character"),
        ("A = [1 2; 3 4]; A \\ [1 2]", "the right side 1"),
        ("A = [1 2; 3 4]; A \\ A", "2 columns"),
        ("A = [1 2; 3 4]; b = [1 2]; x = b / A;", "division by a matrix"),
        ("A = [1 2; 3 4]; B = inv(A); x = B * [1; 2];", "inverse"),
        ("A = [1 2; 3 4]; x = A \\ [1; 2];\nnull(A)", "several systems"),
        ("A = [1 2; 3 4]; for k = 1:2, A \\ [1; k], end", "in this loop"),
        ("h = 0.1; A = eye(floor(0.3 / h)); null(A)", "how MATLAB rounds"),
        ("A = [1 2]; if 0.1 * 3 == 0.3, A(1) = 0; end; null(A)", "how MATLAB rounds"),
        ("syms a; null([a 1]')", "conjugates a"),
        ("function f(i)\nnull([i 1])", "`i` has no value"),
        ("A = eye(2); null(A)\nfunction y = eye(n)\ny = 1;\nend", "own function `eye`"),
        ("function f(A)\nA(1, 2) = 1; null(A)", "parameter `A`"),
        ("A = ones(1e5); null(A)", "limit"),
        ("syms x; solve([" + "x + y == 1;\n" * 500 + "], x)", "`y` has no value"),
    ],
    ids=lambda text: text[:50],
)
def test_what_cannot_be_followed_is_refused(script, cause):
    with pytest.raises(LsssError, match=cause), warnings.catch_warnings(action="ignore"):
        read_text(script, "matlab")


@pytest.mark.parametrize(
    ("script", "warning"),
    [
        ("null([9007199254740993 1])", "MATLAB would round"),
        ("syms x; assume(x > 0); solve(x == -1)", "assumption is passed over"),
        ("[1; 2] \\ [1; 2]", "least squares"),
        ("syms x positive; solve(x == -1)", "`positive` is passed over"),
    ],
)
def test_a_difference_from_matlab_gets_a_warning(script, warning):
    with pytest.warns(LsssWarning, match=warning):
        read_text(script, "matlab")


@both_paths
@pytest.mark.parametrize("between", [";\n", " ; ", " ...\n", "\r\n"])
def test_a_long_list_is_read_like_a_short_one(path, between):
    names = [f"c{k}" for k in range(150)]
    items = [f"sym('1/3')*{x} - (a + 1)*{x} + 2*c0 == k" for x in names[1:]]
    text = f"syms a {' '.join(names)}\nk = 7;\nsolve([{between.join(items)}], [{' '.join(names)}])"
    with path():
        found = equations(read_text(text, "matlab"))
    expected = "\n".join(f"(-a - 2/3)*{x} + 2*c0 = 7" for x in names[1:])
    assert found == equations(read_text(expected, "text", parameters=["a"]))


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("x + y = 1\nx - y = 3\n", "text"),
        ("x + y == 1\nx - y == 3\n", "text"),
        ("eqs = {x + y == 1, x - y == 3};\n", "mathematica"),
        ("A = [[1, 2], [3, 4]]\n", "text"),
        ("eqs = [x1 -2*y, x1 + y]\n", "text"),
    ],
)
def test_an_older_language_keeps_its_files(text, format):
    assert contents(read_text(text, file="s.m")) == contents(read_text(text, format))


def test_an_output_is_matlab_only_on_request(tmp_path):
    (tmp_path / "a.m").write_text("syms x\nsolve(x == 1)\n")
    (tmp_path / "b.wl").write_text("{x == 1}\n")
    for name, options, is_ours in [("a.m", [], 1), ("b.wl", [], 0), ("b.wl", ["--to=matlab"], 1)]:
        assert lsss("convert", tmp_path / name, "-o", tmp_path / "out.m", *options).status == 0
        assert ("syms x" in (tmp_path / "out.m").read_text()) == is_ours


def test_a_block_comment_may_follow_a_byte_order_mark():
    assert matrix("\ufeff%{\nA(3) = 7;\n%}\nA(2) = 5;") == rows("0 5")


@pytest.mark.parametrize("command", ["convert", "solve"])
@pytest.mark.parametrize("digits", [4300, 4301])
def test_an_integer_that_is_too_long_for_octave_gets_a_note(tmp_path, command, digits):
    (system := tmp_path / "s.txt").write_text(f"x = {'7' * digits}\n")
    result = lsss(command, system, "--to", "matlab")
    assert result.err.count("PYTHONINTMAXSTRDIGITS=0") == (digits > 4300)


def test_the_format_conforms():
    testing.check_format(Matlab(), count=30)


def test_a_solution_is_restored_and_verified(tmp_path):
    (system := tmp_path / "s.txt").write_text("u[1,-2] + 2/3*c[1] = i\nc[2] = 0\nc[1] + c[2] = 5\n")
    small, answer, whole = (tmp_path / name for name in ("small.m", "answer.m", "whole.m"))
    assert lsss("preprocess", system, "--to", "matlab", "-o", small).status == 0
    answer.write_text("r = \n\n  struct with fields:\n\n    c_1: 5\n     iv: u_1_m2_ + 10/3\n")
    record = f"{small}.lsss.json"
    assert lsss("restore", answer, "--record", record, "--to", "matlab", "-o", whole).status == 0
    assert lsss("verify", system, "--solution", whole).status == 0
    answer.write_text("c_1 = (sym) 5\niv = (sym) u_1_m2_ + 3\n")
    assert lsss("verify", small, "--solution", answer).status == 1


def test_a_large_system_and_its_solution_come_back(tmp_path):
    lines = (f"c[{k}] - {k}/7*c[0] + 10^20*u[{k % 3},-1] = {k % 5}\n" for k in range(1, 900))
    (system := tmp_path / "s.txt").write_text("".join(lines) + "0 = 0\n")
    ours, answer = tmp_path / "s.m", tmp_path / "answer.m"
    assert lsss("convert", system, "--to", "matlab", "-o", ours).status == 0
    assert contents(lsss_bridge.read(ours)) == contents(lsss_bridge.read(system))
    assert lsss("solve", ours, "-o", answer).status == 0
    assert lsss("verify", system, "--solution", answer).status == 0
