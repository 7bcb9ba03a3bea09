"""Another plugin's conditions: rows of a table."""

import runpy

import numpy as np
import pytest

from lsss_bridge import LsssError, settings
from lsss_bridge.plugin import Condition, Finding, select
from support import ROOT


def test_the_fixed_point_of_one_term_equations_is_reached_on_any_threads():
    """Unknown `k` shares an equation with `2k`, if there is that; multiples of 7 are in none."""
    count = 100_000

    def find(live, candidates):
        alone = (2 * candidates >= count) | ~live[np.minimum(2 * candidates, count - 1)]
        return Finding(alone & (candidates % 7 != 0), len(candidates), frozenset(["something"]))

    idle = Condition("idle", lambda live, candidates: Finding(candidates < 0, 1))
    results = []
    for threads in (1, 3):
        with settings(threads=threads):
            results.append(select(count, [idle, Condition("double", find)], worth=10**6))
    assert results[0].rounds == results[1].rounds
    assert {(one.condition, one.assumes) for one in results[0].rounds} == {
        ("double", frozenset(["something"]))
    }
    assert set(range(0, count, 7)) <= set(results[0].survivors.tolist())
    assert len(results[0].survivors) < count // 7 + count // 200  # a sample may miss the last few


def test_a_condition_that_answers_amiss_is_named():
    with pytest.raises(LsssError, match="the condition odd"):
        select(10, [Condition("odd", lambda live, candidates: Finding(candidates, 1))], 1)


@pytest.mark.parametrize(("name", "count"), [("XYZ", 8), ("Ising, mixed field", 1)])
def test_the_example_of_spin_chains_gives_the_published_counts(name, count):
    example = runpy.run_path(ROOT / "examples" / "spin_chain.py")
    assert example["charges"](example["CHAINS"][name], 9) == count


def test_zeros_are_followed():
    """Only unknowns from 5000 on are found to vanish, and each takes its half with it."""
    upper = Condition("upper", lambda live, candidates: Finding(candidates >= 5000, 1))
    survivors, rounds = select(10_000, [upper], 10**6, follow=lambda live, zeros: zeros // 2)
    assert survivors.tolist() == list(range(2500))
    assert [(one.zeros, one.left) for one in rounds] == [(7500, 2500)]


@pytest.mark.parametrize(
    "amiss", [lambda z: z - 10_000, lambda z: z + 10_000, lambda z: z / 2, lambda z: None]
)
def test_followers_that_are_no_unknowns_are_refused(amiss):
    every = Condition("every", lambda live, candidates: Finding(candidates >= 0, 1))
    with pytest.raises(LsssError, match="`follow` must give"):
        select(10_000, [every], 10**6, follow=lambda live, zeros: amiss(zeros))
