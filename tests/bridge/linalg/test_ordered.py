"""Elimination in a given order, against FLINT's reduced echelon form."""

from random import Random

import numpy as np
import pytest
from flint import nmod_mat

from lsss_bridge.base.rows import Rows
from lsss_bridge.linalg import ordered
from support import read_text

P = (1 << 61) - 1


def rows_of(matrix):
    indptr = np.append(0, np.cumsum(np.count_nonzero(matrix, axis=1)))
    return Rows(indptr, matrix.nonzero()[1].astype(np.int32), matrix[matrix != 0].astype(np.uint64))


def echelon(matrix, priority):
    """The value of each pivot, with the constants as the last column."""
    order = [*np.argsort(priority).tolist(), len(priority)]
    reduced, rank = nmod_mat(matrix[:, order].tolist(), P).rref()
    rules = (
        [(k, int(-e)) for k, e in zip(order, row, strict=True) if e]
        for row in reduced.tolist()[:rank]
    )
    return {rule[0][0]: dict(rule[1:]) for rule in rules}


def values(run, pivots):
    rows = run.values(np.array(pivots, np.int64))
    parts = (rows.between(k, k + 1) for k in range(len(rows)))
    return [dict(zip(p.columns.tolist(), p.codes.tolist(), strict=True)) for p in parts]


@pytest.mark.parametrize("seed", range(40))
def test_the_rules_are_the_reduced_echelon_form(seed, monkeypatch):
    if seed % 2:  # every run races with a banded one
        monkeypatch.setattr(ordered, "is_light", lambda run, terms: run.advance(2))
    random = np.random.default_rng(seed)
    height, width = random.integers(1, 40, 2)
    matrix = random.integers(1, 3, (height, width + 1)) * (
        random.random((height, width + 1)) < 3 / (width + 4)
    )
    priority = random.permutation(width)
    expected = echelon(matrix, priority)
    run = ordered.eliminated(rows_of(matrix), P, priority, history=True)
    assert run.is_consistent == (expected.pop(width, None) is None)
    assert np.flatnonzero(run.is_pivot).tolist() == sorted(expected)
    assert values(run, list(expected)) == list(expected.values())
    assert run.zeros() == sum(not rule for rule in expected.values())
    assert (
        nmod_mat(matrix[run.independent].tolist(), P).rank()
        == len(run.independent)
        == run.kernel.rank
    )
    for pivot in list(expected)[:3]:
        needed = matrix[run.needed(np.array([pivot]), Random(seed))]
        assert echelon(needed, priority)[pivot] == expected[pivot]
        assert len(needed) == 1 or echelon(needed[1:], priority).get(pivot) != expected[pivot]


def test_a_shuffled_mesh_is_eliminated_as_a_band():
    n, random = 30, np.random.default_rng(0)
    path = np.eye(n, k=1, dtype=np.int64) + np.eye(n, k=-1, dtype=np.int64)
    mesh = np.kron(path, np.eye(n, dtype=np.int64)) + np.kron(np.eye(n, dtype=np.int64), path)
    matrix = np.column_stack([mesh + 7 * np.eye(n * n, dtype=np.int64), np.ones(n * n, np.int64)])
    priority = random.permutation(n * n)
    (plain := ordered.Run(rows_of(matrix), P, priority)).advance()
    run = ordered.eliminated(rows_of(matrix), P, priority)
    assert values(run, [0, 77]) == values(plain, [0, 77])
    assert run.kernel.work < plain.kernel.work / 5


@pytest.mark.parametrize(
    "first_to_last",
    [
        "f[1,1,1] f[3,1,0] f[1,3,0] f[2,1,0] f[1,1,-1] f[1,1,0] f[5,0,0] f[0,0,-7]",
        "g[2,1] f[2,1] g[1,2] f[1,2]",
        f"f[{10**18 - 1},{10**18 - 1}] f[{10**18 - 2},{10**18 - 1}] f[{10**18 - 1},1]",
    ],
)
def test_laportas_order(first_to_last):
    names = first_to_last.split()
    system = read_text(" + ".join(sorted(names, reverse=True)) + " = 0", "text")
    assert [str(system.unknowns[k]) for k in np.argsort(ordered.laporta(system))] == names
