"""A seeded mutation fuzzer for every reader: `python tests/fuzz.py SECONDS [FIRST_SEED]`.

Each input must give a system or an `LsssError`, and the scanner must agree with the parser.

For AddressSanitizer, build with `-fsanitize=address` in `CFLAGS` and `LDFLAGS`, preload its
library, and set `PYTHONMALLOC=malloc`.
"""

import faulthandler
import itertools
import sys
import time
import warnings
from random import Random

from samples import CLEAN, LANGUAGES, random_file

import lsss_bridge
from support import contents, parser_only, read_text, scanner_first

SEEDS = [
    *CLEAN.items(),
    (
        "reduce",
        "operator c$ a := 2$ e1 := c(1) + a*c 2 = 1$ comment x; s := {e1, 2(x - !Y)/k^2}$ solve(s, for i := 1:2 collect c(i));",
    ),
    ("reduce", "m := mat((1, 2/3), (a, -4.5e+2))$ end$"),
    ("maple", "A := Matrix(2, 2, {(1,1) = a, (2,1) = sqrt(2)}): b := <1, 2>: LinearSolve(A, b);"),
    (
        "maple",
        "s := [seq(c[i] + I*c[i+1], i = 1..3), `a b` = f[[1,2]], x||1]: (* a *) t := {op(s)}:",
    ),
    ("mathematica", "a = 2\ns = {a x + 1.5*^3 y == Sqrt[2], True}\nSolve[s, {x, y}]"),
    ("maxima", "x + %i*y = 1$ a : 2$ a*x - c[1]*b^-1;"),
    ("text", "x_1 + 2*y == 1\nEq(x_1, `I`*y)\nx_1 - a**2*y = 0,\n"),
    ("text", "Eq(2x + 3 y, .5α)\nEq(2(x - β_1), 1e-3)\n12d - 2.5x = 1.\n"),
    ("text", "[Eq(g[top, 1], 2j1), 3e*2 = 0.123456789*x, # a\n 2 x = f[[1, -2]]]"),
    (
        "reduce",
        "eq1 := 2x + 3 α(1) = 1.5e2$ row(2) := 2(x - y)$ row(3) := 0.5y - x$ {eq1, row(2)}$",
    ),
    ("maple", 'e[1] := .25*f[[1, 2]] + 2.*α = 1: e[2] := g[a, "b", 3] - α: solve({e[1], e[2]});'),
    ("maxima", "e1 : .5*f[[1, 2]] + β7 = 1$ e2 : 2.*g[top, 3] = β7$ solve([e1, e2]);"),
    ("mathematica", "{Subscript[c, 7] + 2 \\[Alpha]1 == .5 α1, Equal[\\[Phi][2], 2.*^-3 \\[Pi]]}"),
    ("mathematica", '{G[top, {1, -2}] -> 2 G[top, {0, 1}], J["a", 1] -> 0.123456789 x/3}'),
    ("mathematica", "eq1 = x + 2 y == 1\neq[2] = 3 x - y == .5\nSolve[{eq1, eq[2]}, {x, y}]"),
    (
        "maple",
        "f := proc(n) local s; s := n^2; if s > 1 then s else a fi end: A := Matrix(2, 2):\n"
        "for k to 2 do A[k, k] := f(k) od: B := A . A: LinearSolve(B^%T, <1, 2>);",
    ),
    (
        "mathematica",
        "f[n_] := Module[{s = n}, s + a]; m = Table[f[i] j, {i, 2}, {j, 2}]; m[[1, 2]] += 1\n"
        "e = Thread[m . {x, y} == {1, 2}] /. a -> 3; Solve[e, {x, y}][[1]]",
    ),
    (
        "maxima",
        "f(n) := block([s : n], s*a)$ e : []$ for k thru 2 do push(f(k)*c[k] = diff(b^2, b), e)$\n"
        "e : subst(a = 2, e)$ linsolve(e, makelist(c[k], k, 1, 2));",
    ),
    (
        "reduce",
        "procedure f n; begin scalar s; s := n*a; return s end$ matrix m(2, 2)$\n"
        "for k := 1:2 do << m(k, k) := f k >>$ solve({m(1, 1)*x = sub(a = 1, m(2, 2))}, x);",
    ),
    ("kira", "8*(d-4)\n7*(-8*s/t)\n\n\n# a\n8\n16*2\n8*(1)\n"),
    ("sms", "2 3 S\n2 0 1/2X 2 5\n0\n"),
    ("sms", "2 2\n1 2\n3 4.5\n"),
    ("csv", 'A title\n;x;"y z"\nrow;0,5;1/3\nother;;2*a\n'),
    ("mtx", "%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n"),
    ("mtx", "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n"),
]
PIECES = [bytes([c]) for c in b"0129axe_ \t\n\r,;:$=+-*/^()[]{}<>|!%#\\.\"'`\0\xff"]
PIECES += [
    b"\\\n",
    b"**",
    b":=",
    b"==",
    b"->",
    b"(*",
    b"*)",
    b"/*",
    b"*/",
    b"comment ",
    b"end",
    b"\n\n",
]
PIECES += [
    b"1073741824",
    b"9" * 20,
    b"1e9",
    b"\xc2\xa0",
    b"\xe2\x88\x92",
    b"\xce\xb1",
    b"^-1",
    b"\\[Mu]",
    b"*^",
    b"Eq(",
    b"\xcf\x86",
    b"/0",
]
LIMITS = {"dimension": 10_000, "expansion": 1 << 20, "exponent": 10_000}


def mutated(random, data):
    for _ in range(random.choice([1, 1, 1, 2, 3, 6])):
        at, other = (random.randrange(len(data) + 1) for _ in range(2))
        piece = random.choice(
            [b"", random.choice(PIECES), random.choice(PIECES), data[other : other + 9]]
        )
        data = data[:at] + piece + data[at + random.choice([0, 0, 1, 1, 5]) :]
    return data[: random.randrange(len(data) + 1)] if random.random() < 0.05 else data


def outcome(data, format, options):
    try:
        with warnings.catch_warnings(action="ignore"), lsss_bridge.settings(limits=LIMITS):
            return contents(read_text(data, format, **options))
    except lsss_bridge.LsssError as error:
        assert str(error)
        return None


def trial(seed):
    """Whether the mutated file could be read."""
    random = Random(seed)
    format, text = random.choice(SEEDS)
    options = random.choice([{}, {"parameters": "a,b,k"}])
    if format in LANGUAGES and random.random() < 0.5:
        text, options = random_file(random, format)[0], {"parameters": "a,b"}
    data, format = mutated(random, text.encode()), None if random.random() < 0.05 else format
    try:
        with parser_only():
            expected = outcome(data, format, options)
        sizes = {"window": random.choice([3, 20, 999]), "chunk": random.choice([5, 40, 999])}
        with scanner_first(**sizes):
            assert outcome(data, format, options) == expected
    except Exception as error:
        error.add_note(f"seed {seed}: {format} {data!r}")
        raise
    return expected is not None


def main(seconds, first=0):
    end, read, failed = time.monotonic() + seconds, 0, 0
    for seed in itertools.count(first):
        faulthandler.dump_traceback_later(30, exit=True)  # a hang
        try:
            read += trial(seed)
        except Exception as error:
            failed += 1
            print(repr(error)[:200], *error.__notes__, flush=True)
        if time.monotonic() > end:
            print(f"{seed + 1 - first} inputs, {read} read as systems, {failed} failures")
            return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
