"""The compiled engine, the stream solver and FLINT agree."""

import itertools
import random as randoms
import signal
import subprocess
import sys

import flint
import numpy as np
import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st

import lsss_bridge
from lsss_bridge.domains.fields import field
from lsss_bridge.linalg import basis, check
from lsss_bridge.linalg.checks import long_values
from lsss_bridge.linalg.checks import modular as modular_check
from lsss_bridge.plugin import Names, System
from lsss_bridge.solving import pipeline
from lsss_plugins.solvers import (
    blocks,
    chinese_remainder,
    dense,
    echelon,
    modular,
    rational_reconstruction,
)
from lsss_plugins.solvers.lifting import by_columns, dixon, inverse, numbers
from support import PUBLIC, equations, lsss, needs_public_files, planted_systems

OWN = list(itertools.islice(modular.primes(), 3))
ENTRIES = [
    1,
    -1,
    1,
    -1,
    2,
    3,
    mpq(1, 2),
    10**25 + 7,
    *OWN,
    OWN[0] * OWN[1],
    mpq(1, OWN[0]),
    OWN[0] + 1,
]
MODULI = [2, 3, 42013, 2**31 - 1, 2**61 - 1, 2**63 - 25]


WAYS = {
    "as shipped": [],
    "sparse steps": [
        (echelon, "_SMALL", 0),
        (echelon, "_DENSITY", 1),
        (long_values, "_LONG_BITS", 1),
    ],
    "only primes": [(modular, "_GUESSES", 0), (echelon, "_FULL", 0), (blocks, "_FEWEST_TERMS", 1)],
    "without GMP's functions": [
        (chinese_remainder, "FEW_VALUES", 2),
        (chinese_remainder, "gmp", bytes),
    ],
    "lifting at once": [
        (modular, "_PRIMES_BEFORE_LIFTING", 0),
        (numbers, "_LONG_BITS", 0),
        (inverse, "SMALL", 0),
        (dixon, "SMALL", 0),
        (rational_reconstruction, "_WINDOW", 80),
        (numbers, "_WORDS_AT_ONCE", 2),
    ],
    "by FLINT": [(modular, "_PRIMES_BEFORE_LIFTING", 0), (dixon, "_LOADING", -(10**20))],
    "arrays": [
        (chinese_remainder, "FEW_VALUES", 2),
        (modular, "_MANY_TERMS", 30),
        (modular, "FEW_COLUMNS", 2),
        (by_columns, "_TERMS_A_GROUP", 20),
        (by_columns, "_SAMPLE", 2),
        (modular_check, "_TERMS_A_GROUP", 3),
        (modular, "_GUESSES", 0),
        (rational_reconstruction, "_ENTRIES_A_TASK", 50),
    ],
}


@pytest.fixture(params=WAYS)
def every_way(request, monkeypatch):
    monkeypatch.setattr(check, "_FEW_PRODUCTS", 0 if WAYS[request.param] else 20_000)
    for change in WAYS[request.param]:
        monkeypatch.setattr(*change)


in_every_way = pytest.mark.usefixtures("every_way")


def random_table(random, entries):
    """Sparse, with some rows that are sums of others; the last column is the constant."""
    height, width, density = (
        random.randint(1, 40),
        random.randint(2, 40),
        random.choice([0.05, 0.15, 0.6]),
    )
    entries = random.choice([entries[:4], entries])
    rows = [
        [mpq(random.choice(entries) * (random.random() < density)) for _ in range(width)]
        for _ in range(height)
    ]
    if random.random() < 0.5:
        rows = [[*row[:-1], sum(row[:-1:2])] for row in rows]
    return rows + [
        [a - 2 * b for a, b in zip(*random.choices(rows, k=2), strict=True)] for _ in range(5)
    ]


def system_of(rows):
    return System.from_rows(
        Names.numbered("x", len(rows[0]) - 1),
        [(dict(enumerate(row[:-1])), row[-1]) for row in rows],
    )


def assert_agree(system, matrix):
    rank, augmented = matrix(slice(-1)).rref()[1], matrix(slice(None)).rref()[1]
    solution = lsss_bridge.solve(system, passes="none", solver="modular")
    assert (solution.rank, solution.consistent) == (rank, rank == augmented)
    assert solution.same_set(lsss_bridge.solve(system, solver="stream"))
    if system.domain.modulus:
        assert len(modular.independent(system.homogeneous())) == rank
    assert pipeline.rank(system, []) == rank


@in_every_way
@given(st.randoms(use_true_random=True))
def test_over_the_rationals_with_the_engines_own_primes(random):
    rows = random_table(random, ENTRIES)
    assert_agree(
        system_of(rows), lambda part: flint.fmpq_mat([[str(v) for v in row[part]] for row in rows])
    )


@in_every_way
@given(st.randoms(use_true_random=True), st.sampled_from(MODULI))
def test_over_a_prime_field(random, modulus):
    rows = random_table(random, [1, -1, 2, 3, 42013, 2**30, -(2**62), 3**39])
    system = field(modulus=modulus).image(system_of(rows))
    assert_agree(
        system, lambda part: flint.nmod_mat([[int(v) for v in row[part]] for row in rows], modulus)
    )


@in_every_way
@given(planted_systems())
def test_the_planted_solution_is_found(planted):
    assert lsss_bridge.solve(planted.system, solver="modular").same_set(planted.solution)


@in_every_way
@pytest.mark.parametrize(
    "error", [1, 2**62 + 135, mpq(1, 2**62 + 135), (2**62 + 135) * (2**62 + 169)]
)
def test_the_check_sees_an_error_that_its_own_primes_divide(error):
    solution = lsss_bridge.solve(system_of([[mpq(1), mpq(-1), mpq(0)]]))
    system = system_of([[mpq(1), mpq(-1), mpq(0)], [mpq(1), mpq(error - 1), mpq(0)]])
    assert check.first_failure(system, solution) == 1


def test_a_long_product_of_doubles_is_exact():
    prime = OWN[0]
    target, left = np.zeros((2, 2), np.uint64), np.full((2, 5001), prime - 2, np.uint64)
    dense.subtract_product(target, left, left.T.copy(), prime)
    assert (target == -4 * 5001 % prime).all()


def matching_complex(points, size):
    """Its boundary matrix as SMS."""
    edges = list(itertools.combinations(range(points), 2))
    faces = [[()]]
    for _ in range(size + 1):
        faces.append(
            [
                (*f, e)
                for f in faces[-1]
                for e in edges
                if (not f or e > f[-1]) and not set(e) & set(sum(f, ()))
            ]
        )
    column = {face: j for j, face in enumerate(faces[-2], 1)}
    lines = (
        f"{i} {column[f[:k] + f[k + 1 :]]} {(-1) ** k}\n"
        for i, f in enumerate(faces[-1], 1)
        for k in range(size + 1)
    )
    return f"{len(faces[-1])} {len(column)} M\n{''.join(lines)}0 0 0\n".encode()


def test_torsion_shows_modulo_3():
    """The matching complex on ten points has 3-torsion in its second homology."""
    matrix = matching_complex(10, 3)
    assert lsss("rank", "-", "--modulus", 3, stdin=matrix).out == "2563\n"
    certified = lsss("rank", "-", "--certify", "--json", stdin=matrix).json
    assert (certified["rank"], certified["probabilistic"]) == (2564, False)


@pytest.mark.parametrize(
    ("modulus", "cause"),
    [
        (6, "not a prime"),
        (1, "out of range"),
        (2**63 + 29, "out of range"),
        (3, "2:1: error: the modulus 3 divides"),
    ],
)
def test_a_bad_modulus(modulus, cause):
    result = lsss("solve", "-", "--modulus", modulus, stdin=b"x = 1\ny/6 = x\n")
    assert result.status == 2
    assert cause in result.err


@pytest.mark.parametrize("format", ["reduce", "maple", "sms", "kira", "json"])
def test_the_modulus_stays_with_a_file(tmp_path, format):
    core = tmp_path / "core"
    lsss(
        "preprocess",
        "-",
        "--modulus",
        5,
        "-o",
        core,
        "--to",
        format,
        stdin=b"x + 2*y + 5*z = 0\n3*x + y = 0\n",
    )
    assert lsss("solve", core, "--from", format, "--json").json["rank"] == 1


@pytest.mark.parametrize("modulus", [2, 42013, 2**63 - 25])
@pytest.mark.parametrize(
    ("count", "size", "terms"), [(1, 420, 40), (1, 600, 4), (30, 20, 6), (3, 150, 30)]
)
def test_systems_that_take_several_batches_and_levels(modulus, count, size, terms):
    random = np.random.default_rng(size)
    table = np.zeros((count * size, count * size + 1), np.int64)
    for row in range(len(table)):
        table[row, row // size * size + random.integers(0, size, terms)] = random.integers(
            -9, 9, terms
        )
    table[::7] = table[1::7][0] + 3 * table[2]
    rows = (
        (dict(zip(np.flatnonzero(r).tolist(), map(mpq, r[r != 0].tolist()), strict=True)), 0)
        for r in table
    )
    system = field(modulus=modulus).image(
        System.from_rows(Names.numbered("x", table.shape[1]), rows)
    )
    rank = flint.nmod_mat(table.tolist(), modulus).rank()
    assert lsss_bridge.solve(system, solver="modular").rank == pipeline.rank(system, []) == rank


@pytest.mark.parametrize("modulus", [None, 42013, 2**30 + 3, 2**63 - 25])
@pytest.mark.parametrize("format", ["maple", "json", "sms", "kira"])
def test_a_pool_in_arrays_is_written_as_one_of_objects(tmp_path, monkeypatch, modulus, format):
    random = randoms.Random(7)
    rows = [
        [mpq(random.randint(-40, 40) * (i // 12 == j // 20)) for j in range(41)] for i in range(24)
    ]
    system = field(modulus=modulus).image(system_of(rows))
    monkeypatch.setattr(modular, "_GUESSES", 0)
    for name, few in (("objects", 10**6), ("arrays", 1), ("plain", 1)):
        if name == "plain":
            monkeypatch.setattr(chinese_remainder, "gmp", bytes)
        monkeypatch.setattr(chinese_remainder, "FEW_VALUES", few)
        solution = lsss_bridge.solve(system, solver="modular")
        assert isinstance(solution.forms.pool, tuple) == (
            name == "objects" or (name == "plain" and not modulus)
        )
        lsss_bridge.write(solution, tmp_path / name, format=format)
    assert len({(tmp_path / name).read_bytes() for name in ("objects", "arrays", "plain")}) == 1


def test_inconsistency_within_one_block_and_a_shared_constant(monkeypatch):
    monkeypatch.setattr(blocks, "_FEWEST_TERMS", 1)
    rows = [[1, 1, 0, 0, 3], [1, -1, 0, 0, 1], [0, 0, 1, 1, 5], [0, 0, 2, 2, 10]]
    solution = lsss_bridge.solve(system_of([list(map(mpq, r)) for r in rows]), solver="modular")
    assert (solution["x[1]"].constant, solution["x[2]"].constant, solution.rank) == (-2, -1, 3)
    rows[3][4] = 11
    solution = lsss_bridge.solve(system_of([list(map(mpq, r)) for r in rows]), solver="modular")
    assert (solution.consistent, solution.rank) == (False, 3)


def test_a_solution_beyond_the_budget_is_a_message():
    result = lsss("solve", "-", "--memory", "100M", "--json", stdin=matching_complex(11, 4))
    assert (result.status, result.out) == (2, "")
    assert "of memory, and the budget is 100M" in result.err


@pytest.mark.skipif(sys.platform == "win32", reason="no signal can be sent there")
def test_an_interrupt_reaches_python_from_inside_the_solver(tmp_path):
    (tmp_path / "m.sms").write_bytes(matching_complex(11, 4))
    program = """
import signal, sys, lsss_bridge
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts deaf to it
def progress(stage, done, total):
    if stage == "substituting":
        print(stage, flush=True)
with lsss_bridge.settings(progress=progress):
    lsss_bridge.solve(lsss_bridge.read(sys.argv[1]))
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program, tmp_path / "m.sms"], **pipes) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate()
    assert b"KeyboardInterrupt" in err
    assert out.count(b"substituting") < 5


@needs_public_files
def test_long_numbers_agree_with_flint():
    whole = lsss_bridge.read(PUBLIC / "linbox" / "trefethen_2000.sms.xz")
    part = whole.take(np.arange(300)).keep_unknowns(np.arange(2000) < 300)
    table = [[int(terms.get(k, 0)) for k in range(300)] for terms, _ in part.rows()]
    expected = flint.fmpz_mat(table).solve(flint.fmpz_mat([[1]] + [[0]] * 299))
    constants = -(np.arange(300) == 0).astype(np.int32)
    solution = lsss_bridge.solve(part.replace(constants=constants))
    assert [str(c) for _, c in solution.forms.rows()] == list(map(str, expected.entries()))


@given(st.randoms(use_true_random=True))
def test_the_canonical_form_is_the_same_by_dense_elimination(random):
    solution = lsss_bridge.solve(system_of(random_table(random, [*ENTRIES[:8], 2**62 + 135])))
    priority = np.array(random.sample(range(len(solution.unknowns)), len(solution.unknowns)))
    if solution.consistent and len(solution.bound):
        plain, by_flint = (
            way(solution, priority)
            for way in (basis._by_sparse_elimination, basis._by_dense_elimination)
        )
        assert (plain.free, equations(plain.equations())) == (
            by_flint.free,
            equations(by_flint.equations()),
        )


def test_dependent_equations_leave_a_nearly_triangular_system_so():
    pick = randoms.Random(1)
    chain = [{k: pick.getrandbits(300), k + 1: pick.getrandbits(300)} for k in range(30)]
    tangled = [row | dict.fromkeys(pick.sample(range(31), 3), 7**100) for row in chain]
    for rows, expected in (chain[:20] + chain[:10], True), (tangled, False):
        terms = (({j: mpq(v) for j, v in row.items()}, 0) for row in rows)
        system = System.from_rows(Names.numbered("x", 31), terms)
        assert modular.is_nearly_triangular(system) == expected
