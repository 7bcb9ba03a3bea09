"""A faulty pass or solver ends in an error that names it, and "inconsistent" is proved."""

import itertools
import sys
from random import Random

import numpy as np
import pytest
from gmpy2 import mpq

import lsss_bridge
from lsss_bridge import testing
from lsss_bridge.base import memory
from lsss_bridge.extension import registry
from lsss_bridge.linalg import check
from lsss_bridge.plugin import Names, Pass, Reduction, Solution, Solver, Stream, System
from lsss_bridge.solving import pipeline
from support import lsss

TEXT = b"3*x + 5*y + 7*z + u = 1\n11*x - 2*y + 13*z = 4\nv = 2*x\nw = 0\n"


def install(monkeypatch, step):
    name = "passes" if isinstance(step, Pass) else "solvers"
    old, new = getattr(registry, name)(), registry.Catalogue(name)
    for one in old.all():
        new.add(one.name, one, old.origins[one.name])
    new.add(step.name, step, "shaky:plugin")
    monkeypatch.setattr(registry, name, lambda: new)


def right(system):
    return pipeline.solve(system, [], "stream")


def shifted(system):
    return system.replace(constants=system.constants + np.int32(1))


def with_row(system, terms, constant):
    return System.from_rows(system.unknowns, [*system.rows(), (terms, mpq(constant))])


def all_free(system):
    return Solution.from_elimination(system, {})


def misnumbered(system):
    return system.replace(columns=system.columns + np.int32(10**6))


def with_forms(solution, change):
    return solution.replace(forms=change(solution.forms))


PASSES = {
    "drops an equation": lambda s: Reduction(s.take(np.arange(len(s) - 1))),
    "changes the equations": lambda s: Reduction(shifted(s)),
    "adds a contradiction": lambda s: Reduction(with_row(s, {}, 1)),
    "loses solutions": lambda s: Reduction(with_row(s, {0: mpq(1)}, 0)),
    "claims an obstacle": lambda s: Reduction(
        s, Solution.from_elimination(s, {}, obstacles=[mpq(1)])
    ),
    "raises": lambda s: 1 // 0,
    "exits": lambda s: sys.exit(1),
    "returns a system": lambda s: s,
    "returns a wrong substitution": lambda s: Reduction(s, {}),
    "leaves columns out of range": lambda s: Reduction(misnumbered(s)),
}
SOLVERS = {
    "gives wrong values": lambda s: right(shifted(s)),
    "says inconsistent": lambda s: right(s).replace(obstacles=(mpq(1),)),
    "loses solutions": lambda s: right(with_row(s, {0: mpq(1)}, 0)),
    "yields for ever": lambda s: itertools.repeat(right(shifted(s))),
    "yields nothing": lambda s: iter(()),
    "yields texts": lambda s: itertools.repeat("x = 1"),
    "returns None": lambda s: None,
    "raises late": lambda s: (1 // k for k in [0]),
    "gives columns out of range": lambda s: with_forms(right(s), misnumbered),
}


def assert_blamed(result, kind):
    assert (result.status, result.out) == (2, "")
    assert "the plugin shaky:plugin" in result.err
    assert f"the {kind} shaky" in result.err


@pytest.mark.parametrize("solver", ["modular", "stream", "sparse"])
@pytest.mark.parametrize("fault", PASSES)
def test_a_faulty_pass_is_named(monkeypatch, fault, solver):
    install(monkeypatch, Pass("shaky", PASSES[fault]))
    passes = "find-zeros,shaky,merge-pairs,length-sort"
    assert_blamed(lsss("solve", "-", "--passes", passes, "--solver", solver, stdin=TEXT), "pass")


@pytest.mark.parametrize("fault", PASSES)
def test_a_faulty_pass_is_named_among_those_that_are_repeated(monkeypatch, fault):
    install(monkeypatch, Pass("shaky", PASSES[fault], order=15, thorough=True))
    assert_blamed(lsss("solve", "-", "--thorough", stdin=TEXT), "pass")


@pytest.mark.parametrize("fault", PASSES)
def test_a_faulty_pass_is_named_though_nothing_is_solved(monkeypatch, fault):
    install(monkeypatch, Pass("shaky", PASSES[fault]))
    assert_blamed(lsss("preprocess", "-", "--passes", "find-zeros,shaky", stdin=TEXT), "pass")


def test_a_right_pass_of_another_plugin_is_not_blamed(monkeypatch):
    install(monkeypatch, Pass("steady", registry.passes()["merge-pairs"].run))
    for system, planted in testing.planted_systems(40):
        left, substitution = lsss_bridge.preprocess(system, "steady")
        assert substitution.then(lsss_bridge.solve(left, passes="steady")).same_set(planted)


@pytest.mark.parametrize("fault", ["drops an equation", "loses solutions", "raises"])
def test_a_faulty_pass_gives_no_rank(monkeypatch, fault):
    install(monkeypatch, Pass("shaky", PASSES[fault], default=True))
    assert_blamed(lsss("rank", "-", stdin=TEXT), "pass")


@pytest.mark.parametrize("fault", SOLVERS)
def test_a_faulty_solver_is_named_even_if_it_is_chosen_unasked(monkeypatch, fault):
    install(monkeypatch, Solver("shaky", SOLVERS[fault], fitness=lambda s: 9))
    assert_blamed(lsss("solve", "-", "-q", stdin=TEXT), "solver")


def test_verify_does_not_take_a_solvers_word_for_inconsistent(monkeypatch, tmp_path):
    (tmp_path / "none.mac").write_text("[]")
    install(monkeypatch, Solver("shaky", SOLVERS["says inconsistent"], fitness=lambda s: 9))
    assert_blamed(lsss("verify", "-", "--solution", tmp_path / "none.mac", stdin=TEXT), "solver")


def test_wrong_candidates_may_come_before_the_right_one(monkeypatch):
    early = [SOLVERS[k] for k in ("gives wrong values", "says inconsistent", "loses solutions")]
    install(monkeypatch, Solver("shaky", lambda s: (f(s) for f in [*early, right])))
    assert lsss("solve", "-", "--solver", "shaky", "--json", stdin=TEXT).json["rank"] == 4


def test_the_plugins_own_check_ends_on_endless_candidates():
    with pytest.raises(AssertionError, match="does not satisfy"):
        testing.check_solver(Solver("shaky", lambda s: itertools.repeat(all_free(s))))


def assert_zero_equals_one(system, multipliers):
    rows, zero = list(system.rows()), system.domain.number(0)
    for k in range(len(system.unknowns)):
        assert not sum((v * rows[row][0].get(k, zero) for row, v in multipliers), zero)
    assert not sum((v * rows[row][1] for row, v in multipliers), system.domain.number(1))


def test_an_inconsistent_answer_has_its_multipliers_in_every_domain():
    seen = set()
    for system, planted in testing.planted_systems(200):
        if not planted.consistent:
            multipliers = pipeline.outcome(system, [], None).contradiction
            assert_zero_equals_one(system, multipliers)
            assert not check.is_contradiction(system, multipliers[1:])
            seen.add(system.domain)
    assert len(seen) == 3


@pytest.mark.parametrize("seed", range(5))
def test_a_contradiction_is_found_in_a_stream_beyond_memory(monkeypatch, seed):
    """A chain of zeros in any order, a core of rank 5 with many equations, and one that is off."""
    random = Random(seed)
    rows = [({0: mpq(3)}, mpq(0))]
    rows += [({k - 1: mpq(random.randint(1, 5), 7), k: mpq(2)}, mpq(0)) for k in range(1, 30)]
    for off in [1] + [0] * 40:
        core = {k: mpq(random.randint(1, 9)) for k in range(30, 35)}
        rows.append((core | {random.randrange(30): mpq(1)}, off - sum(core.values())))
    random.shuffle(rows)
    system = System.from_rows(Names.numbered("x", 35), rows)
    parts = [system.take(some) for some in np.array_split(np.arange(len(rows)), 12)]
    stream = Stream(system.take(np.arange(0)), lambda: parts)
    monkeypatch.setattr(memory, "room", lambda: 1)
    monkeypatch.setattr(memory, "spend", lambda *_, **__: None)
    monkeypatch.setattr(memory, "is_short", lambda size: size > 1000)
    solution, multipliers, *_ = pipeline.outcome(stream, [], "stream")
    assert (solution.rank, lsss_bridge.solve(system).consistent) == (35, False)
    assert_zero_equals_one(system, multipliers)
